"""OBO, against triples derived from "OBO Flat File Format 1.4 Syntax and Semantics"."""

import gzip

import psycopg
import pytest

from support.documents import collect_notices, load, load_error, read
from support.isomorphism import assert_isomorphic
from support.owl.mapping_cases import PREFIXES, reified
from support.rdf import RDF, parse_graph

OBO = "http://purl.obolibrary.org/obo/"
OIO = "http://www.geneontology.org/formats/oboInOwl#"
RELATIONS = """
[Typedef]
id: part_of
xref: OBO_REL:part_of
xref: BFO:0000050

[Typedef]
id: note
is_metadata_tag: true

[Typedef]
id: homolog
is_class_level: true
"""
SAMPLE = f"""! A comment
format-version: 1.4
ontology: o

[Term]
id: X:1 ! one
name: café
def: "two \\
lines" [A:1] {{source="me"}}
relationship: part_of X:2 ! two
{RELATIONS}"""


def stanza(kind, clauses):
    return f"ontology: o\n\n[{kind}]\nid: X:1\n{clauses}\n{RELATIONS}"


def graph(turtle):
    return parse_graph(f"{PREFIXES} @prefix o: <{OIO}> . {turtle} .".encode(), "turtle", OBO)


def is_boilerplate(subject, predicate, value, _):
    """Declarations, and the labels of the vocabulary."""
    if predicate.value == RDF + "type" and subject.kind == "iri":
        return value.value.endswith(("#Class", "#ObjectProperty", "#AnnotationProperty"))
    return subject.value.startswith((OIO, OBO + "IAO_"))


def assert_adds(connection, plain, document, turtle, **options):
    """What the document says beyond the plain one."""
    quads = read(connection, document, **options) - read(connection, plain)
    said = [quad[:3] for quad in quads if not is_boilerplate(*quad)]
    assert_isomorphic(said, graph(turtle) if turtle else [])


def annotated(predicate, value, annotations):
    return f"{reified('Axiom', '<X_1>', predicate, value)}; {annotations}"


def part_of(constraint):
    return f"[a :Restriction; :onProperty <BFO_0000050>; {constraint}]"


def counted(predicate, number):
    return part_of(f":{predicate} '{number}'^^xsd:nonNegativeInteger; :onClass <X_2>")


def both(*operands):
    return f"[a :Class; :intersectionOf ({' '.join(operands)})]"


