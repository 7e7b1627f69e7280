"""Errors of a load name the real cause, and their hints help."""

import psycopg
import pytest

from support.documents import collect_notices, load_error, read
from support.rdf import RDF

PREFIX = "@prefix : <x:> .\n"
XML = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:x="x:" {{}}>{{}}</rdf:RDF>'
ITS = 'xmlns:its="http://www.w3.org/2005/11/its"'


@pytest.mark.parametrize("base", [None, "http://ex.org/"])
@pytest.mark.parametrize(
    "node",
    [
        '<v:Book rdf:about="x:s"/>',
        '<rdf:Description rdf:about="x:s"><v:p>1</v:p></rdf:Description>',
        '<rdf:Description rdf:about="x:s" v:p="1"/>',
    ],
)
def test_relative_namespace(module_db, node, base):
    document = XML.format('xmlns:v="/vocab#"', node)
    error = load_error(module_db, document, base=base)
    assert 'namespace "/vocab#"' in error.message_primary
    assert "base" not in error.message_primary + error.message_hint
    assert len(read(module_db, document, base=base, on_error="keep")) == 1
    assert read(module_db, document, base=base, on_error="skip") == set()


@pytest.mark.parametrize(
    ("document", "named"),
    [
        (PREFIX + ":s :p :o .", "ntriples"),
        ("PREFIX : <x:>\n:s :p :o .", "nquads"),
        ("<x:s> <x:p> <x:o> <x:g> .", "ntriples"),
        ("<x:s> <x:p> <x:o> <x:g> .", "turtle"),
        ("<x:g> { <x:s> <x:p> <x:o> }", "turtle"),
    ],
)
def test_hint_for_the_wrong_format(module_db, document, named):
    assert "Leave out the format" in load_error(module_db, document, format=named).message_hint
    assert len(read(module_db, document)) == 1


def assert_names(error, dialect):
    assert dialect in error.message_primary
    assert "at line" in error.message_primary
    assert "accepted formats are Turtle" in error.message_hint


@pytest.mark.parametrize("named", [None, "turtle", "trig"])
@pytest.mark.parametrize(
    ("text", "dialect"),
    [
        ("<< :s :p :o >> :q 1 .", "RDF-star"),
        (":s :p <<:a :b :c>> .", "RDF-star"),
        (":s :p <<( :a :b :c )>> .", "RDF 1.2"),
        (":s :p :o {| :q 1 |} .", "RDF-star"),
        (':s :p "o"{|:q 1|}.', "RDF-star"),
        (":s :p :o ~ :r .", "RDF 1.2"),
        (":s :p :o~:r .", "RDF 1.2"),
        (":s :p :o ~ .", "RDF 1.2"),
        ('VERSION "1.2"', "RDF 1.2"),
        ("version '1.2'", "RDF 1.2"),
        ('@version "1.2" .', "RDF 1.2"),
        (':s :p "a"@ar--rtl .', "RDF 1.2"),
        ("{ ?x :b :c } => { ?x :d 1 } .", "N3"),
        ("{ :a :b :c }=>{ :a :d 1 }.", "N3"),
        ("{ :a :b :c } <= { :a :d 1 } .", "N3"),
        ("{ :a :b :c } :implies { :a :d 1 } .", "N3"),
        ('{ :a :b :c } :note "n"@en .', "N3"),
        (":a :says { :b :c :d } .", "N3"),
        (":a :p ( { :b :c :d } 1 ) .", "N3"),
        (":a => :b .", "N3"),
        (":a <= :b .", "N3"),
        (":a = :b .", "N3"),
        ("?x :p :o .", "N3"),
        ("@forAll :x .", "N3"),
        ("@forSome :x .", "N3"),
        ("@keywords a, is, of .", "N3"),
        # Plain mistakes.
        (":a :p :page?id=1 .", None),
        (":a :p :Yahoo! .", None),
        (":a :p :a~b .", None),
        (':a :p "it" is "so" .', None),
        (':a :p "1"^:t .', None),
        (":a :p :b\n:g { :a :p :b }", None),
    ],
)
def test_dialect_of_turtle(module_db, text, dialect, named):
    error = load_error(module_db, PREFIX + text, format=named)
    if dialect is None:
        assert error.message_primary.startswith("invalid ")
    else:
        assert_names(error, dialect)


@pytest.mark.parametrize("named", [None, "ntriples", "nquads"])
@pytest.mark.parametrize(
    "line",
    [
        "<< <x:s> <x:p> <x:o> >> <x:q> <x:r> .",
        "<x:s> <x:p> <<( <x:a> <x:b> <x:c> )>> .",
        '<x:s> <x:p> "a"@en--ltr .',
        'VERSION "1.2"',
    ],
)
def test_dialect_of_lines(module_db, line, named):
    assert_names(load_error(module_db, line, format=named), "RDF 1.2")
    notices = collect_notices(module_db)
    document = line + "\n<x:s> <x:p> <x:o> ."
    assert len(read(module_db, document, format=named, on_error="skip")) == 1
    assert "RDF 1.2" in notices[0][2]


@pytest.mark.parametrize(
    "element",
    [
        '<x:p rdf:parseType="Triple"><x:C rdf:about="x:o"/></x:p>',
        '<x:p rdf:annotation="x:r">a</x:p>',
        '<x:p rdf:annotationNodeID="r" rdf:resource="x:o"/>',
        '<x:p rdf:annotation="x:r" rdf:datatype="x:t">a</x:p>',
        '<x:p xml:lang="ar" its:dir="rtl">a</x:p>',
    ],
)
def test_dialect_of_rdfxml(module_db, element):
    document = XML.format(ITS, f'<x:C rdf:about="x:s">{element}</x:C>')
    assert_names(load_error(module_db, document), "RDF 1.2")


@pytest.mark.parametrize(
    "after", [":g { :s :p 1 }", ":s :p .5 .", "a:s :p 1 .", "has:s :p 1 .", "<=s> :p 1 ."]
)
def test_default_graph_block_is_no_formula(module_db, after):
    document = f"{PREFIX}PREFIX a: <a:> PREFIX has: <h:> {{ :s :p :o }} {after}"
    assert len(read(module_db, document, base="x:/")) == 2


def test_sparql_load_has_no_arguments(module_db, server_file):
    path = server_file("a.nt", "<x:s> <x:p> <o> .")
    with pytest.raises(psycopg.errors.InvalidTextRepresentation, match="is relative") as caught:
        module_db.execute("SELECT onto.update(%s)", [f"LOAD <file://{path}>"])
    assert "onto.load_file()" in caught.value.diag.message_hint
