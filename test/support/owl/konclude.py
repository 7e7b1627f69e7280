"""Asks the Konclude reasoner, and reads RDF into axioms to ask it about."""

import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

from rdflib import OWL, RDF, RDFS, BNode, URIRef

from support import owl
from support.owl.render import functional

RESTRICTIONS = {OWL.someValuesFrom: owl.SOME, OWL.allValuesFrom: owl.ONLY, OWL.hasValue: owl.VALUE}
COLLECTIONS = {OWL.intersectionOf: owl.AND, OWL.unionOf: owl.OR, OWL.oneOf: owl.ONE_OF}
CARDINALITIES = {OWL.minCardinality: owl.MIN, OWL.maxCardinality: owl.MAX}
BINARY_AXIOMS = {
    RDFS.subClassOf: owl.SUBCLASS,
    OWL.equivalentClass: owl.EQUIVALENT,
    OWL.disjointWith: "DisjointClasses",
    RDFS.domain: owl.DOMAIN,
    RDFS.range: owl.RANGE,
    RDFS.subPropertyOf: owl.SUBPROPERTY,
    OWL.equivalentProperty: owl.EQUIVALENT_PROPERTIES,
    OWL.inverseOf: owl.INVERSES,
    OWL.sameAs: owl.SAME,
}
CHARACTERISTICS = {
    OWL.TransitiveProperty: owl.TRANSITIVE,
    OWL.SymmetricProperty: owl.SYMMETRIC,
    OWL.FunctionalProperty: "FunctionalObjectProperty",
    OWL.InverseFunctionalProperty: "InverseFunctionalObjectProperty",
}


def realize(axioms, timeout=600):
    """The members of each named class, by IRI; None if the axioms are inconsistent."""
    with tempfile.TemporaryDirectory() as directory:
        source, result = Path(directory, "in.ofn"), Path(directory, "out.xml")
        body = "\n".join(map(functional, axioms))
        source.write_text(f"Ontology(<{owl.EX}>\n{body}\n)", encoding="utf-8")
        command = ["Konclude", "realization", "-w", "2", "-i", source, "-o", result]
        log = subprocess.check_output(command, text=True, timeout=timeout)
        if "inconsistent" in log:
            return None
        assert "{error}" not in log, log
        members = defaultdict(set)
        for kind, individual in ElementTree.parse(result).iter(f"{{{owl.OWL}}}ClassAssertion"):
            members[kind.get("IRI")].add(individual.get("IRI"))
    members.pop(owl.THING, None)
    return dict(members)


def expression(graph, node):
    """Raises NotImplementedError for data ranges and the rarer constructors."""
    if isinstance(node, URIRef) and "XMLSchema" not in node:
        return str(node)
    for field, value in graph.predicate_objects(node):
        if field in COLLECTIONS:
            return COLLECTIONS[field], *(expression(graph, item) for item in graph.items(value))
        if field in (OWL.complementOf, OWL.inverseOf):
            return (owl.NOT if field == OWL.complementOf else owl.INVERSE), expression(graph, value)
        if field in RESTRICTIONS or field in CARDINALITIES:
            role = expression(graph, graph.value(node, OWL.onProperty))
            if field in CARDINALITIES:
                return CARDINALITIES[field], int(value), role
            return RESTRICTIONS[field], role, expression(graph, value)
    raise NotImplementedError


def axiom(graph, subject, predicate, value):
    """What a triple states about classes, individuals and their links; or None."""
    if predicate in BINARY_AXIOMS and not (predicate == OWL.inverseOf and type(subject) is BNode):
        return BINARY_AXIOMS[predicate], expression(graph, subject), expression(graph, value)
    if predicate == OWL.propertyChainAxiom:
        return owl.SUBPROPERTY, (owl.CHAIN, *map(str, graph.items(value))), str(subject)
    if predicate == RDF.type and value in CHARACTERISTICS:
        return CHARACTERISTICS[value], str(subject)
    if predicate == RDF.type and value == OWL.AllDisjointClasses:
        return "DisjointClasses", *map(str, graph.items(graph.value(subject, OWL.members)))
    if predicate == RDF.type and "www.w3.org" not in value:
        return owl.TYPE, expression(graph, value), str(subject)
    if (predicate, RDF.type, OWL.ObjectProperty) in graph:
        return owl.LINK, str(predicate), str(subject), str(value)
    return None


def read_axioms(graph):
    """The axioms and facts of an RDF graph, but for those that involve literals."""
    axioms = []
    for triple in graph:
        try:
            if (triple[0], RDF.type, OWL.DatatypeProperty) not in graph:
                axioms.append(axiom(graph, *triple))
        except NotImplementedError:
            continue
    return [found for found in axioms if found]


def made_of(node, tags):
    return isinstance(node, str) or (node[0] in tags and all(made_of(n, tags) for n in node[1:]))


def supported(axioms):
    """The axioms, or those directions of an equivalence, that the reasoner is complete for."""
    conditions = {owl.AND, owl.OR, owl.SOME, owl.VALUE, owl.ONE_OF, owl.INVERSE}
    conclusions = {owl.AND, owl.ONLY, owl.SOME, owl.VALUE, owl.INVERSE}
    plain = {owl.SUBPROPERTY, owl.EQUIVALENT_PROPERTIES, owl.INVERSES, owl.SAME, owl.LINK}
    for tag, *parts in axioms:
        if tag in (owl.SUBCLASS, owl.EQUIVALENT):
            for sub, sup in [parts, parts[::-1]][: 1 + (tag == owl.EQUIVALENT)]:
                if made_of(sub, conditions) and made_of(sup, conclusions):
                    yield owl.SUBCLASS, sub, sup
        elif tag in plain | {owl.SYMMETRIC, owl.TRANSITIVE} or (
            tag in (owl.DOMAIN, owl.RANGE, owl.TYPE)
            and all(made_of(part, conclusions) for part in parts)
        ):
            yield tag, *parts
