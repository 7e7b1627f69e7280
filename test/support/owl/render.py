"""Writes expressions and axioms in Manchester syntax, DL symbols, triples and functional syntax."""

import itertools

from support import owl
from support.owl import iri

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
XSD = "http://www.w3.org/2001/XMLSchema#"

KEYWORDS = {owl.SOME: "some", owl.ONLY: "only", owl.VALUE: "value", owl.AND: "and", owl.OR: "or"}
KEYWORDS |= {owl.MIN: "min", owl.MAX: "max", owl.EXACTLY: "exactly"}
SYMBOLS = {owl.SOME: "∃", owl.ONLY: "∀", owl.AND: "⊓", owl.OR: "⊔"}
SYMBOLS |= {owl.MIN: "≥", owl.MAX: "≤", owl.EXACTLY: "="}
VERBS = {
    owl.SUBCLASS: ("SubClassOf", RDFS + "subClassOf"),
    owl.EQUIVALENT: ("EquivalentTo", owl.OWL + "equivalentClass"),
    owl.DOMAIN: ("Domain", RDFS + "domain"),
    owl.RANGE: ("Range", RDFS + "range"),
    owl.SUBPROPERTY: ("SubPropertyOf", RDFS + "subPropertyOf"),
    owl.EQUIVALENT_PROPERTIES: ("EquivalentTo", owl.OWL + "equivalentProperty"),
    owl.INVERSES: ("InverseOf", owl.OWL + "inverseOf"),
    owl.SAME: ("SameAs", owl.OWL + "sameAs"),
    owl.DISJOINT: ("DisjointWith", owl.OWL + "disjointWith"),
    owl.DIFFERENT: ("DifferentFrom", owl.OWL + "differentFrom"),
}


def term(name):
    if isinstance(name, int):
        return f'"{name}"^^<{XSD}integer>'
    return name if name.startswith("_:") else f"<{iri(name)}>"


def manchester(node, name=term):
    match node:
        case str() | int():
            return name(node)
        case (owl.INVERSE, role):
            return f"inverse {name(role)}"
        case (owl.ONE_OF, *members):
            return "{" + ", ".join(map(name, members)) + "}"
        case (owl.AT_LEAST, role, bound):
            return f"({name(role)} some xsd:integer[>= {bound}])"
        case (owl.MIN | owl.MAX | owl.EXACTLY as tag, count, role, *filler):
            rest = "".join(manchester(part, name) for part in filler)
            return f"({manchester(role, name)} {KEYWORDS[tag]} {count} {rest})"
    tag, parts = node[0], [manchester(part, name) for part in node[1:]]
    if tag in KEYWORDS:
        return "(" + f" {KEYWORDS[tag]} ".join(parts) + ")"
    if tag in VERBS:
        return f" {VERBS[tag][0]} ".join(parts)
    return {
        owl.NOT: "(not {})",
        owl.SELF: "({} Self)",
        owl.CHAIN: " o ".join(["{}"] * len(parts)),
        owl.SYMMETRIC: "Symmetric: {}",
        owl.TRANSITIVE: "{} Characteristics: Transitive",
        owl.TYPE: "{1} Type {0}",
    }[tag].format(*parts)


def symbols(node, name=term):
    match node:
        case owl.THING | owl.NOTHING:
            return "⊤" if node == owl.THING else "⊥"
        case (owl.INVERSE, role):
            return f"{name(role)}⁻"
        case (owl.NOT, operand):
            return f"¬{symbols(operand, name)}"
        case (owl.AND | owl.OR as tag, *operands):
            return "(" + SYMBOLS[tag].join(symbols(operand, name) for operand in operands) + ")"
        case (owl.SOME | owl.ONLY as tag, role, filler):
            return f"{SYMBOLS[tag]} {symbols(role, name)}.{symbols(filler, name)}"
        case (owl.MIN | owl.MAX | owl.EXACTLY as tag, count, role, filler):
            return f"{SYMBOLS[tag]} {count} {symbols(role, name)}.{symbols(filler, name)}"
    return manchester(node, name)


