"""A change to the store's tables that direct access could not honor is refused, or found."""

import psycopg
import pytest

from support.amcheck import check_pages
from support.cache import observe, scalar, update
from support.documents import collect_notices
from support.mappings import refusal

pytestmark = pytest.mark.rows_only

ALL = "SELECT * { ?s ?p ?o }"
SETUP = """
    CREATE FUNCTION pass() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
    CREATE TABLE mine (id int PRIMARY KEY)"""
PASS = "FOR EACH ROW EXECUTE FUNCTION pass()"

# Each with the words by which a message must name it.
STOP_READING = {
    "ALTER TABLE onto.prefixes DROP COLUMN iri": '"iri"',
    "ALTER TABLE onto.terms ALTER term DROP NOT NULL": '"term"',
    "ALTER TABLE onto.graphs ALTER id TYPE oid": '"id"',
    "ALTER TABLE onto.change_log ALTER serial TYPE text": "onto.change_log",
    "ALTER TABLE onto.graphs RENAME TO other": "onto.graphs",
    "ALTER TABLE onto.graphs SET SCHEMA public": "onto.graphs",
    "ALTER SEQUENCE onto.iri_ids RENAME TO other": "onto.iri_ids",
    "ALTER SCHEMA onto RENAME TO other": "onto",
    "CREATE TABLE child () INHERITS (onto.quads)": "inherit",
    "ALTER TABLE mine INHERIT onto.graphs": "inherit",
    "CREATE SCHEMA s CREATE TABLE child () INHERITS (onto.terms)": "inherit",
    "DROP TRIGGER note_row ON onto.quads": "note_change",
    "DROP TRIGGER note_truncate ON onto.graphs": "note_change",
    f"CREATE OR REPLACE TRIGGER note_row BEFORE INSERT ON onto.prefixes {PASS}": "note_change",
}
STOP_WRITING = {
    "ALTER TABLE onto.quads ADD added timestamptz DEFAULT now()": '"added"',
    "ALTER TABLE onto.terms ADD note text": '"note"',
    "ALTER TABLE onto.graphs ADD twice int GENERATED ALWAYS AS (id * 2) STORED": '"twice"',
    "ALTER TABLE onto.mapped_quads ADD note text": '"note"',
    "ALTER TABLE onto.change_log ADD note text": '"note"',
    """CREATE TABLE whole (id int NOT NULL) PARTITION BY RANGE (id);
       ALTER TABLE whole ATTACH PARTITION onto.graphs DEFAULT""": "partition",
}
STOP_NEITHER = {
    f"CREATE TRIGGER audit AFTER INSERT ON onto.quads {PASS}": '"audit"',
    f"CREATE TRIGGER audit BEFORE INSERT ON onto.terms {PASS}": '"audit"',
    "CREATE TRIGGER audit AFTER DELETE ON onto.triples EXECUTE FUNCTION pass()": '"audit"',
    "CREATE RULE audit AS ON DELETE TO onto.quads DO ALSO NOTIFY gone": '"audit"',
    "ALTER TABLE onto.quads ADD CONSTRAINT k FOREIGN KEY (s) REFERENCES onto.terms": '"k"',
    "ALTER TABLE mine ADD CONSTRAINT k FOREIGN KEY (id) REFERENCES onto.graphs": '"k"',
    "ALTER TABLE onto.quads ADD CONSTRAINT k UNIQUE (s, p) DEFERRABLE": '"k"',
    "ALTER TABLE onto.prefixes ADD note text": '"note"',
    "DROP TRIGGER write_triple ON onto.triples": "write_triple",
    "DROP TRIGGER guard_row ON onto.graphs": "guard_graphs",
    "DROP TRIGGER guard_truncate ON onto.mapped_quads": "guard_mapped_quads",
    "ALTER TABLE onto.quads RENAME s TO subject": '"s"',
}
OBSTACLES = STOP_READING | STOP_WRITING | STOP_NEITHER


def prepare(db):
    update(db, "INSERT DATA { :a :p :b }")
    db.execute(SETUP)
    assert observe(db, ALL)[0] == [("b", "p", "a")]


