"""OWL/XML, against triples derived from "OWL 2 Mapping to RDF Graphs"."""

import re

import pytest

from support.documents import collect_notices, load_error, read
from support.owl import mapping_cases
from support.owl.mapping_cases import ENTITIES, EX, OWL, assert_triples
from support.rdf import RDF, XSD


def to_xml(shorthand):
    parts, open_elements = [], []
    for token in re.findall(r"<.*>|\w+(?:\[.*?\])?\(|\)|'\w*'|[@_]?\w+", shorthand):
        if token.endswith("("):
            name, _, attribute = token[:-1].rstrip("]").partition("[")
            parts.append(f"<{name} {attribute}>")
            open_elements.append(name)
        elif token == ")":
            parts.append(f"</{open_elements.pop()}>")
        else:
            leaves = {
                "<": token,
                "'": f"<Literal>{token[1:-1]}</Literal>",
                "@": f"<IRI>{token[1:]}</IRI>",
                "_": f'<AnonymousIndividual nodeID="{token}"/>',
            }
            parts.append(leaves.get(token[0]) or f'<{ENTITIES[token[0]]} IRI="{token}"/>')
    return "".join(parts)


def ontology(shorthand):
    return f'<Ontology xmlns="{OWL}" xml:base="{EX}" ontologyIRI="o">{to_xml(shorthand)}</Ontology>'


AXIOMS = {
    **mapping_cases.AXIOMS,
    "<Import> other </Import>": "<o> :imports <other>",
    # Literals and names
    f"DataPropertyAssertion(d i <Literal datatypeIRI='{XSD}int'> 1</Literal>)": (
        "<i> <d> ' 1'^^xsd:int"
    ),
    f"DataPropertyAssertion(d i <Literal datatypeIRI='{RDF}PlainLiteral'>a</Literal>)": (
        "<i> <d> 'a'"
    ),
    "DataPropertyAssertion(d i <Literal xml:lang='en'>a</Literal>)": "<i> <d> 'a'@en",
    "Prefix[name='' IRI='x:']() AnnotationAssertion(AnnotationProperty[abbreviatedIRI=':n']() "
    "<AbbreviatedIRI>owl:Thing</AbbreviatedIRI> 'a')": ":Thing <x:n> 'a'",
}


@pytest.mark.parametrize("axiom", AXIOMS)
def test_mapping(module_db, axiom):
    assert_triples(read(module_db, ontology(axiom)), f"<o> a :Ontology . {AXIOMS[axiom]}")


def test_header(module_db):
    assert_triples(read(module_db, f'<Ontology xmlns="{OWL}"/>'), "[] a :Ontology")
    versioned = f'<Ontology xmlns="{OWL}" ontologyIRI="{EX}o" versionIRI="{EX}o/1"/>'
    assert_triples(read(module_db, versioned), "<o> a :Ontology; :versionIRI <o/1>")


@pytest.mark.parametrize(
    ("axiom", "message"),
    [
        ("SubClassOf(C)", "<SubClassOf> lacks an operand"),
        ("SubClassOf(C C1 C2)", "<Class> is not allowed here in <SubClassOf>"),
        ("SubClassOf(C ObjectSomeValuesFrom(C1 p))", "<Class> is not allowed here"),
        ("DLSafeRule(Head() Body())", "<Head> is not allowed here in <DLSafeRule>"),
        ("C", "<Class> is not allowed here in <Ontology>"),
        ("SuperClassOf(C C1)", "unknown element <SuperClassOf>"),
        ("Declaration(Class())", '<Class> has no attribute "IRI"'),
        ("Declaration(Class[abbreviatedIRI='e:C']())", 'prefix "e" is not declared'),
        ("SubClassOf(C ObjectMinCardinality[cardinality='-1'](p))", "not a whole number"),
        ("SubClassOf(C ObjectSomeValuesFrom(p Class[IRI='a b']()))", "contains a space"),
    ],
)
def test_faulty_axiom_goes_whole(module_db, axiom, message):
    document = ontology(f"Declaration(C1) {axiom} Declaration(C2)")
    assert message in load_error(module_db, document).message_primary
    notices = collect_notices(module_db)
    quads = read(module_db, document, on_error="skip")
    assert_triples(quads, "<o> a :Ontology . <C1> a :Class . <C2> a :Class")
    assert message in notices[0][2]


def test_primer(module_db, shared_data):
    quads = read(module_db, (shared_data / "owl" / "primer.owx").read_bytes())
    family = "http://example.com/owl/families/"
    assert (family + "John", family + "hasWife", family + "Mary") in {
        tuple(term.value for term in quad[:3]) for quad in quads
    }
