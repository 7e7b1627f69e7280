"""Numbers, dates and their order, against Python's fractions, floats and datetimes."""

import math
import operator
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from support.expressions import column, evaluate, examples, lexical, typed

# Dense around the ends of 64 bits, where the representation changes.
INTEGERS = st.one_of(
    st.integers(-1000, 1000),
    st.integers(-(10**40), 10**40),
    st.builds(
        operator.add,
        st.sampled_from([2**63, -(2**63), 10**18, 2**53, 3037000500]),
        st.integers(-3, 3),
    ),
)
DECIMALS = st.builds(
    lambda digits, scale: Decimal(f"{digits}E-{scale}"), INTEGERS, st.integers(0, 22)
)
EXACT = INTEGERS | DECIMALS
DOUBLES = st.floats(allow_nan=False, allow_infinity=False)
ZONES = st.integers(-14 * 60, 14 * 60).map(lambda minutes: timezone(timedelta(minutes=minutes)))
MOMENTS = st.datetimes(datetime(2, 1, 1), datetime(9998, 1, 1), timezones=ZONES)


def literal(value):
    if isinstance(value, datetime):
        return typed(value.isoformat(), "dateTime")
    if isinstance(value, Decimal):
        return typed(f"{value:f}", "decimal")
    if isinstance(value, str):
        return '"' + "".join(f"\\U{ord(character):08X}" for character in value) + '"'
    return typed(repr(value), "double" if isinstance(value, float) else "integer")


def compute(db, expression, a, b):
    result = evaluate(db, expression, f"VALUES (?a ?b) {{ ({literal(a)} {literal(b)}) }}")
    return result and lexical(result)


@examples(150)
@given(EXACT, EXACT)
def test_exact_arithmetic(module_db, a, b):
    x, y = Fraction(a), Fraction(b)
    expected = {
        "?a + ?b": x + y,
        "?a - ?b": x - y,
        "?a * ?b": x * y,
        "FLOOR(?a)": math.floor(x),
        "CEIL(?a)": math.ceil(x),
        "ROUND(?a * ?b)": math.floor(x * y + Fraction(1, 2)),
        "xsd:integer(?a)": math.trunc(x),
        "xsd:integer(?a < ?b)": x < y,
    }
    for expression, value in expected.items():
        assert Fraction(compute(module_db, expression, a, b)) == value, expression


@examples(150)
@given(EXACT, EXACT)
def test_quotient_has_18_digits(module_db, a, b):
    quotient = compute(module_db, "?a / ?b", a, b)
    if b == 0:
        assert quotient is None
    else:
        exact = Fraction(a) / Fraction(b)
        assert abs(Fraction(quotient) - exact) <= abs(exact) / 10**18


@examples(150)
@given(EXACT | DOUBLES, DOUBLES)
def test_promotion_to_double(module_db, a, b):
    assert float(compute(module_db, "?a + ?b", a, b)) == float(a) + b
    assert float(compute(module_db, "xsd:double(?a)", a, b)) == float(a)
    assert float(compute(module_db, "xsd:decimal(?b)", a, b)) == b


@examples(100)
@given(MOMENTS, MOMENTS)
def test_date_times(module_db, a, b):
    assert compute(module_db, "?a < ?b", a, b) == str(a < b).lower()
    assert compute(module_db, "YEAR(?a) * 10000 + MONTH(?a) * 100 + DAY(?a)", a, b) == str(
        a.year * 10000 + a.month * 100 + a.day
    )
    shifted = compute(module_db, "?a + (?b - ?a)", a, b)
    assert datetime.fromisoformat(shifted).isoformat() == b.astimezone(a.tzinfo).isoformat()


def sort_key(value):
    """A double counts as its shortest decimal."""
    return Fraction(repr(value)) if isinstance(value, float) else value


@examples(100)
@given(
    st.lists(EXACT | DOUBLES | st.sampled_from([1, 1.0, Decimal("1.00"), -0.0]))
    | st.lists(MOMENTS)
    | st.lists(st.text("\0\1aé\U0010ffff", max_size=3)),
    st.booleans(),
)
def test_order_by_value_and_then_by_the_next_key(module_db, values, descending):
    rows = " ".join(f"({literal(value)} {index})" for index, value in enumerate(values))
    direction = "DESC" if descending else "ASC"
    query = f"SELECT ?r {{ VALUES (?x ?r) {{ {rows} }} }} ORDER BY {direction}(?x) ?r"
    expected = sorted(range(len(values)), key=lambda i: sort_key(values[i]), reverse=descending)
    assert [int(lexical(term)) for term in column(module_db, query)] == expected
