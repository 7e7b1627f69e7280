"""Axioms, with the triples that "OWL 2 Mapping to RDF Graphs" gives for them.

They are in a shorthand for both syntaxes: Name[attribute](...) is a construct, and a word's first
letter tells what kind of entity it is.
"""

from support.isomorphism import assert_isomorphic
from support.rdf import RDF, XSD, parse_graph

EX = "http://ex.org/"
OWL = "http://www.w3.org/2002/07/owl#"
PREFIXES = f"""@prefix : <{OWL}> . @prefix rdf: <{RDF}> . @prefix xsd: <{XSD}> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    @prefix swrl: <http://www.w3.org/2003/11/swrl#> ."""
ENTITIES = {
    "C": "Class",
    "T": "Datatype",
    "p": "ObjectProperty",
    "d": "DataProperty",
    "n": "AnnotationProperty",
    "i": "NamedIndividual",
    "v": "Variable",
}


def assert_triples(quads, turtle):
    expected = parse_graph(f"{PREFIXES} {turtle} .".encode(), "turtle", EX)
    assert_isomorphic([quad[:3] for quad in quads], expected)


def reified(kind, source, predicate, target):
    return (
        f"{source} {predicate} {target} . [] a :{kind}; :annotatedSource {source}; "
        f":annotatedProperty {predicate}; :annotatedTarget {target}"
    )


ONE = '"1"^^xsd:nonNegativeInteger'
CLASSES = {
    "ObjectIntersectionOf(C1 C2)": "a :Class; :intersectionOf (<C1> <C2>)",
    "ObjectUnionOf(C1 C2 C3)": "a :Class; :unionOf (<C1> <C2> <C3>)",
    "ObjectComplementOf(C1)": "a :Class; :complementOf <C1>",
    "ObjectOneOf(i _x)": "a :Class; :oneOf (<i> [])",
}
RESTRICTIONS = {
    "ObjectSomeValuesFrom(p C1)": ":onProperty <p>; :someValuesFrom <C1>",
    "ObjectAllValuesFrom(ObjectInverseOf(p) C1)": (
        ":onProperty [:inverseOf <p>]; :allValuesFrom <C1>"
    ),
    "ObjectHasValue(p i)": ":onProperty <p>; :hasValue <i>",
    "ObjectHasSelf(p)": ":onProperty <p>; :hasSelf true",
    "DataSomeValuesFrom(d T)": ":onProperty <d>; :someValuesFrom <T>",
    "DataAllValuesFrom(d T)": ":onProperty <d>; :allValuesFrom <T>",
    "DataSomeValuesFrom(d1 d2 T)": ":onProperties (<d1> <d2>); :someValuesFrom <T>",
    "DataAllValuesFrom(d1 d2 T)": ":onProperties (<d1> <d2>); :allValuesFrom <T>",
    "DataHasValue(d 'x')": ":onProperty <d>; :hasValue 'x'",
}
for kind, prop, filler, on in (("Object", "p", "C1", "onClass"), ("Data", "d", "T", "onDataRange")):
    for bound, plain, qualified in (
        ("Min", "minCardinality", "minQualifiedCardinality"),
        ("Max", "maxCardinality", "maxQualifiedCardinality"),
        ("Exact", "cardinality", "qualifiedCardinality"),
    ):
        element = f"{kind}{bound}Cardinality[cardinality='1']"
        RESTRICTIONS[f"{element}({prop})"] = f":onProperty <{prop}>; :{plain} {ONE}"
        RESTRICTIONS[f"{element}({prop} {filler})"] = (
            f":onProperty <{prop}>; :{qualified} {ONE}; :{on} <{filler}>"
        )
