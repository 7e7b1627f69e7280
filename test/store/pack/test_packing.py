"""Rows become packs, and no answer tells."""

import itertools
import random

import pytest
from psycopg import errors

from support import sample
from support.amcheck import check_pages
from support.cache import observe, scalar, solutions, update
from support.cluster import wait_until
from support.environment import SEED
from support.packs import load, numbered, pack, pack_after, places, storage, stored

POSITIONS = "subject", "predicate", "object", "graph"


@pytest.fixture(autouse=True)
def no_worker(db):
    pack_after(db, -1)


def draw(rng, count):
    return {
        (f"n{rng.randrange(90)}", f"p{rng.randrange(5)}", f"n{rng.randrange(400)}", graph)
        for graph in rng.choices([None, None, "g", "h"], k=count)
    }


def remove(db, quads):
    blocks = (
        f"GRAPH :{g} {{ :{s} :{p} :{o} }}" if g else f":{s} :{p} :{o} ." for s, p, o, g in quads
    )
    return update(db, f"DELETE DATA {{ {' '.join(blocks)} }}")


def check_every_shape(db, rng, quads):
    ordered = sorted(quads, key=str)
    for bound in itertools.product([False, True], repeat=4):
        for probe in rng.sample(ordered, 4):
            given = list(itertools.compress(zip(POSITIONS, probe, range(4), strict=True), bound))
            tests = [f"{name} = '<urn:x:{v}>'" if v else f"{name} IS NULL" for name, v, _ in given]
            expected = {quad for quad in quads if all(quad[i] == v for _, v, i in given)}
            assert stored(db, " AND ".join(["true", *tests])) == expected
    db.execute("SET onto.union_default_graph = on")
    assert solutions(db, "SELECT * { ?a ?b ?c }") == sorted({quad[:3] for quad in quads})
    db.execute("RESET onto.union_default_graph")


def test_scans_merge_rows_packs_and_deletions(db):
    rng = random.Random(SEED)
    quads = set()
    with db.transaction():
        for size, limit in (12_000, 0), (900, 0), (300, 0), (200, -1):
            more = draw(rng, size)
            assert load(pack_after(db, limit), more) == len(more - quads)
            quads |= more
        gone = set(rng.sample(sorted(quads, key=str), 500))
        assert remove(db, gone) == 500
        back = set(itertools.islice(gone, 100))
        assert load(db, back) == 100
        quads = quads - gone | back
        assert min(places(db)) > 100 and storage(db).quad_packs == 3
        check_every_shape(db, rng, quads)
    pack(db)
    assert places(db) == (0, len(quads), 0)
    assert (storage(db).quad_packs, storage(db).term_packs) == (1, 1)
    check_every_shape(db, rng, quads)
    check_pages(db)


