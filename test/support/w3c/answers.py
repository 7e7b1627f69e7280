"""The answers that the SPARQL suites expect, and what it takes to match one."""

import re
import struct
from decimal import Decimal

from support.isomorphism import assert_isomorphic
from support.rdf import XSD
from support.results import READERS, Table
from support.w3c.manifest import Node

RS = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"
FORMATS = {".srx": "xml", ".srj": "json", ".tsv": "tsv", ".csv": "csv"}

_VALUE_OF = {
    XSD + "integer": (r"[+-]?\d+", int),
    XSD + "decimal": (r"[+-]?(\d+\.?\d*|\.\d+)", lambda text: Decimal(text).normalize()),
    XSD + "double": (r"[-+.\deE]+", float),
    XSD + "float": (r"[-+.\deE]+", lambda text: struct.unpack("f", struct.pack("f", float(text)))),
    XSD + "boolean": (r"true|false|1|0", lambda text: text in ("true", "1")),
}


def _read_result_set(result_set):
    """Reads the RDF vocabulary for results that the SPARQL 1.0 suite uses."""
    if answer := result_set.one(RS + "boolean"):
        return answer.term.value == "true"
    solutions = result_set.all(RS + "solution")
    if all(solution.one(RS + "index") for solution in solutions):
        solutions.sort(key=lambda solution: int(solution.one(RS + "index").term.value))
    return Table(
        [variable.term.value for variable in result_set.all(RS + "resultVariable")],
        [
            {
                binding.one(RS + "variable").term.value: binding.one(RS + "value").term
                for binding in solution.all(RS + "binding")
            }
            for solution in solutions
        ],
    )


def read_expected(document):
    """Returns the format to ask for, and a Table, a bool or a set of triples."""
    if name := FORMATS.get(document.path.suffix):
        return name, READERS[name](document.text())
    triples = document.triples()
    if result_set := Node.of_type(triples, RS + "ResultSet"):
        return "json", _read_result_set(result_set)
    return "ntriples", triples


def _by_value(term):
    pattern, value_of = _VALUE_OF.get(term and term.datatype, (None, None))
    if pattern and re.fullmatch(pattern, term.value):
        return value_of(term.value), term.datatype
    return term


def _rows(table, variables, computed):
    """The standard fixes the value and type of a computed number or boolean, not its spelling."""
    return [
        tuple(_by_value(row.get(name)) if name in computed else row.get(name) for name in variables)
        for row in table.solutions
    ]


def _ranks(query, expected):
    """Gives each position a number, which is the same where the solutions may change places."""
    order = re.search(r"ORDER\s+BY([^{}]*?)(LIMIT|OFFSET|VALUES|\Z)", query, re.IGNORECASE)
    if not order or "}" in re.split("(?i)VALUES", query[order.end(1) :])[0]:
        return [0] * len(expected.solutions)
    keys = re.findall(r"[?$](\w+)", order[1])
    if not set(keys) <= set(expected.variables):
        return range(len(expected.solutions))
    # Blank nodes have no order among themselves.
    rows = [
        tuple("_:" if term and term.kind == "blank" else term for term in row)
        for row in expected.rows(keys)
    ]
    return [rows.index(row) for row in rows]


def assert_same_table(actual, expected, query, lax_cardinality, all_by_value):
    variables = sorted(expected.variables)
    assert sorted(actual.variables) == variables
    computed = variables if all_by_value else re.findall(r"(?i)\bAS\s+[?$](\w+)", query)
    got, wanted = _rows(actual, variables, computed), _rows(expected, variables, computed)

    if lax_cardinality:
        assert len(got) <= len(wanted)
        got, wanted = set(got), set(wanted)
    assert_isomorphic(got, wanted)
    if any(ranks := _ranks(query, expected)):
        assert_isomorphic(
            [(rank, *row) for rank, row in zip(ranks, got, strict=True)],
            [(rank, *row) for rank, row in zip(ranks, wanted, strict=True)],
        )