@pytest.fixture(scope="module")
def guarded(module_db):
    prepare(module_db)
    return module_db


def unguarded(db, statement):
    """As version 0.1.0 lets it happen."""
    for moment in ("start", "end", "rewrite"):
        db.execute(f"ALTER EVENT TRIGGER onto_store_watch_{moment} DISABLE")
    db.execute(statement)
    for moment in ("start", "end", "rewrite"):
        db.execute(f"ALTER EVENT TRIGGER onto_store_watch_{moment} ENABLE ALWAYS")


@pytest.mark.parametrize("role", ["origin", "replica"])
@pytest.mark.parametrize("statement", OBSTACLES)
def test_the_command_is_refused(guarded, statement, role):
    guarded.execute(f"SET session_replication_role = {role}")
    with pytest.raises(psycopg.errors.FeatureNotSupported) as caught:
        guarded.execute(statement)
    assert OBSTACLES[statement] in caught.value.diag.message_primary
    assert observe(guarded, ALL)[0] == [("b", "p", "a")]


@pytest.mark.parametrize(
    "statement",
    [
        "ALTER TABLE onto.prefixes ALTER iri TYPE text USING iri || ''",
        "ALTER TABLE onto.graphs ALTER id TYPE int USING id + 1",
        "ALTER TABLE onto.change_log SET UNLOGGED",
    ],
)
def test_rows_are_not_rewritten_behind_the_triggers(guarded, statement):
    assert refusal(guarded, statement) == "0A000"


@pytest.mark.parametrize("statement", STOP_READING)
def test_the_store_is_not_misread(db, statement):
    prepare(db)
    unguarded(db, statement)
    with pytest.raises(psycopg.Error, match=STOP_READING[statement]):
        observe(db, ALL)
    with pytest.raises(psycopg.Error, match=STOP_READING[statement]):
        update(db, "INSERT DATA { :c :p :d }")
    db.execute("CREATE TABLE unrelated ()")


@pytest.mark.parametrize("statement", STOP_WRITING)
def test_the_store_is_read_but_not_written(db, statement):
    prepare(db)
    unguarded(db, statement)
    with pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState, match=STOP_WRITING[statement]):
        update(db, "INSERT DATA { :c :p :d }")
    assert observe(db, ALL)[0] == [("b", "p", "a")]
    assert "<urn:x:a>" in scalar(db, "SELECT string_agg(x, '') FROM onto.export('nquads') x")


@pytest.mark.parametrize("statement", STOP_NEITHER)
def test_a_writer_is_warned_once(db, statement):
    prepare(db)
    unguarded(db, statement)
    warnings = collect_notices(db)
    assert observe(db, ALL)[0] == [("b", "p", "a")]
    assert warnings == []
    assert update(db, "INSERT DATA { :c :p :d }") + update(db, "INSERT DATA { :e :p :f }") == 2
    assert len(warnings) == 1 and STOP_NEITHER[statement] in warnings[0][1]


def test_a_trigger_that_changes_a_row_after_ours_has_seen_it(db):
    prepare(db)
    db.execute("""CREATE FUNCTION turn() RETURNS trigger LANGUAGE plpgsql
                  AS 'BEGIN NEW.s := NEW.o; RETURN NEW; END'""")
    unguarded(db, "CREATE TRIGGER turn BEFORE UPDATE ON onto.quads " + PASS.replace("pass", "turn"))
    assert observe(db, "SELECT * { :b :p ?o }")[0] == []
    db.execute("UPDATE onto.quads SET g = 0")
    assert observe(db, "SELECT * { :b :p ?o }")[0] == [("b",)]


def test_a_standby_refuses_a_table_that_it_does_not_have(new_cluster):
    primary = new_cluster()
    with primary.connect() as db:
        db.execute("CREATE EXTENSION ontocache; ALTER TABLE onto.quads SET UNLOGGED")
    standby = new_cluster(standby_of=primary)
    with standby.connect() as db, pytest.raises(psycopg.Error, match="support an unlogged"):
        observe(db, ALL)


