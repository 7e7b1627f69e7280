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
TYPE, LINK, SAME = "ClassAssertion", "ObjectPropertyAssertion", "SameIndividual"


def iri(name):
    return name if ":" in name else EX + name


def instances(connection, text):
    """What onto.instances() returns, by name."""
    rows = connection.execute("SELECT onto.instances(%s)", [text]).fetchall()
    names = {row[0].removeprefix(EX) for row in rows}
    assert len(names) == len(rows)
    return names
