"""The operators on more rows than memory holds, and the plans that are chosen for them."""

import re
from collections import Counter

import psycopg
import pytest

from support.ask import construct, explain, load, select

ROWS = 12_000
ITEMS = range(ROWS)
SHADES = 10_000


def shade(item):
    return item * 7 % SHADES


@pytest.fixture(scope="module")
def store(module_db):
    load(
        module_db,
        "".join(
            f":i{i} :rank {i} ; :shade :s{shade(i)} ; :next :i{i + 1} ; :in :all ."
            f" :hub :has :i{i} .\n"
            for i in ITEMS
        )
        + ":i5 :tag :rare . :i6 :tag :rare .",
    )
    module_db.execute("ANALYZE")
    module_db.execute("SET onto.cache = off; SET work_mem = '64kB'; SET hash_mem_multiplier = 1")
    return module_db


def spilling(db, query, ask=select):
    """The answer to a query that cannot do without temporary files."""
    with pytest.raises(psycopg.errors.ConfigurationLimitExceeded), db.transaction():
        db.execute("SET LOCAL temp_file_limit = 0")
        ask(db, query)
    notices = []
    db.add_notice_handler(notices.append)
    answer = ask(db, query)
    db.remove_notice_handler(notices.append)
    assert not notices, "a temporary file was left open"
    return answer


def alone(variables, pattern):
    """A subquery that bindings cannot be passed into."""
    return f"{{ SELECT {variables} {{ {pattern} }} LIMIT {10 * ROWS} }}"


EVEN = "?i :rank ?r FILTER(?r / 2 = FLOOR(?r / 2))"


def test_distinct(store):
    rows = spilling(store, "SELECT DISTINCT ?s { ?i :shade ?s }")
    assert sorted(rows) == sorted(f"s{n}" for n in range(SHADES))


def test_distinct_keeps_the_order_of_a_hidden_key(store):
    rows = spilling(store, "SELECT DISTINCT ?s { ?i :shade ?s ; :rank ?r } ORDER BY DESC(?r)")
    assert rows == list(dict.fromkeys(f"s{shade(i)}" for i in reversed(ITEMS)))


def test_group(store):
    groups = {}
    for i in ITEMS:
        groups.setdefault(shade(i), []).append(i)
    rows = spilling(
        store,
        """SELECT ?s (COUNT(*) AS ?n) (SUM(DISTINCT ?r) AS ?t) (GROUP_CONCAT(?r) AS ?all)
           { SELECT * { ?i :shade ?s ; :rank ?r } ORDER BY ?r } GROUP BY ?s""",
    )
    assert sorted(rows) == sorted(
        f"s{s} {len(ranks)} {sum(ranks)} {' '.join(map(str, ranks))}" for s, ranks in groups.items()
    )


def test_distinct_aggregates_of_one_group(store):
    query = "SELECT (COUNT(DISTINCT ?s) AS ?n) (COUNT(DISTINCT *) AS ?m) { ?i :shade ?s }"
    assert spilling(store, query) == [f"{SHADES} {ROWS}"]


def test_sort(store):
    rows = spilling(store, "SELECT ?i { ?i :rank ?r } ORDER BY DESC(?r)")
    assert rows == [f"i{i}" for i in reversed(ITEMS)]


def test_pages_fit_together_despite_ties(store):
    query = "SELECT ?i { ?i :in ?same } ORDER BY ?same"
    pages = [select(store, f"{query} LIMIT 7 OFFSET {7 * page}") for page in range(4)]
    assert [row for page in pages for row in page] == select(store, query)[:28]


def test_hash_join(store):
    query = f"SELECT ?i ?j {{ {alone('*', '?i :shade ?s')} {alone('*', '?j :shade ?s')} }}"
    expected = [f"i{i} i{j}" for i in ITEMS for j in range(i % SHADES, ROWS, SHADES)]
    assert sorted(spilling(store, query)) == sorted(expected)


def test_hash_optional(store):
    query = f"SELECT ?i ?r {{ ?i :in :all OPTIONAL {{ {alone('*', EVEN)} FILTER(?r > 9) }} }}"
    expected = [f"i{i} {i if i % 2 == 0 and i > 9 else '-'}" for i in ITEMS]
    assert sorted(spilling(store, query)) == sorted(expected)


