"""SPARQL's operators, functions and aggregates. Most cases are in expressions.txt."""

import hashlib
import itertools
from pathlib import Path

import psycopg
import pytest

from support.expressions import column, evaluate, typed

XPATH = "<http://www.w3.org/2005/xpath-functions#"
CASES = [
    line.split(" => ")
    for line in Path(__file__).with_name("expressions.txt").read_text("utf-8").splitlines()
    if line and not line.startswith("#")
]


def term(db, written):
    if written == "error":
        return None
    return db.execute("SELECT %s::text::onto.term::text", [written]).fetchone()[0]


@pytest.mark.parametrize("expression, expected", CASES)
def test_expression(module_db, expression, expected):
    assert evaluate(module_db, expression) == term(module_db, expected)


def test_any_expression_may_compute_a_pattern(module_db):
    """A constant pattern is checked before the query runs, with no store at hand."""
    for expression, _ in CASES:
        pattern = f'COALESCE(SUBSTR(STR({expression}), 1, 0), "")'
        assert evaluate(module_db, f'REGEX("a", {pattern})') == typed("true", "boolean")


@pytest.mark.parametrize(
    "aggregate, values, expected",
    [
        ("SUM(?x)", "", "0"),
        ("SUM(?x)", "1 2.5", "3.5"),
        ("SUM(?x)", "9223372036854775807 9223372036854775807 1", "18446744073709551615"),
        ("SUM(?x)", '1 "2"', "error"),
        ("SUM(?x)", "1 UNDEF", "error"),
        ("AVG(?x)", "", "0"),
        ("AVG(?x)", "1 2 3", "2.0"),
        ("AVG(?x)", "1 2e0", "1.5E0"),
        ("MIN(?x)", "", "error"),
        ("MIN(?x)", "10 +09 9.5", "+09"),
        ("MIN(?x)", "1 <urn:a>", "<urn:a>"),
        ("MIN(?x)", "1 UNDEF", "error"),
        ("MAX(?x)", "UNDEF 9 1e1 -20", "1e1"),
        ("MAX(?x)", '"a" "ab" ""', '"ab"'),
        ("SAMPLE(?x)", "UNDEF 01", "01"),
        ("GROUP_CONCAT(?x)", "", '""'),
        ('GROUP_CONCAT(?x; SEPARATOR="--")', '"a"@en "a"@en', '"a--a"'),
    ],
)
def test_aggregate(module_db, aggregate, values, expected):
    assert evaluate(module_db, aggregate, f"VALUES ?x {{ {values} }}") == term(module_db, expected)


@pytest.mark.parametrize("name", ["md5", "sha1", "sha256", "sha384", "sha512"])
def test_hash(module_db, name):
    digest = hashlib.new(name, "é\0".encode()).hexdigest()
    assert evaluate(module_db, f'{name}("é\\u0000")') == f'"{digest}"'


def test_stored_terms_compare_as_constants_do(db):
    """Stored terms take shortcuts by id, and a filter's verdicts are remembered."""
    stored = ["<urn:a>", '"a"', '"a"@en', '"a"^^<urn:t>', "1", "1.0", '"NaN"^^xsd:double']
    constants = [*stored, "<urn:absent>", '"absent"', '"a"@EN']
    copies = 50
    db.execute(
        "INSERT INTO onto.triples SELECT onto.iri('urn:s' || n), '<urn:p>', o::onto.term"
        " FROM generate_series(1, %s) n, unnest(%s::text[]) o",
        [copies, stored],
    )
    tests = ["X = C", "C != X", "!(X = C)", "sameTerm(C, X)", 'X IN (C, "b")', "X NOT IN (C)"]
    for test, constant in itertools.product(tests, constants):
        condition = test.replace("C", constant)
        expected = [
            term(db, value)
            for value in stored
            if evaluate(db, condition.replace("X", value)) == typed("true", "boolean")
        ]
        query = f"SELECT ?r {{ ?s <urn:p> ?r FILTER({condition.replace('X', '?r')}) }}"
        assert sorted(column(db, query)) == sorted(expected * copies), query


