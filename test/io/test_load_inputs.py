"""Files as users bring them: encodings, compression, wrong names and foreign formats."""

import codecs
import gzip

import psycopg
import pytest

from support.documents import collect_notices, load, load_error, read
from support.rdf import RDF, XSD, iri, literal, stored_quads

EX = "http://ex.org/"
OWL = "http://www.w3.org/2002/07/owl#"
TEXT = "café\nà «deux»"
QUAD = (iri(EX + "s"), iri(EX + "p"), literal(TEXT), None)
ONTOLOGY = (iri(EX), iri(RDF + "type"), iri(OWL + "Ontology"), None)

RDFXML = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:ex="{EX}">\n{{}}\n</rdf:RDF>\n'
DESCRIPTION = f'<rdf:Description rdf:about="{EX}s">\n<ex:p>{{}}</ex:p>\n</rdf:Description>'
SAMPLES = {
    "ntriples": f"# one\n<{EX}s> <{EX}p> {literal(TEXT)!r} .\n",
    "nquads": f"<{EX}s> <{EX}p> {literal(TEXT)!r} .\n\n",
    "turtle": f'@prefix ex: <{EX}> . # one\nex:s ex:p """{TEXT}""" .\n',
    "trig": f"{{ <{EX}s> <{EX}p> '''{TEXT}''' }}\n",
    "jsonld": f'\n{{"@id": "{EX}s",\n"{EX}p": {literal(TEXT)!r}}}\n',
    "rdfxml": RDFXML.format(DESCRIPTION.format(TEXT)),
    "owlxml": f"""<Ontology xmlns="{OWL}" xml:base="{EX}" ontologyIRI="{EX}">
        <DataPropertyAssertion><DataProperty IRI="p"/><NamedIndividual IRI="s"/>
        <Literal>{TEXT}</Literal></DataPropertyAssertion></Ontology>""",
    "functional": f"""#\nPrefix(:=<{EX}>)\nOntology(:\nDataPropertyAssertion(:p :s "{TEXT}"))""",
}
SAVED_AS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16le": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "utf16be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf16-unmarked": lambda text: text.encode("utf-16-le"),
    "utf32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip-utf16": lambda text: gzip.compress(text.encode("utf-16")),
    "gzip-members": lambda text: b"".join(gzip.compress(c.encode()) for c in text) + bytes(9),
    "text-bom": lambda text: "\ufeff" + text,
}


def expected(syntax):
    return {QUAD, ONTOLOGY} if syntax in ("owlxml", "functional") else {QUAD}


@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize("syntax", SAMPLES)
def test_same_triples_however_saved(module_db, syntax, saved_as):
    content = SAVED_AS[saved_as](SAMPLES[syntax])
    assert read(module_db, content) == expected(syntax)
    assert read(module_db, content, format=syntax) == expected(syntax)


@pytest.mark.parametrize("before", ["", "\n \r\n"])
@pytest.mark.parametrize(
    ("declared", "actual"),
    [
        ("ISO-8859-1", "latin-1"),
        ("windows-1252", "cp1252"),
        ("utf8", "utf-8"),
        ("UTF-16", "utf-16"),
        ("UTF-16", "utf-8"),
        ("ISO-8859-1", "utf-8-sig"),
        ("ISO-8859-1", None),  # text, which the client has decoded
    ],
)
def test_declared_encoding(module_db, before, declared, actual):
    text = f'{before}<?xml version="1.0" encoding="{declared}"?>\n{SAMPLES["rdfxml"]}'
    assert read(module_db, text.encode(actual) if actual else text) == {QUAD}


def test_characters_that_straddle_buffers(module_db):
    text = "é𝄞" * 40_000
    for encoding in ("utf-8", "utf-16"):
        for document in (f'<{EX}s> <{EX}p> "{text}".', RDFXML.format(DESCRIPTION.format(text))):
            assert read(module_db, document.encode(encoding)) == {(*QUAD[:2], literal(text), None)}


@pytest.mark.parametrize(
    ("syntax", "line"), [("turtle", 2), ("ntriples", 2), ("rdfxml", 3), ("functional", 4)]
)
def test_undeclared_legacy_encoding(module_db, syntax, line):
    error = load_error(module_db, SAMPLES[syntax].encode("cp1252"))
    assert error.sqlstate == "22021"
    assert f"line {line}," in error.message_primary
    assert "encoding" in error.message_primary


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'<?xml version="1.0" encoding="klingon"?><a/>', 'unknown encoding "klingon"'),
        (b'<?xml version="1.0" encoding="ascii"?>\n<a>\xe9</a>', 'encoding "ascii" at line 2'),
        (SAMPLES["turtle"].encode("utf-16")[:-1], 'encoding "UTF-16LE"'),
        (gzip.compress(SAMPLES["turtle"].encode())[:-3], "cut short"),
        (gzip.compress(SAMPLES["turtle"].encode())[:-8] + bytes(8), "incorrect data check"),
    ],
)
def test_undecodable(module_db, content, message):
    assert message in load_error(module_db, content).message_primary


