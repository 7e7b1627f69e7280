"""Loading JSON-LD: what the W3C suite does not try."""

import gzip
import json

import psycopg
import pytest
from psycopg.types.json import Json, Jsonb

from support.cache import scalar
from support.documents import collect_notices, load, load_error, read
from support.isomorphism import assert_isomorphic
from support.memory import MEGABYTE, cap_memory
from support.program import output
from support.rdf import RDF, XSD, iri, literal, parse_nquads, stored_quads

NODE = {"@id": "x:s", "x:p": "v"}
QUAD = (iri("x:s"), iri("x:p"), literal("v"), None)


def add_context(connection, url, context):
    connection.execute(
        "INSERT INTO onto.contexts VALUES (%s, %s)", [url, Jsonb({"@context": context})]
    )


def object_of(connection, value):
    [(_, _, term, _)] = read(connection, f'{{"@id": "x:s", "x:p": {value}}}')
    return term


def test_each_type_of_argument(db):
    text = json.dumps(NODE)
    for content in Jsonb(NODE), Json(NODE), text, text.encode():
        with db.transaction(force_rollback=True):
            assert scalar(db, "SELECT onto.load(%s)", content) == 1
            assert set(stored_quads(db)) == {QUAD}
    db.execute("PREPARE untyped AS SELECT onto.load($1, $2)")
    types = "SELECT parameter_types::text FROM pg_prepared_statements WHERE name = 'untyped'"
    assert scalar(db, types) == "{text,text}"
    assert scalar(db, "SELECT onto.load('<x:a> <x:b> 1 .'::varchar)") == 1
    assert scalar(db, "SELECT onto.load(NULL::jsonb)") is None
    with pytest.raises(psycopg.DatabaseError, match="line 2, column 12: invalid @id value"):
        db.execute("""SELECT onto.load('{"@id": 1}'::jsonb)""")


def test_graph_base_and_prefixes(db):
    context = {"ex": "http://ex.org/", "name": "ex:name"}
    nodes = [{"@id": "s", "name": "a"}, {"@id": "ex:empty", "@graph": []}]
    load(db, json.dumps({"@context": context, "@graph": nodes}), graph="<x:g>", base="http://b/")
    quad = iri("http://b/s"), iri("http://ex.org/name"), literal("a"), iri("x:g")
    assert set(stored_quads(db)) == {quad}
    assert scalar(db, "SELECT onto.ask('ASK { GRAPH ex:empty {} }')")
    assert not scalar(db, "SELECT count(*) FROM onto.prefixes WHERE prefix = 'name'")


def test_stored_contexts(db, tmp_path):
    document = json.dumps({"@context": "https://ex.org/it's", "@id": "x:s", "p": "v"})
    error = load_error(db, document, on_error="skip")
    assert error.sqlstate == "42704"
    assert "line 1, column 14" in error.message_primary
    assert "INSERT INTO onto.contexts VALUES ('https://ex.org/it''s', " in error.message_hint

    add_context(db, "https://ex.org/it's", ["inner"])
    add_context(db, "https://ex.org/inner", {"p": 5})
    message = load_error(db, document).message_primary
    assert 'column 14: invalid term definition: term "p"' in message
    assert message.endswith('in the context "https://ex.org/inner"')

    db.execute("""UPDATE onto.contexts SET document = '{"@context": {"p": "x:p"}}'""")
    (tmp_path / "data.jsonld.gz").write_bytes(gzip.compress(document.encode("utf-8-sig")))
    output(db, "load", str(tmp_path))
    assert set(stored_quads(db)) == {QUAD}
    assert read(db, output(db, "export", "--format", "jsonld")) == {QUAD}


