"""Which queries share a cache key, and which must not."""

import itertools
import random

import pytest

from support.environment import SEED
from support.sparql import canonical

# Each is one class of equivalent queries, and no two classes are equivalent.
CLASSES = [
    [
        "SELECT ?a ?b { ?a :p ?x . ?x :q ?b }",
        "select $y $x { $x :p [ <http://example.org/q> $y ] } # the same",
        "SELECT * { ?a :p/:q ?b } OFFSET 0",
        "SELECT * { ?b ^(:p/:q) ?a }",
        "SELECT ?a ?b { { ?x :q ?b } {} { ?a :p ?x . ?a :p ?x } }",
        "SELECT * { { SELECT ?a ?b { ?a :p ?x . ?x :q ?b } } }",
    ],
    [
        "SELECT ?a { ?a :p ?x { ?x :q ?y } UNION { ?x :r ?y } }",
        "SELECT ?a { { ?u :r ?v . ?a :p ?u } UNION { ?a :p ?x . ?x :q ?y } }",
        "SELECT ?a { ?a :p/(:r|:q) [] }",
    ],
    # Bags and sets
    ["SELECT ?a { ?a :p ?x }"],
    ["SELECT ?a { ?a :p ?x, ?y }"],
    ["SELECT ?a { { ?a :p ?x } UNION { ?a :p ?x } }", "SELECT ?a { ?a :p|:p ?x }"],
    ["SELECT ?a { ?a :p*|:q :b }"],
    ["SELECT ?a { ?a :p*|:q :b, :b }"],
    [
        "SELECT DISTINCT ?a { ?a :p ?x }",
        "SELECT DISTINCT ?a { ?a :p ?x, ?y . ?b ?r ?x }",
        "SELECT DISTINCT ?a { { ?a :p :b } UNION { ?a :p ?x } UNION { ?a :p ?y . ?y :q ?a } }",
    ],
    ["SELECT DISTINCT ?a { { ?a :p ?x } UNION { ?b :p ?x } }"],
    ["SELECT DISTINCT ?a { ?b :p ?x }"],
    [
        "SELECT DISTINCT ?a { ?a :p ?x, ?y FILTER(?y) }",
        "SELECT DISTINCT ?a { ?a :p ?y FILTER(?y) }",
    ],
    ["SELECT DISTINCT (COUNT(*) AS ?n) { ?a :p ?x }"],
    ["SELECT DISTINCT (COUNT(*) AS ?n) { ?a :p ?x, ?y }"],
    ["SELECT (COUNT(DISTINCT *) AS ?n) { ?a :p ?x }"],
    ["SELECT (COUNT(DISTINCT *) AS ?n) { ?a :p [] }"],
    ["ASK { ?a :p ?a }", "ASK { ?a :p ?b . ?b :p ?c . ?c :p ?a, ?c }"],
    ["ASK { ?a :p ?x } OFFSET 1"],
    ["ASK { ?a :p ?x, ?y } OFFSET 1"],
    ["ASK { :a :p* :a . ?x :p* ?y }"],
    ["ASK { :a :p* :a }"],
    ["CONSTRUCT { ?a :q 1 } { ?a :p ?x }", "CONSTRUCT { ?b :q 1 } { ?b :p ?x, ?y }"],
    ["CONSTRUCT { ?a :q [] } { ?a :p ?x }"],
    ["CONSTRUCT { ?a :q [] } { ?a :p ?x, ?y }"],
    ["CONSTRUCT { ?a :q ?unbound } { ?a :p ?x }"],
    ["CONSTRUCT { _:a :p _:b . _:b :q 1 } {}", "CONSTRUCT { [ :p [ :q 1 ] ] } {}"],
    ["CONSTRUCT { _:a :p _:b . _:a :q 1 } {}"],
    ["DESCRIBE :a ?x { ?x :p 1 }", "DESCRIBE ?y :a { ?y :p 1 }"],
    ["DESCRIBE ?x { ?x :p 1 }", "DESCRIBE * { ?x :p 1 }"],
    # Expressions
    [
        "ASK { ?a :p ?b FILTER(?a != ?b && (?b < 1 || ?b IN (2, 3)) && ?b) }",
        "ASK { FILTER(?y) { ?x :p ?y FILTER(?y IN (3, 2) || 1 > ?y) } FILTER(?y != ?x) }",
    ],
    ["ASK { ?a :p ?b FILTER(?a < ?b) }"],
    ["ASK { ?a :p ?b FILTER(?a > ?b) }"],
    ["ASK { ?a :p ?b FILTER(?a >= ?b) }"],
    ["ASK { ?a :p ?b { FILTER(?a >= ?b) } }"],
    ["SELECT (1 AS ?a) (2 AS ?b) {}", "SELECT (2 AS ?a) (1 AS ?b) {}"],
    ["SELECT (1 AS ?a) (?a AS ?b) {}"],
    ["SELECT (?a AS ?b) (1 AS ?a) {}"],
    ["BASE <a:/> SELECT (IRI('x') AS ?v) {}"],
    ["BASE <b:/> SELECT (IRI('x') AS ?v) {}"],
    ["SELECT (IRI('x') AS ?v) {}"],
    *([f"SELECT ({term} AS ?v) {{}}"] for term in ["1", "01", "'1'", "'1'@en", "'1'@EN", "<1>"]),
    [
        "SELECT (GROUP_CONCAT(?x) AS ?v) { ?a :p ?x }",
        "SELECT (GROUP_CONCAT(?x; SEPARATOR=' ') AS ?v) { [] :p ?x }",
    ],
    ["SELECT (GROUP_CONCAT(?x; SEPARATOR=',') AS ?v) { ?a :p ?x }"],
    ["SELECT (GROUP_CONCAT(DISTINCT ?x) AS ?v) { ?a :p ?x }"],
    # The other operators
    ["SELECT * { ?a :p ?b OPTIONAL { ?a :q ?c } OPTIONAL { ?a :r ?c } }"],
    ["SELECT * { ?a :p ?b OPTIONAL { ?a :r ?c } OPTIONAL { ?a :q ?c } }"],
    ["SELECT ?a { ?a :p ?b MINUS { ?c :q ?b } }"],
    ["SELECT ?a { ?a :p ?b MINUS { ?c :q ?d } }"],
    [
        "SELECT * { VALUES (?a ?b) { (1 2) (3 UNDEF) } }",
        "SELECT * {} VALUES (?b ?a) { (2 1) (UNDEF 3) }",
    ],
    ["SELECT * { VALUES (?a ?b) { (1 UNDEF) (3 2) } }"],
    ["SELECT * { VALUES () { () () } }"],
    ["SELECT * { VALUES () {} }"],
    *(
        [f"SELECT * {{ ?a :p ?b }} {modifier}"]
        for modifier in [
            "ORDER BY ?a ?b",
            "ORDER BY ?b ?a",
            "ORDER BY DESC(?a) ?b",
            "LIMIT 1",
            "OFFSET 1",
        ]
    ),
    ["ASK FROM :a FROM :b { ?s ?p ?o }", "ASK FROM :b FROM :a { ?s ?p ?o }"],
    ["ASK FROM :a FROM NAMED :b { ?s ?p ?o }"],
    ["ASK { ?s ?p ?o }"],
    ["ASK { GRAPH ?g { ?s ?p ?o } }"],
    ["ASK { GRAPH ?s { ?s ?p ?o } }"],
]