@pytest.mark.parametrize("name", ["data.owl", "DATA.TTL", "data", "data.nt.gz"])
def test_file_name_is_ignored(module_db, server_file, name):
    for syntax, text in SAMPLES.items():
        with module_db.transaction(force_rollback=True):
            module_db.execute("SELECT onto.load_file(%s)", [server_file(name, text.encode())])
            assert set(stored_quads(module_db)) == expected(syntax)


@pytest.mark.parametrize(
    ("syntax", "named", "message"),
    [
        ("owlxml", "rdfxml", "seems to be OWL/XML, not RDF/XML"),
        ("rdfxml", "owlxml", "seems to be RDF/XML, not OWL/XML"),
        ("rdfxml", "turtle", "seems to be XML, not Turtle"),
        ("turtle", "rdfxml", "invalid RDF/XML at line 1"),
        ("jsonld", "trig", "seems to be JSON-LD, not TriG"),
        ("turtle", "jsonld", "invalid JSON-LD at line 1, column 1: expected a JSON value"),
        ("functional", "owlxml", "seems to be OWL functional syntax, not OWL/XML"),
        ("rdfxml", "obo", "seems to be XML, not OBO"),
        ("turtle", "functional", 'expected "Prefix" or "Ontology"'),
        ("trig", "turtle", "need the format trig"),
        ("turtle", "n3", 'unknown format "n3"'),
    ],
)
def test_wrong_format_named(module_db, syntax, named, message):
    assert message in load_error(module_db, SAMPLES[syntax], format=named).message_primary


@pytest.mark.parametrize(
    ("content", "seems"),
    [
        ('{\n  "error": "not found"}', "plain JSON"),
        ('[ {"id": "x"} ]', "plain JSON"),
        ('// saved\n{"@context": {}}', "after a comment"),
        ('```json\n{"@context": {}}\n```', "Markdown"),
        (f"Prefix: : <{EX}>\nOntology: <{EX}>", "Manchester"),
        ("<!DOCTYPE html>\n<title>404</title>", "HTML"),
        ("<html>\n<body>Not found<br></body></html>", "HTML"),
        ("<html lang=en><body>Not found", "HTML"),
        ('<?xml version="1.0"?><html xmlns="http://www.w3.org/1999/xhtml"/>', "HTML"),
        ('<?xml version="1.0"?><Error><Code>NoSuchKey</Code></Error>', "<Error>"),
        (b"Rar!\x1a\x07", "RAR"),
    ],
)
@pytest.mark.parametrize("on_error", ["stop", "skip"])
def test_foreign_format(module_db, content, seems, on_error):
    error = load_error(module_db, content, on_error=on_error)
    assert error.sqlstate == "0A000"
    assert seems in error.message_primary
    assert "Turtle" in error.message_hint


def with_entities(declarations, text):
    return f"<!DOCTYPE rdf:RDF [{declarations}]>" + RDFXML.format(DESCRIPTION.format(text))


def test_entities_used_often(module_db):
    declarations = f'<!ENTITY a "{EX}"><!ENTITY b "&a;x/"><!ENTITY c "&b;y">'
    body = '<rdf:Description rdf:about="&c;"><ex:p>&c;</ex:p></rdf:Description>' * 50_000
    quads = read(module_db, f"<!DOCTYPE rdf:RDF [{declarations}]>" + RDFXML.format(body))
    assert quads == {(iri(EX + "x/y"), iri(EX + "p"), literal(EX + "x/y"), None)}


@pytest.mark.parametrize("seed", ["ha", ""])
@pytest.mark.parametrize("use", ["&e12;", '<rdf:Description ex:q="&e12;"/>'])
def test_entities_that_amplify(module_db, seed, use):
    levels = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
    error = load_error(module_db, with_entities(f'<!ENTITY e0 "{seed}">{levels}', use))
    assert error.sqlstate == "54000"


def test_parameter_entities_that_amplify(module_db):
    levels = "".join(f'<!ENTITY % e{i + 1} "{f"&#37;e{i};<!---->" * 10}">' for i in range(12))
    error = load_error(module_db, with_entities(f'<!ENTITY % e0 "<!---->">{levels} %e12;', ""))
    assert error.sqlstate == "54000"


