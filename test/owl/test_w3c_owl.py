"""The approved tests of W3C's OWL 2 suite, for consistency and entailment in EL and RL."""

import gzip
import re

import pytest
from rdflib import OWL, RDF, RDFS, BNode, Graph, Namespace, URIRef

from support.environment import SHARED_DATA

TEST = Namespace("http://www.w3.org/2007/OWL/testOntology#")
PATH = SHARED_DATA / "owl" / "owl2-conformance.rdf.gz"
SUITE = Graph()
if PATH.exists():
    SUITE.parse(data=gzip.decompress(PATH.read_bytes()), format="xml")
CASES = {
    str(SUITE.value(case, TEST.identifier)): case
    for case in SUITE.subjects(TEST.status, TEST.Approved)
    if {TEST.EL, TEST.RL} & set(SUITE.objects(case, TEST.profile))
}
BASE = "http://suite.example/"

VERBS = {
    RDFS.subClassOf: "SubClassOf",
    OWL.equivalentClass: "EquivalentTo",
    RDFS.subPropertyOf: "SubPropertyOf",
    OWL.equivalentProperty: "EquivalentTo",
    RDFS.range: "Range",
    OWL.sameAs: "SameAs",
    OWL.differentFrom: "DifferentFrom",
    RDF.type: "Type",
}
DECLARATIONS = {OWL.Ontology, OWL.Class, OWL.ObjectProperty, OWL.DatatypeProperty, RDFS.Datatype}
DECLARATIONS |= {OWL.AnnotationProperty, OWL.NamedIndividual}

pytestmark = pytest.mark.usefixtures("shared_data")


def expression(graph, node):
    if not isinstance(node, BNode):
        return node.n3()
    fields = dict(graph.predicate_objects(node))
    if OWL.complementOf in fields:
        return f"not {expression(graph, fields[OWL.complementOf])}"
    role = fields[OWL.onProperty].n3()
    if OWL.hasSelf in fields:
        return f"{role} Self"
    return f"{role} some {expression(graph, fields[OWL.someValuesFrom])}"


def claims(graph):
    """A conclusion's logical axioms. Declarations, annotations and bare expressions are none."""
    annotations = {RDFS.comment, *graph.subjects(RDF.type, OWL.AnnotationProperty)}
    for subject, predicate, value in graph:
        if value == OWL.AllDifferent:
            names = [name.n3() for name in graph.items(graph.value(subject, OWL.members))]
            yield from (f"{a} DifferentFrom {b}" for a in names for b in names if a < b)
        elif value == OWL.TransitiveProperty:
            yield f"Transitive: {subject.n3()}"
        elif type(subject) is URIRef and value not in DECLARATIONS and predicate not in annotations:
            verb = VERBS.get(predicate, predicate.n3())
            yield f"{subject.n3()} {verb} {expression(graph, value)}"


def follows(connection, claim):
    notices = []
    connection.add_notice_handler(notices.append)
    connection.execute("SELECT onto.why(%s)", [claim])
    connection.remove_notice_handler(notices.append)
    return not notices


def conclusion(case, kind):
    text = SUITE.value(case, kind)
    return text and Graph().parse(data=str(text), format="xml", publicID=BASE)


def state_premises(connection, name):
    case = CASES[name]
    imported = SUITE.objects(case, TEST.importedOntology)
    texts = [SUITE.value(each, TEST.rdfXmlInputOntology) for each in imported]
    premise = SUITE.value(case, TEST.rdfXmlPremiseOntology)
    for text in [*texts, premise or SUITE.value(case, TEST.fsPremiseOntology)]:
        connection.execute("SELECT onto.load(%s, base => %s)", [str(text), BASE])


def test_every_case_is_run():
    assert len(CASES) == 88


@pytest.mark.parametrize("name", sorted(CASES), ids=[re.sub(r"\W", "-", n) for n in sorted(CASES)])
def test_case(module_db, name):
    case = CASES[name]
    module_db.execute("DELETE FROM onto.triples; DELETE FROM onto.prefixes WHERE prefix = ''")
    state_premises(module_db, name)
    contradictions = module_db.execute("TABLE onto.inconsistencies").fetchall()
    assert bool(contradictions) == ((case, RDF.type, TEST.InconsistencyTest) in SUITE)
    if graph := conclusion(case, TEST.rdfXmlConclusionOntology):
        assert [claim for claim in claims(graph) if not follows(module_db, claim)] == []
    if graph := conclusion(case, TEST.rdfXmlNonConclusionOntology):
        assert not all(follows(module_db, claim) for claim in claims(graph))
