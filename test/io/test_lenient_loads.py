"""A lenient load may lose triples, but stores none that the document does not state."""

import pytest

from support.documents import collect_notices, load_error, read
from support.isomorphism import assert_isomorphic
from support.rdf import RDF, parse_nquads

pytestmark = pytest.mark.parametrize("on_error", ["skip", "keep"])

OWL = "http://www.w3.org/2002/07/owl#"
PREFIX = "@prefix : <x:> .\n"
XML = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:x="x:" xmlns:h="h:">{{}}</rdf:RDF>'
BEFORE, AFTER = "<x:s> <x:before> _:kept .\n", '<x:s> <x:after> "1" .\n'


def check(db, document, on_error, stated, **options):
    load_error(db, document, **options)
    notices = collect_notices(db)
    assert_isomorphic(read(db, document, on_error=on_error, **options), parse_nquads(stated))
    assert any(message.startswith("skipped") for _, message, _ in notices)


@pytest.mark.parametrize(
    ("element", "stated"),
    [
        ('<x:p lang="en">Atlas</x:p>', ""),
        ('<x:p lang="en"/>', ""),
        ('<x:p x:note="n">Atlas</x:p>', ""),
        ('<x:p rdf:bagID="b">Atlas</x:p>', ""),
        ('<x:p rdf:about="x:o" x:q="1"/>', ""),
        ('<x:p rdf:resource="x:o" rdf:nodeID="o" x:q="1"/>', ""),
        ('<x:p rdf:resource="x:o" lang="en"/>', "<x:s> <x:p> <x:o> ."),
        ('<x:p lang="en"><rdf:Description rdf:about="x:o" x:q="1"/></x:p>', '<x:o> <x:q> "1" .'),
        ("<x:p>some <h:b>bold</h:b></x:p>", ""),
        ("<x:p><h:br/> and text</x:p>", ""),
        ("<x:p><h:ul><h:li>one</h:li></h:ul> and text</x:p>", ""),
        ("<x:p><h:br/><h:br/></x:p>", ""),
        ("<x:p><br/></x:p>", ""),
        ("<x:p><x:street>Main</x:street></x:p>", ""),
        ('<x:p><x:q rdf:resource="x:o"/></x:p>', ""),
        ('<x:p><x:q><rdf:Description rdf:about="x:o"/></x:q></x:p>', ""),
        ('<x:p><x:C id="c"/></x:p>', ""),
        ('<x:p rdf:parseType="Collection">a b</x:p>', ""),
        ('<x:p rdf:parseType="Resource">text</x:p>', ""),
        ('<x:p rdf:annotation="x:r">Atlas</x:p>', ""),
        ('<x:p rdf:annotationNodeID="r"/>', ""),
        ('<x:p rdf:parseType="Triple"><x:C rdf:about="x:o"/></x:p>', ""),
        (
            '<x:p><rdf:Description lang="en" x:q="1"/></x:p>',
            '<x:s> <x:p> _:b .\n_:b <x:q> "1" .',
        ),
    ],
)
def test_rdfxml_property(module_db, on_error, element, stated):
    inside = f'<x:before rdf:parseType="Resource"/>{element}<x:after>1</x:after>'
    document = XML.format(f'<rdf:Description rdf:about="x:s">{inside}</rdf:Description>')
    check(module_db, document, on_error, BEFORE + AFTER + stated)


@pytest.mark.parametrize(
    ("element", "stated"),
    [
        ("<x:title>Atlas</x:title>", ""),
        ('<rdf:Description rdf:aboutEach="x:bag"><x:p>1</x:p></rdf:Description>', ""),
        ('<x:wrapper><rdf:Description rdf:about="x:o"/></x:wrapper>', ""),
        (
            '<x:C><x:p>1</x:p><x:q lang="en">2</x:q></x:C>',
            f'_:c <{RDF}type> <x:C> .\n_:c <x:p> "1" .',
        ),
    ],
)
def test_rdfxml_node(module_db, on_error, element, stated):
    neighbour = '<rdf:Description x:q="1"/>'
    neighbours = '_:first <x:q> "1" .\n_:last <x:q> "1" .\n'
    check(module_db, XML.format(neighbour + element + neighbour), on_error, neighbours + stated)


def test_large_blank_node_loads_whole(module_db, on_error):
    values = "".join(f"<x:p>{i:01000}</x:p>" for i in range(20_000))
    document = XML.format(f'<x:C>{values}<x:q lang="en">lost</x:q></x:C>')
    assert len(read(module_db, document, on_error=on_error)) == 20_001