def test_a_dump_has_the_contexts(cluster, db):
    add_context(db, "x:c", {"p": "x:p"})
    with cluster.database("template0") as copy:
        cluster.run_script(copy.info.dbname, cluster.dump(db.info.dbname))
        assert read(copy, '{"@context": "x:c", "@id": "x:s", "p": "v"}') == {QUAD}


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (r'"a\u0000\ud834\udd1e\/\b\u00e9"', literal("a\0𝄞/\bé")),
        ('{"@value": "a", "@language": ""}', literal("a")),
        ("9007199254740993", literal("9007199254740993", XSD + "integer")),
        ("-1.50e20", literal("-15" + "0" * 19, XSD + "integer")),
        ("1" + "0" * 21, literal("1.0E21", XSD + "double")),
        ("0.30000000000000004", literal("3.0000000000000004E-1", XSD + "double")),
        (
            '{"@type": "@json", "@value": [1e23, -333333333.33333329, 9.999999999999997e22]}',
            literal("[1e+23,-333333333.3333333,9.999999999999997e+22]", RDF + "JSON"),
        ),
        ("-1e999", literal("-INF", XSD + "double")),
        (
            r'{"@type": "@json", "@value": {"\ufb33": "\u0000a\u0000", "𝄞": [1e-6, 1e-7, -0.0]}}',
            literal('{"𝄞":[0.000001,1e-7,0],"\ufb33":"\\u0000a\\u0000"}', RDF + "JSON"),
        ),
    ],
)
def test_values(module_db, value, expected):
    assert object_of(module_db, value) == expected


def test_a_repeated_key_loses_nothing(module_db):
    assert len(read(module_db, '{"@id": "x:s", "x:p": 1, "x:p": 2}')) == 2


@pytest.mark.parametrize("padding", [0, 2 * MEGABYTE], ids=["short", "long"])
@pytest.mark.parametrize(
    ("ending", "column", "message"),
    [
        (b"1,]}", 10, 'expected a JSON value, but found "]"'),
        (b"1 2]}", 10, 'expected "," or "]", but found "2"'),
        (b"{a: 1}]}", 9, 'expected a key in double quotes, but found "a"'),
        (b"1", 9, "but found the end"),
        (b"01]}", 8, 'but found "01"'),
        (b"1]} {}", 12, "more follows the end"),
        (b'"a', 8, "never closed"),
        (b'"a\n"]}', 10, "must be escaped"),
        (b'"a\\x"]}', 11, "invalid escape"),
        (b'"a\\\0"]}', 11, "invalid escape"),
        (b'"a\\u12x"]}', 14, "four hexadecimal digits"),
        (b'"a\\ud834"]}', 10, "half of a surrogate pair"),
        (b'"caf\xe9"]}', 12, "0xE9 is not valid in the encoding UTF-8"),
    ],
)
def test_broken_json(module_db, padding, ending, column, message):
    content = b'{"x:p": [' + b" " * padding + '0,\r\n\r  "é", '.encode() + ending
    error = load_error(module_db, content, on_error="keep").message_primary
    assert error.startswith(f"invalid JSON-LD at line 3, column {column}: ")
    assert message in error


def test_on_error(db):
    notices = collect_notices(db)
    faulty = [
        {"@id": "x:a b", "x:p": {"@list": [1]}},
        {"@id": 1, "x:p": "in a bad node"},
        {"@context": {"@vocab": 1}, "x:p": "in doubt"},
        {"@id": "x:s", "x:p": [{"@value": []}, {"@value": "v", "@language": "en_US"}]},
    ]
    document = "[" + ",\n".join(map(json.dumps, [NODE, *faulty])) + "]"
    assert "line 2, column 9: IRI" in load_error(db, document).message_primary
    assert read(db, document, on_error="skip") == {QUAD}
    [(_, message, detail)] = notices
    assert message == "skipped 7 statements with errors"
    assert [line.split(",")[0][-1] for line in detail.splitlines()] == list("23455")
    assert len(read(db, document, on_error="keep")) == 5


def test_what_is_dropped_is_told(db):
    notices = collect_notices(db)
    node = {"a": 1, "@b": 2, "_:c": 3, "@type": "@T", "x:p": {"@value": "v", "@direction": "rtl"}}
    assert read(db, "[\n" + json.dumps(NODE | node) + ', {"a": 1}, 5]') == {QUAD}
    assert [message for _, message, _ in notices] == [
        'dropped 4 keys that map to no IRI: "a", "@b", "_:c"',
        'dropped 1 @id or @type that maps to no IRI: "@T"',
        "dropped 1 value that belongs to no property",
        "dropped 1 @direction, which RDF 1.1 lacks",
    ]
    assert notices[0][2] == "The first is at line 2, column 61."


