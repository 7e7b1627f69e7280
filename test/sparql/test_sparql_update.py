"""SPARQL Update: what the W3C suite leaves out."""

import psycopg
import pytest
from psycopg import errors

from support.ask import load, quads, select, update

TRIPLE = b"<http://ex.org/a> <http://ex.org/p> <http://ex.org/b> .\n"


def graphs(db):
    return sorted(select(db, "SELECT ?g { GRAPH ?g { } }"))


def test_each_operation_sees_those_before_it(db):
    request = """INSERT DATA { :a :p :b } ; INSERT { ?y :p :c } WHERE { ?x :p ?y } ;
                 DELETE WHERE { :a :p ?y } ; COPY DEFAULT TO :g"""
    assert update(db, request) == 4
    assert quads(db) == ["b p c", "b p c g"]


def test_solutions_come_before_deletions_and_those_before_insertions(db):
    load(db, ":a :p :b . :b :p :a . :b :p :c .")
    assert update(db, "DELETE { ?x :p ?y } INSERT { ?y :p ?x } WHERE { ?x :p ?y }") == 6
    assert quads(db) == ["a p b", "b p a", "c p b"]


def test_ill_formed_quads_are_left_out(db):
    request = """INSERT { ?v :p :o . :s ?v :o . :s :p ?none . GRAPH ?v { :s :p :o }
                          GRAPH ?none { :s :p :o } :s :p ?v } WHERE { BIND("v" AS ?v) }"""
    assert update(db, request) == 1
    assert quads(db) == ['s p "v"']


def test_with_sets_the_default_graph_and_using_overrides_it(db):
    load(db, ":g { :a :p :b } :h { :c :p :d }")
    update(db, "WITH :g INSERT { ?x :q ?z } WHERE { ?x :p ?y GRAPH :h { ?z :p [] } }")
    update(db, "WITH :g INSERT { ?x :r ?y } USING :h WHERE { ?x :p ?y }")
    assert quads(db) == ["a p b g", "a q c g", "c p d h", "c r d g"]


def test_blank_nodes_are_fresh_for_each_solution_and_request(db):
    for _ in range(2):
        update(db, "INSERT { _:n :p ?v ; :q ?v } WHERE { VALUES ?v { 1 2 } }")
    assert select(db, "SELECT (COUNT(DISTINCT ?n) AS ?c) { ?n :p ?v ; :q ?v }") == ["4"]


def test_more_solutions_than_memory_holds(db):
    data = " ".join(f":s{n} :p :o{n} ." for n in range(10_000))
    assert update(db, f"INSERT DATA {{ {data} }}") == 10_000
    db.execute("SET work_mem = '64kB'")
    assert update(db, "DELETE { ?s :p ?o } INSERT { ?o :p ?s } WHERE { ?s :p ?o }") == 20_000
    assert quads(db) == sorted(f"o{n} p s{n}" for n in range(10_000))


def test_operations_on_graphs(db):
    load(db, ":a :p :b . :g { :c :p :d } :h { :c :p :d . :e :p :f }")
    assert update(db, "MOVE :g TO :g ; COPY DEFAULT TO DEFAULT") == 0
    assert update(db, "MOVE :g TO :h") == 4
    assert update(db, "ADD DEFAULT TO :h ; CREATE GRAPH :e ; COPY :e TO :f") == 1
    assert quads(db) == ["a p b", "a p b h", "c p d h"]
    assert update(db, "CLEAR NAMED") == 2
    assert graphs(db) == ["e", "f", "h"]
    assert update(db, "DROP ALL") == 1
    assert graphs(db) == []


@pytest.mark.parametrize(
    ("operation", "error"),
    [
        ("CLEAR {} GRAPH :absent", errors.UndefinedObject),
        ("DROP {} GRAPH :absent", errors.UndefinedObject),
        ("COPY {} :absent TO :g", errors.UndefinedObject),
        ("CREATE {} GRAPH :g", errors.DuplicateObject),
        ("LOAD {} <http://example.invalid/data.ttl>", errors.FeatureNotSupported),
        ("LOAD {} <file://example.invalid/data.ttl>", errors.FeatureNotSupported),
        ("LOAD {} <file:///no/such/file.ttl>", errors.UndefinedFile),
        ("LOAD {} <file:///data%00.ttl>", errors.CharacterNotInRepertoire),
    ],
)
def test_a_failure_undoes_the_request_unless_it_is_silent(db, operation, error):
    load(db, ":g { :a :p :b }")
    with pytest.raises(error):
        update(db, "INSERT DATA { :c :p :d } ; " + operation.format(""))
    assert quads(db) == ["a p b g"]
    assert update(db, "INSERT DATA { :c :p :d } ; " + operation.format("SILENT")) == 1
    assert quads(db) == ["a p b g", "c p d"]


def test_load_takes_a_file_iri_or_a_path(db, server_file):
    path = str(server_file("café.nt", TRIPLE))
    escaped = path.replace("é", "%C3%A9")
    request = f"""LOAD <file://{escaped}> ; LOAD <{path}> INTO GRAPH :g ;
                  LOAD <file://localhost{escaped}#part> INTO GRAPH :h"""
    assert update(db, request) == 3
    assert quads(db) == ["a p b", "a p b g", "a p b h"]


def test_a_silent_load_that_fails_leaves_nothing(db, server_file):
    lines = b"".join(TRIPLE.replace(b"/a>", b"/a%d>" % n) for n in range(33_000))
    path = server_file("broken.nt", lines + b"<oops")
    assert (
        update(db, f"LOAD SILENT <file://{path}> INTO GRAPH :g ; INSERT DATA {{ :c :p :d }}") == 1
    )
    assert quads(db) == ["c p d"]
    assert graphs(db) == []


def test_silent_does_not_hide_a_cancel(db, connect, server_file):
    path = server_file("one.nt", TRIPLE)
    with connect().transaction() as rival:
        update(rival.connection, "INSERT DATA { :a :p :b }")
        db.execute("SET statement_timeout = 200")
        with pytest.raises(errors.QueryCanceled):
            update(db, f"LOAD SILENT <file://{path}>")


@pytest.mark.parametrize(
    ("role", "request_text"),
    [
        ("onto_reader", "DELETE WHERE { :absent ?p ?o }"),
        ("onto_reader", "INSERT { ?s ?p 1 } WHERE { ?s ?p :absent }"),
        ("onto_reader", "DROP SILENT GRAPH :absent"),
        ("onto_writer", "LOAD SILENT <file:///no/such/file.ttl>"),
    ],
)
def test_privileges_are_needed_even_if_nothing_would_change(db, role, request_text):
    db.execute(f"SET ROLE {role}")
    with pytest.raises(errors.InsufficientPrivilege):
        update(db, request_text)


def test_an_update_is_part_of_the_transaction(db):
    with db.transaction():
        update(db, "INSERT DATA { GRAPH :g { :a :p :b } }")
        assert graphs(db) == ["g"]
        raise psycopg.Rollback
    assert quads(db) == []
    assert graphs(db) == []
