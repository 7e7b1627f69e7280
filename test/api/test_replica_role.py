"""Writes to onto.triples under session_replication_role = replica."""

from support.mappings import names, refusal

REPLICA = {"options": "-c session_replication_role=replica"}
INSERT = "INSERT INTO onto.triples VALUES ('<urn:row:1>', '<urn:name>', '1')"


def test_each_kind_of_write_as_a_sessions_first(db, connect):
    assert connect(**REPLICA).execute(INSERT).rowcount == 1
    with connect(**REPLICA).cursor().copy("COPY onto.triples FROM STDIN") as copy:
        copy.write("<urn:row:2>\t<urn:name>\t2\t\\N\n")
    assert names(db) == ["1=1", "2=2"]
    connect(**REPLICA).execute("UPDATE onto.triples SET object = predicate")
    assert names(db) == ["1=urn:name", "2=urn:name"]
    assert connect(**REPLICA).execute("DELETE FROM onto.triples").rowcount == 2
    assert names(db) == []


def test_without_the_trigger_that_pg_upgrade_leaves_behind(cluster, db, connect):
    dump = cluster.run("pg_dump", "--binary-upgrade", "--schema-only", db.info.dbname)
    assert "write_triple_on_replica" not in dump
    assert "ALTER TABLE onto.triples ENABLE" not in dump

    find = "SELECT tgname FROM pg_trigger WHERE tgrelid = 'onto.triples'::regclass AND tgisinternal"
    db.execute(f"DROP TRIGGER {db.execute(find).fetchone()[0]} ON onto.triples")
    replica = connect(**REPLICA)
    assert refusal(replica, INSERT) == "55000"
    db.execute("SELECT onto.add_replica_trigger(); SELECT onto.add_replica_trigger()")
    assert replica.execute(INSERT).rowcount == 1
    assert names(db) == ["1=1"]
