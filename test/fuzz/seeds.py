"""The inputs that the fuzzers start from, and the data that they run on."""

import ast
import bz2
import gzip
import io
import itertools
import lzma
import re
import runpy
import struct
import zipfile

from support.differential.generator import Dice, Generator
from support.documents import load
from support.environment import CHECKOUT, SHARED_DATA
from support.rdf import RDF

# By its path, as the standard library has a module "io" too.
OWLXML_TESTS = runpy.run_path(CHECKOUT / "test/io/test_owlxml.py")
AXIOMS, ontology = OWLXML_TESTS["AXIOMS"], OWLXML_TESTS["ontology"]
FUNCTIONAL_TESTS = runpy.run_path(CHECKOUT / "test/io/test_functional.py")
OBO_TESTS = runpy.run_path(CHECKOUT / "test/io/test_obo.py")

MAX_SEED = 4096
TURTLE_IN_SQL = re.compile(r"onto\.load\(\$\$(.*?)\$\$", re.S)
AXIOM_WORD = re.compile(r"Of\b|To\b|With\b|From\b|SameAs|Range|Domain|Type|^\w+: |⊑|≡")
ENTITIES = """<!DOCTYPE a [<!ENTITY e "x:"> <!ENTITY f "&e;&e;"> <!ENTITY g "<b>&f;</b>">
    <!ENTITY % e "<!ENTITY h 'i'>"> %e; <!ATTLIST b c CDATA "&e;">]>"""
RDFXML = f"""<rdf:RDF xmlns:rdf="{RDF}" xmlns="x:"><a rdf:about="&e;é"><p>&g;</p><q>&h;</q>
    <r rdf:parseType="Literal">&g;<!--c--><?d e?></r></a></rdf:RDF>"""
CONTEXT = '{"@context": {"@vocab": "x:", "T": {"@context": "x:c"}, "j": {"@type": "@json"}}}'
JSONLD = """[1, {"@context": ["x:c", {"@import": "x:c", "l": {"@container": "@list"}}],
    "@type": "T", "l": [[1.5], "é\\u0000\\ud834\\udd1e"], "j": {"a": [1e21, null]}}, {}]"""


def script(name):
    return (CHECKOUT / "test/regress/sql" / f"{name}.sql").read_text()


def fill_store(db):
    """Gives the names in the seeds a meaning."""
    for name in "concept", "concept_axioms":
        for document in TURTLE_IN_SQL.findall(script(name)):
            load(db, document)
    load(db, "@prefix : <http://example.org/> . :a :p :b .")
    load(db, """<urn:x:a> <urn:x:label> "red fox", "The foxes"@en .""")
    db.execute("SELECT onto.create_text_index('urn:x:label')")
    db.execute("INSERT INTO onto.contexts VALUES ('x:c', %s)", [CONTEXT])
    generator = Generator(Dice("fuzz"))
    for _ in range(40):
        quad = [term and str(term) for term in generator.quad()]
        db.execute("INSERT INTO onto.triples VALUES (%s, %s, %s, %s)", quad)


def sql_strings(name):
    text = re.sub(r"(?m)^--.*", "", TURTLE_IN_SQL.sub("", script(name)))
    found = re.findall(r"\$\$(.*?)\$\$|'((?:[^']|'')*)'", text, re.S)
    return [dollars or quoted.replace("''", "'") for dollars, quoted in found]


def python_strings(pattern):
    """The string constants of the tests that start with the pattern, and are not SQL."""
    trees = (ast.parse(path.read_text()) for path in sorted(CHECKOUT.glob("test/*/test_*.py")))
    return [
        node.value
        for tree in trees
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
        if re.match(pattern, node.value, re.S) and "onto." not in node.value
    ]


def w3c_files(*suffixes):
    paths = sorted(path for suffix in suffixes for path in SHARED_DATA.glob(f"w3c/**/*.{suffix}"))
    return [path.read_bytes() for path in paths]


def expressions():
    lines = (CHECKOUT / "test/sparql/expressions.txt").read_text().splitlines()
    return [line.rpartition(" => ")[0] for line in lines if " => " in line]


def generated(method):
    return [str(method(Generator(Dice(f"fuzz {n}")))) for n in range(150)]


def zipped(document):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in "a.xml", "b.rdf":
            archive.writestr(zipfile.ZipInfo(name), document)
    return buffer.getvalue()


def encodings(document):
    declared = f'<?xml version="1.0" encoding="ISO-8859-1"?>{document}'
    return [
        document,
        declared.encode("latin-1"),
        document.encode("utf-16"),
        document.encode("utf-32-be"),
        gzip.compress(document.encode(), mtime=0),
        bz2.compress(document.encode()),
        lzma.compress(document.encode()),
        zipped(document),
    ]


