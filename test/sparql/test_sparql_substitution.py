"""A name in `bindings` acts as if its term had been pasted into the text."""

import pytest

from support.sparql import columns, failure, select, unordered, update

A = {"type": "uri", "value": "http://example.org/a"}


@pytest.fixture(scope="module")
def db(module_db):
    update(module_db, "INSERT DATA { :a :p 1, 2. :b :p 3. [] :r 4. [] :r 5. GRAPH :a { :c :p 6 } }")
    return module_db


@pytest.mark.parametrize(
    ("query", "solutions"),
    [
        ("SELECT ?v { ?x :p ?v }", [{"v": 1}, {"v": 2}]),
        ("SELECT * { ?x :p 1 }", [{"x": ":a"}]),
        ("SELECT * { ?x :p 3 }", []),
        ("SELECT * { :b :p ?v }", [{"v": 3}]),
        ("SELECT ?x {}", [{"x": ":a"}]),
        ("SELECT ?v { GRAPH ?x { ?s :p ?v } }", [{"v": 6}]),
        ("SELECT ?v { { BIND(BOUND(?x) && ?x = :a AS ?v) } }", [{"v": True}]),
        ("SELECT ?n { { SELECT (COUNT(*) AS ?n) { ?x :p ?v } } }", [{"n": 2}]),
        ("SELECT * { { SELECT DISTINCT ?x { ?x :p ?v } } }", [{"x": ":a"}]),
        ("SELECT ?x (SUM(?v) AS ?n) { ?x :p ?v } GROUP BY ?x", [{"x": ":a", "n": 3}]),
        ("SELECT ?x (COUNT(*) AS ?n) { ?x :q ?v } GROUP BY ?x", []),
        ("SELECT ?x (COUNT(*) AS ?n) { ?x :q ?v }", [{"x": ":a", "n": 0}]),
        ("SELECT ?v { VALUES (?x ?v) { (:a 1) (:b 2) (UNDEF 3) } }", [{"v": 1}, {"v": 3}]),
        ("SELECT ?x {} VALUES ?x { :a :b :a }", [{"x": ":a"}] * 2),
        ("SELECT ?x { ?x :p 1 MINUS { ?x :p 2 } }", [{"x": ":a"}]),
    ],
)
def test_queries(db, query, solutions):
    assert unordered(select(db, query, {"x": A})) == unordered(solutions)


def test_columns_keep_the_order_of_the_text(db):
    assert columns(db, "SELECT * { ?s ?p ?o }", {"unused": 1, "o": 1, "s": A}) == ["s", "p", "o"]


def test_a_literal_matches_no_predicate_or_graph(db):
    assert select(db, "SELECT * { { ?s ?x ?o } UNION { GRAPH ?x {} } }", {"x": "p"}) == []


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { BIND(1 AS ?x) }",
        "SELECT * { { SELECT (1 AS ?x) {} } }",
        "SELECT ?x {} GROUP BY (1 AS ?x)",
    ],
)
def test_assignment_is_refused(db, query):
    error = failure(select, db, query, {"x": 1})
    assert error.sqlstate == "42601"
    assert "?x has a value in the bindings" in error.message_primary


def test_updates(db):
    text = '" } ; DROP ALL #'
    with db.transaction(force_rollback=True):
        assert update(db, "INSERT DATA { GRAPH ?x { ?x :t ?t } }", {"x": A, "t": text}) == 1
        assert select(db, "SELECT ?t { GRAPH :a { :a :t ?t } }") == [{"t": text}]
        assert update(db, "DELETE WHERE { ?x :p ?v }", {"x": A}) == 2


def test_a_blank_node_is_the_stored_one(db):
    statement = "SELECT onto.sparql_text('SELECT ?s { ?s ?p 4 }')::jsonb #> '{results,bindings,0}'"
    bindings = db.execute(statement).fetchone()[0]
    with db.transaction(force_rollback=True):
        assert update(db, "INSERT DATA { ?s :r 7 }; DELETE DATA { ?s :r 4 }", bindings) == 2
        assert select(db, "SELECT ?v { ?s :r ?v }", bindings) == [{"v": 7}]
