"""The planner's shortcuts: that each is taken where it pays, and changes no answer."""

import re
from collections import Counter

import psycopg
import pytest

from support.ask import explain, load, select, update

OFFERS = 6000
VENDORS = 5
PRODUCTS = 300
FEATURES = 10
COUNT = "SELECT (COUNT(*) AS ?n)"
XSD = "http://www.w3.org/2001/XMLSchema#"
WIDE = "?o :product ?p . ?p :feature ?f"


def price(offer):
    return offer * 7919 % OFFERS


def offer_triples(n):
    return (
        f":o{n} :vendor :v{n % VENDORS} ; :product :p{n % PRODUCTS} ; :price {price(n)} ;"
        f' :day "{2000 + n // 12}-{n % 12 + 1:02}-01"^^<{XSD}date> ; :tag "{price(n)}.5"^^:usd .\n'
    )


DATA = "".join(map(offer_triples, range(OFFERS))) + "".join(
    f":p{n} :feature :f{(n + k) % 50} . :p{n} :rank {n} .\n"
    for n in range(PRODUCTS)
    for k in range(FEATURES)
)


@pytest.fixture(scope="module")
def store(module_db):
    load(module_db, DATA)
    module_db.execute("ANALYZE")
    module_db.execute("SET onto.cache = off")
    return module_db


@pytest.fixture
def cached(db):
    load(db, DATA)
    db.execute("ANALYZE")
    return db


def most_rows(plan):
    return max(map(int, re.findall(r" rows=(\d+)", plan)))


def plainly(db, query):
    with db.transaction(force_rollback=True):
        db.execute("SET LOCAL onto.shortcuts = off; SET LOCAL onto.cache = off")
        return select(db, query)


def check(db, query, operator, rows):
    """The plan has that operator and none with more rows, and the plain plan agrees with it."""
    plan = explain(db, query, run=True)
    assert operator in plan
    assert most_rows(plan) <= rows, plan
    assert Counter(select(db, query)) == Counter(plainly(db, query))


@pytest.mark.parametrize(
    ("query", "operator", "rows"),
    [
        (f"SELECT DISTINCT ?v {{ ?o :vendor ?v . {WIDE} }}", "First match", OFFERS),
        (f"SELECT (MAX(?c) AS ?m) {{ ?o :price ?c . {WIDE} }}", "Semi-join", OFFERS),
        ("SELECT DISTINCT ?v { ?o :vendor ?v }", "Each different ?v", VENDORS),
        ("SELECT ?q (COUNT(*) AS ?n) { ?s ?q ?o } GROUP BY ?q", "Count for each ?q", 40_000),
        (f"SELECT ?v (SUM(?c) AS ?s) {{ ?o :vendor ?v; :price ?c . {WIDE} }} GROUP BY ?v",
         "Count for each ?p", OFFERS),
        (f"SELECT ?f {{ {WIDE} . ?o :price ?c FILTER(?c < 3) }}", "Scan ?o <price>", OFFERS),
        (f"SELECT ?f {{ {WIDE} {{ SELECT ?o {{ ?o :price ?c FILTER(?c < 3) }} }} }}",
         "Scan ?o <price>", OFFERS),
        (f"SELECT ?f {{ {WIDE} . ?o :price ?c BIND(?c * 2 AS ?d) FILTER(?d < 6) }}",
         "Scan ?o <price>", OFFERS),
        ("SELECT * { ?s ?q ?o FILTER(?s = :p1 || ?o = :p1 || ?o = :f1) }", "Union", 100),
        ("SELECT * { { SELECT ?p { ?p :rank ?r } ORDER BY ?r LIMIT 2 }"
         " { SELECT ?p (COUNT(*) AS ?n) { ?o :product ?p } GROUP BY ?p } }",
         "Join for each row", PRODUCTS),
    ],
)  # fmt: skip
def test_a_shortcut_spares_rows(store, query, operator, rows):
    check(store, query, operator, rows)


