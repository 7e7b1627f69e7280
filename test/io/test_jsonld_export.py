"""Writing JSON-LD: its layout, and the lists and literals that could lose something."""

import json

import psycopg
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.cache import scalar
from support.documents import collect_notices, export, load, read
from support.environment import scaled
from support.isomorphism import assert_isomorphic
from support.rdf import RDF, blank, iri, literal, stored_quads

FIRST, REST, NIL, TYPE = (iri(RDF + name) for name in ("first", "rest", "nil", "type"))


def assert_round_trip(connection, trig, **options):
    with connection.transaction(force_rollback=True):
        load(connection, f"@prefix rdf: <{RDF}> . {trig}", **options)
        quads, document = stored_quads(connection), export(connection, "jsonld")
    assert_isomorphic(read(connection, document, **options), quads)
    return document


def test_layout(db):
    assert export(db, "jsonld") == "[]\n"
    assert read(db, "[]\n") == set()
    load(db, '<x:g> { <x:s> <x:p> ("a"@en) } <x:g> a <x:C> . <x:h> {}')
    assert export(db, "jsonld").splitlines() == [
        "[",
        "  {",
        '    "@id": "x:g",',
        '    "@type": [',
        '      "x:C"',
        "    ],",
        '    "@graph": [',
        "      {",
        '        "@id": "x:s",',
        '        "x:p": [',
        '          {"@list": [',
        '            {"@value": "a", "@language": "en"}',
        "          ]}",
        "        ]",
        "      }",
        "    ]",
        "  },",
        "  {",
        '    "@id": "x:h",',
        '    "@graph": []',
        "  }",
        "]",
    ]
    assert json.loads(export(db, "jsonld", "<x:h>")) == [{"@id": "x:h", "@graph": []}]


def test_an_answer_is_grouped_by_node(module_db):
    query = (
        """CONSTRUCT { ?s <x:p> ?o } { VALUES (?s ?o) { (<x:a> "1") (<x:b> "2") (<x:a> "3") } }"""
    )
    assert json.loads(scalar(module_db, "SELECT onto.sparql_text(%s, 'jsonld')", query)) == [
        {"@id": "x:a", "x:p": [{"@value": "1"}, {"@value": "3"}]},
        {"@id": "x:b", "x:p": [{"@value": "2"}]},
    ]


@pytest.mark.parametrize(
    "trig",
    [
        "_:a rdf:first _:a; rdf:rest () .",
        "_:a rdf:first (_:a); rdf:rest () .",
        "<x:s> a (1), (), 1 .",
        "<x:s> <x:p> _:a . <x:g> { _:a rdf:first 1; rdf:rest () }",
        "<x:s> <x:p> _:a . _:a rdf:first 1; rdf:rest () . _:a {}",
        "<x:s> <x:p> " + "(" * 70 + "1" + ")" * 70 + " .",
        "<x:s> <x:p> '{ }'^^rdf:JSON, '1.0'^^rdf:JSON, '1e999'^^rdf:JSON, '[{}]'^^rdf:JSON .",
    ],
    ids=["own item", "cycle", "as type", "two graphs", "graph name", "deep", "JSON"],
)
def test_round_trip(module_db, trig):
    assert_round_trip(module_db, trig)


cells = st.sampled_from("abcd").map(blank)
graphs = st.sampled_from([None] * 6 + [iri("x:g"), blank("a")])
values = cells | st.sampled_from([NIL, NIL, literal("v")])
links = st.tuples(cells | st.just(iri("x:s")), st.sampled_from([FIRST, REST, TYPE]), values, graphs)


@settings(derandomize=True, database=None, deadline=None, max_examples=scaled(100))
@given(st.dictionaries(cells, st.tuples(values, values)), st.sets(links, max_size=2))
def test_tangled_lists(module_db, pairs, quads):
    for cell, (item, rest) in pairs.items():
        quads = quads | {(cell, FIRST, item, None), (cell, REST, rest, None)}
    blocks = (f"{repr(g) if g else ''} {{ {s!r} {p!r} {o!r} }}" for s, p, o, g in quads)
    assert_round_trip(module_db, "\n".join(blocks))


def test_the_type_of_a_cell_is_not_lost_in_silence(db):
    load(db, f"@prefix rdf: <{RDF}> . <x:s> <x:p> [ a rdf:List; rdf:first 1; rdf:rest () ] .")
    notices = collect_notices(db)
    assert "@list" in export(db, "jsonld")
    assert [message for _, message, _ in notices] == ["left out the type rdf:List of 1 list cell"]


def test_kept_terms(module_db):
    assert_round_trip(module_db, '<s> <x:p%> "a"@en_US, "b"^^<x:#a#b> .', on_error="keep")
    for triple in "<x:s> <p> 1 .", "<@id> <x:p> 1 .", "<x:s> <x:p> 'a'^^<@json> .":
        with pytest.raises(psycopg.errors.FeatureNotSupported, match="JSON-LD cannot express"):
            assert_round_trip(module_db, triple, on_error="keep")
