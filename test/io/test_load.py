"""onto.load and onto.load_file: arguments, syntax, errors and on_error."""

import gzip
import re
from pathlib import Path

import psycopg
import pytest

from support.documents import collect_notices, export, load, load_error, read
from support.isomorphism import assert_isomorphic
from support.rdf import RDF, iri, literal, parse_nquads, stored_quads

PREFIX = "@prefix : <x:> .\n"
XML = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:x="x:" xml:base="x:doc">\n{{}}\n</rdf:RDF>'
INTEGER = "<http://www.w3.org/2001/XMLSchema#integer>"


def test_untyped_literal_and_null(db):
    assert db.execute("SELECT onto.load('<x:s> <x:p> \"\\\\\" .')").fetchone() == (1,)
    assert db.execute("SELECT onto.load(NULL), onto.load_file(NULL)").fetchone() == (None, None)


def test_empty_document(db):
    notices = collect_notices(db)
    assert [load(db, ""), load(db, b""), load(db, "# nothing")] == [0, 0, 0]
    assert notices == [("NOTICE", "document holds no triples", None)] * 3


def test_graph_and_base(module_db):
    quads = read(module_db, "<s> <p> <../o> . <g> { <s> <p> <#o> }", graph="x:d", base="x:/a/b")
    assert quads == parse_nquads(
        "<x:/a/s> <x:/a/p> <x:/o> <x:d> .\n<x:/a/s> <x:/a/p> <x:/a/b#o> <x:/a/g> ."
    )


@pytest.mark.parametrize(
    ("graph", "stored"),
    [
        ("ex:g", "http://ex.org/g"),
        ("<ex:g>", "ex:g"),
        ("ex://host/g", "ex://host/g"),
        ("urn:g", "urn:g"),
    ],
)
def test_a_graph_may_have_a_prefixed_name(db, graph, stored):
    db.execute("INSERT INTO onto.prefixes VALUES ('ex', 'http://ex.org/')")
    load(db, "<x:s> <x:p> <x:o> .", graph=graph)
    lines = db.execute("SELECT onto.export('nquads', %s)", [graph]).fetchall()
    assert set(stored_quads(db)) == parse_nquads(f"<x:s> <x:p> <x:o> <{stored}> .")
    assert [line.split()[:3] for (line,) in lines] == [["<x:s>", "<x:p>", "<x:o>"]]


@pytest.mark.parametrize(
    "options", [{"graph": "g"}, {"graph": "x:a b"}, {"base": "here"}, {"on_error": "ignore"}]
)
def test_bad_argument(module_db, options):
    assert load_error(module_db, "", **options).sqlstate == "22023"


def test_base_of_a_file_is_its_url(db, server_file):
    path = Path(server_file("a b#.ttl.gz", gzip.compress(b"<> <x:p> <c> .")))
    db.execute("SELECT onto.load_file(%s)", [str(path)])
    folder = f"file://{path.parent}"
    assert stored_quads(db) == [
        (iri(folder + "/a%20b%23.ttl.gz"), iri("x:p"), iri(folder + "/c"), None)
    ]


def test_file_errors_and_privileges(db, server_file):
    path = Path(server_file("a.nt", b"<x:s> <x:p> <x:o> ."))
    call = "SELECT onto.load_file(%s)"
    with pytest.raises(psycopg.errors.UndefinedFile):
        db.execute(call, [f"{path}.absent"])
    with pytest.raises(psycopg.errors.WrongObjectType):
        db.execute(call, [str(path.parent)])
    db.execute("SET ROLE onto_writer")
    with pytest.raises(psycopg.errors.InsufficientPrivilege, match="pg_read_server_files"):
        db.execute(call, [str(path)])
    assert load(db, path.read_bytes()) == 1
    db.execute("SET ROLE onto_reader")
    assert load_error(db, "").sqlstate == "42501"


