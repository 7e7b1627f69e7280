"""A small database that uses all that the extension stores, and what any copy of it must answer."""

import psycopg
import pytest

from support.cache import observe, scalar, update
from support.environment import IS_PACKED

XSD = "http://www.w3.org/2001/XMLSchema#"

ODD_DOCUMENT = rf"""
<urn:x:odd> <urn:x:is> "", "\\N", "\\.", "a\tb\nc\rd\"e\\f'", "nul\u0000", "\U0001F600", "rdf:type",
    "colour"@en-GB, "ill-formed"@abcdefghijk, "01"^^<{XSD}integer>, "one"^^<{XSD}integer>,
    "t"^^<urn:x:a\u0020type>, <urn:x:a\u0020b\u003E>, <urn:x:%zz>, <relative>, <>, [],
    "{"long " * 600}" .
"""
ODD_COUNT = 18

CONTENTS = """
SELECT onto.load('@prefix : <urn:x:> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    :Cat rdfs:subClassOf :Pet . :tom a :Cat ; :age 3 . :rex a :Pet . :g { :tom :chases :rex }',
    'trig');
SELECT onto.update('CREATE GRAPH <urn:x:empty>');
INSERT INTO onto.prefixes VALUES ('x', 'urn:x:');
SELECT onto.create_view('ages', 'SELECT ?who ?age { ?who x:age ?age }', 'who text, age int');
SELECT onto.create_concept_view('pets', 'Pet');
CREATE MATERIALIZED VIEW census AS SELECT count(*) FROM pets;
INSERT INTO onto.cache_labels VALUES ('urn:x:Cat', false), ('urn:x:Pet', true);
INSERT INTO onto.prefetch_model VALUES (0.5, 0.25, 0.125, 0.125, 0.75);
SELECT onto.prefetch_feedback('urn:x:tom', 'urn:x:rex', true);
"""

MAPPING = """
CREATE TABLE owners (id int PRIMARY KEY, name text);
INSERT INTO owners VALUES (1, 'Ann');
SELECT onto.map_table('owners', 'urn:x:owner{id}', properties => '{"name": "urn:x:name"}');
"""

# Predefined roles stand in for the user's own, as every cluster has them.
GRANTS = """
GRANT SELECT ON ages TO pg_checkpoint;
GRANT SELECT ON onto.triples TO pg_signal_backend;
REVOKE TRUNCATE ON onto.quads FROM onto_writer;
"""

ANSWERS = {
    "SELECT count(*) FROM onto.triples": [(ODD_COUNT + 6,)],
    "SELECT s ->> 'g' FROM onto.sparql('SELECT * { GRAPH ?g {} }') s": [
        ("urn:x:empty",),
        ("urn:x:g",),
    ],
    "SELECT onto.ask('ASK { GRAPH x:g { x:tom x:chases x:rex } GRAPH x:empty {} }')": [(True,)],
    r"""SELECT onto.ask('ASK { x:odd x:is "nul\u0000", "\\N", "colour"@en-gb, 01 }')""": [(True,)],
    "TABLE ages": [("urn:x:tom", 3)],
    "TABLE pets": [("urn:x:rex",), ("urn:x:tom",)],
    "SELECT name FROM onto.views": [("ages",), ("pets",)],
    "TABLE onto.cache_labels": [("urn:x:Cat", False), ("urn:x:Pet", True)],
    "SELECT hierarchy, threshold FROM onto.prefetch_model": [(0.5, 0.75)],
    "SELECT a::text, useful FROM onto.prefetch_verdicts": [("<urn:x:rex>", True)],
}


def fill(connection):
    connection.execute("SELECT onto.load(%s, 'turtle', on_error => 'keep')", [ODD_DOCUMENT])
    connection.execute(CONTENTS + MAPPING + GRANTS)


def stored(connection, as_rows=not IS_PACKED):
    """The store in binary form, so that a fault of the text form cannot hide itself."""
    queries = [
        "SELECT id, onto.term_send(term), onto.digest(term) FROM onto.terms",
        *(f"TABLE onto.{table}" for table in ("quads", "graphs", "prefixes")),
    ]
    if not as_rows:
        columns = (f"onto.term_send({name})" for name in ("subject", "predicate", "object"))
        queries[1] = f"SELECT {', '.join(columns)}, concat(graph) FROM onto.triples"
        queries[0] = """SELECT id, onto.term_send(term), onto.digest(term)
            FROM unnest('{1, 1073741824, -2147483648}'::int[]) AS first,
                 generate_series(first, first + 2000) AS id, onto.stored_term(id) AS term
            WHERE term IS NOT NULL"""
    return [sorted(connection.execute(query)) for query in queries]


def check_answers(connection):
    for query, expected in ANSWERS.items():
        assert sorted(connection.execute(query)) == expected, query


def check_grants(connection):
    connection.execute("SET ROLE pg_checkpoint")
    assert scalar(connection, "SELECT age FROM ages") == 3
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        connection.execute("SELECT onto.ask('ASK {}')")
    for role in "pg_signal_backend", "onto_reader", "onto_writer":
        connection.execute(f"SET ROLE {role}")
        assert scalar(connection, "SELECT onto.count_instances('Pet')") == 2
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        connection.execute("TRUNCATE onto.quads")
    connection.execute("RESET ROLE")


def check_writes(connection):
    """New terms of each kind get ids, and the cache follows."""
    query = "SELECT ?o { :tom :likes ?o FILTER(!isBlank(?o)) }"
    assert [observe(connection, query) for _ in range(2)] == [([], False), ([], True)]
    assert update(connection, "INSERT DATA { :tom :likes :fish, 'milk', [] }") == 3
    assert observe(connection, query) == ([("fish",), ("milk",)], False)


def check_copy(connection):
    check_answers(connection)
    check_grants(connection)
    assert scalar(connection, "TABLE census") == 2
    check_writes(connection)
    connection.execute("UPDATE owners SET name = 'Bo'")
    assert observe(connection, "SELECT ?o { :owner1 :name ?o }")[0] == [("Bo",)]
