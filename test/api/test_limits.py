"""The limits of docs/limits.md, and extreme input, under caps on memory and time."""

import gzip
import subprocess
from contextlib import suppress
from functools import cache

import psycopg
import pytest

from support.cache import scalar
from support.environment import SCALE
from support.memory import MEGABYTE, cap_memory
from support.rdf import RDF

OWL = "http://www.w3.org/2002/07/owl#"
DEEP = 200_000
ASK = "SELECT onto.ask(%s)"
UPDATE = "SELECT onto.update(%s)"
LOAD = "SELECT onto.load(%s)"
COUNT = "SELECT onto.count_instances(%s)"
AXIOM = "SELECT onto.add_axiom(%s)"

# A later libxml2 has limits of its own, which come before ours.
STRICT_XML = subprocess.call(["pkg-config", "--atleast-version=2.13", "libxml-2.0"]) == 0
XML_TOO_DEEP = "Excessive depth" if STRICT_XML else "10000 deep"
XML_TOO_LARGE = "amplification" if STRICT_XML else "100 times"
XML_PAIRS = 1023 if STRICT_XML else 4999


def nest(opening, middle, closing, depth=DEEP):
    return opening * depth + middle + closing * depth


def numbered(template, count):
    return "".join(template.format(i, i + 1) for i in range(count))


def rdfxml(body, dtd=""):
    return (
        f'<!DOCTYPE r:RDF [{dtd}]><r:RDF xmlns:r="{RDF}" xmlns="urn:x:" xmlns:x="urn:x:">'
        f"{body}</r:RDF>"
    )


def functional(depth):
    return f"Ontology(SubClassOf(<x:A> {nest('ObjectComplementOf(', '<x:B>', ')', depth - 1)}))"


def owlxml(expression):
    axiom = f'<SubClassOf><Class IRI="x:A"/>{expression}</SubClassOf>'
    return f'<Ontology xmlns="{OWL}">{axiom}</Ontology>'


@cache
def compressed_megabyte():
    return gzip.compress(b"a" * MEGABYTE)


def inflating(document, megabytes):
    """A small gzip file of the document, with so much text in place of its @."""
    head, tail = (gzip.compress(part.encode()) for part in document.split("@"))
    return head + compressed_megabyte() * megabytes + tail


def filtered(expression):
    return f"ASK {{ FILTER({expression}) }}"


def with_megabyte(rest):
    return f'ASK {{ BIND("{"a" * MEGABYTE}" AS ?a) {rest} }}'


def regex(pattern, subject="a"):
    return filtered(f'REGEX("{subject}", "{pattern}")')