def test_free_prefixes_are_added(db):
    load(db, "@prefix a: <x:1> . @prefix a: <x:2> . PREFIX owl: <x:3> PREFIX bad: <x: 4>")
    load(db, XML.format(""))
    prefixes = dict(db.execute("SELECT prefix, iri FROM onto.prefixes").fetchall())
    assert prefixes.keys() == {"a", "x", "owl", "rdf", "rdfs", "xsd"}
    assert (prefixes["a"], prefixes["owl"]) == ("x:1", "http://www.w3.org/2002/07/owl#")


@pytest.mark.parametrize(
    ("turtle", "nquads"),
    [
        ("_:b1 :p _:B1, [], _:b1 .", "_:a <x:p> _:b .\n_:a <x:p> _:c .\n_:a <x:p> _:a ."),
        ("_:a <x:p> _:Za .\n_:Za :p _:a .", "_:a <x:p> _:b .\n_:b <x:p> _:a ."),
        ("[] :p [] . [] :p [] .", "_:a <x:p> _:b .\n_:c <x:p> _:d ."),
        ("_:base :p :o . <graph> :p :o .", "_:a <x:p> <x:o> .\n<x:/graph> <x:p> <x:o> ."),
        (":s :p 1.", f'<x:s> <x:p> "1"^^{INTEGER} .'),
        ("PREFIX true_: <y:> PREFIX Z: <z:> :s Z:p true_:o.", "<x:s> <z:p> <y:o> ."),
        (':s :p "a" @en, "b" ^^ :t .', '<x:s> <x:p> "a"@en .\n<x:s> <x:p> "b"^^<x:t> .'),
        (
            ":s :p <a/./b/../c>, <x-lifted-iri:9> .",
            "<x:s> <x:p> <x:/a/c> .\n<x:s> <x:p> <x-lifted-iri:9> .",
        ),
        (":s :p '''a\r\nb''' .\n", '<x:s> <x:p> "a\\r\\nb" .'),
        (":s :p :a\\.b\\.. # c", "<x:s> <x:p> <x:a.b.> ."),
    ],
)
def test_turtle_corners(module_db, turtle, nquads):
    assert_isomorphic(read(module_db, PREFIX + turtle, base="x:/"), parse_nquads(nquads))


def test_format_is_settled_late(module_db):
    lines = "<x:s> <x:p> <x:o> .\n" * 10_000
    for ending in ("<x:s> <x:p> <x:o> <x:g> .", "<x:g> { <x:s> <x:p> <x:o> }"):
        assert {quad[3] for quad in read(module_db, lines + ending)} == {None, iri("x:g")}


def test_xml_literal_is_canonical(module_db):
    content = """<x:C rdf:about="x:s" xmlns="h:" xmlns:u="unused:" xml:lang="en"><x:p
        rdf:parseType="Literal">a&amp;<b z='"' x:y="1" a="2"
        ><x:c/><d xmlns=""/><!--e--><?f g?></b><![CDATA[<]]></x:p></x:C>"""
    canonical = (
        'a&amp;<b xmlns="h:" xmlns:x="x:" a="2" z="&quot;" x:y="1">'
        '<x:c></x:c><d xmlns=""></d><!--e--><?f g?></b>&lt;'
    )
    objects = {quad[2] for quad in read(module_db, XML.format(content))}
    assert objects == {iri("x:C"), literal(canonical, RDF + "XMLLiteral")}


def test_nesting(module_db):
    def turtle(depth):
        return PREFIX + ":s :p " + "[ :p " * depth + "1" + " ]" * depth + " ."

    def xml(depth):
        return XML.format("<x:C><x:p>" * depth + "</x:p></x:C>" * depth)

    assert len(read(module_db, turtle(1_500))) == 1_501
    assert len(read(module_db, xml(1_000))) == 2_000
    for document in (turtle(100_000), PREFIX + "(" * 100_000):
        assert load_error(module_db, document).sqlstate == "54001"
    assert load_error(module_db, xml(100_000)).sqlstate in ("54000", "54001")


