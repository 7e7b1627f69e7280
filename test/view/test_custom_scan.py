"""The custom scan: what it tells the planner, what it pushes down, and how long it may live."""

import pytest
from psycopg import errors

from support.cache import PREFIX, counter, scalar, start, stop, update
from support.views import column, create_view, rows, scan, scans

COUNT = 3000
CODES = "SELECT ?item ?code ?size { ?item :code ?code ; :size ?size }"


@pytest.fixture(scope="module")
def filled(module_db):
    triples = (f':i{i} a :Item ; :code "c{i}"@en ; :size {i % 10:02} .' for i in range(COUNT))
    update(module_db, f"INSERT DATA {{ {' '.join(triples)} }}")
    create_view(module_db, "codes", CODES, "item text, code text, size int")
    module_db.execute("""
        SELECT onto.create_concept_view('items', 'Item');
        CREATE TABLE few AS SELECT 'urn:x:i' || i AS iri, 0 AS n FROM generate_series(1, 3) i;
        ANALYZE""")
    return module_db


@pytest.fixture
def store(filled):
    """The module's database with an empty cache. Whatever a test adds is about :new."""
    filled.execute("SELECT onto.cache_reset()")
    yield filled
    filled.execute("ROLLBACK; RESET ALL; CLOSE ALL; DEALLOCATE ALL")
    update(filled, "DELETE WHERE { :new ?p ?o }")


def add_item(connection, code='"new"'):
    update(connection, f"INSERT DATA {{ :new a :Item ; :code {code} ; :size 1 }}")


@pytest.mark.parametrize(
    "source",
    [
        "codes",
        "items",
        f"onto.sparql('{PREFIX}{CODES}')",
        f"onto.sparql_table('{PREFIX}{CODES}') AS t(code text)",
        "onto.instances('Item')",
    ],
)
def test_it_serves_a_first_query_and_counts_cached_rows(cluster, store, source):
    statement = f"SELECT * FROM {source}"
    with cluster.connect(store.info.dbname) as fresh:
        assert scan(fresh, statement)["Cache"] == "miss"
    node = scan(store, statement)
    assert (node["Cache"], node["Plan Rows"], node["Actual Rows"]) == ("hit", COUNT, COUNT)
    store.execute("SET onto.cache = off")
    assert scan(store, statement)["Cache"] == "off"
    store.execute("SET onto.custom_scan = off")
    assert scans(store, statement) == []


def test_planning_counts_nothing_and_estimates(store):
    totals = "SELECT sum(hits), sum(misses) FROM onto.cache_stats"
    assert COUNT / 3 < scan(store, "TABLE codes", analyze=False)["Plan Rows"] < COUNT * 3
    assert rows(store, totals) == [(0, 0)]
    store.execute("TABLE codes; TABLE items")
    before = rows(store, totals)
    store.execute("EXPLAIN SELECT * FROM codes, items")
    assert rows(store, totals) == before
    store.execute("TABLE codes")
    assert (counter(store, "hits"), counter(store, "misses")) == (1, 1)


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ("onto.sparql('nonsense')", errors.SyntaxError),
        ("onto.sparql('ASK {}')", errors.WrongObjectType),
        ("onto.sparql('SELECT * {}', '[]')", errors.InvalidParameterValue),
        ("onto.sparql_table('SELECT ?a {}') AS t(b text)", errors.UndefinedColumn),
        ("onto.instances('Item and')", errors.SyntaxError),
    ],
)
def test_a_fault_is_raised_by_running_not_by_planning(store, source, error):
    assert scan(store, f"SELECT FROM {source} LIMIT 0")["Actual Loops"] == 0
    with pytest.raises(error):
        store.execute(f"SELECT FROM {source}")


def test_only_used_columns_are_converted(store):
    source = f"onto.sparql_table('{PREFIX}{CODES}') AS t(code int, size int)"
    assert scalar(store, f"SELECT max(size) FROM {source}") == 9
    with pytest.raises(errors.InvalidTextRepresentation, match=r"\?code"):
        store.execute(f"SELECT code FROM {source}")


def test_keys_narrow_the_query_or_index_its_result(store):
    lookup = "SELECT item FROM codes WHERE code IN ('c7', 'c8', 'none', NULL, 'c7')"
    for cache, narrowed, indexed in (("miss", 1, 0), ("hit", 1, 0), ("hit", 0, 1)):
        if indexed:
            store.execute("TABLE codes")
        node = scan(store, lookup)
        assert "code = ANY" in node["Pushed Down"]
        assert (node["Actual Rows"], node["Rows Removed by Filter"]) == (2, 0)
        assert (node["Cache"], node["Narrowed Queries"], node["Index Lookups"]) == (
            cache,
            narrowed,
            indexed,
        )
    node = scan(store, "SELECT * FROM codes WHERE size = 3::bigint")
    assert "size = " in node["Result Lookup"]
    assert (node["Actual Rows"], node["Rows Removed by Filter"]) == (COUNT / 10, 0)


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?item { ?item :size ?size } ORDER BY ?item LIMIT 1",
        "SELECT ?item { { SELECT * { ?item :size ?size } ORDER BY ?item OFFSET 1 } }",
        "SELECT (MAX(?i) AS ?item) { ?i :size ?size }",
        "SELECT ?item { :i1 :size ?size OPTIONAL { ?item :size ?size } }",
    ],
)
def test_keys_stop_where_they_would_change_the_result(store, query):
    source = f"onto.sparql_table('{PREFIX}{query}') AS t(item text)"
    node = scan(store, f"SELECT * FROM {source} WHERE item = 'urn:x:i5'")
    assert "Pushed Down" not in node
    assert node["Narrowed Queries"] == 0


