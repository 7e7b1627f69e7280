"""Queries whose answer a careless plan would change. Each is worked out from section 18."""

import pytest

from support.ask import construct, load, select, update

DATA = """
:a :p :b . :b :p :c . :c :p :a . :c :q :d . :a :q :b .
:a :n 1 . :b :n 01 . :c :n 2 . :a :name "x" . :b :name "x"@en .
:g1 { :a :p :b . :b :p :g1 . :x :q :y }
:g2 { :a :p :b . :m :p :n }
:doc :part [ :size 3 ; :part [ :size 4 ] ] ; :by :a .
:claim rdf:subject :doc ; rdf:predicate :by ; rdf:object :a .
:rumour rdf:subject :doc ; rdf:predicate :by ; rdf:object :b .
"""

CASES = {
    # Scopes: bindings must not leak into a group that does not bind them itself.
    "?x { ?x :q :d { FILTER(BOUND(?x)) } }": "",
    "?x ?y { ?x :q :d { BIND(?x AS ?y) } }": "c -",
    "?x ?y { ?x :q :d { :a :p ?y OPTIONAL { ?x :q ?y } } }": "",
    "?x ?y { ?x :q :d { :a :p ?y MINUS { ?x :q :d } } }": "c b",
    "?x ?y { ?x :n ?v OPTIONAL { ?x :p ?y FILTER(?v = 2) } }": "a -, b -, c a",
    "?x ?y { ?x :n ?v OPTIONAL { { ?x :p ?y FILTER(?v = 2) } } }": "a -, b -, c -",
    "?x { ?x :q ?y { SELECT ?x { ?x :p ?y } } }": "a, c",
    "?x { ?x :q ?y { SELECT ?x { ?x :n ?v } ORDER BY DESC(?v) LIMIT 1 } }": "c",
    "?x { ?x :p ?y { BIND(:b AS ?y) } }": "a",
    "?x { ?x :q ?y { BIND(1/0 AS ?y) } }": "a, c",
    "(COUNT(DISTINCT ?u) AS ?n) { ?x :p ?y { BIND(UUID() AS ?u) } }": "1",
    # A variable that only some rows bind.
    "?x ?z { ?x :name ?n OPTIONAL { ?x :q ?y } ?y :p ?z }": "a c, b a, b b, b c",
    "?x ?y { ?x :q ?y VALUES (?x ?y) { (:a UNDEF) (UNDEF :d) (:c :b) (:a :b) } }": "a b, a b, c d",
    "?x { ?x :n ?v MINUS { VALUES (?x ?w) { (UNDEF 1) (:a 2) } } }": "b, c",
    "?x { ?x :n ?v MINUS { [] :q [] } }": "a, b, c",
    "?x { ?x :n ?v MINUS { ?x :q [] } }": "b",
    # Equality is by value; only some filters can become probes.
    "?x { ?x :n ?v FILTER(?v = 1) }": "a, b",
    "?x { ?x :n ?v FILTER(sameTerm(?v, 1)) }": "a",
    '?x { ?x :name ?v FILTER(?v = "x") }': "a",
    "?x { ?x :p ?y FILTER(?y IN (:a, :b, :a, :absent)) }": "a, c",
    "?x { ?x :p ?y FILTER(?y = :a || ?x = :a) }": "a, c",
    "?x { ?x :n ?v OPTIONAL { ?x :q ?y } FILTER(?y = :d) }": "c",
    # Computed terms meet stored ones.
    "?x { BIND(1 + 1 AS ?v) ?x :n ?v }": "c",
    "DISTINCT ?k { { :c :n ?v BIND(?v AS ?k) } UNION { BIND(1 + 1 AS ?k) } }": "2",
    "?x { { SELECT (MAX(?w) AS ?v) { [] :n ?w } } ?x :n ?v }": "c",
    "?x { { SELECT (COUNT(*) AS ?v) { [] :q [] } } ?x :n ?v }": "c",
    # EXISTS substitutes.
    "?x { ?x :n ?v FILTER EXISTS { ?y :n ?w FILTER(?w > ?v) } }": "a, b",
    "?x { ?x :n ?v FILTER EXISTS { ?x :n [] MINUS { ?x :q [] } } }": "a, b, c",
    "?x { ?x :n ?v FILTER EXISTS { { SELECT ?x { ?x :q [] } LIMIT 1 } } }": "a, c",
    "?x { ?x :p+ :a FILTER NOT EXISTS { ?x :p/:q+ :d } }": "a, c",
    # Paths.
    "?y { :a :p*/:p ?y }": "a, b, c",
    "?y { :a :p|:q ?y }": "b, b",
    "?y { :a (:p|:q)? ?y }": "a, b",
    "?x { ?x :p+ ?x }": "a, b, c",
    "?x { ?x (:p/:q)+ :d }": "b, c",
    "?y { :absent :p* ?y }": "absent",
    "?y { :absent (:p*/:q*)+ ?y }": "",
    "?y { VALUES ?x { :absent :d } ?x :p* ?y }": "d",
    "?y { ?x :p* ?y FILTER(?x = :absent) }": "",
    "?x { VALUES ?x { :absent } FILTER EXISTS { ?x :p* ?y } }": "absent",
    "?y { :b !(:n|:name|^:q) ?y }": "a, c, rumour",
    # Graphs.
    "?g { GRAPH ?g { } }": "empty, g1, g2",
    "(1 AS ?n) { GRAPH :absent { } }": "",
    "(1 AS ?n) { GRAPH :empty { } }": "1",
    "?g { VALUES ?g { :g1 :a } GRAPH ?g { OPTIONAL { :no :p ?o } } }": "g1",
    "?g ?y { GRAPH ?g { :b :p* ?y } }": "empty b, g1 b, g1 g1, g2 b",
    "?g ?x { GRAPH ?g { ?x :p ?g } }": "g1 b",
    "?g { GRAPH ?g { :a :p :b FILTER(BOUND(?g)) } }": "",
    "?g ?x { GRAPH ?g { ?x :p :b MINUS { ?y :p :b } } }": "g1 a, g2 a",
    "?g { GRAPH ?g { FILTER NOT EXISTS { :x :q [] } } }": "empty, g2",
    "?g ?n { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } } }": "empty 0, g1 3, g2 2",
    "?x FROM :g1 FROM :g2 FROM :g1 { ?x :p ?y }": "a, b, m",
    "?x FROM NAMED :g1 { ?x :p ?y }": "",
    "?g FROM NAMED :g2 FROM NAMED :g2 { GRAPH ?g { :a :p :b } }": "g2",
    "?x FROM :g1 { GRAPH :g1 { ?x :p ?y } }": "",
    # Groups and modifiers.
    "(COUNT(*) AS ?n) (SUM(?v) AS ?s) (SAMPLE(?v) AS ?e) { ?x :absent ?v }": "0 0 -",
    "(COUNT(*) AS ?n) { ?x :absent ?v } GROUP BY ?x": "",
    "?y (COUNT(*) AS ?n) { ?x :n ?v OPTIONAL { ?x :q ?y } } GROUP BY ?y": "- 1, b 1, d 1",
    "(COUNT(DISTINCT *) AS ?n) { ?x :p|:q ?y }": "4",
    "?x { ?x :p ?y } LIMIT 0": "",
}


