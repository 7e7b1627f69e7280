"""Writes of rows that are large enough to leave quads and index entries until their end."""

import random
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from support import packs
from support.amcheck import check_pages, has_contrib
from support.cache import observe, scalar, update
from support.environment import SEED
from support.packs import load, nquads

pytestmark = pytest.mark.rows_only

LARGE = 3_000
SEVERAL_BATCHES = 70_000


def numbered(stem, count=LARGE):
    return packs.numbered(stem, count)


def check_store(connection, quads):
    """The table holds just these, once each, and every B-tree has every row."""
    assert packs.stored(connection) == set(quads)
    check_pages(connection)


def test_duplicates_within_and_across_batches_and_of_stored_quads_count_once(db):
    rng = random.Random(SEED)

    def draw(count, names, graphs):
        return [
            (f"n{rng.randrange(names)}", "p", f"n{rng.randrange(names)}", rng.choice(graphs))
            for _ in range(count)
        ]

    committed, own = draw(300, 20, [None, "g"]), draw(LARGE, 40, [None, "g"])
    quads = draw(SEVERAL_BATCHES, 100, [None, "g", "h"])
    assert load(db, committed) == len(set(committed))
    with db.transaction():
        assert load(db, own) == len(set(own) - set(committed))
        assert load(db, quads) == len(set(quads) - set(own) - set(committed))
    check_store(db, committed + own + quads)
    assert scalar(db, "SELECT count(*) FROM onto.graphs") == 2


def test_more_quads_than_are_sorted_in_memory(db):
    objects = ", ".join(f":o{i}" for i in range(1000))
    subjects = [*range(1100), *range(0, 1100, 50)]
    statements = "".join(f":s{i} :p {objects} .\n" for i in subjects)
    assert scalar(db, "SELECT onto.load(%s)", f"@prefix : <urn:x:> . {statements}") == 1_100_000
    counts = "SELECT count(*), count(DISTINCT s) FROM onto.quads GROUP BY o"
    assert db.execute(counts).fetchall() == [(1100, 1100)] * 1000
    check_pages(db)


def test_loads_append_side_by_side_while_vacuum_removes_leaves(db, connect):
    def load_rounds(stem):
        connection, kept = connect(), []
        for number in range(6):
            quads = numbered(f"{stem}{number}_")
            with connection.transaction(force_rollback=number % 2 == 0):
                assert load(connection, quads) == LARGE
            kept += quads * (number % 2)
            connection.execute("VACUUM (INDEX_CLEANUP on, TRUNCATE off) onto.quads")
        return kept

    load(db, [("p", "p", "p", None)])
    with ThreadPoolExecutor() as pool:
        kept = sum(pool.map(load_rounds, "abcd"), [("p", "p", "p", None)])
    check_store(db, kept)


def test_crash_recovery_replays_a_load_to_the_same_pages(new_cluster):
    """The server compares each page that it replays with the one that was written."""
    server = new_cluster({"wal_consistency_checking": "all"})
    with server.connect() as db:
        db.execute("CREATE EXTENSION ontocache")
        load(db, numbered("a", 50))
        update(db, "DELETE WHERE { ?s ?p ?o }")
        # This marks the index entries as dead, a hint that is not logged.
        assert not scalar(db, "SELECT onto.ask('ASK { ?s ?p ?o }')")
        load(db, numbered("b", 1100))
        db.execute("SET synchronous_commit = on; CREATE TABLE flushed ()")
    server.restart(mode="immediate")
    with server.connect() as db:
        check_store(db, numbered("b", 1100))


def test_terms_of_a_long_load_lie_in_the_order_of_their_ids(db):
    load(db, numbered("a") * 12)
    ids = [row[0] for row in db.execute("SELECT id FROM onto.terms ORDER BY ctid")]
    assert len(ids) == LARGE + 1
    # A short row may fill the gap at the end of an earlier page.
    assert sum(a > b for a, b in zip(ids, ids[1:], strict=False)) < LARGE / 50


