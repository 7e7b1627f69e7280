"""A JSON number in the bindings finds its value in any spelling that SQL gives it."""

import json
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.cache import scalar
from support.expressions import XSD, examples
from support.mappings import map_table


def subjects(db, number, pattern="?s <urn:v> ?n"):
    query = "SELECT s FROM onto.sparql_table(%s, %s::text::jsonb) AS t(s text) ORDER BY 1"
    rows = db.execute(query, [f"SELECT ?s {{ {pattern} }}", f'{{"n": {number}}}'])
    return [subject for (subject,) in rows]


@pytest.mark.parametrize(
    ("sql_type", "numbers"),
    [
        ("bigint", st.integers(-(2**62), 2**62)),
        ("numeric", st.decimals(-(10**30), 10**30, places=3).map(Decimal.normalize)),
        ("numeric(9,2)", st.integers(-999, 999) | st.decimals(-999, 999, places=1)),
        ("numeric(65,30)", st.decimals(-999, 999, places=2)),
        ("float8", st.floats(-1e15, 1e15)),
        ("real", st.decimals(-999, 999, places=3)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@examples(30)
@given(st.data())
def test_json_number_finds_the_mapped_one(module_db, sql_type, numbers, data):
    number = data.draw(numbers)
    with module_db.transaction(force_rollback=True):
        module_db.execute(f"CREATE TABLE t (id int, v {sql_type})")
        module_db.execute(f"INSERT INTO t VALUES (1, '{number}'), (2, {number} + 1)")
        map_table(module_db, "t", properties={"v": "urn:v"})
        assert subjects(module_db, number) == ["urn:row:1"]
        assert subjects(module_db, scalar(module_db, "SELECT v::text FROM t WHERE id = 1")) == [
            "urn:row:1"
        ]


@pytest.fixture
def prices(db):
    db.execute("""SELECT onto.load('<x:a> <urn:v> 10.50 . <x:b> <urn:v> 10.5 .
        <x:c> <urn:v> 1.05E1 . <x:d> <urn:v> 10.51 . <x:e> <urn:v> "10.5" .')""")
    return db


@pytest.mark.parametrize(
    "pattern",
    [
        "?s <urn:v> ?n",
        "?n ^<urn:v> ?s",
        "?s <urn:v>+ ?n",
        "?n (^<urn:v>|<x:none>) ?s",
        "?s ?p ?o FILTER EXISTS { ?s <urn:v> ?n }",
        "?s ?p ?o MINUS { ?s ?p ?o FILTER NOT EXISTS { ?s <urn:v> ?n } }",
        "?s ?p ?o OPTIONAL { ?s ?q ?n } FILTER BOUND(?q)",
        "{ SELECT DISTINCT * { { ?s <urn:v> ?n } UNION { ?s ?p ?n } } } FILTER BOUND(?p)",
    ],
)
def test_json_number_in_any_pattern(prices, pattern):
    for number in ("10.5", "10.50", "1.05e1"):
        assert subjects(prices, number, pattern) == ["x:a", "x:b", "x:c"]


def test_other_ways_to_give_a_number_stay_exact(prices):
    term = {"type": "literal", "value": "10.5", "datatype": XSD + "decimal"}
    assert len(subjects(prices, "10.5")) == 3
    assert subjects(prices, json.dumps(term)) == ["x:b"]
    assert subjects(prices, "10.5", "?s <urn:v> 10.5") == ["x:b"]
    assert subjects(prices, "10.5", "?s <urn:v> 10.50") == ["x:a"]
    assert subjects(prices, "10.5000000000000000001") == subjects(prices, "1e999") == []


def test_cached_answer_sees_a_new_spelling(prices):
    assert subjects(prices, "7") == subjects(prices, "7") == []
    prices.execute("SELECT onto.load('<x:f> <urn:v> 7.000 .')")
    assert subjects(prices, "7") == ["x:f"]


def test_update_deletes_what_it_matched(prices):
    update = "DELETE { ?s <urn:v> ?n } INSERT { ?s <urn:was> ?n } WHERE { ?s <urn:v> ?n }"
    assert prices.execute("SELECT onto.update(%s, '{\"n\": 10.5}')", [update]).fetchone() == (6,)
    assert subjects(prices, "10.5") == []
    assert subjects(prices, "0", "?s <urn:was> 10.5") == ["x:a", "x:b", "x:c"]


@pytest.mark.parametrize(
    "update", ["DELETE WHERE { ?s ?p ?n }", "DELETE DATA { <x:a> <urn:v> ?n }"]
)
def test_short_forms_of_delete(prices, update):
    prices.execute("SELECT onto.update(%s, '{\"n\": 10.5}')", [update])
    assert "x:a" not in subjects(prices, "0", "?s ?p ?o")
    assert subjects(prices, "10.51") == ["x:d"]


def test_patterns_around_a_filter(prices):
    pattern = "?s <urn:v> ?n ; ?p _:b FILTER (?s != <x:b>) ?s ?q ?n, _:b"
    assert subjects(prices, "10.5", pattern) == ["x:a", "x:c"]
