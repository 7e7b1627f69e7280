"""An ontology's triples in a form that does not depend on how its axioms were written down."""

from collections import defaultdict

from support.rdf import RDF

OWL = "http://www.w3.org/2002/07/owl#"
SETS = {"intersectionOf", "unionOf", "oneOf", "members", "distinctMembers", "disjointUnionOf"}
SETS |= {"hasKey", "withRestrictions", "body", "head"}
SYMMETRIC = {"equivalentClass", "equivalentProperty", "disjointWith", "propertyDisjointWith"}
SYMMETRIC |= {"inverseOf", "sameAs", "differentFrom"}
REIFYING = ("annotatedSource", "annotatedProperty", "annotatedTarget")


def short(term):
    """An IRI's last part, or a literal as it is."""
    return term.value.rpartition("#")[2].rpartition("/")[2] if term.kind == "iri" else repr(term)


def statements(quads):
    """Triples of texts, with each blank node spelled out in brackets.

    Lists that stand for sets are sorted, as are the sides of symmetric axioms. The annotations of
    an axiom come one by one, with the axiom in angle brackets as their subject.
    """
    about = defaultdict(list)
    for subject, predicate, value, *_ in quads:
        about[subject].append((predicate, value))

    def fields(node):
        return {short(predicate): value for predicate, value in about.get(node, ())}

    def items(node):
        while node.value != RDF + "nil":
            yield text(fields(node)["first"])
            node = fields(node)["rest"]

    def text(node, predicate=None):
        if node.kind != "blank":
            return repr(node)
        if "first" in fields(node):
            order = sorted if predicate and short(predicate) in SETS else list
            return f"({' '.join(order(items(node)))})"
        if "annotatedSource" in fields(node):
            return f"<<{' '.join(triple(*map(fields(node).get, REIFYING)))}>>"
        return f"[{'; '.join(sorted(f'{p!r} {text(o, p)}' for p, o in about.get(node, ())))}]"

    def triple(subject, predicate, value):
        ends = [text(subject), text(value, predicate)]
        first, second = sorted(ends) if short(predicate) in SYMMETRIC else ends
        return first, repr(predicate), second

    def is_stated(subject, predicate):
        if subject.kind != "blank":
            return True
        if "annotatedSource" in fields(subject):
            return short(predicate) not in (*REIFYING, "type")
        return subject not in nested

    nested = {quad[2] for quad in quads if quad[1].value != OWL + "annotatedSource"}
    return {triple(*quad[:3]) for quad in quads if is_stated(*quad[:2])}
