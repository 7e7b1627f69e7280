"""Strings of one language compare by their text, an extension that section 17.3.1 allows."""

import pytest

from support.sparql import select, update


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ('"a"@en < "b"@en', True),
        ('"a"@en > "b"@en', False),
        ('"a"@en-US <= "a"@EN-us', True),
        ('"a"@en < "a"@en', False),
        ('"é"@fr >= "z"@fr', True),
        ('"10"@en < "9"@en', True),
        ('LCASE("B"@en) > STRLANG("a", "en")', True),
        ('"a"@en < "b"@fr', None),
        ('"a"@en < "b"@en-US', None),
        ('"a"@en < "b"', None),
        ('"a" <= "a"@en', None),
        ('"a"@en < 1', None),
    ],
)
def test_constants(module_db, expression, expected):
    assert select(module_db, f"SELECT ({expression} AS ?r) {{}}")[0].get("r") is expected


def test_stored_strings_compare_as_they_sort(db):
    update(db, 'INSERT DATA { :a :p ""@en, "B"@en, "a"@en, "ab"@en, "é"@en, "😀"@en }')
    ordered = select(db, "SELECT ?x { :a :p ?x } ORDER BY ?x")
    ranked = "SELECT ?x { :a :p ?x, ?y FILTER(?y <= ?x) } GROUP BY ?x ORDER BY COUNT(*)"
    assert select(db, ranked) == ordered