SOME, ONLY = part_of(":someValuesFrom <X_2>"), part_of(":allValuesFrom <X_2>")
NONE = part_of(":allValuesFrom [a :Class; :complementOf <X_2>]")
RELATIONSHIPS = {
    "": SOME,
    '{cardinality="2"}': counted("qualifiedCardinality", 2),
    "{cardinality=0}": NONE,
    '{maxCardinality="0"}': NONE,
    '{minCardinality="1"}': counted("minQualifiedCardinality", 1),
    '{minCardinality="1", maxCardinality="3"}': both(
        counted("minQualifiedCardinality", 1), counted("maxQualifiedCardinality", 3)
    ),
    '{all_only="true"}': ONLY,
    '{all_some="true", all_only="true"}': both(SOME, ONLY),
}
IDS = {
    "GO:0008150": "GO_0008150",
    "plain": "o#plain",
    "X:a_b": "X_#a_b",
    "X:a:b/c": "X_a%3Ab%2Fc",
    "https://ex.org/a#b": "https://ex.org/a#b",
    "http://ex.org/#!/a": "http://ex.org/#!/a",
    "X:2!comment": "X_2",
    "urn:x:y": "urn:x:y",
    "owl:Thing": "http://www.w3.org/2002/07/owl#Thing",
}
NAMES = {
    "a  b \t": "a  b",
    "a ! comment \\": "a",
    r"a\! \{b\} \"c\"\W\\": 'a! {b} "c" \\\\',
    r"a\nb\tc": r"a\nb\tc",
    "a \\\nb": "a b",
    "Wow! 2-{[(x)]y}z {b}": "Wow! 2-{[(x)]y}z {b}",
    '5" [disk]': '5" [disk]',
}
TERMS = {
    **{f"is_a: {id} ! c": f"<X_1> rdfs:subClassOf <{iri}>" for id, iri in IDS.items()},
    **{f"name: {k}": f"<X_1> rdfs:label '{v}'" for k, v in NAMES.items()},
    **{
        f"relationship: part_of X:2 {k}": f"<X_1> rdfs:subClassOf {v}"
        for k, v in RELATIONSHIPS.items()
    },
    "relationship: note X:2": "<X_1> <o#note> <X_2>",
    "relationship: homolog X:2": (
        "<X_1> rdfs:subClassOf [a :Restriction; :onProperty <o#homolog>; :hasValue <X_2>]"
    ),
    'is_a: X:3 {gci_relation="part_of", gci_filler="X:2"}': (
        f"{both('<X_1>', SOME)} rdfs:subClassOf <X_3>"
    ),
    'is_a: X:2 {is_inferred="true", comment="a", Y:1="b"} ! two': annotated(
        "rdfs:subClassOf", "<X_2>", "o:is_inferred 'true'; rdfs:comment 'a'; <Y_1> 'b'"
    ),
    "intersection_of: X:3\nintersection_of: part_of X:2": (
        f"<X_1> :equivalentClass {both('<X_3>', SOME)}"
    ),
    "union_of: X:2\nunion_of: X:3": "<X_1> :equivalentClass [a :Class; :unionOf (<X_2> <X_3>)]",
    "equivalent_to: X:2\ndisjoint_from: X:3": "<X_1> :equivalentClass <X_2>; :disjointWith <X_3>",
    'def: "a ! {b}" []': "<X_1> <IAO_0000115> 'a ! {b}'",
    r'def: "a" [A:1,B:2, http://x/a,b, C:a\,\]b ]': annotated(
        "<IAO_0000115>", "'a'", "o:hasDbXref 'A:1', 'B:2', 'http://x/a,b', 'C:a,]b'"
    ),
    'def: "a" [A:1 "b, ]"]': (
        "<X_1> <IAO_0000115> 'a' . _:x a :Axiom; :annotatedSource <X_1>; "
        ":annotatedProperty <IAO_0000115>; :annotatedTarget 'a' . "
        + reified("Annotation", "_:x", "o:hasDbXref", "'A:1'")
        + "; rdfs:label 'b, ]'"
    ),
    'synonym: "a" []\nsynonym: "b" BROAD\nnarrow_synonym: "c" []\nsynonym: "d" exact[]': (
        "<X_1> o:hasRelatedSynonym 'a'; o:hasBroadSynonym 'b'; o:hasNarrowSynonym 'c'; "
        "o:hasExactSynonym 'd'"
    ),
    'synonym: "a" EXACT short [A:1]': annotated(
        "o:hasExactSynonym", "'a'", "o:hasSynonymType <o#short>; o:hasDbXref 'A:1'"
    ),
    "xref: A:b c\nxref_analog: B:1": "<X_1> o:hasDbXref 'A:b c', 'B:1'",
    'xref: A:1 "a" {source="b"}': annotated("o:hasDbXref", "'A:1'", "rdfs:label 'a'; o:source 'b'"),
    'comment: a {b} {source="c"}': annotated("rdfs:comment", "'a {b}'", "o:source 'c'"),
    "alt_id: X:2": "<X_1> o:hasAlternativeId 'X:2' . <X_2> :deprecated true; <IAO_0100001> <X_1>; "
    "<IAO_0000231> <IAO_0000227>",
    "is_obsolete: true\nreplaced_by: X:2\nconsider: X:3\nsubset: a slim": (
        "<X_1> :deprecated true; <IAO_0100001> <X_2>; o:consider <X_3>; o:inSubset <o#a%20slim>"
    ),
    'property_value: part_of X:2\nproperty_value: Y:1 "1" xsd:int\nproperty_value: seeAlso "a"': (
        "<X_1> <BFO_0000050> <X_2>; <Y_1> '1'^^xsd:int; rdfs:seeAlso 'a'"
    ),
    "  namespace : n\n\n! c\ncreated_by:A B\nodd-tag: b\ndomain: X:2": (
        "<X_1> o:hasOBONamespace 'n'; o:created_by 'A B'; o:odd-tag 'b'; o:domain 'X:2'"
    ),
}
CHARACTERISTICS = "transitive symmetric asymmetric reflexive functional inverse_functional"
TYPEDEFS = {
    **{
        f"is_{name}: true": f"<X_1> a :{name.title().replace('_', '')}Property"
        for name in CHARACTERISTICS.split()
    },
    "is_transitive: false\nis_anti_symmetric: true": (
        "<X_1> o:is_transitive false; <IAO_0000427> true"
    ),
    "is_a: part_of\ninverse_of: X:2\ndisjoint_from: X:3\nequivalent_to: X:4": (
        "<X_1> rdfs:subPropertyOf <BFO_0000050>; :inverseOf <X_2>; :propertyDisjointWith <X_3>; "
        ":equivalentProperty <X_4>"
    ),
    "domain: X:2\nrange: X:3": "<X_1> rdfs:domain <X_2>; rdfs:range <X_3>",
    "transitive_over: part_of": "<X_1> :propertyChainAxiom (<X_1> <BFO_0000050>)",
    "holds_over_chain: X:2 X:3 X:4": "<X_1> :propertyChainAxiom (<X_2> <X_3> <X_4>)",
    "equivalent_to_chain: X:2 X:3": annotated(
        ":propertyChainAxiom", "_:c", "<IAO_isReversiblePropertyChain> 'true'"
    )
    + ". _:c rdf:first <X_2>; rdf:rest (<X_3>)",
    "intersection_of: X:2": "<X_1> rdfs:subPropertyOf <X_2>; o:intersection_of 'X:2'",
    "union_of: X:2": "<X_2> rdfs:subPropertyOf <X_1> . <X_1> o:union_of 'X:2'",
    "relationship: note part_of\nreplaced_by: part_of": (
        "<X_1> <o#note> <BFO_0000050>; <IAO_0100001> <BFO_0000050>"
    ),
    "xref: RO:1": "<X_1> o:hasDbXref 'RO:1'",
    "is_metadata_tag: true\nis_a: note\nrange: xsd:string\nis_transitive: true": (
        "<X_1> o:is_metadata_tag true; rdfs:subPropertyOf <o#note>; rdfs:range xsd:string; "
        "o:is_transitive true"
    ),
}
HEADERS = {
    "format-version: 1.2\ndate: 01:02:2020 13:45\nremark: a": (
        "<o.owl> o:hasOBOFormatVersion '1.2'; o:date '01:02:2020 13:45'; rdfs:comment 'a'"
    ),
    "data-version: releases/1 b": "<o.owl> :versionIRI <o/releases/1%20b/o.owl>",
    "data-version: o/1/o-base.owl": "<o.owl> :versionIRI <o/1/o-base.owl>",
    "import: go\nimport: http://ex.org/a.obo": "<o.owl> :imports <go.owl>, <http://ex.org/a.obo>",
    'subsetdef: slim "a"': "<o#slim> rdfs:subPropertyOf o:SubsetProperty; rdfs:comment 'a'",
    'synonymtypedef: t "a" BROAD\n[Term]\nid: X:1\nsynonym: "b" t []': (
        "<o#t> rdfs:subPropertyOf o:SynonymTypeProperty; rdfs:label 'a'; "
        "o:hasScope o:hasBroadSynonym . <X_1> o:id 'X:1' . "
        + annotated("o:hasBroadSynonym", "'b'", "o:hasSynonymType <o#t>")
    ),
    'property_value: e:p e:a_b/c\nidspace: e http://ex.org/ "a"': (
        "<o.owl> <http://ex.org/p> <http://ex.org/a_b/c>"
    ),
    "default-namespace: d\n[Term]\nid: X:1\n[Term]\nnamespace: n\nid: X:2": (
        "<o.owl> o:default-namespace 'd' . <X_1> o:id 'X:1'; o:hasOBONamespace 'd' . "
        "<X_2> o:id 'X:2'; o:hasOBONamespace 'n'"
    ),
    "treat-xrefs-as-is_a: CL": "<o.owl> o:treat-xrefs-as-is_a 'CL'",
    r"owl-axioms: Prefix(:=<x:>)\n\nOntology(\nAnnotation(:n \"a\")\nSubClassOf(:A :B)\n)": (
        "<o.owl> <x:n> 'a' . <x:A> rdfs:subClassOf <x:B>"
    ),
    "owl-axioms: Annotation(dc:title oboInOwl:x) SubClassOf(:A\nowl-axioms: :B)": (
        "<A> rdfs:subClassOf <B> . <o.owl> <http://purl.org/dc/elements/1.1/title> o:x"
    ),
}