def test_entity_that_refers_to_itself(module_db):
    error = load_error(module_db, with_entities('<!ENTITY a "&b;"><!ENTITY b "&a;">', "&a;"))
    assert "loop" in error.message_primary


def test_external_entities_are_not_read(module_db, server_file):
    text, dtd = server_file("text", b"private"), server_file("dtd", b'<!ENTITY x "private">')
    for document in (
        with_entities(f'<!ENTITY x SYSTEM "{text}">', "&x;"),
        with_entities(f'<!ENTITY % d SYSTEM "{dtd}"> %d;', "&x;"),
        f'<!DOCTYPE rdf:RDF SYSTEM "{dtd}">' + RDFXML.format(DESCRIPTION.format("&x;")),
    ):
        assert "never read" in load_error(module_db, document).message_hint
    assert read(module_db, f'<!DOCTYPE rdf:RDF SYSTEM "{dtd}">' + SAMPLES["rdfxml"]) == {QUAD}


def test_server_xml_type_is_undisturbed(module_db):
    options = module_db.execute("SELECT setting FROM pg_config WHERE name = 'CONFIGURE'")
    if "--with-libxml" not in options.fetchone()[0]:
        pytest.skip("this server was built without libxml2")
    for _ in range(2):
        with pytest.raises(psycopg.errors.InvalidXmlContent) as caught:
            module_db.execute("SELECT '<a></b>'::xml")
        assert "mismatch" in caught.value.diag.message_detail
        assert "mismatch" in load_error(module_db, RDFXML.format("<ex:a></ex:b>")).message_primary


def test_concatenated_turtle(module_db):
    first = f'@prefix e: <{EX}> . e:s e:p """a "b" ""\\"\n"\\tc""" .\n'
    second = f"\ufeff@prefix e: <{EX}2/> . e:s e:p 1.\n"
    assert read(module_db, first + second) == {
        (iri(EX + "s"), iri(EX + "p"), literal('a "b" """\n"\tc'), None),
        (iri(EX + "2/s"), iri(EX + "2/p"), literal("1", XSD + "integer"), None),
    }


@pytest.mark.parametrize(
    ("template", "length"),
    [
        (f'<{EX}s> <{EX}p> "{{}}" .', 3_000),
        (f'<{EX}s> <{EX}p> "{{}}" .', 40_000_000),
        (f"<{EX}s> <{EX}p> '''{{}}''' .", 1_000_000),
        # libxml2 has limits of its own at 10 MB.
        (RDFXML.format(DESCRIPTION), 11_000_000),
        (RDFXML.format(f'<rdf:Description rdf:about="{EX}s" ex:p="{{}}"/>'), 11_000_000),
    ],
    ids=["short", "ntriples", "turtle", "xml-text", "xml-attribute"],
)
def test_long_literal(module_db, template, length):
    value = "repeat('0123456789', %(length)s / 10)"
    arguments = {"template": template, "length": length}
    with module_db.transaction(force_rollback=True):
        module_db.execute(f"SELECT onto.load(replace(%(template)s, '{{}}', {value}))", arguments)
        same = module_db.execute(
            f"SELECT onto.value(object) = {value} FROM onto.triples", arguments
        )
        assert same.fetchall() == [(True,)]


@pytest.mark.parametrize("written", [b'"a\\u0000b"', b'"a\0b"', b"'''a\0b'''"])
def test_zero_character(module_db, written):
    content = f"<{EX}s> <{EX}p> ".encode() + written + b" . # \0 <x>\n"
    assert read(module_db, content) == {(*QUAD[:2], literal("a\0b"), None)}


def test_ill_typed_literal(module_db):
    quads = read(module_db, f'<{EX}s> <{EX}p> "abc"^^<{XSD}integer> .')
    assert quads == {(*QUAD[:2], literal("abc", XSD + "integer"), None)}


def test_same_file_twice(db):
    document = f"@prefix : <{EX}> . :s :p :o . _:x :p [] ."
    assert [load(db, document), load(db, document)] == [2, 1]


def test_imports_are_named(db):
    notices = collect_notices(db)
    assert load(db, f"<{EX}> <{OWL}imports> <{EX}a>, <{EX}b> .") == 2
    assert notices == [("NOTICE", f"owl:imports not loaded: <{EX}a>, <{EX}b>", None)]


@pytest.mark.parametrize(
    ("name", "on_error", "triples"),
    [
        ("family", "stop", 2_032),
        ("mutagenesis", "stop", 62_067),
        ("carcinogenesis", "stop", 96_939),
        ("vicodi", "keep", 54_081),
    ],
)
def test_published_ontology(db, shared_data, name, on_error, triples):
    content = (shared_data / "owl" / f"{name}.owl").read_bytes()
    assert load(db, content, on_error=on_error) == triples
