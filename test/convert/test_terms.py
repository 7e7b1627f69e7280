"""onto.term's text and binary forms, and conversions between terms and SQL values."""

import json
from datetime import timezone

import psycopg
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.documents import load
from support.expressions import XSD, examples, typed

TEXT = st.text(st.characters(blacklist_categories=["Cs"]))


def escaped(text):
    return "".join(f"\\U{ord(character):08X}" for character in text)


def one(db, query, *parameters):
    return db.execute(query, parameters).fetchone()[0]


@examples(150)
@given(TEXT, TEXT.filter(bool), st.sampled_from(["<{1}>", '"{0}"', '"{0}"@{1}', '"{0}"^^<{1}>']))
def test_output_reads_back(module_db, text, qualifier, shape):
    written = shape.format(escaped(text), escaped(qualifier))
    query = "SELECT t::text::onto.term = t FROM CAST(%s::text AS onto.term) AS t"
    assert one(module_db, query, written)


def copy_in(db, field):
    with db.cursor().copy("COPY received FROM STDIN (FORMAT binary)") as copy:
        copy.set_types(["bytea"])
        copy.write_row([field])


def test_binary_form(db):
    db.execute("CREATE TABLE received (term onto.term)")
    written = ['"é\\u0000"@en_US', "<a\\u0020b>", "_:b", typed("+1", "int")]
    for term in written:
        copy_in(db, one(db, "SELECT onto.term_send(%s::text::onto.term)", term))
    for field in [b"", b"\2<a>", b"\1", b'\1"\xff"', b'\1"\0"', b"\1<a", b"\1rdf:type"]:
        with pytest.raises((psycopg.DataError, psycopg.errors.ProtocolViolation)):
            copy_in(db, field)
    assert one(db, "SELECT array_agg(term::text) FROM received") == written


def test_operators_go_with_the_extension(db):
    count = "SELECT count(*) FROM pg_operator WHERE oprcode::text LIKE 'onto.term%%'"
    assert one(db, count) == 6
    before = one(db, "SELECT count(*) FROM pg_operator")
    db.execute("DROP EXTENSION ontocache")
    assert one(db, "SELECT count(*) FROM pg_operator") == before - 6


@pytest.fixture(scope="module")
def odd_session(module_db):
    """Settings that must not show in any term."""
    module_db.execute(
        "SET DateStyle = 'German, DMY'; SET TimeZone = 'Asia/Kathmandu';"
        "SET IntervalStyle = sql_standard; SET extra_float_digits = -5;"
        "CREATE DOMAIN positive AS int NOT NULL CHECK (VALUE > 0)"
    )
    return module_db


def convert(db, term, sql_type, expression="x"):
    query = f"SELECT {expression} FROM onto.sparql_table(%s) AS t(x {sql_type})"
    return one(db, query, f"SELECT ?x {{ VALUES ?x {{ {term} }} }}")


@pytest.mark.parametrize(
    "value, sql_type, term",
    [
        ('a"b', "varchar", '"a\\"b"'),
        ("t", "boolean", typed("true", "boolean")),
        ("-32768", "smallint", typed("-32768", "integer")),
        ("-9223372036854775808", "bigint", typed("-9223372036854775808", "integer")),
        ("7", "positive", typed("7", "integer")),
        ("1.50", "numeric", typed("1.50", "decimal")),
        ("-Infinity", "numeric", typed("-INF", "double")),
        ("0.1", "real", typed("1.0E-1", "float")),
        ("123456.789", "float8", typed("1.23456789E5", "double")),
        ("NaN", "float8", typed("NaN", "double")),
        ("2024-02-03", "date", typed("2024-02-03", "date")),
        ("0044-03-15 BC", "date", typed("-0043-03-15", "date")),
        ("1999-12-31 23:59:59.25", "timestamp", typed("1999-12-31T23:59:59.25", "dateTime")),
        ("2024-01-01 01:00+02", "timestamptz", typed("2023-12-31T23:00:00Z", "dateTime")),
        ("13:20:00.5", "time", typed("13:20:00.5", "time")),
        ("13:20-05:30", "timetz", typed("13:20:00-05:30", "time")),
        ("P14M3DT0.5S", "interval", typed("P1Y2M3DT0.5S", "duration")),
        ("P-1M-2DT-1.5S", "interval", typed("-P1M2DT1.5S", "duration")),
        ("\\x00ab", "bytea", typed("00AB", "hexBinary")),
        ("[1]", "jsonb", '"[1]"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON>'),
        ("{1,2}", "int[]", '"{1,2}"'),
        ("0" * 32, "uuid", '"00000000-0000-0000-0000-000000000000"'),
        ("<urn:a>", "onto.term", "<urn:a>"),
    ],
)
def test_sql_value_to_term_and_back(odd_session, value, sql_type, term):
    constant = f"'{value}'::{sql_type}"
    assert one(odd_session, f"SELECT onto.literal({constant})::text") == term
    assert convert(odd_session, term, sql_type, f"x = {constant}")