@pytest.mark.parametrize("clauses", TERMS)
def test_term(module_db, clauses):
    assert_adds(module_db, stanza("Term", ""), stanza("Term", clauses), TERMS[clauses])


@pytest.mark.parametrize("clauses", TYPEDEFS)
def test_typedef(module_db, clauses):
    assert_adds(module_db, stanza("Typedef", ""), stanza("Typedef", clauses), TYPEDEFS[clauses])


@pytest.mark.parametrize("header", HEADERS)
def test_header(module_db, header):
    assert_adds(module_db, "ontology: o", f"ontology: o\n{header}", HEADERS[header])


def test_instance(module_db):
    clauses = 'instance_of: X:2\nrelationship: part_of X:3\nproperty_value: age "3" xsd:int'
    turtle = "<X_1> a <X_2>; <BFO_0000050> <X_3>; <o#age> '3'^^xsd:int"
    assert_adds(module_db, stanza("Instance", ""), stanza("Instance", clauses), turtle)


def test_whole_document(module_db):
    document = """[Term]\nid: a\nrelationship: r X:2\nproperty_value: X:3 X:4\n[Instance]\nid: X:5
        [Typedef]\nid: s\nxref: X:6\n[Typedef]\nid: X:7\nis_metadata_tag: true"""
    expected = """[] a :Ontology .
        <TEMP#a> a :Class; o:id 'a'; <X_3> <X_4>;
            rdfs:subClassOf [a :Restriction; :onProperty <TEMP#r>; :someValuesFrom <X_2>] .
        <TEMP#r> a :ObjectProperty . <X_2> a :Class . <X_3> a :AnnotationProperty .
        <X_5> a :NamedIndividual; o:id 'X:5' .
        <X_6> a :ObjectProperty; o:id 's'; o:shorthand 's'; o:hasDbXref 'X:6' .
        <X_7> a :AnnotationProperty; o:id 'X:7'; o:is_metadata_tag true .
        o:id a :AnnotationProperty; rdfs:label 'id' . o:is_metadata_tag a :AnnotationProperty .
        o:shorthand a :AnnotationProperty; rdfs:label 'shorthand' .
        o:hasDbXref a :AnnotationProperty; rdfs:label 'database_cross_reference'"""
    assert_isomorphic([quad[:3] for quad in read(module_db, document)], graph(expected))


