"""A list in the bindings gives the solutions of each of its values."""

import json

import pytest
from psycopg import errors

from support.cache import PREFIX, scalar, update
from support.views import rows

DATA = """:a :p 1, "x", :b ; :q 2 . :b :p 2.50, "y" ; :q 1, "x" . :c :p 01, "x"@en ; :q 2.5 .
          GRAPH :b { :c :p :a }"""


def iri(name):
    return {"type": "uri", "value": f"urn:x:{name}"}


LISTS = [[], ["x"], ["x", "y", "none"], [1, 2.5], [iri("a"), iri("b"), 2, "x"]]
PATTERNS = [
    "?s :p ?v",
    "?v :p ?o",
    "?s :p ?v . ?o :q ?v",
    "?s :p ?o FILTER (?o = ?v)",
    "{ ?s :p ?o FILTER (?o = ?v) } UNION { ?s :q [] }",
    "?s :q ?o OPTIONAL { ?s :p ?v BIND (1 AS ?n) }",
    "?s :q ?o OPTIONAL { ?s :p ?n FILTER (?n != ?v) }",
    "?s :q ?o MINUS { ?s :p ?v }",
    "?s :q ?o FILTER NOT EXISTS { ?s :p ?v }",
    "?s :p+ ?v",
    "GRAPH ?v { ?s :p ?o }",
    "BIND (STR(?v) AS ?o)",
    "?s :q ?o VALUES ?v { 'x' 1 }",
    "{ SELECT ?v ?s { ?s :p ?v } } ?s :q ?o",
    "?s :q ?o",
]


@pytest.fixture(scope="module")
def store(module_db):
    update(module_db, f"INSERT DATA {{ {DATA} }}")
    return module_db


def call(store, function, query, value):
    statement = f"SELECT t::text FROM onto.{function}(%s, %s) t"
    return rows(store, statement, PREFIX + query, json.dumps({"v": value}))


@pytest.mark.parametrize("pattern", PATTERNS)
def test_a_list_is_the_union_of_its_values(store, pattern):
    query = f"SELECT ?v ?s ?o ?n {{ {pattern} }}"
    for values in LISTS:
        each = [row for value in values for row in call(store, "sparql", query, value)]
        assert call(store, "sparql", query, values + values) == sorted(each, key=repr), values


def test_modifiers_apply_to_all_solutions_together(store):
    def solutions(query):
        return [json.loads(row) for (row,) in call(store, "sparql", query, ["x", "y", 1])]

    assert solutions("SELECT (COUNT(*) AS ?n) { ?s :p ?v }") == [{"n": 3}]
    assert solutions("SELECT (COUNT(*) AS ?n) { ?s :q [] }") == [{"n": 4}]
    assert solutions("SELECT ?s { ?s :p ?v } ORDER BY DESC(?v) LIMIT 1") == [{"s": "urn:x:b"}]
    assert solutions("SELECT ?n { { SELECT (COUNT(*) AS ?n) { ?s :q ?v } } }") == [{"n": 2}]
    assert len(solutions("SELECT ?v (COUNT(*) AS ?n) { ?s :p ?v } GROUP BY ?v")) == 3


def test_the_other_forms_take_lists(store):
    assert call(store, "ask", "ASK { :a :p ?v }", ["y", "x"]) == [("true",)]
    assert call(store, "ask", "ASK { :a :p ?v }", []) == [("false",)]
    assert len(call(store, "construct", "CONSTRUCT { :s :r ?v } {}", [1, 2])) == 2
    assert len(call(store, "construct", "DESCRIBE ?v", [iri("a"), iri("c")])) == 7
    statement = "SELECT * FROM onto.sparql_table(%s, %s) AS t(s text)"
    found = rows(store, statement, PREFIX + "SELECT ?s { ?s :q ?v }", '{"v": [2, 2.5]}')
    assert found == [("urn:x:a",), ("urn:x:c",)]


def test_order_and_repetition_make_no_other_query(store):
    keys = [call(store, "canonical", "ASK { ?s :p ?v }", v) for v in ([1, 2], [2, 1, 2], [1, 3])]
    assert keys[0] == keys[1] != keys[2]


@pytest.mark.parametrize(
    ("request_text", "changes"),
    [
        ("DELETE WHERE { ?s :p ?v }", 3),
        ("DELETE { :b :p ?v } INSERT { [] :r ?v } WHERE {}", 1 + 3),
        ("INSERT { :d :r ?v } WHERE {} ; INSERT { :d :s [] } WHERE {}", 3 + 1),
    ],
)
def test_updates_take_lists(store, request_text, changes):
    with store.transaction(force_rollback=True):
        bindings = '{"v": [1, 2.5, "x"]}'
        assert (
            scalar(store, "SELECT onto.update(%s, %s)", PREFIX + request_text, bindings) == changes
        )


@pytest.mark.parametrize(
    ("function", "query", "value", "error", "message"),
    [
        ("ask", "ASK { ?s :p ?v }", [1, None], errors.InvalidParameterValue, "null"),
        ("ask", "ASK { ?s :p ?v }", [[1]], errors.InvalidParameterValue, "within a list"),
        ("ask", "ASK { BIND (1 AS ?v) }", [1], errors.SyntaxError, "is assigned"),
        ("update", "INSERT DATA { :a :p ?v }", [1], errors.SyntaxError, "one value"),
    ],
)
def test_what_a_list_cannot_do(store, function, query, value, error, message):
    with pytest.raises(error, match=message):
        call(store, function, query, value)