def functional(node):
    match node:
        case str():
            return term(node)
        case (owl.AT_LEAST, role, bound):
            values = f"DatatypeRestriction(<{XSD}integer> <{XSD}minInclusive> {term(bound)})"
            return f"DataSomeValuesFrom({term(role)} {values})"
        case (owl.LINK, role, subject, int(value)):
            return f"DataPropertyAssertion({term(role)} {term(subject)} {term(value)})"
        case (owl.MIN | owl.MAX | owl.EXACTLY as tag, count, *parts):
            return f"{tag}({count} {' '.join(map(functional, parts))})"
    return f"{node[0]}({' '.join(map(functional, node[1:]))})"


class Triples:
    """Collects axioms as triples of N-Triples terms, by OWL 2's mapping to RDF."""

    blanks = itertools.count()

    def __init__(self, axioms):
        self.triples = []
        for axiom in axioms:
            self.add_axiom(axiom)

    def add(self, subject, predicate, value):
        self.triples.append((subject, f"<{predicate}>", value))

    def blank(self, fields):
        node = f"_:n{next(self.blanks)}"
        for predicate, value in fields.items():
            self.add(node, predicate if ":" in predicate else owl.OWL + predicate, value)
        return node

    def collection(self, nodes):
        rest = f"<{RDF}nil>"
        for node in reversed(nodes):
            rest = self.blank({RDF + "first": node, RDF + "rest": rest})
        return rest

    def node(self, node):
        match node:
            case str() | int():
                return term(node)
            case (owl.AT_LEAST, role, bound):
                facets = self.collection([self.blank({XSD + "minInclusive": term(bound)})])
                values = self.blank({"onDatatype": f"<{XSD}integer>", "withRestrictions": facets})
                return self.blank({"onProperty": term(role), "someValuesFrom": values})
            case (owl.MIN | owl.MAX as tag, count, role, filler):
                field = f"{KEYWORDS[tag]}QualifiedCardinality"
                parts = {"onProperty": self.node(role), "onClass": self.node(filler)}
                return self.blank({field: term(count), **parts})
            case (owl.SELF, role):
                true = f'"true"^^<{XSD}boolean>'
                return self.blank({"onProperty": self.node(role), "hasSelf": true})
        field = node[0].removeprefix("Object")
        field, parts = field[0].lower() + field[1:], [self.node(part) for part in node[1:]]
        if node[0] in (owl.AND, owl.OR, owl.ONE_OF):
            return self.blank({field: self.collection(parts)})
        if node[0] in (owl.SOME, owl.ONLY, owl.VALUE):
            return self.blank({"onProperty": parts[0], field: parts[1]})
        assert node[0] in (owl.NOT, owl.INVERSE)
        return self.blank({field: parts[0]})

    def add_axiom(self, axiom):
        match axiom:
            case (owl.LINK, role, subject, value):
                self.add(term(subject), iri(role), term(value))
            case (owl.TYPE, kind, individual):
                self.add(term(individual), RDF + "type", self.node(kind))
            case (tag, role):
                self.add(self.node(role), RDF + "type", term(owl.OWL + tag.replace("Object", "")))
            case (owl.SUBPROPERTY, (owl.CHAIN, *chain), role):
                steps = self.collection([self.node(step) for step in chain])
                self.add(self.node(role), owl.OWL + "propertyChainAxiom", steps)
            case (tag, left, right):
                self.add(self.node(left), VERBS[tag][1], self.node(right))


def insert(connection, triples):
    columns = [list(column) for column in zip(*triples, strict=True)]
    connection.execute(
        "INSERT INTO onto.triples"
        " SELECT * FROM unnest(%s::onto.term[], %s::onto.term[], %s::onto.term[])",
        columns,
    )


def delete(connection, triples):
    for triple in triples:
        connection.execute(
            "DELETE FROM onto.triples WHERE subject = %s::onto.term"
            " AND predicate = %s::onto.term AND object = %s::onto.term",
            triple,
        )