@pytest.mark.parametrize(
    ("xrefs", "expected"),
    [("X:1 Y:2", OBO + "X_1"), ("X:1 e:2 Y:3", "x:2"), ("e:1 RO:2 e:3", OBO + "RO_2")],
)
def test_which_xref_names_a_relation(module_db, xrefs, expected):
    document = "\nxref: ".join(["idspace: e x:\n[Typedef]\nid: r", *xrefs.split()])
    [relation] = [s for s, p, _, _ in read(module_db, document) if p.value == OIO + "shorthand"]
    assert relation.value == expected


def test_prefixes_are_kept(db):
    load(db, "ontology: o\nidspace: e http://ex.org/")
    prefixes = dict(db.execute("TABLE onto.prefixes"))
    assert [prefixes[name] for name in ("e", "obo", "oboInOwl")] == ["http://ex.org/", OBO, OIO]


def test_turtle_that_quotes_obo(module_db):
    (quad,) = read(module_db, '_:a <x:p> """\n[Term]\nid: X:1""" .')
    assert quad[2].value == "\n[Term]\nid: X:1"


def test_import_of_a_file(module_db):
    document = "ontology: o\nimport: ../b.obo"
    turtle = "<o.owl> :imports <file:///a/b.obo>"
    assert_adds(module_db, "ontology: o", document, turtle, base="file:///a/o/o.obo")


@pytest.mark.parametrize(
    "content",
    [
        SAMPLE.replace("\n", "\r\n").encode("utf-8-sig"),
        SAMPLE.replace("\n", "\r").rstrip().encode(),
        gzip.compress(SAMPLE.encode("utf-16"), mtime=0),
    ],
    ids=["crlf", "cr", "gzip-utf16"],
)
def test_same_triples_however_saved(module_db, content):
    assert_isomorphic(read(module_db, content), read(module_db, SAMPLE, format="obo"))


