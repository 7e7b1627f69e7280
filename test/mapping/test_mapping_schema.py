"""Mappings under changes to the schema, privileges, dumps and replication."""

import time

import pytest

from support.cluster import server_directory
from support.mappings import map_table, mapped, names, refusal

PARTITIONED = """CREATE TABLE t (gone int, id int, name text) PARTITION BY RANGE (id);
    ALTER TABLE t DROP gone;
    CREATE TABLE low PARTITION OF t FOR VALUES FROM (0) TO (10);
    CREATE TABLE high (name text, id int);
    ALTER TABLE t ATTACH PARTITION high FOR VALUES FROM (10) TO (20);
    INSERT INTO t VALUES (1, 'a'), (11, 'b')"""


@pytest.fixture
def alone(connect):
    """Runs a statement in a new session, which has not loaded the library."""
    return lambda statement: connect().execute(statement)


def test_partitions(db, alone):
    db.execute(PARTITIONED)
    map_table(db, "t")
    alone("CREATE TABLE more PARTITION OF t DEFAULT PARTITION BY HASH (id)")
    alone("""CREATE SCHEMA s
        CREATE TABLE leaf PARTITION OF public.more FOR VALUES WITH (MODULUS 1, REMAINDER 0)""")
    db.execute("UPDATE t SET id = 21 WHERE id = 1; INSERT INTO s.leaf VALUES (22, 'c')")
    assert names(db) == ["11=b", "21=a", "22=c"]
    alone("ALTER TABLE t DETACH PARTITION more")
    alone("INSERT INTO more VALUES (23, 'd')")
    assert names(db) == ["11=b"]
    alone("ALTER TABLE t DETACH PARTITION high CONCURRENTLY")
    alone("ALTER TABLE t ATTACH PARTITION more DEFAULT")
    assert names(db) == ["21=a", "22=c", "23=d"]
    assert refusal(db, "SELECT onto.map_table('low', 'urn:{id}', 'urn:C')") == "42710"
    assert refusal(db, "SELECT onto.unmap_table('low')") == "42704"
    map_table(db, "high")
    assert (
        refusal(db, "ALTER TABLE t ATTACH PARTITION high FOR VALUES FROM (10) TO (20)") == "42710"
    )
    assert (
        refusal(db, "CREATE UNLOGGED TABLE u PARTITION OF t FOR VALUES FROM (50) TO (60)")
        == "42809"
    )
    alone("DROP SCHEMA s CASCADE")
    assert names(db) == ["11=b"]


def test_one_partition_of_an_unmapped_table(db):
    db.execute(PARTITIONED)
    map_table(db, "high")
    with db.transaction():
        db.execute("UPDATE t SET id = 12 - id")
        assert names(db) == ["11=a"]


def test_inheritance(db, alone):
    mapped(db, rows="(1, 'a')")
    alone("CREATE TABLE child (extra int) INHERITS (t); INSERT INTO child VALUES (2, 'b')")
    alone("CREATE TABLE other (name text, id int, extra int); INSERT INTO other VALUES ('c', 3)")
    alone("ALTER TABLE other INHERIT child")
    db.execute("UPDATE t SET id = id + 1")
    assert names(db) == ["2=a", "3=b", "4=c"]
    alone("TRUNCATE ONLY t")
    alone("ALTER TABLE other NO INHERIT child")
    assert names(db) == ["3=b"]
    assert refusal(db, "CREATE TEMP TABLE fleeting () INHERITS (t)") == "42809"


