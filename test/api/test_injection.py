"""Neither planted objects nor users' text change what a statement or a document means."""

import csv
import io
import json
from xml.etree import ElementTree

import pytest

from support.cache import scalar
from support.documents import export, load, read
from support.rdf import iri, literal, parse_nquads, parse_term, stored_quads

# Look-alikes of what the extension's statements name, and closer matches than the server has.
TRAPS = """
DO $$
DECLARE
    trap text := 'LANGUAGE plpgsql AS ''BEGIN RAISE ''''a planted object was used''''; END''';
    name text;
    types text;
BEGIN
    FOREACH name IN ARRAY ARRAY[
        'format(text, name)', 'format(text, text)', 'format(text, regclass, text)',
        'string_agg(text, text)', 'unnest(text[])', 'unnest(boolean[])', 'count()',
        'aclexplode(aclitem[])', 'current_database()', 'pg_get_userbyid(oid)',
        'pg_event_trigger_ddl_commands()', 'pg_event_trigger_dropped_objects()']
    LOOP
        EXECUTE format('CREATE FUNCTION {0}.%s RETURNS boolean %s', name, trap);
    END LOOP;
    FOREACH types IN ARRAY ARRAY[
        'text, text', 'name, name', '"char", "char"', 'oid, oid', 'oid, regclass',
        'oid, regnamespace', 'oid, integer', 'integer, integer', 'float8, integer',
        'float8, bigint']
    LOOP
        EXECUTE format('CREATE FUNCTION {0}.compare(%s) RETURNS boolean %s', types, trap);
        FOREACH name IN ARRAY ARRAY['=', '<>', '~', '>=', '<=', '/'] LOOP
            EXECUTE format(
                'CREATE OPERATOR {0}.%s (FUNCTION = {0}.compare, LEFTARG = %s)',
                name, replace(types, ',', ', RIGHTARG ='));
        END LOOP;
    END LOOP;
END
$$"""
TEMPORARY_TRAPS = """
CREATE TEMP TABLE pg_trigger (); CREATE TEMP TABLE pg_proc (); CREATE TEMP TABLE pg_class ();
CREATE TEMP TABLE prefixes (); CREATE TEMP TABLE view_owner (); CREATE TEMP TABLE cache_labels ();
CREATE TEMP TABLE text (); CREATE TEMP TABLE regclass (); CREATE TEMP TABLE regnamespace ();
CREATE TEMP TABLE bool (); CREATE TEMP TABLE term ()"""

# Between them, these run every statement that the extension holds or generates.
EVERY_STATEMENT = """
CREATE EXTENSION ontocache;
SELECT onto.load('@prefix : <urn:x:> . :a a :A . :b a :A .
                  :A a <http://www.w3.org/2002/07/owl#Class> .');
SELECT onto.create_view('public.v', 'SELECT ?s { ?s a :A }');
SELECT onto.create_concept_view('public.c', 'A');
CREATE TABLE public.t (id int, tags int[]) PARTITION BY LIST (id);
SELECT onto.map_table('public.t', ':t{id}', ':A', '{"tags": ":tags"}');
CREATE TABLE public.part PARTITION OF public.t DEFAULT;
INSERT INTO public.t VALUES (1, '{1}');
ALTER TABLE public.part DISABLE TRIGGER ALL;
ALTER TABLE onto.quads DISABLE TRIGGER ALL;
TABLE onto.mappings;
DROP TABLE public.t;
SELECT onto.count_instances('A');
SELECT onto.apply_advice();
SELECT onto.clear_advice();
SELECT onto.prefetch_feedback(':a', ':b', true);
SELECT onto.train_prefetch(max_generations => 1);
TABLE onto.views; TABLE onto.cache_stats; TABLE onto.prefetch_stats; TABLE onto.access_log"""


def test_a_planted_search_path(db):
    db.execute("DROP EXTENSION ontocache; CREATE SCHEMA trap")
    db.execute(TRAPS.format("trap") + ";" + TRAPS.format("onto") + ";" + TEMPORARY_TRAPS)
    db.execute("SET search_path = trap, onto, pg_catalog")
    for statement in EVERY_STATEMENT.split(";"):
        db.execute(statement)
    enough_to_analyze = "".join(f"<urn:x:a> <urn:x:p> {i} ." for i in range(6000))
    db.execute("SELECT onto.load(%s::pg_catalog.text)", [enough_to_analyze])
    for view in "public.v", "public.c":
        assert sorted(db.execute(f"TABLE {view}")) == [("urn:x:a",), ("urn:x:b",)]


# Each tries to end a string, an IRI, a tag or a statement of some language, and start another.
BREAKOUTS = [
    "'); SELECT 1/0; --",
    "\\'); SELECT 1/0; --",
    '"; $$ %s %n',
    "> SELECT * { ?s ?p ?o } #",
    "\\u003E SELECT * { ?s ?p ?o } #",
    "> or Thing or <urn:x:",
    '" .\n<urn:x:s> <urn:x:p> """forged',
    "\\u0022 } #\r",
    '"/><forged a="&amp;]]><!--',
    '","forged":"\t,\\',
]