@pytest.mark.parametrize(
    ("clauses", "column", "message"),
    [
        ("no tag here", 1, "expected a tag and a colon"),
        ('def: "é', 6, "string is not closed"),
        ('def: "é "b" c" []', 10, "expected the end of the line"),
        ('def: "a" [A:1', 10, "list of xrefs is not closed"),
        ("is_a: X:2\u00a0! two", 7, "no-break space"),
        ("\ufeffremark: a", 1, "expected a tag"),
        ("is_a: X:2 X:3", 11, "expected the end of the line"),
        ("is_a: X:2 {a}", 13, "expected a qualifier"),
        ("is_a: http://a/%", 7, "ill-formed"),
        ("relationship: part_of", 22, "relationship lacks a value"),
        ('relationship: part_of X:2 {cardinality="x"}', 41, "not a whole number"),
        ('is_a: X:2 {gci_relation="part_of"}', 1, "must come together"),
        ("is_obsolete: yes", 1, "neither true nor false"),
        ("synonym: a b", 1, "not in quotes"),
        ('synonym: "a" WIDE t []', 1, "scope of synonym"),
        ("ontology: p", 1, "belongs in the header"),
        ("intersection_of: a b c\nintersection_of: X:2\nintersection_of: X:3", 22, "end of the"),
        ("id: X:2\nname: two", 1, "[Term] is missing"),
        ("[Term\nid: X:2\nname: two", 1, "expected a tag"),
        ("[Term]\nname: two", 1, "stanza has no id"),
        ("[Other]\nid: X:2", 1, 'unknown type of stanza "Other"'),
    ],
)
def test_fault(module_db, clauses, column, message):
    document = stanza("Term", f"name: one\n{clauses}")
    error = load_error(module_db, document).message_primary
    assert error.startswith(f"invalid OBO at line 6, column {column}: ")
    assert message in error
    notices = collect_notices(module_db)
    assert_adds(module_db, stanza("Term", "name: one"), document, "", on_error="skip")
    assert message in notices[0][2]


def test_keep(module_db):
    quads = read(module_db, stanza("Term", "is_a: http://a/%\nis_a:"), on_error="keep")
    assert [quad[2].value for quad in quads if "subClassOf" in quad[1].value] == ["http://a/%"]


def test_legacy_encoding(module_db):
    error = load_error(module_db, SAMPLE.encode("cp1252"))
    assert error.sqlstate == "22021"
    assert "line 7, column 10" in error.message_primary


def test_fault_among_owl_axioms(module_db):
    error = load_error(module_db, "ontology: o\n\nowl-axioms: Ontology(\\nSubClassOf(<x:A>))")
    assert "line 3, column 1: SubClassOf lacks an operand" in error.message_primary


def test_many_faults_in_one_place(db):
    """The timeout is for a reader that counts through the header again for each."""
    document = f"ontology: o\n! {'a' * 4_000_000}\nowl-axioms: {'x ' * 200_000}"
    notices = collect_notices(db)
    db.execute("SET statement_timeout = '30s'")
    assert load(db, document, on_error="skip") == 1
    assert notices[0][2] == 'At line 3, column 1: expected an axiom, found "x".'


def test_an_owl_axiom_is_not_loaded_in_part(module_db):
    lines = [b"DisjointClasses(:A :B", b":caf\xe9", b")", b"SubClassOf(:A :C)"]
    document = b"\nowl-axioms: ".join([b"ontology: o", *lines])
    assert_adds(module_db, "ontology: o", document, "<A> rdfs:subClassOf <C>", on_error="skip")


def test_stanzas_wait_for_their_typedefs_on_disk(db):
    terms = "".join(f"[Term]\r\nid: X:{i}\r\nrelationship: part_of X:0\r\n" for i in range(5000))
    db.execute("SET work_mem = '64kB'")
    faulty = f"{terms}relationship: part_of http://a/%\n{RELATIONS}"
    assert "line 15001, column 23" in load_error(db, faulty).message_primary
    load(db, terms + RELATIONS)
    count = "SELECT count(*) FROM onto.subclasses('BFO:0000050 some X:0')"
    assert db.execute(count).fetchone() == (5000,)


@pytest.mark.parametrize("name", ["obo", "functional"])
def test_is_no_format_for_export(module_db, name):
    with pytest.raises(psycopg.errors.InvalidParameterValue, match="cannot export in the format"):
        module_db.execute("SELECT onto.export(%s)", [name])