@pytest.mark.parametrize(
    ("document", "place", "message"),
    [
        (PREFIX + ":s :p\n  :o :more .", (3, 6), 'missing ";" or "."'),
        (PREFIX + ':é :p "open .\n', (2, 7), "no closing quote"),
        (PREFIX + ":s :p ex:o .", (2, 7), 'prefix "ex" is not declared'),
        (PREFIX + ':s :p "a\\uD800" .', (2, 9), "surrogate"),
        (PREFIX + ":s :p :o", (2, 9), 'does not end with "."'),
        (PREFIX + ":s :p :o, .", (2, 11), "expected an object"),
        (PREFIX + ":s 5 :o .", (2, 4), "expected a predicate"),
        (PREFIX + "<< :s :p :o >> :q 1 .", (2, 1), "RDF-star"),
        (PREFIX + ":g { :s :p :o .", (2, 16), 'no closing "}"'),
        ("\r\n\r<x:s> <x:p> <o> .", (3, 14), "relative"),
        ("<x:s> <x:p> <x:o> .\r\n" * 20_000 + "<x:s> <x:p> oops .", (20_001, 13), '"oops"'),
        ("\n\n" + XML.format("<x:C></x:D>"), (4, 12), "mismatch"),
        (XML.format("<y:C/>"), (2, 5), "prefix y"),
    ],
    ids=range(13),
)
def test_error_gives_the_place_and_loads_nothing(module_db, document, place, message):
    with pytest.raises(psycopg.errors.InvalidTextRepresentation) as caught:
        load(module_db, document)
    assert "at line {}, column {}:".format(*place) in str(caught.value)
    assert message in str(caught.value)
    assert stored_quads(module_db) == []


ILL_FORMED = [
    *(
        (template.format(bad), f"<{bad}>".replace(" ", "\\u0020"))
        for bad in ("x:a b", "x:a#b#c", "x:100%")
        for template in (
            "<x:s> <x:p> <x:o> .\n<x:s> <x:p> <{}> .",
            PREFIX + ":s :p :o, <{}> .",
            XML.format(
                '<rdf:Description rdf:about="x:s"><x:p rdf:resource="x:o"/>'
                '<x:p rdf:resource="{}"/></rdf:Description>'
            ),
        )
    ),
    ('<x:s> <x:p> <x:o> .\n<x:s> <x:p> "a"@en_US .', '"a"@en_US'),
    (PREFIX + ':s :p "a"@en_US, :o .', '"a"@en_US'),
    ("<x:s> <x:p> <x:o> .\n<x:s> <x:p> <o> .", "<o>"),
    *(
        (
            XML.format(
                f'<rdf:Description rdf:about="x:s"><x:p rdf:resource="x:o"/>{bad}</rdf:Description>'
            ),
            term,
        )  # noqa: E501
        for bad, term in (
            ('<x:p xml:lang="en_US">a</x:p>', '"a"@en_US'),
            ('<x:p><rdf:Description rdf:ID="1st"/></x:p>', "<x:doc#1st>"),
        )
    ),
]


@pytest.mark.parametrize(("document", "term"), ILL_FORMED, ids=range(len(ILL_FORMED)))
def test_ill_formed_term(module_db, document, term):
    error = load_error(module_db, document)
    assert "line 2," in error.message_primary
    assert "on_error => 'keep'" in error.message_hint

    good = parse_nquads("<x:s> <x:p> <x:o> .")
    notices = collect_notices(module_db)
    assert read(module_db, document, on_error="skip") == good
    assert read(module_db, document, on_error="keep") == good | parse_nquads(f"<x:s> <x:p> {term}.")
    (_, skipped, _), (severity, kept, places) = notices
    assert skipped.startswith("skipped 1 statement ")
    assert (severity, kept[:17], places[:10]) == ("WARNING", "kept 1 statement ", "At line 2,")