@pytest.mark.parametrize("term", ['"c7"', '"c7"@de', '"c7"^^:type', "<c7>"])
def test_a_cached_lookup_finds_a_new_term_with_its_text(store, term):
    lookup = "SELECT item FROM codes WHERE code = 'c7'"
    assert start(store, "page") is None
    assert column(store, lookup) == ["urn:x:i7"]
    assert stop(store, "page", "i7")
    update(store, "INSERT DATA { :new :size 1 }")
    assert column(store, lookup) == ["urn:x:i7"]
    add_item(store, term)
    assert column(store, lookup) == ["urn:x:i7", "urn:x:new"]
    assert start(store, "page") is None
    stop(store, "page", None)


def test_an_object_can_be_stored_by_the_statement_that_reads(store):
    assert start(store, "page") is None
    assert scalar(store, "SELECT onto.cache_stop('page', (SELECT max(code) FROM codes))")
    assert start(store, "page") == "c999"


@pytest.mark.parametrize(("view", "key"), [("codes", "item"), ("items", "iri")])
def test_a_join_from_few_rows_probes(store, view, key):
    for _ in ("not cached", "cached"):
        node = scan(store, f"SELECT * FROM few JOIN {view} v ON v.{key} = few.iri")
        assert (node["Actual Loops"], node["Actual Rows"]) == (3, 1)
        assert node["Rows Removed by Filter"] == 0
        store.execute(f"TABLE {view}")


@pytest.mark.parametrize("cache", ["on", "off"])
def test_many_probes_give_way_to_the_whole_result(store, cache):
    store.execute(f"SET onto.cache = {cache}")
    statement = f"""SELECT sum((SELECT size FROM codes WHERE code = 'c' || i % {COUNT}))
        FROM generate_series(1, {COUNT * 10}) i"""
    node = scan(store, statement)
    assert node["Narrowed Queries"] + node["Index Lookups"] == COUNT * 10
    assert node["Index Lookups"] > 0
    assert scalar(store, statement) == 45 * COUNT


def test_a_result_too_large_to_hold_is_read_again(store):
    store.execute("SET onto.cache = off; SET work_mem = 64; SET hash_mem_multiplier = 1")
    statement = "SELECT (SELECT count(*) FROM codes WHERE size = i) FROM generate_series(8, 10) i"
    assert store.execute(statement).fetchall() == [(COUNT / 10,), (COUNT / 10,), (0,)]


def test_rescans_of_a_volatile_query_agree(store):
    source = "onto.sparql_table('SELECT (RAND() AS ?r) {}') AS t(r float8)"
    statement = f"SELECT (SELECT r FROM {source} WHERE r < i) FROM generate_series(1, 5) i"
    assert len(set(column(store, statement))) == 1


def test_arguments_may_come_from_outer_rows_and_parameters(store):
    query = f"'{PREFIX}SELECT ?code {{ ?item :code ?code }}'"
    bindings = "jsonb_build_object('item', jsonb_build_object('type', 'uri', 'value', iri))"
    lateral = f"SELECT code FROM few, onto.sparql_table({query}, {bindings}) AS t(code text)"
    assert scan(store, lateral)["Actual Loops"] == 3
    assert column(store, lateral) == ["c1", "c2", "c3"]
    store.execute("""
        SET plan_cache_mode = force_generic_plan;
        PREPARE p(text, text) AS SELECT count(*) FROM onto.instances($1) i WHERE i = $2""")
    for arguments, expected in (
        ("'Item', 'urn:x:i1'", 1),
        ("'not Item', 'urn:x:i1'", 0),
        ("NULL, 'urn:x:i1'", 0),
        ("'Item', NULL", 0),
    ):
        assert scalar(store, f"EXECUTE p({arguments})") == expected


def test_an_early_end_stores_nothing(store):
    assert len(rows(store, "SELECT * FROM codes LIMIT 5")) == 5
    node = scan(store, "TABLE codes")
    assert (node["Cache"], node["Actual Rows"]) == ("miss", COUNT)


