"""Ontologies as Python values, for testing class expressions and the reasoner.

An expression or an axiom is a tuple in the shape of OWL's functional syntax, such as
("ObjectSomeValuesFrom", "r", "A"). A name is a local name in EX, or else a full IRI; a name that
starts with "_:" is a blank node; an int is a literal.
"""

EX = "http://ex.org/"
OWL = "http://www.w3.org/2002/07/owl#"
THING = OWL + "Thing"
NOTHING = OWL + "Nothing"

AND, OR, NOT, ONE_OF = "ObjectIntersectionOf", "ObjectUnionOf", "ObjectComplementOf", "ObjectOneOf"
SOME, ONLY, VALUE = "ObjectSomeValuesFrom", "ObjectAllValuesFrom", "ObjectHasValue"
MIN, MAX, EXACTLY = "ObjectMinCardinality", "ObjectMaxCardinality", "ObjectExactCardinality"
SELF, INVERSE, CHAIN = "ObjectHasSelf", "ObjectInverseOf", "ObjectPropertyChain"
AT_LEAST = "AtLeast"  # (AT_LEAST, p, n) is "p some xsd:integer[>= n]"

SUBCLASS, EQUIVALENT = "SubClassOf", "EquivalentClasses"
DOMAIN, RANGE = "ObjectPropertyDomain", "ObjectPropertyRange"
SUBPROPERTY, INVERSES = "SubObjectPropertyOf", "InverseObjectProperties"
EQUIVALENT_PROPERTIES = "EquivalentObjectProperties"
SYMMETRIC, TRANSITIVE = "SymmetricObjectProperty", "TransitiveObjectProperty"
FUNCTIONAL, INVERSE_FUNCTIONAL = "FunctionalObjectProperty", "InverseFunctionalObjectProperty"
REFLEXIVE, IRREFLEXIVE = "ReflexiveObjectProperty", "IrreflexiveObjectProperty"
DISJOINT, DIFFERENT = "DisjointClasses", "DifferentIndividuals"
TYPE, LINK, SAME = "ClassAssertion", "ObjectPropertyAssertion", "SameIndividual"


def iri(name):
    return name if ":" in name else EX + name


TURTLE = f"""@prefix : <{EX}> . @prefix owl: <{OWL}> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix swrl: <http://www.w3.org/2003/11/swrl#> .
"""


def state(connection, *axioms, turtle=""):
    """Adds axioms as add_axiom takes them, after some Turtle. The empty prefix is EX."""
    connection.execute("SELECT onto.load(%s)", [TURTLE + turtle])
    for axiom in axioms:
        connection.execute("SELECT onto.add_axiom(%s)", [axiom])


def names(connection, query, *parameters):
    """The first column of a query, without EX."""
    rows = connection.execute(query, parameters or None).fetchall()
    found = {row[0].removeprefix(EX) for row in rows}
    assert len(found) == len(rows)
    return found


def instances(connection, text):
    """What onto.instances() returns, by name."""
    return names(connection, "SELECT onto.instances(%s)", text)


def instances_by_text(connection, cache_mode, texts):
    """The sorted instances of each class expression, under that setting of onto.cache."""
    connection.execute(f"SET onto.cache = {cache_mode}")
    query = "SELECT q, ARRAY(SELECT onto.instances(q) ORDER BY 1) FROM unnest(%s::text[]) q"
    return dict(connection.execute(query, [texts]).fetchall())
