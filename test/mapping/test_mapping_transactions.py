"""Mapped triples wait for the commit, and their transaction sees them all the same."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from support.cache import scalar
from support.mappings import mapped, names, problems

LEVELS = ["READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"]
COUNT = """(SELECT count(*) FROM onto.sparql('SELECT * { ?s <urn:name> ?o }'))"""


@pytest.mark.parametrize("level", LEVELS)
def test_different_rows_neither_wait_nor_fail(db, connect, level):
    mapped(db, rows="(1, 'shared'), (1, 'shared')")
    one, two = (connect(options="-c lock_timeout=10s") for _ in range(2))
    for statements in [
        (f"BEGIN ISOLATION LEVEL {level}",) * 2,
        ("INSERT INTO t VALUES (10, 'p')", "INSERT INTO t VALUES (20, 'q')"),
        ("INSERT INTO t VALUES (11, 'q'), (5, 'x')", "INSERT INTO t VALUES (21, 'p'), (5, 'x')"),
        ("DELETE FROM t WHERE ctid = '(0,1)'", "DELETE FROM t WHERE ctid = '(0,2)'"),
        ("COMMIT",) * 2,
    ]:
        one.execute(statements[0])
        two.execute(statements[1])
    assert names(db) == ["10=p", "11=q", "20=q", "21=p", "5=x"]
    assert problems(db) == []


@pytest.mark.parametrize("level", LEVELS)
def test_reading_ones_rows_with_a_term_newer_than_the_snapshot(db, connect, level):
    mapped(db)
    with db.transaction():
        db.execute(f"SET TRANSACTION ISOLATION LEVEL {level}; SELECT 1")
        connect().execute("INSERT INTO t VALUES (1, 'new')")
        db.execute("INSERT INTO t VALUES (2, 'new')")
        found = "SELECT max(onto.value(subject)) FROM onto.triples WHERE "
        for condition in "object = '\"new\"'", "onto.value(object) = 'new'":
            assert scalar(db, found + condition) == "urn:row:2"
    assert names(db) == ["1=new", "2=new"]


@pytest.mark.parametrize(("pack_after", "rows"), [(-1, 33_000), (0, 5000)])
def test_large_commits_in_opposite_orders(db, connect, pack_after, rows):
    """The first are of several batches, and the second become packs."""
    mapped(db)
    writers = [connect(options=f"-c onto.pack_after={pack_after}") for _ in range(2)]
    for writer, name in zip(writers, ["i", f"{rows} + 1 - i"], strict=True):
        writer.execute("BEGIN ISOLATION LEVEL SERIALIZABLE")
        writer.execute(f"INSERT INTO t SELECT 1, {name} FROM generate_series(1, {rows}) i")
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda writer: writer.execute("COMMIT"), writers))
    assert (scalar(db, f"SELECT {COUNT}"), problems(db)) == (rows, [])


def test_savepoints(db):
    mapped(db, rows="(0, 'old')")
    db.execute("BEGIN; INSERT INTO t VALUES (1, 'a'); SAVEPOINT s; INSERT INTO t VALUES (2, 'b')")
    assert names(db) == ["0=old", "1=a", "2=b"]
    db.execute("ROLLBACK TO s; SAVEPOINT inner_one; TRUNCATE t; RELEASE inner_one; ROLLBACK TO s")
    db.execute("INSERT INTO t VALUES (3, 'c'); RELEASE s; COMMIT")
    assert (names(db), problems(db)) == (["0=old", "1=a", "3=c"], [])


def test_more_than_fits_in_memory(db):
    mapped(db)
    insert = "INSERT INTO t SELECT i, i || repeat('x', 100000) FROM generate_series({}, {}) i"
    db.execute(f"BEGIN; SAVEPOINT a; {insert.format(1, 200)}; RELEASE a")
    db.execute(f"SAVEPOINT b; {insert.format(201, 400)}; ROLLBACK TO b")
    db.execute(f"{insert.format(401, 600)}; COMMIT")
    assert (len(names(db)), problems(db)) == (400, [])


@pytest.mark.parametrize(
    "ending",
    [
        ["PREPARE TRANSACTION 'mapped'", "COMMIT PREPARED 'mapped'"],
        ["SET TRANSACTION READ ONLY", "COMMIT"],
        ["SET TRANSACTION READ ONLY", f"SELECT {COUNT}", "COMMIT"],
        ["SET CONSTRAINTS ALL IMMEDIATE", "COMMIT"],
    ],
)
def test_ways_to_end(db, ending):
    mapped(db)
    db.execute("""CREATE TABLE cause (id int);
        CREATE FUNCTION effect() RETURNS trigger LANGUAGE plpgsql AS
            $$BEGIN INSERT INTO t VALUES (2, 'late'); RETURN NULL; END$$;
        CREATE CONSTRAINT TRIGGER effect AFTER INSERT ON cause INITIALLY DEFERRED
            FOR EACH ROW EXECUTE FUNCTION effect()""")
    db.execute("BEGIN; INSERT INTO t VALUES (1, 'a'); INSERT INTO cause VALUES (1)")
    if "READ ONLY" in ending[0]:
        db.execute("SET CONSTRAINTS ALL IMMEDIATE")
    for statement in ending:
        db.execute(statement)
    assert names(db) == ["1=a", "2=late"]


def test_a_statement_sees_earlier_rows_but_not_its_own(db):
    mapped(db)
    db.execute(f"""CREATE FUNCTION seen(int) RETURNS bigint STABLE LANGUAGE plpgsql AS
            $$BEGIN RETURN {COUNT}; END$$;
        CREATE FUNCTION add(i int) RETURNS int LANGUAGE sql AS
            $$INSERT INTO t VALUES (i + 10, 'added') RETURNING i$$""")
    with db.transaction():
        db.execute("INSERT INTO t VALUES (1, 'a'), (2, 'b'), (3, 'c')")
        update = "UPDATE t SET name = CASE WHEN id > 1 THEN seen(add(id)) END, id = id + 100"
        assert db.execute(update).rowcount == 3
        assert names(db) == ["102=3", "103=3", "12=added", "13=added"]


def test_a_cursor_keeps_its_snapshot(db):
    mapped(db)
    with db.transaction():
        db.execute("INSERT INTO t VALUES (1, 'a')")
        db.execute(f"DECLARE c CURSOR FOR SELECT {COUNT}")
        db.execute("INSERT INTO t VALUES (2, 'b')")
        assert (scalar(db, "FETCH c"), scalar(db, f"SELECT {COUNT}")) == (1, 2)


def test_a_trigger_sees_the_rows_of_its_statement(db):
    mapped(db)
    db.execute(f"""CREATE TABLE log (n int);
        CREATE FUNCTION look() RETURNS trigger LANGUAGE plpgsql AS
            $$BEGIN INSERT INTO log SELECT {COUNT}; RETURN NULL; END$$;
        CREATE TRIGGER a_first AFTER INSERT ON t EXECUTE FUNCTION look();
        INSERT INTO t VALUES (1, 'a'), (2, 'b')""")
    assert scalar(db, "TABLE log") == 2


def test_a_parallel_plan_sees_them(db):
    mapped(db)
    db.execute("""CREATE TABLE big AS SELECT generate_series(1, 1000) AS i;
        SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
        SET min_parallel_table_scan_size = 0""")
    query = "SELECT count(*), onto.ask('ASK { ?s ?p ?o }') FROM big"
    assert "Gather" in str(db.execute(f"EXPLAIN {query}").fetchall())
    with db.transaction():
        db.execute("INSERT INTO t VALUES (1, 'a')")
        assert db.execute(query).fetchone() == (1000, True)


@pytest.mark.parametrize(
    "removal",
    ["TRUNCATE onto.quads", "DELETE FROM onto.triples", "SELECT onto.update('CLEAR ALL')"],
)
def test_a_removal_by_hand_comes_after_them(db, removal):
    mapped(db)
    db.execute(f"INSERT INTO t VALUES (1, 'a'); {removal}; INSERT INTO t VALUES (2, 'b')")
    assert names(db) == ["2=b"]


def test_they_go_with_the_extension(db):
    mapped(db)
    db.execute("""INSERT INTO t VALUES (1, 'a'); DROP EXTENSION ontocache CASCADE;
        CREATE EXTENSION ontocache""")
    assert names(db) == []


def test_single_rows_share_their_blocks(db):
    mapped(db)
    db.execute("SET onto.pack_after = 100000")
    for i in range(200):
        db.execute(f"INSERT INTO t VALUES ({i}, 'a')")
    assert 0 < scalar(db, "SELECT count(*) FROM onto.mapped_blocks") < 150
    assert problems(db) == []
