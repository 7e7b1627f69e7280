"""The manifests of the W3C suites. Files go by the IRIs at which the suites are published."""

from collections import defaultdict
from typing import NamedTuple

from support.environment import SHARED_DATA
from support.rdf import RDF, iri, parse_graph

SUITES = SHARED_DATA / "w3c"
PUBLISHED = "https://w3c.github.io/rdf-tests/"
MF = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"


class Document(NamedTuple):
    """A file of a suite; its IRI is also its base."""

    iri: str

    @property
    def path(self):
        return SUITES / self.iri.removeprefix(PUBLISHED)

    def text(self):
        return self.path.read_bytes().decode()

    def triples(self):
        syntax = "rdfxml" if self.path.suffix == ".rdf" else "turtle"
        return parse_graph(self.path.read_bytes(), syntax, self.iri)


class Node:
    """A term, with what a graph says about it."""

    def __init__(self, index, term):
        self._index = index
        self.term = term

    @classmethod
    def of_type(cls, triples, class_iri):
        """The graph's instance of a class, or None."""
        index = defaultdict(list)
        for subject, predicate, value in sorted(triples):
            index[subject, predicate.value].append(value)
        typed = (s for s, p, o in triples if p.value == RDF + "type" and o == iri(class_iri))
        return next((cls(index, subject) for subject in typed), None)

    def all(self, predicate):
        return [Node(self._index, value) for value in self._index[self.term, predicate]]

    def one(self, predicate):
        return next(iter(self.all(predicate)), None)

    def members(self, predicate):
        """The items of the RDF list that is the predicate's value."""
        cell = self.one(predicate)
        while cell and cell.term != iri(RDF + "nil"):
            yield cell.one(RDF + "first")
            cell = cell.one(RDF + "rest")

    @property
    def document(self):
        return Document(self.term.value)


class Entry(NamedTuple):
    """One test."""

    name: str  # such as "sparql10/basic/term-1"
    type: str  # such as "QueryEvaluationTest" or "TestTurtleEval"
    node: Node

    @property
    def action(self):
        return self.node.one(MF + "action")

    @property
    def result(self):
        return self.node.one(MF + "result")


def _entries(document):
    manifest = Node.of_type(document.triples(), MF + "Manifest")
    folder = "/".join(document.path.parts[-3:-1])
    for node in manifest.members(MF + "entries"):
        name, kind = (n.term.value.rpartition("#")[2] for n in (node, node.one(RDF + "type")))
        yield Entry(f"{folder}/{name}", kind, node)
    for included in manifest.members(MF + "include"):
        yield from _entries(included.document)


def read_manifest(path):
    """Lists the tests of, say, "rdf/rdf11/rdf-trig/manifest.ttl"; none if the suites are absent."""
    return list(_entries(Document(PUBLISHED + path))) if SUITES.is_dir() else []