@pytest.mark.parametrize("view", ["codes", "items"])
@pytest.mark.parametrize("is_cached", [False, True])
@pytest.mark.parametrize("own", [False, True])
def test_a_cursor_keeps_its_snapshot(cluster, store, view, is_cached, own):
    if is_cached:
        store.execute(f"TABLE {view}; TABLE {view}")
    store.execute(f"BEGIN; DECLARE c NO SCROLL CURSOR FOR TABLE {view}; SAVEPOINT s")
    seen = rows(store, "FETCH 10 c")
    with pytest.raises(errors.DivisionByZero):
        store.execute("SELECT 1 / 0")
    store.execute("ROLLBACK TO s")
    with cluster.connect(store.info.dbname) as other:
        add_item(store if own else other)
        other.execute("SELECT onto.cache_reset()" if is_cached else "SELECT")
    seen += rows(store, "FETCH ALL c")
    assert len(set(seen)) == len(seen) == COUNT
    store.execute("COMMIT")
    assert len(rows(store, f"TABLE {view}")) == COUNT + 1


def test_a_cursor_outlives_a_term_that_was_rolled_back(store):
    query = f"{PREFIX}SELECT ?x {{ {{ ?x a :Item }} UNION {{ VALUES ?x {{ :i1 :fleeting }} }} }}"
    source = f"onto.sparql_table('{query}') AS t(x text)"
    store.execute(f"BEGIN; DECLARE c NO SCROLL CURSOR FOR SELECT * FROM {source}; SAVEPOINT s")
    update(store, "INSERT DATA { :new :code :fleeting }")
    store.execute(f"MOVE {COUNT + 1} c; ROLLBACK TO s")
    assert column(store, "FETCH ALL c") == ["urn:x:fleeting"]


def test_cursors_scroll_and_are_held(store):
    moves = ["3", "BACKWARD 2", "5", "PRIOR", "LAST", "NEXT", "PRIOR", "ABSOLUTE 2", "BACKWARD ALL"]
    source = f"onto.sparql_table('{PREFIX}{CODES} ORDER BY ?code') AS t(code text, size int)"
    seen = {}
    for setting in ("on", "off"):
        store.execute(f"BEGIN; SET onto.custom_scan = {setting}")
        store.execute(f"DECLARE c CURSOR WITH HOLD FOR SELECT code FROM {source} WHERE size > 1")
        steps = [*(f"FETCH {move} c" for move in moves), "FETCH 4 c; COMMIT", "FETCH ALL c"]
        seen[setting] = [store.execute(step).fetchall() for step in steps]
        store.execute("CLOSE c")
    assert seen["on"] == seen["off"]


def test_a_failed_scan_leaves_no_pin(store):
    store.execute("TABLE codes")
    with pytest.raises(errors.DivisionByZero):
        store.execute("SELECT 1 / size FROM codes")
    store.execute("SELECT onto.cache_reset(); SELECT onto.ask('ASK {}')")
    assert scalar(store, "SELECT pinned_bytes FROM onto.cache_memory") == 0


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE few SET n = n + (SELECT size FROM codes WHERE item = iri) WHERE iri = 'urn:x:i2'",
        "UPDATE few SET n = n + size FROM codes WHERE item = iri AND code = 'c2'",
    ],
)
def test_an_update_rechecks_a_row_that_changed(cluster, store, change):
    with cluster.connect(store.info.dbname) as other:
        other.execute("BEGIN; UPDATE few SET n = 100")
        store.pgconn.send_query(change.encode())
        while not scalar(other, "SELECT pg_blocking_pids(%s)", store.info.backend_pid):
            pass
        other.execute("COMMIT")
    while store.pgconn.get_result():
        pass
    assert column(store, "SELECT n FROM few") == [100, 100, 102]


def test_it_runs_beside_parallel_workers(store):
    store.execute("""
        SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
        SET min_parallel_table_scan_size = 0; SET enable_indexonlyscan = off""")
    store.execute("CREATE TABLE terms AS SELECT DISTINCT object AS term FROM onto.triples")
    statement = "SELECT count(DISTINCT item) FROM codes JOIN terms ON onto.value(term) = code"
    assert "Gather" in str(rows(store, "EXPLAIN " + statement))
    assert scalar(store, statement) == COUNT


@pytest.mark.parametrize(
    ("query", "first", "hits"),
    [
        ("SELECT ?n { ?item :size ?n } ORDER BY DESC(?n)", 9, 1),
        ("SELECT (COUNT(*) AS ?n) { ?item :size ?size } GROUP BY ?size", COUNT // 10, 1),
        ("SELECT (1 AS ?n) { ?item :size ?size }", 1, 0),
    ],
)
def test_a_sorted_or_grouped_result_is_cached_under_limit(store, query, first, hits):
    statement = f"SELECT n FROM onto.sparql_table('{PREFIX}{query}') AS t(n int) LIMIT 1"
    assert [scalar(store, statement) for _ in range(2)] == [first, first]
    assert counter(store, "hits") == hits
