"""What the owner's own statements do to the store's rows either works or is refused."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from support.amcheck import check_pages
from support.cache import observe, scalar, update
from support.cluster import wait_until
from support.mappings import mapped, names, refusal

pytestmark = pytest.mark.rows_only

ALL = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"
GRAPHS = "SELECT * { GRAPH ?g {} }"
TOUCH = "UPDATE onto.quads SET g = g"
ROWS = 60


def id_of(name):
    return f"(SELECT id FROM onto.terms WHERE onto.value(term) = 'urn:x:{name}')"


def count(db):
    return scalar(db, "SELECT count(*) FROM onto.quads")


@pytest.mark.parametrize("vacuum", [True, False], ids=["vacuumed", "not vacuumed"])
@pytest.mark.parametrize(
    "removal",
    [
        "SELECT onto.update('DELETE WHERE { GRAPH ?g { ?s ?p ?o } }')",
        "SELECT onto.update('CLEAR ALL')",
        "SELECT onto.update('DROP ALL')",
        "DELETE FROM onto.triples",
    ],
)
def test_a_row_is_deleted_where_it_lies_after_a_heap_only_update(db, removal, vacuum):
    triples = " ".join(f":s{i} :p {i} ." for i in range(ROWS))
    update(db, f"INSERT DATA {{ GRAPH :g {{ {triples} }} }}")
    with db.transaction():
        db.execute(f"{TOUCH}; UPDATE onto.graphs SET id = id")
        hot = "SELECT pg_stat_get_xact_tuples_hot_updated('onto.quads'::regclass)"
        assert scalar(db, hot) == ROWS
    if vacuum:
        db.execute("VACUUM onto.quads, onto.graphs")
    assert len(observe(db, ALL)[0]) == ROWS
    db.execute(removal)
    assert count(db) == 0
    assert observe(db, ALL)[0] == []
    check_pages(db)


def test_a_mapping_follows_rows_that_the_owner_has_updated(db):
    mapped(db, rows="(1, 'ann'), (2, 'bo'), (2, 'bo')")
    db.execute(TOUCH)
    db.execute("VACUUM onto.quads, onto.mapped_quads")
    db.execute("DELETE FROM t WHERE ctid IN ('(0,1)', '(0,2)')")
    assert names(db) == ["2=bo"]
    check_pages(db)


@pytest.mark.parametrize(
    ("change", "removed", "left"),
    [(TOUCH, 1, []), ("UPDATE onto.quads SET o = s", 0, [("a", "p", "a")])],
    ids=["to the same quad", "to another"],
)
def test_a_deletion_that_waits_for_an_update(db, connect, change, removed, left):
    update(db, "INSERT DATA { :a :p :b }")
    owner, writer = connect(), connect()
    with ThreadPoolExecutor() as pool:
        with owner.transaction():
            owner.execute(change)
            deletion = pool.submit(update, writer, "DELETE DATA { :a :p :b }")
            blocked = "SELECT pg_blocking_pids(%s) <> '{}'"
            wait_until(lambda: scalar(db, blocked, writer.info.backend_pid))
        assert deletion.result() == removed
    assert observe(db, ALL)[0] == left


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE onto.mapped_quads SET rows = 0",
        "DELETE FROM onto.mapped_quads",
        "TRUNCATE onto.mapped_quads",
    ],
)
def test_the_counts_of_mapped_rows_are_not_changed_by_hand(db, statement):
    mapped(db, rows="(1, 'ann'), (2, 'bo')")
    assert refusal(db, statement) == "55000"
    db.execute("DELETE FROM t WHERE id = 1")
    assert names(db) == ["2=bo"]


def test_a_mapping_is_made_again_after_all_tables_were_emptied(db):
    mapped(db, rows="(1, 'ann'), (2, 'bo')")
    db.execute("TRUNCATE onto.quads, onto.graphs, onto.terms, onto.mapped_quads")
    db.execute("DELETE FROM t WHERE id = 1; SELECT onto.remap_table('t')")
    assert names(db) == ["2=bo"]


def test_the_dictionary_is_not_emptied_under_a_graph(db):
    update(db, "INSERT DATA { GRAPH :g { :a :p :b } }")
    assert refusal(db, "TRUNCATE onto.quads, onto.terms") == "55000"


def test_an_old_snapshot_does_not_read_deleted_rows_with_a_new_dictionary(db, connect):
    update(db, "INSERT DATA { GRAPH :g { :alice :likes :bob } }")
    reader = connect()
    reader.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT")
    update(db, "DROP ALL")
    db.execute("TRUNCATE onto.terms; ALTER SEQUENCE onto.iri_ids RESTART")
    update(db, "INSERT DATA { :u :v :w . :x :y :z }")
    assert observe(reader, ALL)[0] == observe(reader, GRAPHS)[0] == []


def test_quads_that_are_moved_to_a_new_graph_make_it_exist(db):
    update(db, "INSERT DATA { :a :p :b }")
    assert observe(db, GRAPHS)[0] == []
    db.execute(f"UPDATE onto.quads SET g = {id_of('b')}")
    assert observe(db, GRAPHS)[0] == [("b",)]
    assert observe(db, ALL)[0] == [("b", "b", "p", "a")]


def test_an_export_has_the_quads_of_a_graph_that_is_not_listed(db):
    update(db, "INSERT DATA { :a :p :b }")
    db.execute("INSERT INTO onto.quads SELECT s, p, o, o FROM onto.quads")
    exported = "".join(line for (line,) in db.execute("SELECT onto.export('nquads')"))
    assert "<urn:x:a> <urn:x:p> <urn:x:b> <urn:x:b> ." in exported


@pytest.mark.parametrize(
    ("statement", "state"),
    [
        ("UPDATE onto.quads SET s = o", "23514"),
        ("UPDATE onto.quads SET p = o", "23514"),
        ("UPDATE onto.quads SET g = o", "23514"),
        ("UPDATE onto.quads SET o = 0", "23514"),
        ("UPDATE onto.quads SET o = -1", "23514"),
        ("UPDATE onto.quads SET o = NULL", "23502"),
        ("UPDATE onto.quads SET o = 999", "23503"),
        ("UPDATE onto.quads SET g = 999", "23503"),
        ("INSERT INTO onto.quads VALUES (0, 1, 1, 0)", "23514"),
        ("INSERT INTO onto.quads VALUES (1, 1073741824, 1, 0)", "23514"),
        ("INSERT INTO onto.terms VALUES (0, '<urn:x:zero>')", "23514"),
        ("INSERT INTO onto.terms VALUES (999, '5')", "23514"),
        ("INSERT INTO onto.terms VALUES (-1, '5')", "23514"),
        ("INSERT INTO onto.terms VALUES (999, NULL)", "23502"),
        ("INSERT INTO onto.graphs VALUES (0)", "23514"),
        ("UPDATE onto.graphs SET id = (SELECT s FROM onto.quads)", "23503"),
        ("DELETE FROM onto.graphs", "23503"),
        ("TRUNCATE onto.graphs", "23503"),
    ],
)
def test_rows_that_would_make_no_sense_are_refused(module_db, statement, state):
    update(module_db, "INSERT DATA { GRAPH :g { :a :p 1 } }")
    assert refusal(module_db, statement) == state
    assert observe(module_db, ALL)[0] == [("g", "1", "p", "a")]


@pytest.mark.parametrize("statement", ["DELETE FROM onto.graphs", "TRUNCATE onto.graphs"])
def test_an_empty_graph_may_be_removed(db, statement):
    update(db, "INSERT DATA { :a :p :b } ; CREATE GRAPH :g")
    assert observe(db, GRAPHS)[0] == [("g",)]
    db.execute(statement)
    assert observe(db, GRAPHS)[0] == []