@pytest.mark.parametrize("queries", [queries for queries in CLASSES if queries[1:]])
def test_equivalent_queries_share_a_key(module_db, queries):
    for query in queries[1:]:
        assert canonical(module_db, query) == canonical(module_db, queries[0])


def test_others_do_not(module_db):
    seen = {}
    for first, *_ in CLASSES:
        assert seen.setdefault(canonical(module_db, first), first) == first


def test_the_key_is_readable(module_db):
    key = canonical(module_db, "SELECT ?who { ?who <likes> [] }")
    assert key == "(select (project (?1) (bgp (?1 <likes> ?2))))"


def cycles(*lengths):
    return [((n, i), (n, (i + 1) % size)) for n, size in enumerate(lengths) for i in range(size)]


def torus(steps):
    cells = itertools.product(range(4), repeat=2)
    return [
        ((x, y), ((x + sign * dx) % 4, (y + sign * dy) % 4))
        for x, y in cells
        for dx, dy in steps
        for sign in (1, -1)
    ]


def spelled(edges, dice):
    """A query for a graph, with its variables named and its patterns ordered at random."""
    nodes = sorted(set(itertools.chain(*edges)))
    names = dict(zip(nodes, dice.sample(range(len(nodes)), len(nodes)), strict=True))
    patterns = [f"?v{names[a]} :p ?v{names[b]} ." for a, b in dice.sample(edges, len(edges))]
    return f"SELECT * {{ {' '.join(patterns)} }}"


def test_symmetric_patterns(module_db):
    """Colour refinement alone tells none of the cycles apart, nor the two tori."""
    graphs = [
        *(cycles(*sizes) for sizes in [[12], [6, 6], [3, 3, 6], [3, 4, 5], [2, 2, 2, 3, 3]]),
        torus([(0, 1), (1, 0), (1, 1)]),  # the Shrikhande graph
        torus([(0, 1), (1, 0), (0, 2), (2, 0)]),  # a rook's moves
        list(itertools.permutations(range(8), 2)),
        [(0, leaf) for leaf in range(1, 40)],
    ]
    dice = random.Random(SEED)
    keys = [{canonical(module_db, spelled(edges, dice)) for _ in range(12)} for edges in graphs]
    assert [len(spellings) for spellings in keys] == [1] * len(graphs)
    assert len(set.union(*keys)) == len(graphs)


def test_nothing_is_lost_past_the_bounds(module_db):
    dice = random.Random(SEED)
    assert canonical(module_db, spelled(cycles(*[3, 4] * 300), dice)).count("/p>") == 2100
    clique = spelled(list(itertools.permutations(range(12), 2)), dice)
    assert canonical(module_db, clique.replace("SELECT *", "ASK")).count("/p>") == 132
    unions = " ".join(f"{{ ?s :p {i} }} UNION {{ ?s :q {i} }}" for i in range(40))
    assert canonical(module_db, f"ASK {{ {unions} }}").count("(union") == 40