def test_next_operation_of_an_update_finds_the_quads_by_every_index(db):
    db.execute("CREATE INDEX ON onto.quads ((s % 10), o) WHERE s % 2 = 0")
    db.execute("CREATE INDEX quads_hash ON onto.quads USING hash (o)")
    load(db, numbered("a"))
    request = """ADD DEFAULT TO :g ; DELETE WHERE { GRAPH :g { ?s :p :a0 } } ;
                 DELETE { ?s :p ?o } INSERT { ?o :q ?s } WHERE { ?s :p ?o }"""
    assert update(db, request) == LARGE + 7 + 2 * LARGE
    copied = [(s, p, o, "g") for s, p, o, _ in numbered("a")[7:]]
    check_store(db, copied + [(o, "q", s, None) for s, _, o, _ in numbered("a")])


def test_rollback_and_error_leave_nothing_and_the_next_write_is_whole(db):
    with db.transaction():
        load(db, numbered("kept"))
        with db.transaction(force_rollback=True):
            load(db, numbered("undone"))
        with pytest.raises(psycopg.DataError), db.transaction():
            db.execute("SELECT onto.load(%s)", [nquads(numbered("a") * 12) + "<broken"])
        assert load(db, numbered("a", 5)) == 5
    db.execute("VACUUM onto.quads")
    check_store(db, numbered("kept") + numbered("a", 5))


def test_cached_answers_follow_and_old_snapshots_do_not(db, connect):
    query = "SELECT ?s { ?s :p :a1 }"
    old = connect()
    old.execute("BEGIN ISOLATION LEVEL REPEATABLE READ")
    assert observe(old, query)[0] == []
    assert observe(db, query) == ([], True)
    with db.transaction():
        load(db, numbered("a"))
        assert len(observe(db, query)[0]) == 7
    assert len(observe(connect(), query)[0]) == 7
    assert observe(old, query)[0] == []


def test_others_read_and_write_while_a_load_into_an_empty_store_is_open(db, connect):
    other = connect()
    other.execute("SET lock_timeout = '10s'")
    theirs = [(s, "q", o, g) for s, _, o, g in numbered("b")]
    with db.transaction():
        load(db, numbered("a"))
        assert observe(other, "SELECT * { ?s ?p ?o }")[0] == []
        assert load(other, theirs) == LARGE
    check_store(db, numbered("a") + theirs)


@pytest.mark.parametrize("rolls_back", [False, True])
def test_rival_load_waits_and_adds_the_rest(db, connect, rolls_back):
    rival, watcher = connect(), connect()
    waits = "SELECT cardinality(pg_blocking_pids(%s)) FROM pg_sleep(0.01)"
    with ThreadPoolExecutor() as pool:
        with db.transaction(force_rollback=rolls_back):
            load(db, numbered("a"))
            added = pool.submit(load, rival, numbered("a", 2 * LARGE))
            while not added.done() and not scalar(watcher, waits, rival.info.backend_pid):
                pass
        assert added.result() == (2 * LARGE if rolls_back else LARGE)
    check_store(db, numbered("a", 2 * LARGE))


def test_load_is_decoded_logically_and_survives_a_crash(new_cluster, db):
    if not has_contrib(db):
        pytest.skip("this server has no test_decoding")
    cluster = new_cluster({"wal_level": "logical", "onto.pack_after": "-1"})
    with cluster.connect() as connection:
        connection.execute("CREATE EXTENSION ontocache")
        connection.execute("SELECT pg_create_logical_replication_slot('slot', 'test_decoding')")
        load(connection, numbered("a") * 2)
        changes = """SELECT count(*) FROM pg_logical_slot_get_changes('slot', NULL, NULL)
                     WHERE starts_with(data, 'table onto.quads: INSERT')"""
        assert scalar(connection, changes) == LARGE
    cluster.restart(mode="immediate")
    with cluster.connect() as connection:
        check_store(connection, numbered("a"))