def test_columns_and_tables_are_followed_or_kept(db, alone, connect):
    mapped(db, rows="(1, 'a')")
    alone("""ALTER TABLE t RENAME name TO title; ALTER TABLE t ADD name text DEFAULT 'decoy';
        ALTER TABLE t RENAME id TO key; ALTER TABLE t RENAME TO u;
        CREATE SCHEMA s; ALTER TABLE u SET SCHEMA s""")
    db.execute("INSERT INTO s.u VALUES (2, 'b'); DELETE FROM s.u WHERE key = 1")
    assert names(db) == ["2=b"]
    listed = db.execute("SELECT source::text, subject, properties FROM onto.mappings").fetchall()
    assert listed == [("s.u", "urn:row:{key}", {"title": "urn:name"})]
    for statement, sqlstate in [
        ("ALTER TABLE s.u DROP title", "2BP01"),
        ("ALTER TABLE s.u ALTER key TYPE regclass", "0A000"),
        ("ALTER TABLE s.u SET UNLOGGED", "42809"),
        ("ALTER TRIGGER onto_mapping_rows ON s.u RENAME TO x", "2BP01"),
        ("DROP EXTENSION ontocache", "2BP01"),
    ]:
        assert refusal(connect(), statement) == sqlstate
    alone("ALTER TABLE s.u DROP name; ALTER TABLE s.u DISABLE TRIGGER ALL")
    db.execute("INSERT INTO s.u VALUES (3, 'c'); ALTER TABLE s.u ENABLE TRIGGER ALL")
    db.execute("SET session_replication_role = replica; INSERT INTO s.u VALUES (4, 'd')")
    assert names(db) == ["2=b", "3=c", "4=d"]
    db.execute("DROP TABLE s.u")
    assert names(db) == []


@pytest.mark.parametrize(
    "statement", ["ALTER TABLE t DROP name CASCADE", "DROP TRIGGER onto_mapping ON t"]
)
def test_ending_a_mapping_by_force(db, alone, statement):
    db.execute(PARTITIONED)
    map_table(db, "t")
    alone(statement)
    db.execute("INSERT INTO t VALUES (2); TRUNCATE high")
    assert names(db) == db.execute("TABLE onto.mappings").fetchall() == []


def test_dropping_the_extension_frees_the_table(db, alone):
    mapped(db, rows="(1, 'a')")
    alone("DROP EXTENSION ontocache CASCADE")
    db.execute("INSERT INTO t VALUES (2, 'b'); CREATE EXTENSION ontocache")
    map_table(db, "t")
    assert names(db) == ["1=a", "2=b"]


def test_unrelated_commands(db, alone):
    mapped(db, rows="(1, 'a')")
    for statement in [
        "CREATE INDEX CONCURRENTLY i ON t (id)",
        "ALTER INDEX i SET (fillfactor = 50)",
        "DROP INDEX CONCURRENTLY i",
        "ALTER TABLE IF EXISTS missing INHERIT t",
        "CREATE TABLE IF NOT EXISTS t ()",
        "CREATE TABLE copy (LIKE t INCLUDING ALL); INSERT INTO copy VALUES (2, 'b')",
        "CREATE TEMP TABLE u (id int PRIMARY KEY REFERENCES u); DROP TABLE u",
        "ALTER TABLE t ADD extra float8 DEFAULT random()",
        "VACUUM FULL t",
    ]:
        alone(statement)
    assert names(db) == ["1=a"]
    db.execute("DELETE FROM t")
    assert names(db) == []


def test_renamed_enum_label(db, alone):
    db.execute("CREATE TYPE mood AS ENUM ('sad'); CREATE TABLE t (id int, name mood)")
    map_table(db, "t")
    db.execute("INSERT INTO t VALUES (1, 'sad'), (2, 'sad')")
    alone("ALTER TYPE mood RENAME VALUE 'sad' TO 'blue'")
    db.execute("DELETE FROM t WHERE id = 1")
    assert names(db) == ["2=blue"]