def test_pattern_changes_from_row_to_row(module_db):
    rows = '(1 "a" "") (2 "a" "i") (3 "(" "") (4 "(" "") (5 "B" "")'
    query = f'SELECT (REPLACE("AB", ?p, "-", ?f) AS ?r) {{ VALUES (?n ?p ?f) {{ {rows} }} }}'
    assert column(module_db, query + " ORDER BY ?n") == ['"AB"', '"-B"', None, None, '"A-"']


def test_long_subject_outgrows_the_jit_stack(module_db):
    assert evaluate(module_db, f'REPLACE("{"ab" * 50_000}c", "(a|b)+c", "$1")') == '"b"'


RUNAWAY = f'REGEX("{"a" * 3000}!", "^(a+)+$")'


def test_runaway_pattern_meets_the_limit(module_db):
    with pytest.raises(psycopg.errors.StatementTooComplex):
        evaluate(module_db, RUNAWAY)


def test_runaway_pattern_can_be_cancelled(module_db):
    with pytest.raises(psycopg.errors.QueryCanceled), module_db.transaction():
        module_db.execute("SET LOCAL statement_timeout = 30")
        evaluate(module_db, RUNAWAY)


def test_overflow_is_a_type_error(module_db):
    largest = "9" * 131072
    assert evaluate(module_db, f"{largest} - 0") == typed(largest, "integer")
    for expression in [
        f"{largest} + 1",
        f"{largest} * 2",
        f"ROUND({largest}.5)",
        f"{largest}9 > 0",
    ]:
        assert evaluate(module_db, expression) is None


def test_divisor_has_a_limit(module_db):
    divisor = "7" * 10_000
    assert evaluate(module_db, f"{divisor}0 / {divisor}") == typed("10.0", "decimal")
    with pytest.raises(psycopg.errors.ProgramLimitExceeded):
        evaluate(module_db, f"1 / {divisor}7")


@pytest.mark.parametrize("call", ["<urn:nothing>(1)", "xsd:integer(1, 2)"])
def test_unknown_function(module_db, call):
    with pytest.raises(psycopg.errors.UndefinedFunction):
        evaluate(module_db, call)


@pytest.mark.parametrize(
    "call, expected",
    [
        ('not>("")', "true"),
        ('string-length>("chât")', "4"),
        ('substring>("motor car", 6)', '" car"'),
        ('substring>("metadata", 4, 3)', '"ada"'),
        ('upper-case>("abCd0")', '"ABCD0"'),
        ('lower-case>("ABc!D")', '"abc!d"'),
        ('starts-with>("tattoo", "tat")', "true"),
        ('ends-with>("tattoo", "tat")', "false"),
        ('contains>("tattoo", "tt")', "true"),
        ('substring-before>("tattoo", "attoo")', '"t"'),
        ('substring-after>("tattoo", "tat")', '"too"'),
        ('encode-for-uri>("100% organic")', '"100%25%20organic"'),
        ('concat>("un", "grateful")', '"ungrateful"'),
        ('matches>("abracadabra", "^A.*a$", "i")', "true"),
        ('replace>("abracadabra", "bra", "*")', '"a*cada*"'),
        ("abs>(-2)", "2"),
        ("round>(-2.5e0)", "-2.0E0"),
        ("ceiling>(10.2e0)", "1.1E1"),
        ("floor>(10.7e0)", "1.0E1"),
        ('month-from-dateTime>("1999-05-31T13:20:00-05:00"^^xsd:dateTime)', "5"),
        ('hours-from-dateTime>("1999-05-31T13:20:00-05:00"^^xsd:dateTime)', "13"),
    ],
)
def test_an_xpath_function(module_db, call, expected):
    assert evaluate(module_db, XPATH + call) == term(module_db, expected)


@pytest.mark.parametrize("call", ['contains>("a")', "round>(1.25, 1)", "doc>(1)", ">(1)"])
def test_an_xpath_function_that_sparql_lacks(module_db, call):
    with pytest.raises(psycopg.errors.UndefinedFunction):
        evaluate(module_db, XPATH + call)
