"""OWL 2 functional syntax, against triples derived from "OWL 2 Mapping to RDF Graphs"."""

import re

import pytest

from support.documents import collect_notices, load, load_error, read
from support.owl import mapping_cases
from support.owl.mapping_cases import ENTITIES, EX, assert_triples


def from_shorthand(text):
    text = re.sub(r"FacetRestriction\[facet='(\w)'\]\((.*?)\)", r"@\1 \2", text)
    text = re.sub(r"\[cardinality='(\d)'\]\(", r"(\1 ", text)
    text = re.sub(r"\[IRI='(\w)'\]\(", r"(@\1 ", text)
    text = re.sub(
        r"(Declaration\((?:Annotation\(.*?\) )*)(\w)\)",
        lambda match: f"{match[1]}{ENTITIES[match[2]]}({match[2]}))",
        text,
    )
    text = text.replace("HasKey(C p d)", "HasKey(C (p) (d))")
    text = re.sub(r"\bv\b", "Variable(v)", text)
    text = re.sub(r"@(\w)|(?<=[( ])([A-Za-z]\d?)\b", r":\1\2", text)
    return text.replace("'", '"').replace("_", "_:")


def ontology(axioms):
    return f"Prefix(:=<{EX}>)\nOntology(:o\n{axioms}\n)"


AXIOMS = {
    **{from_shorthand(axiom): triples for axiom, triples in mapping_cases.AXIOMS.items()},
    "Import(:other)": "<o> :imports <other>",
    "HasKey(:C () (:d1 :d2))": "<C> :hasKey (<d1> <d2>)",
    "HasKey(:C (ObjectInverseOf(:p)) ())": "<C> :hasKey ([:inverseOf <p>])",
    "ClassAssertion(DataAllValuesFrom(:d DataOneOf()) :i)": (
        "<i> a [a :Restriction; :onProperty <d>; :allValuesFrom [a rdfs:Datatype; :oneOf ()]]"
    ),
    "DLSafeRule(Annotation(:n :a) Body() Head())": (
        "[] a swrl:Imp; swrl:body (); swrl:head (); <n> <a>"
    ),
    # Literals
    'Annotation(:n " 1"^^xsd:int)': "<o> <n> ' 1'^^xsd:int",
    'Annotation(:n "1" ^^ <x:t>)': "<o> <n> '1'^^<x:t>",
    'Annotation(:n "a"@en-GB)': "<o> <n> 'a'@en-GB",
    'Annotation(:n "a@b@en"^^rdf:PlainLiteral)': "<o> <n> 'a@b'@en",
    'Annotation(:n "a@"^^rdf:PlainLiteral)': "<o> <n> 'a'",
    'Annotation(:n "a"^^rdf:PlainLiteral)': "<o> <n> 'a'",
    r'Annotation(:n "\"#)\\ \n")': r"""<o> <n> '"#)\\ \\n'""",
    'Annotation(:n "a\r\nb")': r"<o> <n> 'a\r\nb'",
    # Names and white space
    f'SubClassOf # (one "\n\t( <{EX}C>owl:Thing ) #)': "<C> rdfs:subClassOf :Thing",
    r"SubClassOf(:a/b#c :d\(e\))": "<a/b#c> rdfs:subClassOf <d(e)>",
    ") Prefix( : = <x:> ) Ontology(Import(:a)": "[] a :Ontology; :imports <x:a>",
}


@pytest.mark.parametrize("axiom", AXIOMS)
def test_mapping(module_db, axiom):
    assert_triples(read(module_db, ontology(axiom)), f"<o> a :Ontology . {AXIOMS[axiom]}")


def test_header(module_db):
    assert_triples(read(module_db, "Ontology()"), "[] a :Ontology")
    versioned = read(module_db, "Ontology(<o> <o/1>)", base=EX)
    assert_triples(versioned, "<o> a :Ontology; :versionIRI <o/1>")


