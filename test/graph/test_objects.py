"""Application objects: onto.cache_start and onto.cache_stop."""

import psycopg
import pytest

from support.cache import counter, solutions, start, stop, update

NAME = "SELECT * { :a :name ?o }"
AGE = "SELECT * { :a :age ?o }"


@pytest.fixture(autouse=True)
def data(db):
    update(db, "INSERT DATA { :a :name 'Ann' ; :age 31 ; a :Person }")


def render(connection, key, *queries):
    assert start(connection, key) is None
    page = str([solutions(connection, query) for query in queries])
    assert stop(connection, key, page)
    return page


def test_an_object_depends_on_misses_and_hits(db, connect):
    other = connect()
    solutions(db, NAME)
    for write in ["INSERT DATA { :a :name 'Anna' }", "INSERT DATA { :a :age 32 }"]:
        page = render(db, "page", NAME, AGE)
        update(other, "INSERT DATA { :b :name [] }")
        assert start(other, "page") == page
        update(other, write)
    assert start(db, "page") is None
    assert counter(db, "invalidations", "object") == 2


def test_an_object_depends_on_class_expressions(db):
    assert start(db, "people") is None
    db.execute("SELECT onto.instances('<urn:x:Person>')")
    assert stop(db, "people", "Ann")
    assert start(db, "people") == "Ann"
    update(db, "INSERT DATA { :b a :Person }")
    assert start(db, "people") is None


@pytest.mark.parametrize("inner_is_cached", [False, True])
def test_nested_objects(db, inner_is_cached):
    if inner_is_cached:
        render(db, "inner", NAME)
    assert start(db, "outer") is None
    solutions(db, AGE)
    inner = start(db, "inner") or render(db, "inner", NAME)
    assert stop(db, "outer", "whole")

    update(db, "INSERT DATA { :a :age 32 }")
    assert start(db, "inner") == inner
    assert start(db, "outer") is None
    assert start(db, "inner") == inner
    assert stop(db, "outer", "whole")
    update(db, "INSERT DATA { :a :name 'Anna' }")
    assert start(db, "outer") is None


@pytest.mark.parametrize("entry_is_evicted", [False, True])
@pytest.mark.parametrize(("write", "stored"), [(":a :name 'Anna'", False), (":b :name 'Bo'", True)])
def test_a_change_meanwhile(db, connect, write, stored, entry_is_evicted):
    other = connect()
    assert start(db, "page") is None
    solutions(db, NAME)
    if entry_is_evicted:
        other.execute("SELECT onto.cache_reset()")
    update(other, f"INSERT DATA {{ {write} }}")
    solutions(other, AGE)
    assert stop(db, "page", "Ann") == stored
    assert start(other, "page") == ("Ann" if stored else None)


def test_a_change_before_the_read_does_no_harm(db, connect):
    assert start(db, "page") is None
    update(connect(), "INSERT DATA { :a :name 'Anna' }")
    solutions(db, NAME)
    assert stop(db, "page", "Anna")


@pytest.mark.parametrize("read", ["SELECT * FROM onto.triples", "SELECT onto.export()"])
def test_reading_by_sql_depends_on_everything(db, read):
    assert start(db, "page") is None
    db.execute(read)
    assert stop(db, "page", "all")
    assert start(db, "page") == "all"
    update(db, "INSERT DATA { :x :y :z }")
    assert start(db, "page") is None


@pytest.mark.parametrize(
    "between",
    [
        "SET onto.cache = off; SELECT onto.ask('ASK { ?s ?p 1 }'); RESET onto.cache",
        "BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT onto.ask('ASK { ?s ?p 1 }'); COMMIT",
        "SELECT onto.sparql('SELECT (NOW() AS ?t) {}')",
        "BEGIN; DELETE FROM onto.quads; SELECT onto.ask('ASK { ?s ?p ?o }'); ROLLBACK",
        """BEGIN; SELECT onto.load('<urn:x:a> <urn:x:age> 5 .');
           SELECT * FROM onto.triples; ROLLBACK""",
        """DO $$ BEGIN PERFORM * FROM onto.sparql_table('SELECT ?o { ?s ?p ?o }') AS t(o int);
           EXCEPTION WHEN OTHERS THEN END $$""",
    ],
    ids=["cache off", "serializable", "volatile", "rolled back", "rolled back, by SQL", "failed"],
)
@pytest.mark.rows_only
def test_what_cannot_be_vouched_for_is_not_stored(db, between):
    assert start(db, "page") is None
    db.execute(between)
    assert not stop(db, "page", "doubtful")
    assert start(db, "page") is None


def test_stop_needs_a_start(db):
    with pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState):
        stop(db, "page", "value")
    assert start(db, "page") is None
    assert not stop(db, "page", None)
    assert start(db, "page") is None
    assert stop(db, "page", "")
    assert start(db, "page") == ""


@pytest.mark.parametrize("reading", ["'e:a'::onto.term", "onto.typed_literal('1', 'e:type')"])
def test_a_term_depends_on_the_prefixes(db, connect, reading):
    db.execute("INSERT INTO onto.prefixes VALUES ('e', 'urn:old:')")
    assert start(db, "page") is None
    db.execute(f"SELECT {reading}")
    assert stop(db, "page", "old")
    update(connect(), "INSERT DATA { :a :age 99 }")
    assert start(db, "page") == "old"
    connect().execute("UPDATE onto.prefixes SET iri = 'urn:new:' WHERE prefix = 'e'")
    assert start(db, "page") is None
