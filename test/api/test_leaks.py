"""Mixed calls, failing and cancelled ones among them, leave memory flat.

`make test-stress` makes it 100,000 calls.
"""

import bz2
import gzip
import io
import lzma
import random
import re
import zipfile
from collections import Counter

import psycopg
import zstandard

from support.cache import scalar
from support.environment import SEED, scaled
from support.memory import is_sanitized, process_bytes, process_file
from support.rdf import RDF

CALLS = scaled(2500)
WARM_UP = 1500
KILOBYTE = 1024

# The term cache is measured apart: each add_axiom stores a new blank node, which it may keep.
# The server's pending statistics come and go with the clock.
CONTEXT_BYTES = """
SELECT sum(used_bytes)::int FROM pg_backend_memory_contexts
WHERE (name = 'ontocache terms') = %s AND name <> 'PgStat Pending'"""

SETUP = """
INSERT INTO onto.prefixes VALUES ('', 'urn:x:');
SELECT onto.update('INSERT DATA { :A rdfs:subClassOf :B . :r a owl:TransitiveProperty . ' ||
    string_agg(format(':i%s a :%s ; :r :i%s ; :n %1$s ; rdfs:label "item %1$s" .',
                      i, chr(65 + i % 3), i / 2), '') || '}')
FROM generate_series(0, 199) i;
SELECT onto.create_view('numbers', 'SELECT ?s ?n { ?s :n ?n }', 's text, n int');
CREATE TABLE items (id int, name text);
SELECT onto.map_table('items', ':item{id}', ':Item', '{"name": ":name"}');
CREATE FUNCTION share(x int) RETURNS int IMMUTABLE LANGUAGE plpgsql
    AS 'BEGIN ASSERT x < 200; RETURN 60 / (x % 3); END';
CREATE FUNCTION asks(text) RETURNS bool STABLE RETURN onto.ask($1);
SELECT onto.register_function(':share', 'share(int)');
SELECT onto.register_function(':asks', 'asks(text)');
CREATE TABLE zipped (name text, content bytea)"""

XML = f'<!DOCTYPE r:RDF [<!ENTITY e "v">]><r:RDF xmlns:r="{RDF}" xmlns="urn:x:">'
NODE = '<D r:about="urn:x:d"><q>&e;</q></D>'
TURTLE = "@prefix : <urn:x:> . :d :q 1 ."
CROSS = "?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l"

# In each, # stands for a number that is new each time, and ~ for one below 200.
SUCCEEDING = [
    "SELECT * FROM onto.sparql('SELECT * { :i~ :r+ ?o OPTIONAL { ?o :n ?n FILTER(?n < #) } }')",
    "SELECT onto.sparql_text('SELECT ?t (COUNT(*) + # AS ?n) { ?s a ?t } GROUP BY ?t', 'xml')",
    "SELECT onto.sparql_text('DESCRIBE :i~', 'turtle')",
    """SELECT onto.ask('ASK { ?s rdfs:label ?l FILTER REGEX(?l, "(m #|x)$", "i") }')""",
    """SELECT onto.ask('ASK { FILTER(SHA1(REPLACE("a#", "[0-9]", "b")) = UCASE("é")) }')""",
    "SELECT onto.explain('SELECT * { ?s :n ~ }', true), onto.canonical('ASK { ?s :n # }')",
    "SET LOCAL onto.inference = on; SELECT onto.ask('ASK { :i~ a :B ; :r ?o FILTER(?o != #) }')",
    "SET LOCAL onto.cache = off; SELECT onto.count_instances('B and r min 2 (not A)')",
    "SELECT onto.instances('B and r some (n some xsd:integer[< #])')",
    "SELECT onto.classes_of(':i~'), onto.score('A', '{:i0}', '{:i1}')",
    "SET LOCAL onto.prefetch = on; SELECT onto.entity(':i~'), onto.similarity(':i~', ':i1')",
    "SELECT * FROM numbers WHERE s = 'urn:x:i~'",
    "SELECT * FROM onto.sparql('SELECT * { ?s ?p ?o } OFFSET ~') LIMIT 1",
    "SELECT onto.cache_start('k#'); TABLE numbers LIMIT 1; SELECT onto.cache_stop('k#', 'v')",
    "SELECT onto.update('DELETE WHERE { :i0 :m ?o }; INSERT DATA { :i0 :m ~ }')",
    "SELECT onto.add_axiom('C ⊑ r some A'); SELECT onto.drop_axiom('C ⊑ r some A')",
    "INSERT INTO items VALUES (~, 'a'); DELETE FROM items",
    f"SELECT onto.load('{TURTLE}'), onto.load('{XML}{NODE}</r:RDF>')",
    """SELECT onto.load('{"@context": {"p": "x:p"}, "@id": "x:s", "p": 1}'::jsonb)""",
    "SELECT onto.sparql_text('DESCRIBE :a', 'jsonld')",
    "SELECT onto.load(content) FROM zipped WHERE name = 'whole'",
    "SELECT onto.load(content) FROM zipped WHERE name = 'archive'",
    "SELECT onto.sparql('SELECT (:share(?o) + # AS ?y) { :i~ ?p ?o }')",
    """SELECT onto.ask('ASK { FILTER(:asks("ASK { :i~ :n ?n FILTER(:share(?n) < #) }")) }')""",
    "SELECT onto.export('trig') LIMIT 3",
    "SELECT * FROM onto.cache_stats, onto.advise()",
]
FAILING = [
    "SELECT onto.ask('ASK { ?s :n # ')",
    "SELECT onto.instances('A and Unknown#')",
    """SELECT onto.ask('ASK { FILTER(REGEX("a", "a#") || REGEX("a", "(ab){60000}")) }')""",
    "SELECT * FROM onto.sparql_table('SELECT ?l { ?s rdfs:label ?l }') AS t(l int)",
    "SELECT 1 / (length(i) - 9) FROM onto.instances('B or r some A') i",
    "SELECT onto.update('INSERT DATA { :i0 :m ~ }; DROP GRAPH :absent')",
    "INSERT INTO items VALUES (~, 'a'); SELECT 1 / 0",
    f"SELECT onto.load('{TURTLE} :d :q <a b> .')",
    f"SELECT onto.load('{XML}{NODE}<D></E>')",
    f"SELECT onto.load('{XML}{NODE}<r:li/></r:RDF>')",
    """SELECT onto.load('{"@context": "x:absent"}')""",
    "SELECT onto.load(content) FROM zipped WHERE name = 'cut'",
    "SELECT onto.load(content) FROM zipped WHERE name = 'cut archive ' || ~ % 3",
    """SELECT onto.ask('ASK { FILTER(:asks("ASK { :i~ :n ?n FILTER(:share(?n + 200)) }")) }')""",
    "SET LOCAL ROLE pg_monitor; SELECT onto.ask('ASK {}')",
]
CANCELLED = [
    f"SELECT onto.sparql('SELECT (COUNT(DISTINCT CONCAT(STR(?c), STR(?l))) AS ?n) {{ {CROSS} }}')",
    f"""SELECT onto.ask('ASK {{ FILTER REGEX("{"a" * 3000}!", "^(a+)+$") }}')""",
    "SELECT onto.count_instances('r some (n value ' || generate_series(#, 9999999) || ')')",
    "SELECT onto.learn('{:i0,:i1,:i2,:i7}', '{:i3,:i4,:i5}') FROM generate_series(1, 999)",
    "SELECT onto.load(content) FROM zipped WHERE name = 'long xml'",
    "SELECT onto.load(content) FROM zipped WHERE name = 'long turtle'",
    "SELECT onto.load(content) FROM zipped WHERE name = 'long archive'",
    f"SELECT onto.sparql('SELECT (SUM(:share(?c) + :share(?l)) AS ?n) {{ {CROSS} }}')",
]
COMPRESSED = [pack(TURTLE.encode()) for pack in (bz2.compress, lzma.compress, zstandard.compress)]


