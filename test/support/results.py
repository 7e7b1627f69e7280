"""Readers for SPARQL's result formats."""

import csv
import io
import json
from typing import NamedTuple
from xml.etree import ElementTree

from support.rdf import blank, iri, literal, parse_term

_SRX = "{http://www.w3.org/2005/sparql-results#}"
_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


class Table(NamedTuple):
    """The answer to a SELECT. A solution is a dict without the unbound variables."""

    variables: list
    solutions: list

    def rows(self, variables):
        return [tuple(solution.get(name) for name in variables) for solution in self.solutions]


def _term(kind, value, datatype, lang):
    if kind == "literal":
        return literal(value, datatype, lang)
    return {"uri": iri, "bnode": blank}[kind](value)


def read_json(text):
    """Returns a Table, or a bool for ASK."""
    document = json.loads(text)
    if "boolean" in document:
        return document["boolean"]
    solutions = [
        {
            name: _term(term["type"], term["value"], term.get("datatype"), term.get("xml:lang"))
            for name, term in solution.items()
        }
        for solution in document["results"]["bindings"]
    ]
    return Table(document["head"]["vars"], solutions)


def _xml_term(element):
    kind = element.tag.removeprefix(_SRX)
    return _term(kind, element.text or "", element.get("datatype"), element.get(_XML_LANG))


def read_xml(text):
    """Returns a Table, or a bool for ASK."""
    root = ElementTree.fromstring(text)
    if (answer := root.findtext(_SRX + "boolean")) is not None:
        return {"true": True, "false": False}[answer.strip()]
    solutions = [
        {binding.get("name"): _xml_term(binding[0]) for binding in result}
        for result in root.find(_SRX + "results")
    ]
    return Table([variable.get("name") for variable in root.iter(_SRX + "variable")], solutions)


def _delimited_table(variables, records, read_field):
    solutions = [
        {name: read_field(field) for name, field in zip(variables, record, strict=True) if field}
        for record in records
    ]
    return Table(variables, solutions)


def read_tsv(text):
    header, *records = (line.split("\t") for line in text.removesuffix("\n").split("\n"))
    assert all(name.startswith("?") for name in header)
    return _delimited_table([name[1:] for name in header], records, parse_term)


def read_csv(text):
    """CSV drops the kinds of terms: all but blank nodes come back as strings."""
    header, *records = csv.reader(io.StringIO(text, newline=""))
    return _delimited_table(
        header, records, lambda field: blank(field[2:]) if field[:2] == "_:" else literal(field)
    )


READERS = {"json": read_json, "xml": read_xml, "tsv": read_tsv, "csv": read_csv}
