"""One cache among connections, databases, installations and a standby."""

import time

import psycopg
import pytest

from support.cache import counter, observe, scalar, solutions, update
from support.cluster import wait_for_replay

QUERY = "SELECT * { :a :p ?o }"


def test_another_connection_hits(db, connect):
    update(db, "INSERT DATA { :a :p 1 }")
    assert observe(db, QUERY) == ([("1",)], False)
    assert observe(connect(), QUERY) == ([("1",)], True)


def test_two_connections_fill_one_entry(db, connect):
    update(db, "INSERT DATA { :a :p 1 }")

    # The first is held up between its miss and its store, converting its row.
    db.execute("""CREATE DOMAIN gated AS int
                  CHECK (pg_advisory_xact_lock_shared(1)::text IS NOT NULL)""")
    db.execute("SELECT pg_advisory_lock(1)")
    slow = connect()
    slow.pgconn.send_query(
        b"SELECT * FROM onto.sparql_table('SELECT * { <urn:x:a> <urn:x:p> ?o }') AS t(o gated)"
    )
    while not scalar(
        db, "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
    ):
        time.sleep(0.01)
    assert observe(db, QUERY) == ([("1",)], False)
    db.execute("SELECT pg_advisory_unlock(1)")
    assert slow.pgconn.get_result().get_value(0, 0) == b"1"
    assert (counter(db, "misses"), counter(db, "entries")) == (2, 1)
    assert observe(db, QUERY) == ([("1",)], True)


def test_databases_are_apart(db, cluster):
    with cluster.database() as other:
        update(db, "INSERT DATA { :a :p 1 }")
        update(other, "INSERT DATA { :a :p 2 }")
        assert observe(db, QUERY) == ([("1",)], False)
        assert observe(other, QUERY) == ([("2",)], False)
        update(other, "INSERT DATA { :a :p 3 }")
        other.execute("SELECT onto.cache_reset()")
        assert counter(other, "entries") == 0
        assert observe(db, QUERY) == ([("1",)], True)


def test_a_new_installation_starts_afresh(db, connect):
    other = connect()
    update(db, "INSERT DATA { :a :p 1 }")
    assert solutions(other, QUERY) == [("1",)]
    db.execute("DROP EXTENSION ontocache; CREATE EXTENSION ontocache")

    # The same ids now mean other terms.
    update(db, "INSERT DATA { :p :a 3 . :a :p 2 }")
    assert counter(other, "entries") == 0
    assert observe(other, QUERY) == ([("2",)], False)


def test_a_reinstallation_that_is_rolled_back(db):
    update(db, "INSERT DATA { :a :p 1 }")
    assert solutions(db, QUERY) == [("1",)]
    with db.transaction(force_rollback=True):
        db.execute("DROP EXTENSION ontocache; CREATE EXTENSION ontocache")
        assert solutions(db, QUERY) == []
    assert solutions(db, QUERY) == [("1",)]
    with db.transaction():
        update(db, "INSERT DATA { :a :p 2 }")
        db.execute("DROP EXTENSION ontocache")
    assert scalar(db, "SELECT to_regclass('onto.quads')") is None


def test_reads_write_nothing(db):
    update(db, "INSERT DATA { :a :p 1 }")
    with db.transaction():
        db.execute("SET TRANSACTION READ ONLY")
        assert [observe(db, QUERY)[1] for _ in range(2)] == [False, True]
        assert scalar(db, "SELECT pg_current_xact_id_if_assigned()") is None
        with pytest.raises(psycopg.errors.ReadOnlySqlTransaction), db.transaction():
            update(db, "INSERT DATA { :a :p 2 }")


def test_serializable_goes_uncached(db):
    observe(db, QUERY)
    db.execute("BEGIN ISOLATION LEVEL SERIALIZABLE")
    assert observe(db, QUERY) == ([], False)
    db.execute("COMMIT")


def test_a_standby_hits_and_is_never_stale(new_cluster):
    source = new_cluster()
    primary, writer = source.connect(), source.connect()
    primary.execute("CREATE EXTENSION ontocache")
    update(primary, "INSERT DATA { :a :p 1 }")
    replica = new_cluster(standby_of=source)
    standby = replica.connect()
    assert [observe(standby, QUERY)[1] for _ in range(2)] == [False, True]

    # The standby catches up past a transaction that is still running.
    with writer.transaction():
        update(writer, "INSERT DATA { :a :p 2 }")
        update(primary, "INSERT DATA { :b :q 0 }")
        wait_for_replay(primary, standby)
        assert observe(standby, QUERY) == ([("1",)], True)
    wait_for_replay(primary, standby)
    assert observe(standby, QUERY) == ([("1",), ("2",)], False)

    replica.promote()
    update(standby, "DELETE DATA { :a :p 1 }")
    assert observe(standby, QUERY) == ([("2",)], False)


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_a_database_that_is_not_unicode_is_refused(db, cluster, encoding):
    db.execute(f"CREATE DATABASE legacy ENCODING '{encoding}' TEMPLATE template0")
    try:
        with (
            cluster.connect("legacy") as legacy,
            pytest.raises(psycopg.errors.FeatureNotSupported, match="UTF8"),
        ):
            legacy.execute("CREATE EXTENSION ontocache")
    finally:
        db.execute("DROP DATABASE legacy WITH (FORCE)")