def archive(*members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as target:
        for number, content in enumerate(members):
            target.writestr(f"{number}.ttl", content)
    return buffer.getvalue()


ZIPPED = {
    "archive": archive(*COMPRESSED),
    **{f"cut archive {i}": archive(whole[:-3]) for i, whole in enumerate(COMPRESSED)},
    "long archive": archive(*[bz2.compress(TURTLE.encode() * 10_000)] * 50),
    "whole": gzip.compress(TURTLE.encode()),
    "cut": gzip.compress(TURTLE.encode())[:-9],
    "long xml": gzip.compress(XML.encode()) + gzip.compress(NODE.encode() * 10_000) * 50,
    "long turtle": gzip.compress(TURTLE.encode() * 10_000) * 50,
}
MIX = (
    [(call, "succeeded") for call in SUCCEEDING * 2]
    + [(call, "failed") for call in FAILING * 2]
    + [(call, "cancelled") for call in CANCELLED]
)


def outcome_of(connection, statement):
    try:
        connection.execute(statement, prepare=False)
    except psycopg.errors.QueryCanceled:
        return "cancelled", None
    except psycopg.DatabaseError as error:
        assert error.sqlstate not in (None, "XX000"), statement
        return "failed", error
    return "succeeded", None


def run(connection, generator, numbers):
    outcomes = Counter()
    for number in numbers:
        call, expected = generator.choice(MIX)
        call = re.sub("(?<!-ns)#", str(number), call)
        call = call.replace("~", str(generator.randrange(200)))
        if expected == "cancelled":
            call = f"SET LOCAL statement_timeout = {generator.randint(1, 4)}; {call}"
        outcome, error = outcome_of(connection, call)
        assert outcome == expected, (call, error)
        outcomes[outcome] += 1
    return outcomes


def measure(connection):
    """In bytes. The emptied cache holds only what it has lost track of."""
    connection.execute("SELECT onto.cache_reset()")
    segments = re.findall(
        r"/PostgreSQL\.\d+\n.*?^Rss: *(\d+)", process_file(connection, "smaps"), re.S | re.M
    )
    return {
        "contexts": scalar(connection, CONTEXT_BYTES, False),
        "terms": scalar(connection, CONTEXT_BYTES, True),
        "malloc": 0 if is_sanitized(connection) else process_bytes(connection, "RssAnon"),
        "segments": KILOBYTE * sum(map(int, segments)),
        "cache": scalar(connection, "SELECT used_bytes + pinned_bytes FROM onto.cache_memory"),
    }


def test_memory_stays_flat(new_cluster, monkeypatch):
    # Otherwise glibc keeps freed memory in proportion to the last large allocation.
    monkeypatch.setenv("MALLOC_TRIM_THRESHOLD_", "131072")
    generator = random.Random(SEED)
    with new_cluster({"onto.cache_size": "256kB", "jit": "off"}).database() as db:
        db.execute(SETUP)
        db.cursor().executemany("INSERT INTO zipped VALUES (%s, %s)", ZIPPED.items())
        run(db, generator, range(WARM_UP))
        measure(db)
        before = measure(db)
        outcomes = run(db, generator, range(WARM_UP, WARM_UP + CALLS))
        after = measure(db)
    print(dict(outcomes), before, after, sep="\n")
    slack = {"contexts": 64, "terms": 256, "malloc": 1024, "segments": 512, "cache": 16}
    assert before["segments"] > 0
    for name, kilobytes in slack.items():
        assert after[name] - before[name] <= kilobytes * KILOBYTE, (name, before, after)
