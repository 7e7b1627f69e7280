"""The documents of onto.sparql_text, read back by other parsers."""

import csv
import io
import json
from xml.etree import ElementTree

import psycopg
import pytest

from support.documents import load
from support.isomorphism import assert_isomorphic
from support.rdf import RDF, XSD, iri, literal, parse_graph, parse_nquads, parse_term

AWKWARD = ' a,"b"\t<c>&]]>\\\r\né𝄞 '
VALUES = [
    iri("x:a?b&c='d',e"),
    literal(AWKWARD),
    literal(AWKWARD, lang="en"),
    literal("+01", XSD + "integer"),
    literal("1", XSD + "decimal"),
    literal("", "x:t&u"),
]
SELECT = f"SELECT ?none ?v {{ VALUES ?v {{ {' '.join(map(repr, VALUES))} }} }}"
RESULTS = "{http://www.w3.org/2005/sparql-results#}"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


def document(connection, query, syntax=None):
    return connection.execute("SELECT onto.sparql_text(%s, %s)", [query, syntax]).fetchone()[0]


def term(kind, value, datatype, lang):
    return iri(value) if kind == "uri" else literal(value, datatype, lang)


def test_json(module_db):
    parsed = json.loads(document(module_db, SELECT))
    assert parsed["head"] == {"vars": ["none", "v"]}
    cells = [cell for row in parsed["results"]["bindings"] for cell in row.values()]
    keys = ("type", "value", "datatype", "xml:lang")
    assert [term(*map(cell.get, keys)) for cell in cells] == VALUES


def test_xml(module_db):
    root = ElementTree.fromstring(document(module_db, SELECT, "xml"))
    assert [v.get("name") for v in root.iter(RESULTS + "variable")] == ["none", "v"]
    assert [
        term(
            cell.tag.removeprefix(RESULTS),
            cell.text or "",
            cell.get("datatype"),
            cell.get(XML_LANG),
        )
        for (cell,) in root.iter(RESULTS + "binding")
    ] == VALUES


def test_csv(module_db):
    text = document(module_db, SELECT, "csv")
    assert text.startswith("none,v\r\n")
    rows = list(csv.reader(io.StringIO(text, newline="")))
    assert rows[1:] == [["", value.value] for value in VALUES]


def test_tsv(module_db):
    head, *rows = (line.split("\t") for line in document(module_db, SELECT, "TSV").splitlines())
    assert head == ["?none", "?v"]
    assert [(none, parse_term(value)) for none, value in rows] == [("", v) for v in VALUES]


def test_boolean(module_db):
    assert json.loads(document(module_db, "ASK {}")) == {"head": {}, "boolean": True}
    root = ElementTree.fromstring(document(module_db, "ASK { FILTER(false) }", "xml"))
    assert root.find(RESULTS + "boolean").text == "false"


def test_zero_character(module_db):
    query = 'SELECT ("a\\u0000b" AS ?v) {}'
    assert json.loads(document(module_db, query))["results"]["bindings"][0]["v"]["value"] == "a\0b"
    assert document(module_db, query, "csv") == "v\r\na\\u0000b\r\n"
    with pytest.raises(psycopg.errors.UntranslatableCharacter, match=r"U\+0000"):
        document(module_db, query, "xml")


@pytest.mark.parametrize("syntax", [None, "turtle", "rdfxml"])
def test_graph(db, syntax):
    predicates = ["http://ex.org/p", "http://ex.org/1/2é", RDF + "_1"]
    lines = "".join(f"_:s <{p}> {value!r} .\n" for p in predicates for value in VALUES)
    lines += "<x:s> <http://ex.org/p> _:s ."
    load(db, "@prefix ex: <http://ex.org/> . @prefix : <x:> ." + lines)
    text = document(db, "CONSTRUCT WHERE { ?s ?p ?o }", syntax)
    assert ("ex:p" in text) == (syntax is not None)
    assert_isomorphic(
        parse_graph(text.encode(), syntax or "turtle", "http://base/"),
        [quad[:3] for quad in parse_nquads(lines)],
    )


@pytest.mark.parametrize(
    ("query", "syntax", "message"),
    [
        ("SELECT * {}", "turtle", "json, xml, csv and tsv"),
        ("ASK {}", "csv", "json and xml"),
        ("CONSTRUCT {} {}", "json", "turtle, rdfxml and jsonld"),
        ("CONSTRUCT { <x:s> <x:/1> 1 } {}", "rdfxml", "cannot express the predicate <x:/1>"),
        (f"CONSTRUCT {{ <x:s> <{RDF}li> 1 }} {{}}", "rdfxml", "cannot express"),
    ],
)
def test_refused(module_db, query, syntax, message):
    with pytest.raises(psycopg.Error, match=message):
        document(module_db, query, syntax)


@pytest.mark.parametrize("name", ["turtle", "rdfxml"])
def test_a_query_that_declares_a_stored_prefix(module_db, name):
    query = "PREFIX owl: <urn:x:> CONSTRUCT { owl:a owl:p owl:b } {}"
    (document,) = module_db.execute("SELECT onto.sparql_text(%s, %s)", [query, name]).fetchone()
    assert parse_graph(document.encode(), name, "") == {tuple(iri(f"urn:x:{n}") for n in "apb")}