@pytest.mark.parametrize("count", [1, 255, 256, 257, 512, 65_536, 65_537])
def test_runs_of_each_shape(db, count):
    quads = [(f"s{i}", "p", "o", None) for i in range(count)]
    load(pack_after(db, 0), quads)
    assert places(db) == (0, count, 0)
    assert scalar(db, "SELECT count(DISTINCT subject) FROM onto.triples") == count
    for i in {0, count // 2, count - 1, min(255, count - 1), min(256, count - 1)}:
        assert stored(db, f"subject = '<urn:x:s{i}>'") == {quads[i]}


def test_odd_terms_and_all_that_is_built_on_the_store(db):
    sample.fill(db)
    contents = "SELECT array_agg(t::text ORDER BY t::text) FROM onto.triples t"
    before = scalar(db, contents)
    pack(db)
    assert storage(db).packed_terms == storage(db).terms
    assert scalar(db, contents) == before
    graphs = "SELECT onto.stored_term(id)::text FROM onto.graphs ORDER BY 1"
    assert db.execute(graphs).fetchall() == [("<urn:x:empty>",), ("<urn:x:g>",)]
    db.execute("SELECT onto.entity('x:tom')")
    assert scalar(db, "SELECT iri FROM onto.access_log") == "urn:x:tom"
    sample.check_copy(db)


def test_a_term_longer_than_any_block(db, connect):
    text = "SELECT string_agg(md5(i::text), '') FROM generate_series(1, 20000) AS i"
    db.execute(f"INSERT INTO onto.triples VALUES ('<x:s>', '<x:p>', onto.literal(({text})))")
    pack(db)
    found = f"SELECT onto.value(object) = ({text}) FROM onto.triples"
    assert scalar(connect(), f"{found} WHERE object = onto.literal(({text}))")


def test_packing_invalidates_nothing_and_no_snapshot_notices(db, connect):
    load(db, numbered("a", 500))
    old = connect()
    old.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; DECLARE c CURSOR FOR TABLE onto.triples")
    first = old.execute("FETCH 100 FROM c").fetchall()
    update(db, "DELETE WHERE { ?s :p :a3 }; INSERT DATA { :new :p :a3 }")
    query = "SELECT * { ?s :p :a3 }"
    assert observe(db, query) == ([("new",)], False)
    logged = scalar(db, "SELECT count(*) FROM onto.change_log")
    pack(db)
    assert places(db) == (0, 494, 0)
    assert observe(db, query) == ([("new",)], True)
    assert scalar(db, "SELECT count(*) FROM onto.change_log") == logged
    assert len(set(first + old.execute("FETCH ALL FROM c").fetchall())) == 500
    assert stored(old) == set(numbered("a", 500))


def test_rows_are_packed_and_packs_merged_unasked(db):
    pack_after(db, 100)
    for quad in numbered("a", 99):
        load(db, [quad])
    assert storage(db).quad_packs == 0
    load(db, numbered("a", 100))
    wait_until(lambda: places(db) == (0, 100, 0))
    for round in range(7):
        assert load(db, numbered(f"r{round}-", 100)) == 100
        assert storage(db).row_quads == 0
    wait_until(lambda: storage(db).quad_packs <= 3)
    update(db, "DELETE WHERE { ?s :p ?o }")
    wait_until(lambda: places(db) == (0, 0, 0))


@pytest.mark.parametrize("graph", ["DEFAULT", "GRAPH :g"])
@pytest.mark.parametrize("level", ["READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"])
def test_a_large_graph_is_copied_and_dropped_without_rows(db, graph, level):
    name = "g" if graph != "DEFAULT" else None
    others = set(numbered("b", 1500, "other"))
    load(db, {*numbered("a", 3000, name), *others})
    pack(db)
    remove(db, [*numbered("a", 10, name), *numbered("b", 10, "other")])
    load(db, numbered("a", 3, name))
    assert observe(db, "SELECT * { GRAPH ?g { :a20 :p ?o } }")[0] == [("g", "a2")] * bool(name)
    db.execute(f"BEGIN ISOLATION LEVEL {level}")
    assert update(pack_after(db, 1000), f"MOVE {graph} TO :h") == 2 * 2993
    assert places(db) == (0, 2993 + 1500, 10)
    db.execute("COMMIT")
    assert observe(db, "SELECT * { GRAPH ?g { :a20 :p ?o } }")[0] == [("h", "a2")]
    expected = {*numbered("a", 3000, "h"), *others} - {*numbered("a", 10, "h")[3:]}
    assert stored(db) == expected - set(numbered("b", 10, "other"))


@pytest.mark.parametrize("request_", ["CLEAR ALL", "DROP NAMED", "MOVE :g TO :h"])
def test_one_operation_clears_several_graphs_of_a_pack(db, request_):
    load(db, numbered("a", 1100, "g") + numbered("b", 1100, "h") + numbered("c", 1100, "i"))
    pack(db)
    assert update(pack_after(db, 1000), request_) == 3300
    left = numbered("a", 1100, "h") + numbered("c", 1100, "i") if "MOVE" in request_ else []
    assert stored(db) == set(left) and places(db) == (0, len(left), 0)


def test_dropping_and_reloading_reuses_the_room(db):
    quads, sizes = numbered("a", 30_000, "g"), []
    for _ in range(6):
        assert load(pack_after(db, 1000), quads) == update(db, "DROP GRAPH :g") == 30_000
        pack(db)
        sizes.append(storage(db))
    assert max(size.packed_bytes for size in sizes) < 30_000 * 40
    assert sizes[-1].term_bytes == sizes[0].term_bytes


def test_a_mapped_table_is_packed_and_followed(db):
    db.execute("CREATE TABLE t (id int PRIMARY KEY, kind text)")
    db.execute("INSERT INTO t SELECT i, 'k' || i % 3 FROM generate_series(1, 2000) AS i")
    pack_after(db, 1000).execute(
        """SELECT onto.map_table('t', 'urn:x:t{id}', properties => '{"kind": "urn:x:kind"}')"""
    )
    assert places(db) == (0, 2000, 0)
    pack_after(db, -1).execute("UPDATE t SET kind = 'other' WHERE id = 3")
    update(db, "INSERT DATA { :t4 :kind 'k1' }")
    db.execute("DELETE FROM t WHERE id IN (4, 5); INSERT INTO t VALUES (5, 'k2')")
    assert solutions(db, "SELECT * { VALUES ?s { :t3 :t4 :t5 } ?s :kind ?k }") == [
        ("k1", "t4"),
        ("k2", "t5"),
        ("other", "t3"),
    ]
    db.execute("SELECT onto.unmap_table('t')")
    assert solutions(db, "SELECT * { ?s ?p ?z }") == [("kind", "t4", "k1")]


def test_truncate_takes_the_packs_along(db):
    load(db, numbered("a", 50, "g"))
    pack(db)
    remove(db, numbered("a", 5, "g"))
    for table in "quad_blocks", "term_blocks", "deleted_quads":
        for statement in f"TRUNCATE onto.{table}", f"DELETE FROM onto.{table}":
            with pytest.raises(errors.ObjectNotInPrerequisiteState, match="cannot change"):
                db.execute(statement)
    with pytest.raises(errors.ObjectNotInPrerequisiteState, match="cannot change"):
        db.execute("TRUNCATE onto.terms")
    assert observe(db, "SELECT ?s { GRAPH :g { ?s :p :a7 } }")[0] == [("a49",)]
    db.execute("SET ROLE onto_writer; TRUNCATE onto.quads; RESET ROLE")
    assert observe(db, "SELECT ?s { GRAPH :g { ?s :p :a7 } }")[0] == []
    assert places(db) == (0, 0, 0) and storage(db).terms == 52
    for tables in (
        "terms, onto.graphs, onto.quads",
        "quad_blocks, onto.quads, onto.graphs, onto.terms",
    ):
        assert load(db, numbered("a", 50)) == 50
        pack(db)
        db.execute(f"TRUNCATE onto.{tables}")
        assert places(db) == (0, 0, 0) and storage(db).terms == 0


def test_sql_on_the_rows_is_warned_of_the_packs(db):
    warnings = []
    db.add_notice_handler(lambda notice: warnings.append(notice.message_primary))
    load(db, numbered("a", 5))
    db.execute("CREATE TABLE copy AS TABLE onto.quads; UPDATE onto.quads SET g = g")
    pack(db)
    db.execute("DELETE FROM onto.quads")
    assert warnings == ["onto.quads has only the quads that are not packed"]

    # A row beside its packed twin counts once, and goes with it.
    db.execute("INSERT INTO onto.quads TABLE copy")
    assert len(stored(db)) == 5 and remove(db, numbered("a", 2)) == 2
    pack(db)
    assert stored(db) == set(numbered("a", 5)[2:]) and places(db) == (0, 3, 0)


def test_new_ids_pass_the_packed_ones(db):
    load(db, numbered("a", 50))
    pack(db)
    for limit, stem in (-1, "b"), (0, "c"):
        db.execute("SELECT setval('onto.iri_ids', 1)")
        load(pack_after(db, limit), numbered(stem, 50))
    assert stored(db) == {*numbered("a", 50), *numbered("b", 50), *numbered("c", 50)}
    for row in "(3, '<urn:x:other>')", "(9999, '<urn:x:a3>')":
        with pytest.raises(errors.UniqueViolation):
            db.execute(f"INSERT INTO onto.terms VALUES {row}")


@pytest.mark.parametrize(
    "addition",
    [
        "CREATE UNIQUE INDEX ON onto.quads (s)",
        "ALTER TABLE onto.terms ADD CHECK (id <> 0)",
        "CREATE TABLE mine (id int REFERENCES onto.terms)",
    ],
)
def test_what_the_owner_has_added_keeps_the_rows(db, addition):
    notices = []
    db.execute(addition)
    db.add_notice_handler(lambda notice: notices.append(notice.message_primary))
    load(pack_after(db, 0), numbered("a", 50))
    pack(db)
    assert places(db) == (50, 0, 0) and notices == ["the store stays as it is"]


def test_who_may_pack_and_where(db):
    load(db, numbered("a", 5))
    for procedure in "pack", "erase_terms":
        with pytest.raises(errors.InsufficientPrivilege), db.transaction():
            db.execute(f"SET LOCAL ROLE onto_reader; CALL onto.{procedure}()")
        db.execute("BEGIN ISOLATION LEVEL REPEATABLE READ")
        with pytest.raises(errors.ActiveSqlTransaction):
            db.execute(f"CALL onto.{procedure}()")
        db.execute("ROLLBACK")
    with db.transaction(force_rollback=True):
        load(db, numbered("b", 5))
        pack(db)
        assert places(db) == (0, 10, 0) and len(stored(db)) == 10
    assert places(db) == (5, 0, 0)
    db.execute("SET default_transaction_isolation = serializable; SET ROLE onto_writer")
    pack(db)
    assert places(db) == (0, 5, 0)


def test_a_ring_that_keeps_wrapping_gives_the_right_terms(new_cluster):
    with new_cluster({"onto.block_cache_size": "1MB"}).database() as db:
        pack_after(db, 0).execute(
            """INSERT INTO onto.triples SELECT onto.iri('x:' || i), '<x:p>',
                   onto.literal(repeat(md5(i::text), 10)) FROM generate_series(1, 40000) AS i"""
        )
        right = """SELECT count(*)
            FROM (SELECT i * 7919 % 40000 + 1 FROM generate_series(1, 40000) i) r (i), LATERAL
                 (SELECT object FROM onto.triples WHERE subject = onto.iri('x:' || i) OFFSET 0) t
            WHERE onto.value(object) = repeat(md5(i::text), 10)"""
        assert scalar(db, right) == 40000