def test_counts_that_no_enumeration_could_reach(store):
    star = " ".join(f"?o{n} :vendor ?v ." for n in range(5))
    assert select(store, f"{COUNT} {{ {star} }}") == [str(VENDORS * (OFFERS // VENDORS) ** 5)]
    with pytest.raises(psycopg.errors.NumericValueOutOfRange, match="too many solutions"):
        select(store, f"{COUNT} {{ {star} ?a :vendor ?v . ?b :vendor ?v }}")


def test_a_search_that_fails_meets_no_combination_twice(store):
    chain = f"?a :vendor ?v . ?o :vendor ?v . {WIDE} . ?q :feature ?f . ?z :product ?q; :price ?c"
    plan = explain(store, f"ASK {{ {chain} FILTER(?c + ?c = 1) }}", run=True)
    assert most_rows(plan) <= 2 * OFFERS


def test_a_semi_join_tells_a_substituted_key_from_a_joined_one(db):
    """The inner filter sees ?x for :a, whose solution binds it, and not for :b."""
    load(db, ":a :k 1; :x :n . :b :k 1 . :n :p :m . :m :q :y, :z .")
    db.execute("SET onto.shortcuts = always")
    exists = "EXISTS { ?x :p ?m { ?m :q ?z FILTER(?z != ?x) } }"
    query = f"SELECT ?s {{ ?s :k 1 OPTIONAL {{ ?s :x ?x }} FILTER {exists} }}"
    assert "Semi-join for each ?x ?m" in explain(db, query)
    assert select(db, query) == ["a"]


def test_a_hash_join_stops_reading_at_the_first_match(store):
    query = "ASK { ?a :price ?x . ?b :price ?y FILTER(STR(?x) = STR(?y)) }"
    assert most_rows(explain(store, query, run=True)) < 100


@pytest.mark.parametrize(
    ("operator", "rows"), [("OPTIONAL", (OFFERS - 1) * FEATURES + 2), ("MINUS", 2)]
)
def test_a_hash_join_spills_while_its_first_row_finds_no_match(store, operator, rows):
    others = f"SELECT ?o {{ {WIDE} FILTER(?o != :o0) }} LIMIT 99999"
    offers = " ".join(f":o{n}" for n in range(OFFERS))
    query = f"SELECT ?o {{ VALUES ?o {{ {offers} :none }} {operator} {{ {others} }} }}"
    with store.transaction(force_rollback=True):
        store.execute("SET LOCAL onto.shortcuts = always; SET LOCAL work_mem = '64kB'")
        assert "on disk" in explain(store, query, run=True)
        assert len(select(store, query)) == rows


@pytest.fixture
def hub(db):
    """Most subjects have one link, so the planner starts from the hub."""
    load(
        db,
        "".join(f":hub :link :n{n} . :m{n} :link :n{n} . :n{n} :to :k{n} .\n" for n in range(9000))
        + "".join(f":k{n} :kind :rare .\n" for n in range(0, 9000, 30)),
    )
    db.execute("ANALYZE; SET onto.cache = off")
    return db


def test_a_plan_that_meets_a_hub_is_abandoned(hub):
    query = "SELECT ?k { :hub :link ?n . ?n :to ?k . ?k :kind :rare }"
    plan = explain(hub, query, run=True)
    assert "Plans abandoned: 1" in plan
    assert most_rows(plan) == 300
    assert sorted(select(hub, query)) == sorted(f"k{n}" for n in range(0, 9000, 30))


def test_a_new_plan_skips_the_given_rows_in_whatever_order_it_copies(hub):
    nodes = [f"n{n}" for n in range(0, 9000, 300)]
    listed = f"{{ VALUES ?a {{ :{' :'.join(nodes)} }} BIND(?a AS ?b) }}"
    query = f"SELECT ?b {{ :hub :link ?n . ?n :to ?k {{ ?x :to ?k BIND(?x AS ?a) }} {listed} }}"
    assert "Plans abandoned" in explain(hub, query, run=True)
    assert sorted(select(hub, query)) == sorted(nodes)


def test_paths_between_bound_ends(db):
    """Two rings, of which the first leads into the second, and a chain."""
    size = 400
    load(
        db,
        "".join(
            f":a{n} :to :a{(n + 1) % size} . :b{n} :to :b{(n + 1) % size} . :c{n} :to :c{n + 1} ."
            + "".join(f" :{x}{n} :pair :{y}{n * 7 % size} ." for x in "abc" for y in "abc")
            for n in range(size)
        )
        + ":a0 :to :b0 .",
    )
    forwards = sum(n * 7 % size > n for n in range(size))
    assert select(db, f"{COUNT} {{ ?x :to+ ?x }}") == [str(2 * size)]
    assert select(db, f"{COUNT} {{ ?x :pair ?y FILTER EXISTS {{ ?x :to+ ?y }} }}") == [
        str(3 * size + forwards)
    ]
    assert select(db, f"{COUNT} {{ ?x :pair ?y FILTER NOT EXISTS {{ :a5 :to+ ?y }} }}") == [
        str(3 * size)
    ]


def test_a_path_depends_on_a_start_that_is_not_stored_yet(db):
    load(db, ":a :to :b . :c :to :d . :e :to :f .")
    db.execute("SET onto.shortcuts = always")
    pairs = "VALUES (?x ?y) { (:a :b) (:c :d) (:new :f) }"
    query = f"SELECT ?x {{ {pairs} FILTER EXISTS {{ ?x :to+ ?y }} }}"
    assert sorted(select(db, query)) == ["a", "c"]
    update(db, "INSERT DATA { :new :to :f }")
    assert sorted(select(db, query)) == ["a", "c", "new"]


def ask_often(db, template):
    """Differently each time, so that no result is cached. Returns the last plan."""
    return [explain(db, template % n, run=True) for n in range(2, 6)][-1]


@pytest.mark.parametrize(
    "template",
    [
        "SELECT ?o { ?o :price ?c FILTER(?c >= %d && ?c < 9.5) }",
        "SELECT ?o { ?o :price ?c FILTER(?c = %d.0e0) }",
        f'SELECT ?o {{ ?o :day ?d FILTER("200%d-01-01"^^<{XSD}date> > ?d) }}',
        f"SELECT ?o {{ ?o :tag ?t FILTER(<{XSD}double>(STR(?t)) <= %d.5) }}",
        "SELECT ?o { ?o :day ?d } ORDER BY DESC(?d) LIMIT %d",
        "SELECT DISTINCT ?c { ?o :price ?c; :vendor :v1; :product ?p } ORDER BY ?c LIMIT %d",
    ],
)
def test_values_in_order(cached, template):
    plan = ask_often(cached, template)
    assert "Ordered values" in plan
    assert most_rows(plan) < 200
    assert sorted(select(cached, template % 6)) == sorted(plainly(cached, template % 6))


def test_a_write_outdates_the_order_and_does_not_rebuild_it(cached):
    template = "SELECT ?c { ?o :price ?c } ORDER BY ?c LIMIT %d"
    assert "Ordered values" in ask_often(cached, template)
    update(cached, "INSERT DATA { :new :price -1 }")
    assert select(cached, template % 5) == ["-1", "0", "1", "2", "3"]
    assert "Ordered values" not in explain(cached, template % 6, run=True)
    update(cached, "INSERT DATA { :other :price :none }")
    ask_often(cached, template)
    assert select(cached, template % 2) == ["none", "-1"]


def test_a_range_has_the_floats_that_round_to_its_end(db):
    load(db, f':a :x "0.1"^^<{XSD}float> . :b :x 0.1 . :c :x 0.1e0 . :d :x 0.2 . :e :x "0" .')
    db.execute("SET onto.shortcuts = always")
    query = "SELECT ?s { ?s :x ?x FILTER(?x <= 0.1) }"
    assert "Ordered values" in explain(db, query)
    assert sorted(select(db, query)) == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("query", "write", "before", "after"),
    [
        (f"{COUNT} {{ ?o :vendor ?v }}", ":new :vendor :v9", [str(OFFERS)], [str(OFFERS + 1)]),
        ("SELECT DISTINCT ?v { ?o :vendor ?v; :product/:feature/:rare ?x }",
         ":new :vendor :v9; :product :p1 . :f1 :rare 1", [], ["v0", "v1", "v2", "v3", "v4", "v9"]),
    ],
)  # fmt: skip
def test_what_is_counted_or_skipped_is_a_dependency(cached, query, write, before, after):
    assert sorted(select(cached, query)) == before
    update(cached, f"INSERT DATA {{ {write} }}")
    assert sorted(select(cached, query)) == after


def test_a_sample_is_no_dependency(cached):
    query = f"SELECT ?f {{ {WIDE} . ?o :price ?c . ?p :rank ?r FILTER(?c < 1 && ?r >= 0) }}"
    select(cached, query)
    update(cached, "INSERT DATA { :new :rank 5 }")
    assert "Result cache: hit" in explain(cached, query, run=True)