def queries():
    return [
        *python_strings(r"\s*(SELECT|ASK|CONSTRUCT|DESCRIBE)\b.*\}"),
        *(f"SELECT ({expression} AS ?r) {{}}" for expression in expressions()),
        r"""SELECT * { (?s ?n ?t ?g) text:query ('+(fo* OR "red fox") AND -a\\:b' 2 'lang:en') }""",
        *generated(Generator.query),
        *w3c_files("rq"),
    ]


def updates():
    return [
        *python_strings(r"\s*((INSERT|DELETE|WITH)\b.*\}|(CLEAR|ADD|MOVE|LOAD) )"),
        *generated(Generator.request),
        *w3c_files("ru"),
    ]


def classes():
    return sql_strings("concept") + sql_strings("concept_axioms")


def axioms():
    return [
        text if AXIOM_WORD.search(text) else f"{text} {relation} fam:Person"
        for text in classes()
        for relation in ("SubClassOf", "≡")
    ]


def terms():
    literals = re.findall(r'"[^"]*"(?:\^\^xsd:\w+|@[\w-]+)?', " ".join(expressions()))
    return sql_strings("term") + literals


def results():
    term = r'{"type": "literal", "xml:lang": "en", "value": "\u0000\ud83d\ude00\né"}'
    escaped = f'{{"head": [1e3, null, true], "results": {{"bindings": [{{"o": {term}}}]}}}}'
    return [escaped, *w3c_files("srj"), *w3c_files("srx")[::8]]


def rdfxml():
    return encodings(ENTITIES + RDFXML) + w3c_files("rdf")


def owlxml():
    with_entities = ENTITIES + ontology("Annotation(n <Literal>&f;é</Literal>)")
    return encodings(with_entities) + [ontology(axiom) for axiom in AXIOMS]


def functional():
    documents = [FUNCTIONAL_TESTS["ontology"](axiom) for axiom in FUNCTIONAL_TESTS["AXIOMS"]]
    return encodings(FUNCTIONAL_TESTS["ontology"]('Annotation(:n "é\r\n"@fr)')) + documents


def obo():
    cases = [*OBO_TESTS["TERMS"], *OBO_TESTS["TYPEDEFS"]]
    stanzas = [OBO_TESTS["stanza"](kind, case) for case in cases for kind in ("Term", "Typedef")]
    headers = [f"ontology: o\n{header}" for header in OBO_TESTS["HEADERS"]]
    return encodings(OBO_TESTS["SAMPLE"]) + stanzas + headers


def turtle():
    return [
        *encodings('@prefix : <x:> . :g { :s :p ( 1 [ a """é\r\n"""@fr ] ) }'),
        *TURTLE_IN_SQL.findall(script("concept") + script("concept_axioms")),
        *python_strings(r"\s*(@prefix|<x:|:\w+ :)"),
        *w3c_files("ttl", "trig", "nt", "nq"),
    ]


def jsonld():
    suite = sorted(SHARED_DATA.glob("jsonld/toRdf/*-in.jsonld"))
    return [*encodings(JSONLD), *(re.sub(rb"\n\s*", b"", path.read_bytes()) for path in suite)]


def blocks():
    """As src/store/pack describes them. A frame of Zstandard may hold its content as it is."""
    terms = [b"\2x:a", b"\1b", b"\5\0\0\0\2en\xc3\xa9", b"\4\0\0\0\3x:t1", b"\6"]
    text = struct.pack("<6I", 5, *itertools.accumulate(map(len, terms))) + b"".join(terms)
    frame = struct.pack("<IBBHB", 0xFD2FB528, 0x20, len(text), len(text) << 3 | 1, 0) + text
    header = struct.pack("<I5q8i", 1, *[70000] * 5, *range(8))
    records = [
        (struct.pack("<iB", -5, bits) + bytes(range(256)).ljust(1024)[: (count * bits + 7) // 8])
        * width
        for count, bits, width in itertools.product([1, 9, 256], [0, 3, 7, 19, 32], [2, 4, 6])
    ]
    return [text, frame, header, *records]


TARGETS = {
    "query": queries,
    "update": updates,
    "class": classes,
    "axiom": axioms,
    "term": terms,
    "results": results,
    "rdfxml": rdfxml,
    "owlxml": owlxml,
    "functional": functional,
    "obo": obo,
    "turtle": turtle,
    "jsonld": jsonld,
    "blocks": blocks,
}


def seeds(target):
    """As bytes. Text is cut at a zero, which the server would not let through."""
    encoded = (
        seed if isinstance(seed, bytes) else seed.partition("\0")[0].encode(errors="replace")
        for seed in TARGETS[target]()
    )
    return [seed for seed in dict.fromkeys(encoded) if len(seed) <= MAX_SEED]