def test_hash_minus(store):
    query = f"SELECT ?i {{ ?i :in :all MINUS {alone('?i', EVEN)} }}"
    assert sorted(spilling(store, query)) == sorted(f"i{i}" for i in ITEMS if i % 2)


def test_hash_optional_where_one_key_has_more_rows_than_fit(store):
    query = f"""SELECT ?want ?i {{ VALUES (?set ?want) {{ (:all 0) (:all {ROWS - 1}) (:all -1) }}
                OPTIONAL {{ {alone("*", "?i :in ?set ; :rank ?r")} FILTER(?r = ?want) }} }}"""
    assert sorted(spilling(store, query)) == ["-1 -", "0 i0", f"{ROWS - 1} i{ROWS - 1}"]


def test_hash_join_on_keys_that_may_be_unbound(store):
    right = alone("?i", "{ ?i :in :all } UNION { :i5 :tag ?t }")
    query = f"SELECT ?i {{ VALUES ?i {{ :i3 :absent UNDEF }} {right} }}"
    expected = ["i3", "i3", "absent", "-", *(f"i{i}" for i in ITEMS)]
    assert Counter(spilling(store, query)) == Counter(expected)


def test_wide_path(store):
    assert len(spilling(store, "SELECT ?x { :hub (:has|:next)+ ?x }")) == ROWS + 1


def test_long_path(store):
    assert select(store, f"SELECT (COUNT(*) AS ?n) {{ ?x :next* :i{ROWS} }}") == [str(ROWS + 1)]


def test_construct(store):
    rows = spilling(store, "CONSTRUCT { ?s :is :used } { ?i :shade ?s }", construct)
    assert rows == sorted(f"s{n} is used" for n in range(SHADES))


def test_limit_leaves_no_file_open(store):
    assert len(spilling(store, f"SELECT DISTINCT ?i {{ ?i :in :all }} LIMIT {ROWS - 100}")) == (
        ROWS - 100
    )


def test_limit_stops_early(store):
    plan = explain(store, "SELECT * { ?a :next+ ?b . ?c :in ?d . ?e :rank ?f } LIMIT 3", run=True)
    assert max(map(int, re.findall(r" rows=(\d+)", plan))) < 100


@pytest.mark.parametrize(
    "pattern",
    [
        "?a :in ?b . ?c :in ?d . ?e :in ?f FILTER(?a != ?c || ?c != ?e)",
        "?a (:next|^:next)* ?b",
        "?a :in ?b FILTER NOT EXISTS { ?c :rank ?d . ?e :rank ?f FILTER(?d + ?f < 0) }",
        f"?a :rank ?b OPTIONAL {{ {alone('*', '?c :rank ?d')} FILTER(?b + ?d < 0) }}",
    ],
)
def test_a_timeout_is_answered(store, pattern):
    with pytest.raises(psycopg.errors.QueryCanceled), store.transaction():
        store.execute("SET LOCAL statement_timeout = 100")
        select(store, f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}")


def test_the_join_starts_from_its_most_selective_pattern(store):
    plan = explain(store, "SELECT * { ?i :rank ?r ; :shade ?s ; :tag :rare }", run=True)
    assert re.search(r"Scan \?i <tag> <rare> .*rows=2 time=", plan)


def test_an_equality_becomes_a_probe(store):
    plan = explain(store, "SELECT * { ?i :rank ?r FILTER(?i IN (:i1, :i2)) }", run=True)
    assert re.search(r"Probe \?i <rank> \?r .*rows=2 ", plan)


def test_a_filter_comes_before_the_patterns_that_it_does_not_need(store):
    query = "SELECT * { ?i :rank ?r OPTIONAL { ?i :shade ?s } FILTER(?r < 3) }"
    assert re.search(r"Probe \?i <shade> \?s .*rows=3 ", explain(store, query, run=True))


def test_exists_runs_again_only_when_its_variables_change(store):
    query = "SELECT (COUNT(*) AS ?n) { ?i :in ?set FILTER NOT EXISTS { ?set :tag/:tag ?t } }"
    assert "loops" not in explain(store, query, run=True)
    assert select(store, query) == [str(ROWS)]