@pytest.mark.parametrize(
    "term, sql_type, value",
    [
        ("2.0", "int", "2"),
        ("1e18", "bigint", "1000000000000000000"),
        ('"42"', "int", "42"),
        ("1.5e2", "numeric(5,1)", "150.0"),
        ('"a\\u0000"', "text", "a\\u0000"),
        ('"a\\u0000"', "bytea", "\\x6100"),
        ('"AKs="^^xsd:base64Binary', "bytea", "\\x00ab"),
        ('"ab"@en', "char(3)", "ab"),
        ('"[1]"', "jsonb", '"[1]"'),
        ("01", "jsonb", "1"),
        ('"2024-02-03+14:00"^^xsd:date', "date", "2024-02-03"),
        ('"2024-02-03T24:00:00"^^xsd:dateTime', "date", "2024-02-04"),
        ('"2024-02-03T01:00:00+02:00"^^xsd:dateTime', "timestamp", "2024-02-02 23:00"),
        ('"2024-02-03T05:45:00"^^xsd:dateTime', "timestamptz", "2024-02-03 00:00Z"),
        ('"2024-02-03T00:00:00.4Z"^^xsd:dateTime', "timestamptz(0)", "2024-02-03 00:00Z"),
    ],
)
def test_term_to_sql_value(odd_session, term, sql_type, value):
    assert convert(odd_session, term, sql_type, f"x = '{value}'::{sql_type}")


@pytest.mark.parametrize(
    "term, sql_type, shown",
    [
        ("1.5", "int", '"1.5"'),
        ("1.0000000000000000000001", "bigint", "1.0000000000000000000001"),
        ("2147483648", "int", "2147483648"),
        ("9223372036854775808", "bigint", "9223372036854775808"),
        ("1e39", "real", "1e39"),
        ("<urn:a>", "float8", "<urn:a>"),
        ('"long"', "varchar(3)", '"long"'),
        ("1000", "numeric(3)", "1000"),
        ('"2023-02-29"^^xsd:date', "date", "2023-02-29"),
        ('"zz"^^xsd:hexBinary', "bytea", "zz"),
        ("0", "positive", '"0"'),
        ("UNDEF", "positive", "UNDEF"),
    ],
)
def test_misfit_names_variable_and_value(odd_session, term, sql_type, shown):
    with pytest.raises((psycopg.DataError, psycopg.IntegrityError)) as error:
        convert(odd_session, term, sql_type)
    assert shown in error.value.diag.message_primary
    assert "?x" in error.value.diag.message_primary


@examples(100)
@given(st.datetimes(timezones=st.just(timezone.utc)))
def test_timestamps_agree_with_python(odd_session, moment):
    spelled = moment.isoformat(timespec="microseconds")[:-6].rstrip("0").rstrip(".")
    query = "SELECT onto.literal(t)::text, onto.literal(t)::timestamptz = t FROM (SELECT %s) s(t)"
    row = odd_session.execute(query, [moment]).fetchone()
    assert row == (typed(spelled + "Z", "dateTime"), True)


def test_json_values(module_db):
    query = """SELECT * { VALUES (?a ?b ?c ?d ?e ?f ?g) {
        (+01 .5 1e2 "INF"^^xsd:float "0"^^xsd:boolean "x"^^xsd:int <urn:a>) } }"""
    expected = {"a": 1, "b": 0.5, "c": 100, "d": "INF", "e": False, "f": "x", "g": "urn:a"}
    assert one(module_db, "SELECT onto.sparql(%s)", query) == expected


def bound(db, bindings):
    query = "SELECT y::text FROM onto.sparql_table('SELECT (?x AS ?y) {}', %s) AS t(y onto.term)"
    return one(db, query, json.dumps(bindings))


@pytest.mark.parametrize(
    "value, term",
    [
        ("<a> } #", '"<a> } #"'),
        (10**30, typed(10**30, "integer")),
        (1.5, typed("1.5", "decimal")),
        (False, typed("false", "boolean")),
        ({"type": "uri", "value": "urn:a b"}, "<urn:a\\u0020b>"),
        ({"type": "bnode", "value": "b1"}, "_:b1"),
        ({"type": "literal", "value": "a"}, '"a"'),
        ({"type": "literal", "value": "a", "xml:lang": "en"}, '"a"@en'),
        ({"type": "typed-literal", "value": "01", "datatype": XSD + "int"}, typed("01", "int")),
    ],
)
def test_bindings(module_db, value, term):
    assert bound(module_db, {"x": value}) == bound(module_db, {"?x": value}) == term


@pytest.mark.parametrize(
    "bindings",
    [
        [],
        "x",
        {"x": None},
        {"x": [[1]]},
        {"x": {"value": "a"}},
        {"x": {"type": "url", "value": "urn:a"}},
        {"x": {"type": "uri", "value": "relative"}},
        {"x": {"type": "bnode", "value": "a b"}},
        {"x": {"type": "literal", "value": 1}},
        {"x": {"type": "literal", "value": "a", "lang": "en"}},
        {"x": {"type": "literal", "value": "a", "xml:lang": "e n"}},
        {"x": {"type": "literal", "value": "a", "xml:lang": "en", "datatype": XSD + "int"}},
    ],
)
def test_malformed_bindings(module_db, bindings):
    with pytest.raises(psycopg.errors.InvalidParameterValue):
        bound(module_db, bindings)


def test_language_tag_keeps_its_first_case(db):
    load(db, '<x:a> <x:p> "Hi"@en-US .')
    load(db, '<x:b> <x:p> "Hi"@en-us, "Bye"@en-us .')
    objects = "SELECT object::text FROM onto.triples WHERE subject = '<x:b>' ORDER BY 1"
    assert db.execute(objects).fetchall() == [('"Bye"@en-us',), ('"Hi"@en-US',)]
    assert load(db, '<x:a> <x:p> "Hi"@EN-us .') == 0
