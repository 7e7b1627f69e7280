"""An id or an OID that comes to mean something else brings nothing of its past along."""

import pytest

from support.cache import observe, scalar, update

EVERYTHING = "SELECT ?s ?p ?o { ?s ?p ?o FILTER(?o > 0) }"
RESTORE = """
INSERT INTO onto.terms VALUES (1, '<urn:x:alice>'), (2, '<urn:x:salary>'), (-2147483648, '100');
INSERT INTO onto.quads VALUES (1, 2, -2147483648, 0);
"""
UNDOINGS = {
    "transaction": ("BEGIN", "ROLLBACK"),
    "savepoint": ("BEGIN; SAVEPOINT s", "ROLLBACK TO s; COMMIT"),
    "released savepoint": ("BEGIN; SAVEPOINT s; SAVEPOINT t", "RELEASE t; ROLLBACK TO s; COMMIT"),
    "prepared": ("BEGIN", "PREPARE TRANSACTION 'undone'"),
}


@pytest.mark.parametrize("count", [1, 100], ids=["by id", "read ahead"])
@pytest.mark.parametrize("way", UNDOINGS)
def test_the_id_of_a_term_that_was_rolled_back(db, connect, way, count):
    begin, undo = UNDOINGS[way]
    db.execute(begin)
    update(db, f"INSERT DATA {{ :test :dummy {', '.join(str(-i) for i in range(count))} }}")
    assert observe(db, EVERYTHING)[0] == []
    assert len(observe(db, "SELECT * { ?s ?p ?o }")[0]) == count
    db.execute(undo)
    if way == "prepared":
        connect().execute("ROLLBACK PREPARED 'undone'")

    connect().execute(RESTORE)
    assert observe(db, EVERYTHING)[0] == [("100", "salary", "alice")]
    assert observe(connect(), EVERYTHING) == ([("100", "salary", "alice")], True)
    update(db, "COPY DEFAULT TO :backup")
    copied = "SELECT subject::text, object::int FROM onto.triples WHERE graph IS NOT NULL"
    assert db.execute(copied).fetchall() == [("<urn:x:alice>", 100)]


def test_the_ids_of_a_dictionary_that_was_emptied(db):
    update(db, "INSERT DATA { :test :dummy 1 }")
    assert observe(db, EVERYTHING)[0] == [("1", "dummy", "test")]
    db.execute("TRUNCATE onto.quads, onto.terms;" + RESTORE)
    assert observe(db, EVERYTHING)[0] == [("100", "salary", "alice")]


@pytest.mark.parametrize("name", ["first", "second"])
def test_the_oid_of_a_dropped_database(cluster, db, name):
    template = db.info.dbname
    db.close()
    with cluster.connect() as admin:
        try:
            admin.execute(f"CREATE DATABASE first TEMPLATE {template} OID 900000")
            with cluster.connect("first") as first:
                update(first, "INSERT DATA { :secret :p 1 }")
                assert observe(first, EVERYTHING)[0] == [("1", "p", "secret")]
            admin.execute("DROP DATABASE first")
            admin.execute(f"CREATE DATABASE {name} TEMPLATE {template} OID 900000")
            with cluster.connect(name) as second:
                assert scalar(second, "SELECT count(*) FROM onto.cache_query_result") == 0
                assert observe(second, EVERYTHING) == ([], False)
        finally:
            admin.execute("DROP DATABASE IF EXISTS first")
            admin.execute("DROP DATABASE IF EXISTS second")


def test_a_database_that_is_altered_while_in_use_keeps_its_cache(db, connect):
    observe(db, EVERYTHING)
    db.execute(f"GRANT CONNECT ON DATABASE {db.info.dbname} TO pg_checkpoint")
    assert observe(connect(), EVERYTHING) == ([], True)