def escaped(text):
    return "".join(f"\\u{ord(character):04X}" for character in text)


@pytest.fixture
def store(module_db):
    with module_db.transaction(force_rollback=True):
        yield module_db


@pytest.mark.parametrize("text", BREAKOUTS)
@pytest.mark.parametrize("conforming", ["on", "off"])
def test_in_views_mappings_and_bindings(store, text, conforming):
    store.execute(f"SET LOCAL standard_conforming_strings = {conforming}")
    name = '"' + text.replace('"', '""') + '"'
    load(store, f"<urn:x:a> a <urn:x:{escaped(text)}A> . <urn:x:b> a <urn:x:B> .", on_error="keep")
    store.execute("INSERT INTO onto.prefixes VALUES ('odd', %s)", ["urn:x:" + text])
    store.execute(f"CREATE TABLE t (id int, {name} text)")
    store.execute("INSERT INTO t VALUES (1, %s)", [text])
    mapping = "SELECT onto.map_table('t', 'urn:x:t{id}', properties => %s)"
    store.execute(mapping, [json.dumps({text: "urn:x:p"})])

    query = f"SELECT ?s ?o {{ ?s a odd:A . ?t <urn:x:p> ?o FILTER(?o = {literal(text)!r}) }}"
    store.execute("SELECT onto.create_view(%s, %s, 's text, o text')", [name, query])
    assert store.execute(f"TABLE {name}").fetchall() == [("urn:x:a", text)]
    store.execute("SELECT onto.create_concept_view('c', 'odd:A')")
    assert store.execute("TABLE c").fetchall() == [("urn:x:a",)]
    bound = "SELECT * FROM onto.sparql('SELECT ?s { ?s ?p ?o }', %s)"
    assert store.execute(bound, [json.dumps({"o": text})]).fetchall() == [({"s": "urn:x:t1"},)]


@pytest.mark.parametrize("text", BREAKOUTS)
def test_in_every_part_of_a_term_in_every_format(store, text):
    odd = f"<urn:x:{escaped(text)}>"
    objects = [odd, f'"{escaped(text)}"', f'"a"^^{odd}']
    with store.transaction(force_rollback=True):
        store.execute("INSERT INTO onto.prefixes VALUES ('odd', %s)", ["urn:x:" + text])
        load(store, f"{odd} {odd[:-1]}p> {', '.join(objects)} .", on_error="keep")
        quads = set(stored_quads(store))
        documents = [export(store, syntax) for syntax in ("nquads", "trig")]
        answer = "SELECT onto.sparql_text(%s, %s)"
        for syntax in "ntriples", "turtle", "rdfxml":
            documents.append(scalar(store, answer, "CONSTRUCT WHERE { ?s ?p ?o }", syntax))
        tables = {
            syntax: scalar(store, answer, "SELECT ?o { ?s ?p ?o } ORDER BY ?o", syntax)
            for syntax in ("json", "xml", "csv", "tsv")
        }

    terms = {iri("urn:x:" + text), literal(text), literal("a", "urn:x:" + text)}
    assert {quad[2] for quad in quads} == terms
    assert parse_nquads(documents[0]) == quads
    for document in documents:
        assert read(store, document, on_error="keep") == quads, document
    values = sorted(term.value for term in terms)
    rows = json.loads(tables["json"])["results"]["bindings"]
    assert sorted(row["o"]["value"] for row in rows) == values
    cells = ElementTree.fromstring(tables["xml"]).findall(".//{*}binding/*")
    assert sorted(cell.text for cell in cells) == values
    assert sorted(cell for (cell,) in csv.reader(io.StringIO(tables["csv"], newline=""))) == sorted(
        [*values, "o"]
    )
    assert {parse_term(line) for line in tables["tsv"].splitlines()[1:]} == terms


def test_a_constant_cannot_take_another_querys_cache_key(store):
    load(store, '<urn:x:a> <urn:x:p> "1", "2" . <urn:x:a> a <urn:x:A> . <urn:x:b> a <urn:x:B> .')
    ask, count = "SELECT onto.ask(%s)", "SELECT onto.count_instances(%s)"
    honest = 'ASK { <urn:x:a> <urn:x:p> ?o FILTER(?o IN ("1", "2")) }'
    key = scalar(store, "SELECT onto.canonical(%s)", honest)
    between = key[key.index('"1"') + 1 : key.rindex('"2"') + 2]
    forged = honest.replace('"1", "2"', f'"{escaped(between)}"')
    assert scalar(store, "SELECT onto.canonical(%s)", forged) != key
    assert [scalar(store, ask, query) for query in (forged, honest)] == [False, True]
    either = "<urn:x:A> or <urn:x:B>"
    assert [scalar(store, count, e) for e in (f"<{escaped(either[1:-1])}>", either)] == [0, 2]
