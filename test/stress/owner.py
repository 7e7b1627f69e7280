"""The owner of the tables, who maintains and alters them while the clients work."""

import threading
import time
from collections import Counter
from contextlib import suppress

from psycopg import errors

HITS = """SELECT kind, hits FROM onto.cache_stats
          UNION ALL SELECT kind || ' patches', patches FROM onto.cache_stats"""
ERASE = "CALL onto.erase_terms()"

# Each runs in a transaction of its own, and may give way to a lock or a deadlock.
CHORES = [
    "VACUUM onto.quads, onto.graphs, onto.change_log",
    "ANALYZE onto.quads, onto.terms",
    "VACUUM FULL onto.quads",
    "REINDEX TABLE onto.quads",
    "REINDEX TABLE onto.terms",
    "REINDEX INDEX CONCURRENTLY onto.quads_spog",
    "REINDEX INDEX CONCURRENTLY onto.quads_posg",
    "REINDEX INDEX CONCURRENTLY onto.terms_digest",
    "DROP INDEX onto.quads_ospg; CREATE INDEX quads_ospg ON onto.quads (o, s, p, g)",
    "CREATE UNIQUE INDEX CONCURRENTLY IF NOT EXISTS mine ON onto.quads (g, o, p, s)",
    "DROP INDEX CONCURRENTLY IF EXISTS onto.mine",
    """DO $$DECLARE failed regclass; BEGIN
       FOR failed IN SELECT indexrelid FROM pg_index WHERE NOT indisvalid LOOP
           EXECUTE format('DROP INDEX %s', failed);
       END LOOP; END$$""",
    "ALTER TABLE onto.quads DROP CONSTRAINT IF EXISTS sane, ADD CONSTRAINT sane CHECK (s > 0)",
    "ALTER TABLE onto.quads DROP CONSTRAINT IF EXISTS sane",
    "ALTER TABLE onto.quads DISABLE TRIGGER ALL",
    # The ids that follow have been used, as after a restore that was cut short.
    "SELECT setval('onto.iri_ids', 1)",
]
# For a store that is being packed, which an added index or constraint would stop.
PACKED_CHORES = [
    *(chore for chore in CHORES if "mine" not in chore and "sane" not in chore),
    *["CALL onto.pack()"] * 3,
    ERASE,
    "VACUUM FULL onto.quad_blocks, onto.term_blocks, onto.deleted_quads",
]
REFUSED = [
    "ALTER TABLE onto.quads ADD added timestamptz DEFAULT now()",
    """CREATE TRIGGER audit BEFORE UPDATE ON onto.quads
       FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()""",
    "DROP TRIGGER note_row ON onto.quads",
    "CREATE TABLE child () INHERITS (onto.quads)",
]


class Owner(threading.Thread):
    def __init__(self, connection, random, packs):
        super().__init__()
        self.connection, self.random = connection, random
        self.chores = PACKED_CHORES if packs else CHORES
        self.is_wanted = True
        self.done = 0
        self.hits = Counter()  # those that an erasure has reset
        self.fault = None

    def run(self):
        try:
            self.connection.execute("SET lock_timeout = '300ms'")
            while self.is_wanted:
                time.sleep(0.05)
                with suppress(errors.LockNotAvailable, errors.DeadlockDetected):
                    self.attempt(self.random.choice(self.chores + REFUSED))
                    self.done += 1
        except Exception as fault:
            self.fault = fault

    def attempt(self, statement):
        if statement in self.chores:
            before = Counter(dict(self.connection.execute(HITS)) if statement == ERASE else {})
            self.connection.execute(statement)
            if before:
                self.hits += before - Counter(dict(self.connection.execute(HITS)))
            return
        with suppress(errors.FeatureNotSupported):
            self.connection.execute(statement)
            raise AssertionError(f"accepted: {statement}")