# A statement, a function that gives its argument, and a part of the refusal.
BEYOND = {
    "groups": (ASK, lambda: "ASK " + nest("{", "", "}", 1001), "1000 deep"),
    "parentheses": (ASK, lambda: filtered(nest("(", "1", ")")), "1000 deep"),
    "blank nodes": (UPDATE, lambda: "INSERT DATA {" + nest("[ a ", "1", "]") + "}", "1000 deep"),
    "sum": (ASK, lambda: filtered("1+" * DEEP + "1"), "stack depth"),
    "optionals": (ASK, lambda: "ASK {" + "?s ?p ?o OPTIONAL { ?s ?p 1 }" * 50_000 + "}", "stack"),
    "variables": (ASK, lambda: "ASK {" + numbered("?s a ?v{} .", 100_000) + "}", "100000 var"),
    "text": ("SELECT onto.ask(repeat(%s, 257))", lambda: " " * MEGABYTE, "256 MB"),
    "class brackets": (COUNT, lambda: nest("(", "Thing", ")"), "too deeply"),
    "negations": (COUNT, lambda: "not " * DEEP + "Thing", "too deeply"),
    "restrictions": (AXIOM, lambda: "<x:A> SubClassOf " + "<x:r> some " * DEEP + "Thing", "deep"),
    "turtle lists": (LOAD, lambda: "<x:s> <x:p> " + nest("(", "", ")", 2001) + ".", "2000 deep"),
    "turtle statement": (LOAD, lambda: inflating('<x:s> <x:p> "@" .', 2000), "512 MB"),
    "turtle literal": (LOAD, lambda: inflating('<x:s> <x:p> "@" .', 256), "256 MB"),
    "elements": (LOAD, lambda: rdfxml(nest("<A><p>", "", "</p></A>", 5000)), XML_TOO_DEEP),
    "owl elements": (
        LOAD,
        lambda: owlxml(nest("<ObjectComplementOf>", "", "</ObjectComplementOf>", 10_000)),
        XML_TOO_DEEP,
    ),
    "functional nesting": (LOAD, lambda: functional(2001), "2000 deep"),
    "functional literal": (
        LOAD,
        lambda: inflating('Ontology(Annotation(<x:p> "@"))', 256),
        "256 MB",
    ),
    "functional names": (
        LOAD,
        lambda: inflating(f"Prefix(:=<x:@>) Ontology(SameIndividual({':a ' * DEEP}))", 1),
        "1024 MB",
    ),
    "obo stanza": (LOAD, lambda: inflating("[Term]\nid: X:1\nname: @", 2000), "512 MB"),
    "obo ids": (
        LOAD,
        lambda: inflating("idspace: X x://@\n[Term]\nid: Y:1\n" + "union_of: X:1\n" * DEEP, 1),
        "1024 MB",
    ),
    "xml literal": (LOAD, lambda: inflating(rdfxml("<A><p>@</p></A>"), 2000), "256 MB"),
    "entities": (
        LOAD,
        lambda: rdfxml("<A><p>&e9;</p></A>", '<!ENTITY e0 "ha">' + numbered(TENFOLD, 9)),
        XML_TOO_LARGE,
    ),
    "defaults": (
        LOAD,
        lambda: rdfxml("<A/>" * 10_000, f'<!ATTLIST A x:p CDATA "{"a" * 100_000}">'),
        XML_TOO_LARGE,
    ),
    "one attribute more": (LOAD, lambda: rdfxml(f"<A {attributes(10_001)}/>"), "10000 attr"),
    "attributes": (LOAD, lambda: rdfxml(f"<A {attributes(DEEP)}/>"), "10000 attr"),
    "attributes in an entity": (
        LOAD,
        lambda: rdfxml("&e;", f'<!ENTITY e "<A {attributes(DEEP)}/>">'),
        "10000 attr",
    ),
    "attributes in a DTD": (
        LOAD,
        lambda: rdfxml("<A/>", "<!ATTLIST A " + numbered("x:p{} CDATA '' ", DEEP) + ">"),
        "10000 attr",
    ),
    "namespaces": (
        LOAD,
        lambda: rdfxml("<A " + numbered("xmlns:n{}='x:' ", DEEP) + "/>"),
        "10000 attr",
    ),
    "concat": (ASK, lambda: with_megabyte(f"FILTER(CONCAT({'?a,' * 2000}?a))"), "256 MB"),
    "replace": (
        ASK,
        lambda: with_megabyte("FILTER(REPLACE(?a, 'a+', '" + "$0" * 2000 + "'))"),
        "256 MB",
    ),
    "group_concat": (
        ASK,
        lambda: (
            "ASK { SELECT (GROUP_CONCAT(?a) AS ?all) "
            + with_megabyte("VALUES ?n {" + numbered("{} ", 2000) + "}").removeprefix("ASK")
            + "HAVING (STRLEN(GROUP_CONCAT(?a)) > 0) }"
        ),
        "256 MB",
    ),
    "sql literal": ("SELECT onto.literal(repeat(%s, 256))", lambda: "a" * MEGABYTE, "256 MB"),
    "regex groups": (ASK, lambda: regex(nest("(", "a", ")")), "too complex"),
    "regex length": (ASK, lambda: regex("[ab]" * DEEP), "too complex"),
    "regex repeats": (ASK, lambda: regex("((ab){9999}){9999}"), "too complex"),
    "regex classes": (ASK, lambda: regex(nest("[a-", "[a]", "]")), ""),
    "regex memory": (ASK, lambda: regex("^((a)|(b))*$", "a" * 4 * MEGABYTE), "too complex"),
}
COSTLY = {"text", "turtle statement", "turtle literal", "xml literal", "regex memory"}
COSTLY |= {"functional literal", "functional names", "obo stanza", "obo ids"}
TENFOLD = '<!ENTITY e{1} "' + "&e{0};" * 10 + '">'