def test_privileges(db):
    owner = f"owner_{db.info.dbname}"
    db.execute(f"CREATE ROLE {owner}; GRANT CREATE ON SCHEMA public TO {owner}")
    db.execute("CREATE TABLE others (id int); GRANT ALL ON others TO PUBLIC")
    db.execute(f"SET ROLE {owner}; {PARTITIONED}")
    for table in ("t", "low"):
        db.execute(f"ALTER TABLE {table} ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY")
    assert refusal(db, "SELECT onto.map_table('t', 'urn:{id}', 'urn:C')") == "42501"

    db.execute(f"RESET ROLE; GRANT onto_writer TO {owner}; SET ROLE {owner}")
    assert refusal(db, "SELECT onto.map_table('others', 'urn:{id}', 'urn:C')") == "42501"
    attach = "CREATE TRIGGER onto_mapping AFTER INSERT ON t EXECUTE FUNCTION onto.follow_rows()"
    assert refusal(db, attach) == "42501"
    map_table(db, "t")

    db.execute(f"RESET ROLE; REVOKE onto_writer FROM {owner}; SET ROLE {owner}")
    assert refusal(db, "SELECT onto.unmap_table('t')") == "42501"
    db.execute("CREATE TABLE more PARTITION OF t DEFAULT; INSERT INTO more VALUES (30, 'c')")
    db.execute("TRUNCATE high; RESET ROLE")
    assert names(db) == ["1=a", "30=c"]
    db.execute(f"DROP OWNED BY {owner}; DROP ROLE {owner}")
    assert names(db) == []


@pytest.mark.parametrize("way", ["plain", "parallel", "clean", "schema"])
def test_dump_and_restore(cluster, db, way):
    db.execute(PARTITIONED)
    map_table(db, "t")
    mapped(db, "twin", "(1, 'a'), (2, 'hand')")
    db.execute("INSERT INTO onto.triples VALUES ('<urn:row:2>', '<urn:name>', '\"hand\"')")
    db.execute("ALTER TABLE t RENAME name TO title; ALTER TABLE twin ADD PRIMARY KEY (id)")
    dump = server_directory("dump-") / "dump"
    with cluster.database() as copy:
        source, target = db.info.dbname, copy.info.dbname
        copy.execute("DROP EXTENSION ontocache; DROP SCHEMA onto")
        if way in ("plain", "schema"):
            cluster.run("pg_dump", "-f", dump, *["-s"] * (way == "schema"), source)
            cluster.run("psql", "-X", "-v", "ON_ERROR_STOP=1", "-f", dump, target)
        else:
            cluster.run("pg_dump", "-Fc", "-f", dump, source)
            cluster.run("pg_restore", "-e", "-j", "4", "-d", target, dump)
        if way == "clean":
            cluster.run("pg_restore", "-e", "--clean", "-d", target, dump)
        if way == "schema":
            copy.execute("INSERT INTO t VALUES (1, 'a'), (11, 'b')")
        else:
            assert names(copy) == ["11=b", "1=a", "2=hand"]
        kept = [] if way == "schema" else ["2=hand"]
        copy.execute("DELETE FROM twin; UPDATE t SET title = 'c' WHERE id = 11")
        assert names(copy) == ["11=c", "1=a", *kept]
        copy.execute("DELETE FROM t")
        assert names(copy) == kept


def test_logical_replication(new_cluster, configure, db):
    configure("wal_retrieve_retry_interval", "10ms")
    publisher = new_cluster({"wal_level": "logical"})
    source = publisher.connect()
    source.execute("""CREATE TABLE t (id int PRIMARY KEY, name text);
        INSERT INTO t VALUES (1, 'a'), (2, 'b'); CREATE PUBLICATION p FOR TABLE t""")
    db.execute("CREATE TABLE t (id int PRIMARY KEY, name text)")
    map_table(db, "t")

    def expect(expected):
        deadline = time.monotonic() + 60
        while names(db) != expected and time.monotonic() < deadline:
            time.sleep(0.02)
        assert names(db) == expected

    db.execute(f"CREATE SUBSCRIPTION s CONNECTION '{publisher.conninfo()}' PUBLICATION p")
    try:
        expect(["1=a", "2=b"])
        source.execute("UPDATE t SET name = 'c' WHERE id = 1; DELETE FROM t WHERE id = 2")
        expect(["1=c"])
        source.execute("INSERT INTO t VALUES (3, 'd'); TRUNCATE t; INSERT INTO t VALUES (4, 'e')")
        expect(["4=e"])
    finally:
        db.execute("DROP SUBSCRIPTION s")
        source.close()
