"""The W3C suites of the five RDF syntaxes. No test is left out."""

import re
from collections import Counter

import pytest

from support.documents import load_error, read
from support.isomorphism import assert_isomorphic
from support.rdf import RDF, parse_nquads
from support.w3c.manifest import read_manifest

SUITES = {
    "ntriples": ("rdf-n-triples", 70),
    "nquads": ("rdf-n-quads", 87),
    "turtle": ("rdf-turtle", 313),
    "trig": ("rdf-trig", 356),
    "rdfxml": ("rdf-xml", 166),
}
CASES = [
    pytest.param(syntax, entry, id=entry.name)
    for syntax, (folder, _) in SUITES.items()
    for entry in read_manifest(f"rdf/rdf11/{folder}/manifest.ttl")
]


def test_every_test_is_run(shared_data):
    counts = Counter(case.values[0] for case in CASES)
    assert counts == {syntax: count for syntax, (_, count) in SUITES.items()}
    assert counts.total() == 992


@pytest.mark.parametrize(("syntax", "entry"), CASES)
def test_suite(module_db, syntax, entry):
    document = entry.action.document
    content = document.path.read_bytes()
    if "Negative" in entry.type:
        # These two have no base, and giving one asks for relative IRIs to be resolved.
        base = None if syntax in ("ntriples", "nquads") else document.iri
        error = load_error(module_db, content, format=syntax, base=base)
        assert error.sqlstate == "22P02"
        assert re.search(r"at line \d+, column \d+", error.message_primary)
        return

    quads = read(module_db, content, format=syntax, base=document.iri)
    if entry.type.endswith("Eval"):
        assert_isomorphic(quads, parse_nquads(entry.result.document.text()))
    elif syntax in ("ntriples", "nquads"):
        assert_isomorphic(quads, parse_nquads(document.text()))
    # Detection makes no difference, but takes XML for RDF only if it has the namespace.
    if syntax != "rdfxml" or RDF.encode() in content:
        assert_isomorphic(read(module_db, content, base=document.iri), quads)
