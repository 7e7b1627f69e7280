"""Spellings of other stores that the standard refuses, and that can mean only one thing."""

import pytest

from support.sparql import canonical, failure, select, unordered

ROWS = "{ VALUES (?k ?x) { (1 1) (1 2) (2 2) (2 12) (2 13) } }"


@pytest.mark.parametrize(
    ("head", "tail", "rows"),
    [
        # What is computed from a group does not divide it.
        ("?k (COUNT(?x) AS ?n)", "GROUP BY ?k ?n", [(1, 2), (2, 3)]),
        ("?k (COUNT(?x) AS ?n)", "GROUP BY ?n (?k) ?n HAVING (?n > 2) ORDER BY ?n", [(2, 3)]),
        ("(COUNT(?x) AS ?n)", "GROUP BY ?n", [(5,)]),
        ("?k (SUM(?x) AS ?n) (?n * 2 AS ?o)", "GROUP BY ?k ?n ?o", [(1, 3, 6), (2, 27, 54)]),
        ("?k (SUM(?x) AS ?x) (?x * 2 AS ?y)", "GROUP BY ?k ?y", [(1, 3, 6), (2, 27, 54)]),
        # Any other assignment is a key.
        ("(?x > 5 AS ?b) (COUNT(*) AS ?n)", "GROUP BY ?b", [(False, 3), (True, 2)]),
        ("(?x > 5 AS ?b) (COUNT(*) AS ?n)", "GROUP BY ?b ?n HAVING (?b)", [(True, 2)]),
        ("(?x > 5 AS ?b) (!?b AS ?c)", "GROUP BY ?c ?b", [(False, True), (True, False)]),
        ("(?k AS ?a) (COUNT(*) AS ?n)", "GROUP BY ?a (?a + 1 AS ?z) HAVING (?z = 3)", [(2, 3)]),
        ("(?k + 1 AS ?a) (?a + 1 AS ?b)", "GROUP BY ?k ?b", [(2, 3), (3, 4)]),
        ("(?a + 1 AS ?b)", "GROUP BY (?k + 1 AS ?a) ?b", [(3,), (4,)]),
        ("(?x > 5 AS ?b) (COUNT(*) AS ?n)", "GROUP BY (?x > 5 AS ?b)", [(False, 3), (True, 2)]),
    ],
)
@pytest.mark.parametrize("frame", ["{}", "SELECT * {{ {} }}"])
def test_group_by_alias(module_db, frame, head, tail, rows):
    solutions = select(module_db, frame.format(f"SELECT {head} {ROWS} {tail}"))
    assert sorted(tuple(value for _, value in row) for row in unordered(solutions)) == rows


def test_no_rows_make_no_group(module_db):
    assert select(module_db, "SELECT (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?n") == []


@pytest.mark.parametrize(
    ("lenient", "standard"),
    [
        ("SELECT ?s, ?o, (1 AS ?n) { ?s ?p ?o }", "SELECT ?s ?o (1 AS ?n) { ?s ?p ?o }"),
        ("SELECT DISTINCT(?s) (?o) { ?s ?p ?o }", "SELECT DISTINCT ?s ?o { ?s ?p ?o }"),
        ("SELECT (?s AS ?s) { ?s ?p ?o }", "SELECT ?s { ?s ?p ?o }"),
        (
            "SELECT ?s AS ?a, COUNT(*) AS ?n (1 + 2) AS ?m xsd:int(?s) AS ?i {} GROUP BY ?s",
            "SELECT (?s AS ?a) (COUNT(*) AS ?n) (1 + 2 AS ?m) (xsd:int(?s) AS ?i) {} GROUP BY ?s",
        ),
        (
            "SELECT ?s ?t { ?s ?p ?o } GROUP BY ?s, STR(?o) AS ?t ORDER BY DESC(?t), ?s",
            "SELECT ?s ?t { ?s ?p ?o } GROUP BY ?s (STR(?o) AS ?t) ORDER BY DESC(?t) ?s",
        ),
        ("SELECT * { VALUES ?x { (1) (UNDEF) } }", "SELECT * { VALUES ?x { 1 UNDEF } }"),
        ("SELECT * { VALUES (?x) { 1 :a } }", "SELECT * { VALUES ?x { 1 :a } }"),
        ("ASK { FILTER(?a or ?b AND !!?c) }", "ASK { FILTER(?a || ?b && !(!?c)) }"),
        (
            "SELECT (GROUP_CONCAT(?x, '-') AS ?a) (GROUP_CONCAT(?y, SEPARATOR='+') AS ?b) {}",
            "SELECT (GROUP_CONCAT(?x; SEPARATOR='-') AS ?a)"
            " (GROUP_CONCAT(?y; SEPARATOR='+') AS ?b) {}",
        ),
    ],
)
def test_spelling(module_db, lenient, standard):
    assert canonical(module_db, lenient) == canonical(module_db, standard)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        # The key could be the pattern's variable or SELECT's.
        (f"SELECT (?x > 5 AS ?x) {ROWS} GROUP BY ?x", "?x is already in scope"),
        (f"SELECT (?x > 5 AS ?b) {ROWS} GROUP BY (?x > 6 AS ?b)", "?x is selected but not"),
        (f"SELECT ?x (?x > 5 AS ?b) {ROWS} GROUP BY ?b", "?x is selected but not grouped"),
        (f"SELECT (?x AS ?a) (?a > 5 AS ?b) {ROWS} GROUP BY ?b", "?x is selected but not grouped"),
        ("SELECT COUNT(*) {}", "has no name at line 1, column 39"),
        ("SELECT ?a + ?b AS ?c {}", 'unexpected "+"'),
        ("SELECT ?a, {}", 'unexpected "{"'),
        ("SELECT (SUM(?x, 'a') AS ?n) {}", "misplaced SEPARATOR"),
        ("SELECT * { VALUES (?a ?b) { 1 2 } }", "needs rows of 2"),
        ("SELECT * { VALUES ?a { (1 2) } }", "needs rows of 1"),
        ("SELECT * { ?s ?p ?o BIND(?s AS ?s) }", "?s is already in scope"),
    ],
)
def test_still_refused(module_db, query, message):
    error = failure(select, module_db, query)
    assert error.sqlstate == "42601"
    assert message in error.message_primary


@pytest.mark.parametrize(
    ("query", "advice"),
    [
        ("SELECT name {}", "Expected a variable, (... AS ?name) or '*'."),
        ("SELECT ?s WERE {}", "Expected a variable, (... AS ?name) or WHERE."),
        ("SELECT COUNT(*) {}", "(COUNT(*) AS ?count)"),
        ("DEFINE input:inference 'x' SELECT * {}", "Virtuoso"),
    ],
)
def test_advice(module_db, query, advice):
    error = failure(select, module_db, query)
    assert advice in f"{error.message_detail} {error.message_hint}"