RANGES = {
    "DataIntersectionOf(T1 T2)": ":intersectionOf (<T1> <T2>)",
    "DataUnionOf(T1 T2)": ":unionOf (<T1> <T2>)",
    "DataComplementOf(T1)": ":datatypeComplementOf <T1>",
    "DataOneOf('x' '')": ":oneOf ('x' '')",
    "DatatypeRestriction(T1 FacetRestriction[facet='f']('1') FacetRestriction[facet='g']('2'))": (
        ":onDatatype <T1>; :withRestrictions ([<f> '1'] [<g> '2'])"
    ),
}
CHARACTERISTICS = (
    "Functional InverseFunctional Reflexive Irreflexive Symmetric Asymmetric Transitive"
)
AXIOMS = {
    **{f"SubClassOf(C {k})": f"<C> rdfs:subClassOf [{v}]" for k, v in CLASSES.items()},
    **{f"ClassAssertion({k} i)": f"<i> a [a :Restriction; {v}]" for k, v in RESTRICTIONS.items()},
    **{
        f"DatatypeDefinition(T {k})": f"<T> :equivalentClass [a rdfs:Datatype; {v}]"
        for k, v in RANGES.items()
    },
    **{f"{c}ObjectProperty(p)": f"<p> a :{c}Property" for c in CHARACTERISTICS.split()},
    "Declaration(C) Declaration(T)": "<C> a :Class . <T> a rdfs:Datatype",
    "Declaration(p) Declaration(d)": "<p> a :ObjectProperty . <d> a :DatatypeProperty",
    "Declaration(n) Declaration(i)": "<n> a :AnnotationProperty . <i> a :NamedIndividual",
    "EquivalentClasses(C1 C2 C3)": "<C1> :equivalentClass <C2> . <C2> :equivalentClass <C3>",
    "DisjointClasses(C1 C2)": "<C1> :disjointWith <C2>",
    "DisjointClasses(C1 C2 C3)": "[] a :AllDisjointClasses; :members (<C1> <C2> <C3>)",
    "DisjointUnion(C C1 C2)": "<C> :disjointUnionOf (<C1> <C2>)",
    "HasKey(C p d)": "<C> :hasKey (<p> <d>)",
    "SubObjectPropertyOf(p1 p2)": "<p1> rdfs:subPropertyOf <p2>",
    "SubObjectPropertyOf(ObjectPropertyChain(p1 p2) p)": "<p> :propertyChainAxiom (<p1> <p2>)",
    "EquivalentObjectProperties(p1 p2)": "<p1> :equivalentProperty <p2>",
    "DisjointObjectProperties(p1 p2)": "<p1> :propertyDisjointWith <p2>",
    "DisjointObjectProperties(p1 p2 p3)": "[] a :AllDisjointProperties; :members (<p1> <p2> <p3>)",
    "InverseObjectProperties(p1 p2)": "<p1> :inverseOf <p2>",
    "ObjectPropertyDomain(p C1) ObjectPropertyRange(p C2)": "<p> rdfs:domain <C1>; rdfs:range <C2>",
    "SubDataPropertyOf(d1 d2)": "<d1> rdfs:subPropertyOf <d2>",
    "EquivalentDataProperties(d1 d2)": "<d1> :equivalentProperty <d2>",
    "DisjointDataProperties(d1 d2)": "<d1> :propertyDisjointWith <d2>",
    "DisjointDataProperties(d1 d2 d3)": "[] a :AllDisjointProperties; :members (<d1> <d2> <d3>)",
    "DataPropertyDomain(d C) DataPropertyRange(d T)": "<d> rdfs:domain <C>; rdfs:range <T>",
    "FunctionalDataProperty(d)": "<d> a :FunctionalProperty",
    "SameIndividual(i1 i2 i3)": "<i1> :sameAs <i2> . <i2> :sameAs <i3>",
    "DifferentIndividuals(i1 i2)": "<i1> :differentFrom <i2>",
    "DifferentIndividuals(i1 i2 i3)": "[] a :AllDifferent; :members (<i1> <i2> <i3>)",
    "ObjectPropertyAssertion(p i _x) ClassAssertion(C _x)": "<i> <p> [a <C>]",
    "ObjectPropertyAssertion(ObjectInverseOf(p) i1 i2)": "<i2> <p> <i1>",
    "NegativeObjectPropertyAssertion(p i1 i2)": "[] a :NegativePropertyAssertion; "
    ":sourceIndividual <i1>; :assertionProperty <p>; :targetIndividual <i2>",
    "NegativeDataPropertyAssertion(Annotation(n 'why') d i 'x')": "[] a :NegativePropertyAssertion;"
    " :sourceIndividual <i>; :assertionProperty <d>; :targetValue 'x'; <n> 'why'",
    "AnnotationAssertion(n @a @b) AnnotationAssertion(n _x 'x')": "<a> <n> <b> . [] <n> 'x'",
    "SubAnnotationPropertyOf(n1 n2)": "<n1> rdfs:subPropertyOf <n2>",
    "AnnotationPropertyDomain(n @a)": "<n> rdfs:domain <a>",
    "AnnotationPropertyRange(n @a)": "<n> rdfs:range <a>",
    # Annotations
    "Annotation(n 'a')": "<o> <n> 'a'",
    "Annotation(Annotation(n2 'b') n 'a')": reified("Annotation", "<o>", "<n>", "'a'")
    + "; <n2> 'b'",
    "Declaration(Annotation(n 'a') Annotation(n @b) C)": (
        reified("Axiom", "<C>", "rdf:type", ":Class") + "; <n> 'a', <b>"
    ),
    "SubClassOf(Annotation(n 'a') C ObjectComplementOf(C1))": (
        reified("Axiom", "<C>", "rdfs:subClassOf", "_:c")
        + "; <n> 'a' . _:c a :Class; :complementOf <C1>"
    ),
    "SameIndividual(Annotation(n 'a') i1 i2 i3)": (
        reified("Axiom", "<i1>", ":sameAs", "<i2>")
        + "; <n> 'a' . "
        + reified("Axiom", "<i2>", ":sameAs", "<i3>")
        + "; <n> 'a'"
    ),
    "DisjointClasses(Annotation(Annotation(n2 'b') n 'a') C1 C2 C3)": (
        "_:x a :AllDisjointClasses; :members (<C1> <C2> <C3>) . "
        + reified("Annotation", "_:x", "<n>", "'a'")
        + "; <n2> 'b'"
    ),
}
ATOMS = {
    "ClassAtom(C v)": "a swrl:ClassAtom; swrl:classPredicate <C>; swrl:argument1 <v>",
    "DataRangeAtom(T v)": "a swrl:DataRangeAtom; swrl:dataRange <T>; swrl:argument1 <v>",
    "ObjectPropertyAtom(p v i)": "a swrl:IndividualPropertyAtom; swrl:propertyPredicate <p>; "
    "swrl:argument1 <v>; swrl:argument2 <i>",
    "DataPropertyAtom(d v 'x')": "a swrl:DatavaluedPropertyAtom; swrl:propertyPredicate <d>; "
    "swrl:argument1 <v>; swrl:argument2 'x'",
    "SameIndividualAtom(v i)": "a swrl:SameIndividualAtom; swrl:argument1 <v>; swrl:argument2 <i>",
    "DifferentIndividualsAtom(v i)": "a swrl:DifferentIndividualsAtom; swrl:argument1 <v>; "
    "swrl:argument2 <i>",
    "BuiltInAtom[IRI='f'](v 'x')": "a swrl:BuiltinAtom; swrl:builtin <f>; swrl:arguments (<v> 'x')",
}
for atom, triples in ATOMS.items():
    AXIOMS[f"DLSafeRule(Body({atom}) Head())"] = (
        "<v> a swrl:Variable . [] a swrl:Imp; swrl:head (); "
        f"swrl:body [a swrl:AtomList; rdf:first [{triples}]; rdf:rest ()]"
    )