@pytest.mark.parametrize(
    ("text", "stated"),
    [
        # A name means what the faulty directive says, not what an earlier one did.
        ("@prefix e: <x:old> . @prefix e: <x:new\\q> . e:s :p :o .", ""),
        ("@prefix e: <x:old> . @prefix e: <x:new>\n:s :p :o . e:s :p :o .", ""),
        ("@prefix e: <x:old> . @PREFIX e: <x:new> . e:s :p :o .", ""),
        ("@prefix e: <x:old> . @prefix e <x:new> . e:s :p :o .", ""),
        ('@prefix e: <x:old> . :s :p "a"\n@prefix e: <x:new> . e:s :p :o .', ""),
        ("PREFIX e: <x:old> :s :p :o\nPREFIX e: <x:new> e:s :p :o . e:t :p :o .", ""),
        ("PREFIX e: <x:old> :g { PREFIX e: <x:new> e:s :p :o }", ""),
        ("PREFIX e: <x:e> :s prefix:p e:o 1 . e:s :p :o .", "<x:es> <x:p> <x:o> ."),
        ('BASE <x:/b/> :s :p "the "base" of" . <s> :p :o .', "<x:/b/s> <x:p> <x:o> ."),
        # Triples go into their own graph, or into none.
        (":g { :h { :s :p :o } :s :p :inner . }", ""),
        ("<x:g {\n:s :p :o .\n:s :p :other .\n}", ""),
        ("GRAPH :g :s :p :o . :s :p :other . }", ""),
        (":g { :s :p :o {| :q 1 |} . :s :p :other }", "<x:s> <x:p> <x:other> <x:g> ."),
        (':g { :s :p "{ a:\n1 }" .\n:s :p :inner .\n}', ""),
        # Text that only looks like a block costs no more than its statement.
        (':s :p "On trees.\nGraph theory has them.', ""),
        ("<x:page/{id :p :o .", ""),
        # An IRI that is not closed is not one with a space in it.
        (":s :p <x:a , <x:b> .", ""),
        # What is quoted is not asserted.
        ("{ :s :p :o . } => { :s :q :o . } .", ""),
        ("{ :s :p :o } <= {\n:s :q :o .\n:s :r :o .\n} .", ""),
        ("{ :s :p :o } :implies { :s :q :o } .", ""),
        ("{ :s :p :o } a :Lie .", ""),
        ("{ :s :p :o } is :claim of :a .", ""),
        ("{\n<x:s> <x:p> <x:o> .\n} :source :rumour .", ""),
        (":a :says { :b :says { :s :p :o } . :s :q :o . } ; :p :o .", ""),
        ('<< :s :p "a > b. c" >> :q 1 .', ""),
        ('VERSION "1.2"', ""),
    ],
)
def test_turtle(module_db, on_error, text, stated):
    document = f'{PREFIX}:s :before [] .\n{text}\n:s :after "1" .'
    check(module_db, document, on_error, BEFORE + AFTER + stated)


def test_faulty_base(module_db, on_error):
    document = "@base <x:/old/> . @base <x:/new/>\n<x:a> <x:b> <x:c> .\n<s> <x:p> <x:o> ."
    kept = "<s> <x:p> <x:o> ." if on_error == "keep" else ""
    check(module_db, document, on_error, "<x:a> <x:b> <x:c> .\n" + kept)


def test_string_that_hides_the_end_of_a_graph(module_db, on_error):
    document = PREFIX + ':g { :s :p "open }\n:s :p :o . :s :q :o .\n:h { :s :p :o }'
    check(module_db, document, on_error, "<x:s> <x:p> <x:o> <x:h> .")


def test_unclosed_iri_in_a_quad(module_db, on_error):
    check(module_db, "<x:s <x:p> <x:o> <x:g> .\n" + AFTER, on_error, AFTER, format="nquads")


def test_quantifier_is_never_skipped(module_db, on_error):
    error = load_error(module_db, PREFIX + "@forAll :x . :x a :Mortal .", on_error=on_error)
    assert "N3" in error.message_primary
    assert "on_error" not in error.message_hint


def test_owlxml_faulty_prefix(module_db, on_error):
    document = f"""<Ontology xmlns="{OWL}" ontologyIRI="x:o">
        <Prefix name="e" IRI="x:old"/><Prefix name="e" iri="x:new"/>
        <Declaration><Class abbreviatedIRI="e:C"/></Declaration></Ontology>"""
    check(module_db, document, on_error, f"<x:o> <{RDF}type> <{OWL}Ontology> .")


def test_owlxml_annotation_goes_with_its_ontology(module_db, on_error):
    note = '<AnnotationProperty IRI="x:p"/><Literal>a</Literal>'
    document = f"""<Ontology xmlns="{OWL}" ontologyIRI="x:a b">
        <Annotation><Annotation>{note}</Annotation>{note}</Annotation></Ontology>"""
    assert len(read(module_db, document, on_error=on_error)) == (7 if on_error == "keep" else 0)