def test_obstacles_are_removed_one_at_a_time_and_leave_no_trace(db):
    prepare(db)
    unguarded(
        db,
        """ALTER TABLE onto.quads ADD one text DEFAULT 'x', ADD two int;
           ALTER TABLE onto.terms ADD three text;
           CREATE TABLE child () INHERITS (onto.quads)""",
    )
    db.execute("DROP TABLE child")
    db.execute("ALTER TABLE onto.quads DROP one")
    assert refusal(db, "ALTER TABLE onto.quads ADD four int") == "0A000"
    db.execute("ALTER TABLE onto.quads DROP two; ALTER TABLE onto.terms DROP three")
    triples = " ".join(f":s{i} :p {i} ." for i in range(2000))
    assert update(db, f"INSERT DATA {{ {triples} :b :p :a }} ; DELETE DATA {{ :a :p :b }}") == 2002
    assert len(observe(db, ALL)[0]) == 2001
    check_pages(db)


@pytest.mark.parametrize(
    "statement",
    [
        "ALTER TABLE mine ADD FOREIGN KEY (id) REFERENCES onto.terms",
        f"CREATE TRIGGER audit AFTER INSERT ON onto.prefixes {PASS}",
        "CREATE TRIGGER audit BEFORE TRUNCATE ON onto.quads EXECUTE FUNCTION pass()",
        "CREATE TABLE copy (LIKE onto.quads INCLUDING ALL)",
        "ALTER TABLE onto.quads SET (fillfactor = 70), CLUSTER ON quads_posg",
        "ALTER TABLE onto.quads SET UNLOGGED",
        "ALTER TABLE onto.quads DISABLE TRIGGER ALL",
        "ALTER TRIGGER note_row ON onto.quads RENAME TO other",
        "ALTER INDEX onto.quads_spog RENAME TO other",
    ],
)
def test_what_can_be_honored_is_accepted(db, statement):
    prepare(db)
    db.execute(statement)
    db.execute("SELECT onto.load('@prefix y: <urn:x:> . y:c y:p y:d .')")
    assert observe(db, ALL)[0] == [("b", "p", "a"), ("d", "p", "c")]


def test_an_old_snapshot_does_not_leave_a_rewritten_table_empty_in_the_cache(db, connect):
    prepare(db)
    reader = connect()
    reader.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT")
    db.execute("ALTER TABLE onto.quads SET UNLOGGED")
    assert observe(reader, ALL)[0] == []
    assert observe(db, ALL)[0] == [("b", "p", "a")]


def test_other_tables_do_not_wait_for_the_store(db, connect):
    with db.transaction():
        db.execute("LOCK onto.quads, onto.terms, onto.graphs, onto.change_log")
        other = connect()
        other.execute("SET lock_timeout = '10s'; CREATE TABLE mine (); ALTER TABLE mine ADD id int")
        assert scalar(other, "SELECT count(id) FROM mine") == 0


def test_altered_labels_are_not_misread(db):
    db.execute("SELECT onto.load('<urn:x:a> a <urn:x:C> .', 'turtle')")
    db.execute("INSERT INTO onto.cache_labels VALUES ('urn:x:C', true)")
    db.execute("ALTER TABLE onto.cache_labels ALTER concept TYPE int USING 1")
    assert refusal(db, "SELECT onto.instances('<urn:x:C>')") == "42804"


@pytest.mark.parametrize(
    ("table", "call"),
    [("cache_labels", "instances('<urn:x:C>')"), ("prefetch_model", "entity('urn:x:a')")],
)
def test_a_view_in_place_of_a_table_is_not_scanned(db, table, call):
    db.execute("SELECT onto.load('<urn:x:a> a <urn:x:C> .', 'turtle')")
    db.execute(
        f"ALTER TABLE onto.{table} RENAME TO old; CREATE VIEW onto.{table} AS TABLE onto.old"
    )
    assert refusal(db, f"SELECT onto.{call}") == "42809"
