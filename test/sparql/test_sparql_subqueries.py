"""Queries that share the solutions of some of their patterns."""

import pytest

from support.ask import explain, load, select, update

PEOPLE = 1500
TOWNS = 50
JOIN = "?p :livesIn ?t . ?p :age ?a"
DATA = "".join(
    f":p{n} :livesIn :t{n % TOWNS} ; :age {n} ; :boss :p{n // 2} .\n" for n in range(PEOPLE)
) + "".join(f":t{n} :size {n} .\n" for n in range(TOWNS))


@pytest.fixture
def store(db):
    load(db, DATA)
    db.execute("ANALYZE")
    return db


def entries(db):
    """The rows and the hits of each valid entry."""
    return db.execute(
        "SELECT rows, hit_count FROM onto.cache_query_result"
        " WHERE kind = 'subquery' AND valid ORDER BY 1, 2"
    ).fetchall()


def younger(db, age, pattern=JOIN, dataset=""):
    return sorted(select(db, f"SELECT ?p {dataset} {{ {pattern} FILTER(?a < {age}) }}"))


def people(count):
    return sorted(f"p{n}" for n in range(count))


def admit(db, pattern=JOIN, dataset=""):
    for age in (1, 2):
        younger(db, age, pattern, dataset)


def test_the_second_query_stores_and_the_third_reuses(store, connect):
    assert younger(store, 3) == people(3)
    assert entries(store) == []
    assert younger(connect(), 4) == people(4)
    assert entries(store) == [(PEOPLE, 0)]
    assert younger(connect(), 5) == people(5)
    assert entries(store) == [(PEOPLE, 1)]
    hits = store.execute("SELECT hits FROM onto.cache_stats WHERE kind = 'subquery'").fetchone()
    assert hits == (1,)


def test_one_query_repeated_admits_nothing(store):
    for _ in range(3):
        select(store, f"SELECT (UUID() AS ?u) {{ {JOIN} }}")
    assert entries(store) == []


def test_cheap_work_is_not_admitted(store):
    admit(store, "?p :livesIn :t1 ; :age ?a")
    for limit in (1, 2, 3):
        select(store, f"SELECT * {{ {JOIN} }} LIMIT {limit}")
    assert entries(store) == []


@pytest.mark.parametrize("mode", ["exact", "off"])
def test_only_the_full_mode_shares(store, mode):
    store.execute(f"SET onto.cache = {mode}")
    admit(store)
    assert entries(store) == []


def test_pages_and_orders_share(store):
    store.execute("SET onto.shortcuts = off")  # or the ages would be put in order
    for page in range(3):
        rows = select(store, f"SELECT ?a {{ {JOIN} }} ORDER BY ?a LIMIT 2 OFFSET {2 * page}")
        assert rows == [str(2 * page), str(2 * page + 1)]
    assert select(store, f"SELECT ?t {{ {JOIN} }} ORDER BY DESC(?a) LIMIT 1") == ["t49"]
    assert entries(store) == [(PEOPLE, 2)]


def test_a_larger_query_reuses_under_other_names_and_in_another_order(store):
    admit(store)
    query = "SELECT ?n ?s { ?town :size ?s . ?x :age ?n . ?x :livesIn ?town }"
    assert "to be reused from the cache" in explain(store, query)
    assert sorted(select(store, query)) == sorted(f"{n} {n % TOWNS}" for n in range(PEOPLE))
    assert entries(store) == [(PEOPLE, 1)]


def test_an_entry_is_not_used_where_probing_is_cheaper(store):
    admit(store)
    assert "Subquery" not in explain(store, f"SELECT * {{ {JOIN} . ?p :boss :p7 }}")


def test_patterns_that_join_differently_do_not_share(store):
    admit(store, "?p :boss ?b . ?p :age ?a")
    assert younger(store, 3, "?p :boss ?b . ?b :age ?a") == people(6)


def test_explain_shows_what_was_stored_and_reused(store):
    plans = [explain(store, f"SELECT * {{ {JOIN} FILTER(?a > {n}) }}", run=True) for n in range(3)]
    assert "Subquery" not in plans[0]
    assert ", stored in the cache" in plans[1]
    assert ", reused from the cache" in plans[2]
    assert "Scan" not in plans[2]


def test_paths_are_shared(store):
    for boss, staff in ((700, 2), (300, 6), (740, 2)):
        query = f'SELECT ?p {{ ?p :boss+ ?b FILTER(STRENDS(STR(?b), "/p{boss}")) }}'
        assert len(select(store, query)) == staff
    assert [hits for _, hits in entries(store)] == [1]


def test_a_write_reaches_the_entry_and_the_results_made_from_it(store):
    admit(store)
    assert younger(store, 3) == people(3)
    update(store, "INSERT DATA { :t0 :mayor :p1 }")
    assert entries(store) == [(PEOPLE, 1)]
    update(store, "INSERT DATA { :baby :livesIn :t0 ; :age 0 }")
    assert younger(store, 3) == ["baby", *people(3)]
    assert younger(store, 2) == ["baby", *people(2)]


def test_a_transaction_sees_its_own_writes(store):
    admit(store)
    with store.transaction(force_rollback=True):
        update(store, "DELETE DATA { :p0 :age 0 }")
        assert younger(store, 3) == ["p1", "p2"]
    assert younger(store, 4) == people(4)


def test_each_dataset_has_entries_of_its_own(store):
    update(store, "COPY DEFAULT TO :g ; DELETE DATA { GRAPH :g { :p0 :age 0 } }")
    store.execute("ANALYZE")
    admit(store)
    assert younger(store, 3, dataset="FROM :g") == ["p1", "p2"]
    assert younger(store, 4, f"GRAPH :g {{ {JOIN} }}") == ["p1", "p2", "p3"]
    assert [rows for rows, _ in entries(store)] == [PEOPLE - 1, PEOPLE]


def test_a_query_that_stops_early_stores_all_rows(store):
    admit_and_stop = f"SELECT ?p {{ {JOIN} }} LIMIT {PEOPLE // 2}"
    younger(store, 1)
    assert len(select(store, admit_and_stop)) == PEOPLE // 2
    assert entries(store) == [(PEOPLE, 0)]


def test_rows_that_outgrow_the_cache_pass_through(store, configure):
    configure("onto.cache_size", "1MB")
    pattern = "?p (:livesIn|^:livesIn)+ ?q"
    for name in ("a", "b"):
        query = f"SELECT (COUNT(*) AS ?n) {{ {pattern} FILTER(?q != :{name}) }}"
        assert select(store, query) == [str(TOWNS * (PEOPLE // TOWNS + 1) ** 2)]
    assert entries(store) == []
