"""Asks the Konclude reasoner, and reads RDF into axioms to ask it about."""

import contextlib
import logging
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

from rdflib import OWL, RDF, RDFS, BNode, Graph, URIRef

from support import owl
from support.owl.render import functional

RESTRICTIONS = {OWL.someValuesFrom: owl.SOME, OWL.allValuesFrom: owl.ONLY, OWL.hasValue: owl.VALUE}
COLLECTIONS = {OWL.intersectionOf: owl.AND, OWL.unionOf: owl.OR, OWL.oneOf: owl.ONE_OF}
CARDINALITIES = {
    OWL.minCardinality: owl.MIN,
    OWL.maxCardinality: owl.MAX,
    OWL.cardinality: owl.EXACTLY,
    OWL.minQualifiedCardinality: owl.MIN,
    OWL.maxQualifiedCardinality: owl.MAX,
    OWL.qualifiedCardinality: owl.EXACTLY,
}
LISTS = {OWL.AllDisjointClasses: owl.DISJOINT, OWL.AllDifferent: owl.DIFFERENT}
BINARY_AXIOMS = {
    RDFS.subClassOf: owl.SUBCLASS,
    OWL.equivalentClass: owl.EQUIVALENT,
    OWL.disjointWith: owl.DISJOINT,
    RDFS.domain: owl.DOMAIN,
    RDFS.range: owl.RANGE,
    RDFS.subPropertyOf: owl.SUBPROPERTY,
    OWL.equivalentProperty: owl.EQUIVALENT_PROPERTIES,
    OWL.inverseOf: owl.INVERSES,
    OWL.sameAs: owl.SAME,
    OWL.differentFrom: owl.DIFFERENT,
}
CHARACTERISTICS = {
    OWL.TransitiveProperty: owl.TRANSITIVE,
    OWL.SymmetricProperty: owl.SYMMETRIC,
    OWL.FunctionalProperty: owl.FUNCTIONAL,
    OWL.InverseFunctionalProperty: owl.INVERSE_FUNCTIONAL,
    OWL.ReflexiveProperty: owl.REFLEXIVE,
    OWL.IrreflexiveProperty: owl.IRREFLEXIVE,
}


EXAMPLES = Path("/usr/share/doc/konclude/examples/Tests")
GALEN, ROBERTS = EXAMPLES / "galen.owl.xml", EXAMPLES / "roberts-family-full-D.owl.xml"


def run(task, source, timeout=600):
    """Its answer as XML, and its log, for OWL/XML or axioms; no answer if they contradict."""
    with tempfile.TemporaryDirectory() as directory:
        if not isinstance(source, Path):
            text = "\n".join(map(functional, source))
            source = Path(directory, "in.ofn")
            source.write_text(f"Ontology(<{owl.EX}>\n{text}\n)", encoding="utf-8")
        result = Path(directory, "out.xml")
        command = ["Konclude", task, "-w", "2", "-v", "-i", source, "-o", result]
        log = subprocess.check_output(command, text=True, timeout=timeout)
        if "inconsistent" in log:
            return None, log
        if "{error}" in log:
            raise subprocess.SubprocessError(log)
        return ElementTree.parse(result), log


def statements(answer, tag):
    return ([part.get("IRI") for part in node] for node in answer.iter(f"{{{owl.OWL}}}{tag}"))


def realize(source, timeout=600):
    """The members of each named class, by IRI; None if the axioms are inconsistent."""
    answer, _ = run("realization", source, timeout)
    if answer is None:
        return None
    members = defaultdict(set)
    for kind, individual in statements(answer, "ClassAssertion"):
        members[kind].add(individual)
    members.pop(owl.THING, None)
    return dict(members)


def read_hierarchy(answer):
    """The pairs of two satisfiable classes of which the first implies the second; and the rest."""
    parents = defaultdict(set)
    for sub, sup in statements(answer, "SubClassOf"):
        parents[sub].add(sup)
    for group in statements(answer, "EquivalentClasses"):
        for name in group:
            parents[name].update(group)
    pairs, unsatisfiable = set(), set()
    for name in set(parents) - {owl.THING, owl.NOTHING}:
        above, fresh = set(), {name, owl.THING}
        while fresh:
            above |= fresh
            fresh = set().union(*(parents[each] for each in fresh)) - above
        if owl.NOTHING in above:
            unsatisfiable.add(name)
        else:
            pairs |= {(name, each) for each in above - {name, owl.THING}}
    return pairs, unsatisfiable


