"""Who may read, write and look into the cache."""

import pytest
from psycopg.errors import InsufficientPrivilege

from support.cache import observe, scalar, start, stop, update

READS = [
    "SELECT * FROM onto.sparql('SELECT * { ?s ?p ?o }')",
    "SELECT * FROM onto.sparql_table('SELECT * { ?s ?p ?o }') AS t(s text)",
    "SELECT onto.sparql_text('DESCRIBE <urn:x:a>')",
    "SELECT onto.ask('ASK { ?s ?p ?o }')",
    "SELECT * FROM onto.construct('CONSTRUCT WHERE { ?s ?p ?o }')",
    "SELECT onto.explain('ASK { ?s ?p ?o }', true)",
    "SELECT onto.instances('Thing')",
    "SELECT onto.count_instances('Thing')",
    "SELECT onto.export()",
    "SELECT onto.cache_start('page')",
    "SELECT * FROM onto.triples",
    "SELECT * FROM onto.cache_query_result",
    "SELECT * FROM onto.cache_patterns()",
]
WRITES = [
    "INSERT INTO onto.triples VALUES ('<urn:x:a>', '<urn:x:p>', '2')",
    "DELETE FROM onto.triples",
    "SELECT onto.load('<urn:x:a> <urn:x:p> 3 .')",
    "SELECT onto.update('CLEAR ALL')",
    "INSERT INTO onto.prefixes VALUES ('x', 'urn:x:')",
]
OWNERS_ALONE = [
    "INSERT INTO onto.quads VALUES (1, 1, 1, 0)",
    "DELETE FROM onto.change_log",
    "SELECT setval('onto.change_log_serials', 1)",
    "ALTER TABLE onto.quads DISABLE TRIGGER note_truncate",
    "SELECT onto.cache_reset()",
    "SELECT onto.load_file('data.ttl')",
]


@pytest.fixture
def login(db, connect):
    """login(name, *roles) gives a connection as a new role that is a member of the others."""
    names = []

    def log_in(name, *roles):
        db.execute(f"CREATE ROLE {name}" + (f" IN ROLE {', '.join(roles)}" if roles else ""))
        names.append(name)
        connection = connect()
        connection.execute(f"SET SESSION AUTHORIZATION {name}")
        return connection

    update(db, "INSERT DATA { :a :p 1 }")
    yield log_in
    for name in names:
        db.execute(f"DROP OWNED BY {name}; DROP ROLE {name}")


def refused(connection, statements):
    def is_refused(statement):
        try:
            connection.execute(statement)
        except InsufficientPrivilege:
            return True
        return False

    return [statement for statement in statements if is_refused(statement)]


def test_each_role_has_its_rights_and_no_more(login):
    everything = READS + WRITES + OWNERS_ALONE
    assert refused(login("reader", "onto_reader"), everything) == WRITES + OWNERS_ALONE
    assert refused(login("stranger"), everything) == everything
    assert refused(login("writer", "onto_writer"), everything) == OWNERS_ALONE


def test_a_revoked_right_ends_hits(db, login):
    reader = login("reader", "onto_reader")
    assert refused(reader, READS) == []
    db.execute("REVOKE onto_reader FROM reader")
    assert refused(reader, READS) == READS


def test_row_security_is_refused_rather_than_skipped(db, login):
    reader = login("reader", "onto_reader")
    observe(reader, "SELECT * { ?s ?p ?o }")
    db.execute("ALTER TABLE onto.quads ENABLE ROW LEVEL SECURITY")
    with pytest.raises(InsufficientPrivilege, match="row-level security"):
        observe(reader, "SELECT * { ?s ?p ?o }")


def test_query_texts_are_seen_by_their_role_and_by_monitors(login):
    ann, bo = login("ann", "onto_reader"), login("bo", "onto_reader")
    monitor = login("monitor", "onto_reader", "pg_read_all_stats")
    observe(ann, "SELECT * { :secret ?p ?o }")
    mentions = """SELECT ARRAY[
        (SELECT count(*) FROM onto.cache_query_result),
        (SELECT count(*) FROM onto.cache_query_result WHERE key LIKE '%secret%'),
        (SELECT count(*) FROM onto.cache_query_triple t WHERE t::text LIKE '%secret%')]"""
    assert [scalar(role, mentions) for role in (ann, bo, monitor)] == [
        [1, 1, 1],
        [1, 0, 0],
        [1, 1, 1],
    ]


def test_an_object_is_private_to_its_role(login):
    ann, bo = login("ann", "onto_reader"), login("bo", "onto_reader")
    assert start(ann, "page") is None
    assert stop(ann, "page", "Ann's")
    assert start(bo, "page") is None
    assert stop(bo, "page", "Bo's")
    assert (start(ann, "page"), start(bo, "page")) == ("Ann's", "Bo's")