def test_hundreds_of_patterns(store):
    chain = " ".join(f"?v{n} :next ?v{n + 1} ." for n in range(600))
    optionals = " ".join(f"OPTIONAL {{ ?v{n} :rank ?r{n} }}" for n in range(300))
    query = f"SELECT ?v600 ?r299 {{ {chain} ?v0 :tag :rare {optionals} }}"
    assert sorted(select(store, query)) == ["i605 304", "i606 305"]


@pytest.mark.parametrize(
    "pattern",
    [
        "?i :rank ?a . ?j :rank ?b FILTER(?a = ?b)",
        "?i :rank ?a ; :in ?x . ?j :rank ?b ; :in ?y FILTER(sameTerm(?b, ?a) && ?a >= 0)",
        "?i :next ?a . :hub :has ?b FILTER(?i = ?b)",
        "?i :rank ?a { ?j :rank ?r BIND(?r * 1.0 AS ?b) } FILTER(?a = ?b)",
        f"?i :rank ?a {alone('?b', '?j :rank ?b')} FILTER(?a = ?b)",
        "?i :rank ?a OPTIONAL { ?j :rank ?b FILTER(?a = ?b && ?b > 5) }",
        f"?i :rank ?a . ?j :rank ?b FILTER({ROWS - 1} - ?a = ABS(?b))",
        "?i :in ?x BIND(UCASE(STR(?i)) AS ?a) :hub :has ?j BIND(UCASE(STR(?j)) AS ?b)"
        " BIND(1 AS ?c) FILTER(?a = ?b)",
    ],
)
def test_an_equality_of_two_sides_becomes_a_join(store, pattern):
    query = f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}"
    assert "Key of" in explain(store, query)
    assert select(store, query) == [str(ROWS)]


@pytest.mark.parametrize(
    ("test", "expected"),
    [
        ("EXISTS { ?j :rank ?b FILTER(?a = ?b && ?b >= 10) }", ROWS - 10),
        ("NOT EXISTS { ?j :rank ?b FILTER(?b = ?a + 3 && ?i != ?j) }", 3),
    ],
)
def test_exists_hashes_its_pattern_once_for_an_equality(store, test, expected):
    query = f"SELECT (COUNT(*) AS ?n) {{ ?i :rank ?a FILTER {test} }}"
    with store.transaction():
        store.execute("SET LOCAL work_mem = '4MB'")
        assert select(store, query) == [str(expected)]
        assert re.search(rf"Scan \?j <rank> \?b .*rows={ROWS} time", explain(store, query, True))


SHADE_COUNTS = "{ SELECT ?i (COUNT(*) AS ?n) { ?i :shade ?s } GROUP BY ?i }"


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (f"?i :tag :rare {SHADE_COUNTS}", ["i5 1", "i6 1"]),
        (f"VALUES ?i {{ :i5 :i5 :hub }} OPTIONAL {SHADE_COUNTS}", ["hub -", "i5 1", "i5 1"]),
        (f"{SHADE_COUNTS} FILTER(?i = :i7)", ["i7 1"]),
        (f"VALUES ?i {{ :i5 :hub }} MINUS {SHADE_COUNTS}", ["hub -"]),
        ("?t :tag :rare ; :next ?i { SELECT DISTINCT ?i ?n { ?i :rank ?n } }", ["i6 6", "i7 7"]),
    ],
)
def test_a_subquery_reads_only_the_keys_that_are_wanted(store, pattern, expected):
    query = f"SELECT ?i ?n {{ {pattern} }}"
    assert sorted(select(store, query)) == expected
    assert max(map(int, re.findall(r" rows=(\d+)", explain(store, query, run=True)))) < 10


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("?i :tag :rare { SELECT ?i ?n { ?i :rank ?n } ORDER BY ?n LIMIT 6 }", ["i5 5"]),
        (f"VALUES ?i {{ :hub UNDEF }} {SHADE_COUNTS} FILTER(?n > 1 || ?i = :i9)", ["i9 1"]),
        (
            "?i :tag :rare { SELECT (COUNT(?i) AS ?n) { ?i :rank ?r } }",
            [f"i5 {ROWS}", f"i6 {ROWS}"],
        ),
        (
            "?i :tag :rare ; :in ?s { SELECT ?s (COUNT(*) AS ?n) { ?i :in ?s } GROUP BY ?s }",
            [f"i5 {ROWS}", f"i6 {ROWS}"],
        ),
        (
            "?i :tag :rare { SELECT DISTINCT ?i ?n { ?j :in ?n OPTIONAL { ?j :next ?i } } }",
            ["i5 all", "i6 all"],
        ),
    ],
    ids=["limit", "undefined key", "hidden variable", "whole groups", "optional key"],
)
def test_a_subquery_keeps_the_rows_that_its_answer_needs(store, pattern, expected):
    assert sorted(select(store, f"SELECT ?i ?n {{ {pattern} }}")) == expected