def test_keys_after_a_long_array_count(db):
    """Each node has a context of its own, so that the cache of contexts is emptied on the way."""
    count, text = 12_000, "é\\" * 20
    nodes = [
        {"@context": {"n": f"x:{n}/"}, "@id": "n:s", "@type": "T", "p": text} for n in range(count)
    ]
    scoped = {"@vocab": "x:", "T": {"@context": {"p": "x:q"}}}
    inner = {"@graph": nodes, "@id": "x:g", "list": {"@list": list(range(60_000))}}
    assert load(db, json.dumps({"@graph": [{}, inner], "@context": scoped})) == 2 * count + 120_001
    same = "SELECT count(*) FROM onto.triples WHERE (predicate, object, graph) = (%s, %s, '<x:g>')"
    assert scalar(db, same, "<x:q>", repr(literal(text))) == count
    ends = "ASK { <x:g> <x:list> ?l . ?l rdf:first 0; rdf:rest+ [ rdf:first 59999; rdf:rest () ] }"
    assert scalar(db, "SELECT onto.ask(%s)", ends)


def test_a_long_array_takes_little_memory(db, server_file):
    node = json.dumps({"@id": "x:s", "x:p": [None] * 100})
    path = server_file(
        "long.jsonld", '{"@graph": [' + f"{node}," * 40_000 + json.dumps(NODE) + "]}"
    )
    load(db, "<x:warm> <x:up> 1 .")
    cap_memory(db, 48 * MEGABYTE)
    assert scalar(db, "SELECT onto.load_file(%s)", str(path)) == 1


def test_a_load_that_makes_no_triples_can_be_cancelled(db):
    """Each of a million keys is looked for in a thousand contexts, unless that is stopped."""
    nested = '{"@context": {"a": "x:a"}, "@graph": ' * 1000
    document = nested + "[" + '{"k": 0},' * 1_000_000 + "{}]" + "}" * 1000
    db.execute("SET statement_timeout = '300ms'")
    assert load_error(db, document).sqlstate == "57014"


def test_a_long_string(module_db):
    text = "é\n" * MEGABYTE
    assert object_of(module_db, json.dumps(text)) == literal(text)


def test_a_large_context_is_processed_once(db):
    add_context(db, "x:large", {f"t{n}": f"x:{n}" for n in range(5000)})
    nodes = [
        {"@context": ["x:large", {"@base": f"x:/{n}/"}], "@id": "s", "t7": 1} for n in range(5000)
    ]
    assert load(db, json.dumps(nodes)) == 5000


def test_limits(db):
    def nested(depth):
        return '{"x:p": ' * depth + "1" + "}" * depth

    for n in range(40):
        add_context(db, f"x:chain{n}", f"x:chain{n + 1}" if n < 39 else {})
        add_context(db, f"x:bomb{n}", [f"x:bomb{n + 1}"] * 10 if n < 20 else {"a": "x:a"})
    add_context(db, "x:loop", "x:loop")
    assert len(read(db, nested(1000))) == 1000
    assert read(db, json.dumps({"@context": "x:chain8"} | NODE)) == {QUAD}
    assert "recursive" in load_error(db, '{"@context": "x:loop"}').message_primary
    long_names = {"@context": {"@vocab": "x:" + "a" * 100_000}, "@graph": [{"p": []}] * 2000}
    long_term = {"@context": {"p": "x:" + "a" * 100_000}, "@graph": [{"p": []}] * 2000}
    for document, message in [
        (nested(2001), "nested more than 2000 deep"),
        ('{"@context": "x:chain7"}', "more than 32 contexts"),
        ('{"@context": "x:bomb0"}', "more than 100 times"),
        (json.dumps(long_names), "more than 100 times"),
        (json.dumps(long_term), "more than 100 times"),
    ]:
        error = load_error(db, document, on_error="skip")
        assert (error.sqlstate, message in error.message_primary) == ("54000", True)
    terms = {f"t{n}": f"t{n + 1}" for n in range(50_000)}
    assert load_error(db, json.dumps({"@context": terms})).sqlstate == "54001"


def test_schema_org(module_db, shared_data):
    pair = [shared_data / "formats" / f"schemaorg.{suffix}.gz" for suffix in ("jsonld", "nq")]
    if not pair[0].exists():
        pytest.skip("needs formats/ of the public test data")
    published = parse_nquads(gzip.decompress(pair[1].read_bytes()).decode())
    assert_isomorphic(read(module_db, pair[0].read_bytes()), {(*q[:3], None) for q in published})