def classify(source, timeout=600):
    answer, _ = run("classification", source, timeout)
    return answer and read_hierarchy(answer)


def is_data(graph, node):
    return (node, RDF.type, OWL.DatatypeProperty) in graph


def restriction(graph, node, field, value):
    role = graph.value(node, OWL.onProperty)
    if is_data(graph, role):
        raise NotImplementedError
    role = expression(graph, role)
    if field in CARDINALITIES:
        fillers = [expression(graph, each) for each in graph.objects(node, OWL.onClass)]
        return CARDINALITIES[field], int(value), role, *fillers
    if field == OWL.hasSelf:
        return owl.SELF, role
    return RESTRICTIONS[field], role, expression(graph, value)


def collection(graph, field, head):
    items = [expression(graph, item) for item in graph.items(head)]
    return items[0] if len(items) == 1 and field != OWL.oneOf else (COLLECTIONS[field], *items)


def expression(graph, node):
    """Raises NotImplementedError for what involves literals."""
    if isinstance(node, URIRef) and "XMLSchema" not in node and not is_data(graph, node):
        return str(node)
    for field, value in graph.predicate_objects(node):
        if field in COLLECTIONS:
            return collection(graph, field, value)
        if field in (OWL.complementOf, OWL.inverseOf):
            return (owl.NOT if field == OWL.complementOf else owl.INVERSE), expression(graph, value)
        if field in RESTRICTIONS or field in CARDINALITIES or field == OWL.hasSelf:
            return restriction(graph, node, field, value)
    raise NotImplementedError


def typing(graph, subject, kind):
    if kind in CHARACTERISTICS:
        return CHARACTERISTICS[kind], expression(graph, subject)
    if kind in LISTS:
        head = graph.value(subject, OWL.members) or graph.value(subject, OWL.distinctMembers)
        return LISTS[kind], *(expression(graph, item) for item in graph.items(head))
    if kind == OWL.NamedIndividual:
        return owl.TYPE, owl.THING, str(subject)
    is_builtin = str(kind).startswith(
        (str(OWL), str(RDF), str(RDFS), "http://www.w3.org/2003/11/swrl")
    )
    return None if is_builtin else (owl.TYPE, expression(graph, kind), str(subject))


def axiom(graph, subject, predicate, value):
    """What a triple states about classes, individuals and their links; or None."""
    if (subject, RDF.type, OWL.AnnotationProperty) in graph:
        return None
    if predicate in BINARY_AXIOMS and not (predicate == OWL.inverseOf and type(subject) is BNode):
        return BINARY_AXIOMS[predicate], expression(graph, subject), expression(graph, value)
    if predicate in COLLECTIONS and type(subject) is URIRef:
        return owl.EQUIVALENT, str(subject), collection(graph, predicate, value)
    if predicate == OWL.propertyChainAxiom:
        chain = (expression(graph, step) for step in graph.items(value))
        return owl.SUBPROPERTY, (owl.CHAIN, *chain), expression(graph, subject)
    if predicate == RDF.type:
        return typing(graph, subject, value)
    if (predicate, RDF.type, OWL.ObjectProperty) in graph:
        return owl.LINK, str(predicate), str(subject), str(value)
    return None


def read_axioms(graph):
    """The axioms and facts of an RDF graph; Konclude's own reader of RDF drops many.

    Of those that involve literals, there are only the types that a domain gives.
    """
    axioms = []
    for triple in graph:
        with contextlib.suppress(NotImplementedError):
            axioms.append(axiom(graph, *triple))
    for role, kind in graph.subject_objects(RDFS.domain):
        holders = set(graph.subjects(role)) if is_data(graph, role) else []
        axioms += [(owl.TYPE, expression(graph, kind), str(each)) for each in holders]
    return [found for found in axioms if found]


def read_graph(content):
    logging.getLogger("rdflib").setLevel(logging.ERROR)
    # rdflib refuses an rdf:ID that is repeated, or starts with a digit.
    return Graph().parse(data=content.replace(b'rdf:ID="', b'rdf:about="#'), format="xml")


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