def test_prefixes_are_kept(db):
    load(db, "Prefix(pets:=<x:pets#>) Ontology(SubClassOf(pets:Cat pets:Pet))")
    assert db.execute("SELECT onto.subclasses('pets:Pet')").fetchall() == [("x:pets#Cat",)]


@pytest.mark.parametrize(
    ("axiom", "column", "message"),
    [
        ("SubClassOf(:C)", 14, "SubClassOf lacks an operand"),
        ("SubClassOf(:C :D :E)", 18, '":E" is not allowed here in SubClassOf'),
        ('SubClassOf(:é "a")', 15, "is not allowed here"),
        ("SubClassOf(:C ObjectUnionOf(:D e:E))", 32, 'prefix "e" is not declared'),
        ("SubClassOf(:C ObjectMinCardinality(-1 :p))", 36, "expected a whole number"),
        ("SubClassOf(:C ObjectSomeValuesFrom(:p <x:a b>))", 39, "contains a space"),
        ("SubClassOf(:C\u00a0 :D)", 12, "no-break space"),
        ("SubClassOf(:C <D>)", 15, "relative and has no base"),
        ("SubClassOf(:C <x:D)", 15, "IRI is not closed"),
        ("SubClassOf(:C IRI())", 15, 'found "IRI"'),
        ("EquivalentClasses(:C :D) :E)", 26, 'expected an axiom, found ":E"'),
        ("Not(SubClassOf(:C :D))", 1, 'expected an axiom, found "Not"'),
        ("Declaration(:C)", 13, "is not allowed here in Declaration"),
        ("HasKey(:C :p)", 11, 'expected "("'),
        ("Annotation(:n :late)", 1, "expected an axiom"),
        ('DataPropertyAssertion(:d :i "a"@)', 32, "language tag is empty"),
        ('DataPropertyAssertion(:d :i "a"@1)', 32, "is ill-formed"),
    ],
)
def test_faulty_axiom_goes_whole(module_db, axiom, column, message):
    document = ontology(f"Declaration(Class(:C1))\n{axiom}\nDeclaration(Class(:C2))")
    error = load_error(module_db, document).message_primary
    assert error.startswith(f"invalid OWL functional syntax at line 4, column {column}: ")
    assert message in error
    notices = collect_notices(module_db)
    quads = read(module_db, document, on_error="skip")
    assert_triples(quads, "<o> a :Ontology . <C1> a :Class . <C2> a :Class")
    assert message in notices[0][2]


@pytest.mark.parametrize(
    ("document", "triples"),
    [
        (ontology("SubClassOf(:A ObjectUnionOf(:B :C)\nImport(:i)"), "; :imports <i>"),
        (ontology(")\nImport(:i)"), "; :imports <i>"),
        (ontology("Import(:i)")[:-1], "; :imports <i>"),
        (ontology('Import(:i) Annotation(:n "cut'), "; :imports <i>"),
        (ontology(") Prefix(:=x) Import(:i)"), ""),
    ],
)
def test_damaged_structure(module_db, document, triples):
    assert load_error(module_db, document).sqlstate == "22P02"
    assert_triples(read(module_db, document, on_error="skip"), f"<o> a :Ontology {triples}")


def test_keep(module_db):
    quads = read(module_db, ontology("SubClassOf(:A <x:a b>) SubClassOf(:A)"), on_error="keep")
    assert {quad[2].value for quad in quads if quad[0].value == EX + "A"} == {"x:a b"}


def test_place_beyond_the_first_buffer(module_db):
    document = ontology("Declaration(Class(:C))\r\n" * 20_000 + "  Nonsense()")
    assert "line 20003, column 3" in load_error(module_db, document).message_primary


def test_every_truncation_is_refused(module_db):
    document = ontology('Annotation(:n "a\\""^^<x:t>) HasKey(:C (:p) ())')
    for length in range(document.index("\n") + 2, len(document)):
        assert load_error(module_db, document[:length]).sqlstate == "22P02"