# 7.038531e-26 rounds to one float directly, and to the next by way of a double.
ALIKE = """
    :a :b "a" "a"@en "a"@EN "a"@de "a"^^xsd:token "a"^^:own 1 01 1.0 1e0 "1"^^xsd:byte
    "1"^^xsd:float "1" true "1"^^xsd:boolean false 0 -0e0 0.1 0.1e0 "0.1"^^xsd:float
    "NaN"^^xsd:double "x"^^xsd:integer 16777217 "16777216"^^xsd:float 16777217e0 1e300
    "INF"^^xsd:float 0.00000000000000000000000007038531 7.038531e-26 "7.038531e-26"^^xsd:float
    "2020-01-01T12:00:00Z"^^xsd:dateTime "2020-01-01T13:00:00+01:00"^^xsd:dateTime
    "2020-01-01T12:00:00"^^xsd:dateTime "2020-01-01"^^xsd:date "P1D"^^xsd:duration
    "PT24H"^^xsd:dayTimeDuration
"""


@pytest.mark.parametrize(
    "test",
    [
        "?a = ?b",
        "sameTerm(?a, ?b)",
        "STR(?a) = STR(?b)",
        "sameTerm(?b, STR(?a))",
        "?a + 1 = ?b * 2",
        "sameTerm(?a * 1, ?b)",
        "COALESCE(?b, 1) = ?a",
    ],
)
@pytest.mark.parametrize(
    "pattern",
    [
        "?i :v ?a . ?j :v ?b FILTER(%s)",
        "?i :v ?a OPTIONAL { ?j :v ?b FILTER(%s) }",
        f"?i :v ?a VALUES ?b {{ {ALIKE} :unknown 1.00 }} FILTER(%s)",
        "?i :v ?a VALUES ?b { 0 UNDEF 1 :a } OPTIONAL { :i2 :v ?b } FILTER(%s)",
        "?i :v ?a FILTER EXISTS { ?j :v ?b FILTER(%s && ?i != ?j) }",
    ],
    ids=["patterns", "optional", "values", "bound later", "exists"],
)
def test_such_a_join_finds_what_the_filter_would(db, pattern, test):
    terms = enumerate(ALIKE.split())
    triples = " ".join(f":i{n} :v {term} . :k{n} :v {term} ." for n, term in terms)
    load(db, f"@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . {triples}")
    db.execute("ANALYZE")
    joined, filtered = (f"SELECT * {{ {pattern % text} }}" for text in (test, f"!(!({test}))"))
    assert "Key of" in explain(db, joined)
    assert "Key of" not in explain(db, filtered)
    assert sorted(select(db, joined)) == sorted(select(db, filtered))


@pytest.mark.parametrize(
    "items", ["3, 1, 0.1, 16777217, -1.0, 01", '"b", "", "a", "1"', ':a, "a"', "1, 0.1e0"]
)
@pytest.mark.parametrize("subject", ["?a", "STR(?a)", "?a * 1"])
def test_in_gives_what_its_equalities_would(module_db, subject, items):
    """The standard defines IN as a disjunction, errors included."""
    disjunction = " || ".join(f"{subject} = {item}" for item in items.split(", "))
    listed, spelled_out = (
        select(module_db, f"SELECT ?a ({test} AS ?r) {{ VALUES ?a {{ {ALIKE} UNDEF }} }}")
        for test in (f"{subject} IN ({items})", disjunction)
    )
    assert listed == spelled_out