@pytest.fixture(scope="module")
def store(module_db):
    load(module_db, "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> ." + DATA)
    update(module_db, "CREATE GRAPH :empty")
    return module_db


@pytest.mark.parametrize("query", CASES)
def test_select(store, query):
    assert ", ".join(sorted(select(store, "SELECT " + query))) == CASES[query]


def test_construct_gives_each_triple_once_and_skips_the_ill_formed(store):
    query = """CONSTRUCT { :a :r ?y . ?x :r :b . ?v :r :a . :a ?v :a . :a :r ?unbound . :a :r ?z }
               { ?x :q ?y ; :name ?v BIND(IRI("http://ex.org/b") AS ?z) }"""
    assert construct(store, query) == ["a r b"]


def test_construct_makes_fresh_blank_nodes_for_each_solution_and_each_call(store):
    query = "CONSTRUCT { _:n :from ?x ; :to ?y } { ?x :p ?y }"
    first, second = ([row.split()[0] for row in construct(store, query)] for _ in range(2))
    assert len(first) == 6
    assert len(set(first)) == 3
    assert not set(first) & set(second)


def test_describe_follows_blank_nodes_and_reifications(store):
    subjects = [row.split()[0] for row in construct(store, "DESCRIBE :doc")]
    assert [name for name in subjects if name[0] != "_"] == ["claim"] * 3 + ["doc"] * 2
    assert len(subjects) == 8


def test_describe_takes_constants_even_without_a_solution(store):
    assert construct(store, "DESCRIBE :m ?x FROM :g2 { ?x :absent ?y }") == ["m p n"]
