"""Conditions and joins on onto.triples give what they give on a table, and use the indexes."""

import pytest
from psycopg import errors

from support.cache import scalar
from support.packs import load, numbered, pack


@pytest.fixture(scope="module", params=["rows", "packs"])
def store(request, cluster):
    with cluster.database() as db:
        load(db, numbered("a", 3000) + numbered("a", 30, "g") + [("a5", "q", "a6", "h")])
        if request.param == "packs":
            pack(db)
        db.execute("""CREATE TABLE copy AS TABLE onto.triples;
                      CREATE TABLE few AS
                          SELECT onto.iri('urn:x:a' || i) AS t, onto.iri('urn:x:p') AS p
                          FROM generate_series(4, 6) AS i UNION SELECT NULL, NULL;
                      INSERT INTO onto.prefixes VALUES ('x', 'urn:x:'); ANALYZE""")
        yield db


def quads_read(plan):
    own = plan["Actual Rows"] + plan.get("Rows Removed by Filter", 0)
    own = own * plan["Actual Loops"] if plan["Node Type"] == "Foreign Scan" else 0
    return own + sum(map(quads_read, plan.get("Plans", [])))


@pytest.mark.parametrize(
    ("query", "most_read"),
    [
        ("{} t WHERE subject = 'x:a5'", 3),
        ("{} t WHERE 'x:q' = predicate", 1),
        ("{} t WHERE object = 'x:a3' AND graph IS NULL", 7),
        ("{} t WHERE graph = 'x:h'", 1),
        ("{} t WHERE subject = 'x:absent'", 0),
        ("{} t WHERE subject = (SELECT NULL::onto.term)", 0),
        ("{} t WHERE subject IN ('x:a5', 'x:a6', 'x:a5', 'x:absent', NULL)", 5),
        ("{} t WHERE subject = ANY (ARRAY(SELECT t FROM few)) AND object IN ('x:a0', 'x:a6')", 7),
        ("{} t WHERE subject = 'x:a5' AND (graph IS NULL OR graph = 'x:h')", 2),
        ("{} t WHERE subject = 'x:a5' OR subject = 'x:a2999'", 4),
        ("{} t WHERE subject = 'x:a5' AND subject = ANY ('{{}}'::onto.term[])", 3),
        ("few JOIN {} t ON subject = few.t AND predicate = few.p", 6),
        ("few LEFT JOIN {} t ON object = few.t AND graph = 'x:g'", 30),
        ("few WHERE EXISTS (SELECT FROM {} WHERE subject = few.t)", 7),
        ("{0} a JOIN {0} b ON a.object = b.subject WHERE a.subject = 'x:a700'", 2),
        ("{} t WHERE subject = 'x:a5' OR object = 'x:a5'", None),
        ("{} t WHERE subject = object", None),
        ("{} t WHERE subject IS NULL", None),
        ("{} t WHERE subject <> 'x:a5' AND subject = ALL ('{{x:a6}}'::onto.term[])", None),
        ("(SELECT t::text FROM {} t WHERE graph IS NOT NULL) whole", None),
    ],
)
def test_against_a_table(store, query, most_read):
    ours, table = (f"SELECT * FROM {query.format(name)}" for name in ("onto.triples", "copy"))
    assert sorted(store.execute(ours), key=str) == sorted(store.execute(table), key=str)
    if most_read is not None:
        plan = scalar(store, f"EXPLAIN (ANALYZE, FORMAT JSON) {ours}")[0]["Plan"]
        assert quads_read(plan) <= most_read + 4


def test_a_list_is_not_searched_again_for_each_row(store):
    statement = "SELECT FROM onto.triples WHERE subject = ANY (ARRAY(SELECT t FROM few))"
    plan = scalar(store, f"EXPLAIN (FORMAT JSON) {statement}")[0]["Plan"]
    assert plan["Index Keys"] == ["subject"]
    assert "Filter" not in plan


@pytest.mark.parametrize(("changed_to", "marked"), [("x:a5", True), ("x:a6", False)])
def test_an_update_rechecks_a_list_that_changed(cluster, store, changed_to, marked):
    store.execute("""DROP TABLE IF EXISTS lists;
                     CREATE TABLE lists AS SELECT '{x:a5}'::onto.term[] AS terms, false AS marked;
                     ANALYZE lists""")
    change = "UPDATE lists SET marked = true FROM onto.triples WHERE subject = ANY (terms)"
    assert "Index Keys: subject" in str(store.execute(f"EXPLAIN {change}").fetchall())
    with cluster.connect(store.info.dbname) as other:
        other.execute(f"BEGIN; UPDATE lists SET terms = '{{{changed_to}}}'")
        store.pgconn.send_query(change.encode())
        while not scalar(other, "SELECT pg_blocking_pids(%s)", store.info.backend_pid):
            pass
        other.execute("COMMIT")
    while store.pgconn.get_result():
        pass
    assert scalar(store, "SELECT marked FROM lists") == marked


def test_long_lists_are_not_multiplied_out(store):
    nodes = "ARRAY(SELECT onto.iri('urn:x:a' || i) FROM generate_series(1, 1200, {}) i)".format
    statement = f"""SELECT * FROM {{}}
                    WHERE subject = ANY ({nodes(2)}) AND object = ANY ({nodes(3)})
                    AND (graph IS NULL OR graph = ANY ({nodes(5)}))""".format
    expected = sorted(store.execute(statement("copy")), key=str)
    assert expected
    assert sorted(store.execute(statement("onto.triples")), key=str) == expected
    plan = scalar(store, f"EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) {statement('onto.triples')}")
    assert plan[0]["Plan"]["Shared Hit Blocks"] < 600 * 400 / 10


def test_a_lock_on_the_view_reaches_the_tables(store):
    with store.transaction():
        store.execute("LOCK onto.triples IN SHARE MODE")
        held = "SELECT mode FROM pg_locks WHERE relation = 'onto.quads'::regclass"
        assert ("ShareLock",) in store.execute(held).fetchall()


def test_the_wrapper_serves_no_other_table(store):
    with pytest.raises(errors.WrongObjectType), store.transaction():
        store.execute("CREATE FOREIGN TABLE mine (subject int) SERVER onto_store; TABLE mine")