@pytest.mark.parametrize("on_error", ["skip", "keep"])
@pytest.mark.parametrize("syntax", [None, "ntriples", "turtle"])
@pytest.mark.parametrize(
    "bad",
    [
        b"<x:s> <x:p> .",
        b"<x:s> <x:p> <x:lost>",
        b'<x:s> <x:p> "open .',
        b"<x:s> <x:p> <x:open .",
        b'<x:s> <x:p> "\\q" .',
        b'<x:s> <x:p> "caf\xe9" .',
        b"<x:s> <x:p> <x:lost> ; <x:q> [ <x:r> ] .",
        b"rubbish",
    ],
)
def test_skip_loses_only_the_bad_statement(module_db, bad, syntax, on_error):
    good = [b"<x:s> <x:p> <x:1> .", b"<x:s> <x:p> <x:2> ."]
    notices = collect_notices(module_db)
    quads = read(module_db, b"\n".join([good[0], bad, good[1]]), format=syntax, on_error=on_error)
    assert quads == parse_nquads(b"\n".join(good).decode())
    [(_, message, detail)] = notices
    assert (message, detail[:10]) == ("skipped 1 statement with errors", "At line 2,")


def test_warning_counts_all_and_lists_the_first(db):
    notices = collect_notices(db)
    assert load(db, "<x:s> <x:p> .\n" * 30, on_error="skip") == 0
    [(_, message, detail)] = notices
    assert (message, detail.count("At line")) == ("skipped 30 statements with errors", 5)


def test_skip_within_graphs(module_db):
    document = PREFIX + ":g { :s :p . :s :p :o } <x:a b> { :s :p :lost } :a :b { :s :p :lost }"
    assert read(module_db, document, on_error="skip") == parse_nquads("<x:s> <x:p> <x:o> <x:g> .")


@pytest.mark.parametrize(
    "document",
    [
        '<x:s> <x:p> "é\\u00e9"@en <x:g> .\n_:a <x:p> "1"^^<x:t> _:g .',
        PREFIX + "BASE <y:/> :g { <s> a [ :p (1.5e3 true '''é\n''') ], _:b ; :q :a\\.b }",
        XML.format('<x:C rdf:ID="é"><x:p rdf:parseType="Literal"><a>&lt;</a></x:p></x:C>'),
    ],
    ids=["nquads", "trig", "rdfxml"],
)
def test_truncated_anywhere(module_db, document):
    """Only a cut between statements loads, and then nothing but what was said."""
    content = document.encode()
    whole = len(read(module_db, content))
    for length in range(1, len(content)):
        cut = content[:length]
        try:
            assert len(read(module_db, cut)) < whole
        except psycopg.DataError as error:
            assert "at line" in str(error)
        else:
            assert cut.rstrip().endswith((b".", b"<y:/>"))


def test_blank_labels_do_not_grow(db):
    load(db, XML.format('<x:C rdf:nodeID="ends.in.a.dot."/>'))
    lengths = set()
    for _ in range(3):
        document = export(db)
        lengths.add(len(document))
        db.execute("DELETE FROM onto.triples")
        assert load(db, document) == 1
    assert len(lengths) == 1


@pytest.mark.parametrize(
    ("head", "piece"),
    [("", "# comment\n"), (PREFIX, ":s :p :o .\n"), (XML.partition("{}")[0], "<!-- -->")],
    ids=["comments", "turtle", "xml"],
)
def test_cancel_ends_an_endless_load(module_db, head, piece):
    content = gzip.compress(head.encode()) + gzip.compress(piece.encode() * 1_000_000) * 200
    with pytest.raises(psycopg.errors.QueryCanceled), module_db.transaction():
        module_db.execute("SET LOCAL statement_timeout = '200ms'")
        load(module_db, content)
    assert len(read(module_db, "<x:s> <x:p> <x:o> .")) == 1


def test_long_load_reports_progress(db):
    notices = collect_notices(db)
    line = b"<x:s> <x:p> <x:o> .\n"
    assert load(db, line * 3_000) == 1
    assert notices == []

    db.add_notice_handler(lambda notice: db.cancel())
    with pytest.raises(psycopg.errors.QueryCanceled):
        load(db, gzip.compress(line * 1_000_000) * 300)
    assert re.fullmatch(r"read \d+ statements, \d+% of the document", notices[0][1])