def attributes(count):
    return numbered("x:p{}='' ", count)


WITHIN = {
    "groups": (ASK, lambda: "ASK " + nest("{", "", "}", 1000), True),
    "restrictions": (COUNT, lambda: "<x:r> some " * 1000 + "Thing", 0),
    "turtle lists": (LOAD, lambda: "<x:s> <x:p> " + nest("(", "", ")", 2000) + ".", 3999),
    "functional nesting": (LOAD, lambda: functional(2000), 4000),
    "elements": (
        LOAD,
        lambda: rdfxml(nest("<A><p>", "<A/>", "</p></A>", XML_PAIRS)),
        2 * XML_PAIRS + 1,
    ),
    "attributes": (LOAD, lambda: rdfxml(f"<A {attributes(10_000)}/>"), 10_001),
    "defaults": (LOAD, lambda: rdfxml("<A/>" * 100, '<!ATTLIST A x:p (a|b) "a">'), 200),
}


@pytest.fixture
def capped(cluster, module_db):
    with cluster.connect(module_db.info.dbname) as connection:
        connection.execute("SET statement_timeout = '60s'; SELECT onto.ask('ASK {}')")
        cap_memory(connection, 1536 * MEGABYTE)
        yield connection


@pytest.mark.parametrize("case", BEYOND)
def test_beyond_a_limit(capped, case):
    if case in COSTLY and SCALE <= 1:
        pytest.skip("fills hundreds of megabytes; set ONTO_TEST_SCALE above 1")
    statement, argument, refusal = BEYOND[case]
    with pytest.raises(psycopg.DatabaseError, match=refusal) as caught:
        capped.execute(statement, [argument()])
    assert caught.value.sqlstate in ("54000", "54001")
    assert scalar(capped, ASK, "ASK {}")


@pytest.mark.parametrize("case", WITHIN)
def test_within_a_limit(capped, case):
    statement, argument, expected = WITHIN[case]
    with capped.transaction(force_rollback=True):
        assert scalar(capped, statement, argument()) == expected


LARGE = "a" * 2 * MEGABYTE
HUNGRY = {
    "turtle": (LOAD, f'@prefix : <x:> . :s :p "{LARGE}" .'),
    "xml": (LOAD, rdfxml(f'<A x:p="{LARGE}"/>')),
    "regex": (ASK, regex("^((a)|(b))*$", "a" * 20_000)),
}


@pytest.mark.parametrize("case", HUNGRY)
def test_a_library_runs_out_of_memory(cluster, module_db, case):
    statement, argument = HUNGRY[case]
    for megabytes in range(2, 200, 2):
        with cluster.connect(module_db.info.dbname) as connection:
            connection.execute("SELECT onto.ask('ASK {}'); BEGIN")
            cap_memory(connection, megabytes * MEGABYTE)
            with suppress(psycopg.errors.OutOfMemory):
                assert scalar(connection, statement, argument)
                connection.rollback()
                return
    pytest.fail("no cap was high enough")


def test_sets_of_instances_run_out_of_memory(cluster, db):
    # Ids far apart make a set large, at a small cost in triples.
    db.execute("""SELECT onto.load(string_agg(format('<x:%s> a <x:C%s> .', i, i % 2), '')),
                         setval('onto.iri_ids', (i / 10 + 1) * 65536)
                  FROM generate_series(0, 19999) i GROUP BY i / 10 ORDER BY i / 10""")
    for kilobytes in [*range(0, 2048, 64), *range(2048, 200_000, 8192)]:
        with cluster.connect(db.info.dbname) as connection:
            connection.execute("SET onto.cache = off; SELECT onto.count_instances('Nothing')")
            cap_memory(connection, kilobytes * 1024)
            with suppress(psycopg.errors.OutOfMemory):
                assert scalar(connection, COUNT, "not (<x:C0> and not <x:C1>)") == 10_000
                return
    pytest.fail("no cap was high enough")
