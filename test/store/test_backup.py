"""Dumps, copies and maintenance keep everything."""

import psycopg
import pytest

from support import sample
from support.cache import observe, scalar, update
from support.environment import CHECKOUT

RELEASED_DUMPS = sorted(CHECKOUT.glob("test/release/dumps/*.sql"))
SCRIPT_OPTIONS = {
    "plain": [],
    "inserts": ["--inserts"],
    "schemas": [
        "--schema=onto",
        "--schema=public",
        "--extension=ontocache",
        "--clean",
        "--if-exists",
    ],
}
AGES = "SELECT ?age { :tom :age ?age }"


@pytest.fixture(scope="module")
def original(cluster):
    """The name of a sample database that has no connections, and what it stores."""
    with cluster.database() as connection:
        sample.fill(connection)
        name, stored = connection.info.dbname, sample.stored(connection)
        connection.close()
        yield name, stored


@pytest.fixture
def target(spare_cluster):
    """An empty database in a cluster that lacks the extension's roles."""
    with spare_cluster.database("template0") as connection:
        connection.execute("DROP ROLE IF EXISTS onto_reader, onto_writer")
        yield connection


@pytest.mark.parametrize("way", [*SCRIPT_OPTIONS, "parallel"])
def test_a_restore_into_a_new_cluster(cluster, spare_cluster, original, target, way):
    name, stored = original
    if way == "parallel":
        path = cluster.dump(name, "-Fd", "-j", "4")
        spare_cluster.run("pg_restore", "-e", "-j", "4", "-d", target.info.dbname, path)
    else:
        spare_cluster.run_script(target.info.dbname, cluster.dump(name, *SCRIPT_OPTIONS[way]))
    target.execute("GRANT USAGE ON SCHEMA public TO PUBLIC")  # --clean makes it anew, without
    assert sample.stored(target) == stored
    for sequence, first in ("iri", 1), ("blank", 2**30), ("literal", -(2**31)):
        highest = max(row[0] for row in stored[0] if first <= row[0] < first + 2**30 - 1)
        assert scalar(target, f"SELECT nextval('onto.{sequence}_ids')") > highest
    sample.check_copy(target)


@pytest.mark.parametrize("path", RELEASED_DUMPS, ids=lambda path: path.stem)
def test_the_dump_of_a_released_version(spare_cluster, target, server_file, path):
    spare_cluster.run_script(target.info.dbname, server_file(path.name, path.read_bytes()))
    sample.check_copy(target)


def test_a_copy_of_a_database_and_its_maintenance(cluster, original):
    name, stored = original
    with cluster.database(name) as copy, cluster.database(name) as twin:
        assert observe(twin, AGES)[0] == [("3",)]
        update(twin, "INSERT DATA { :tom :age 4 }")
        assert observe(twin, AGES)[0] == [("3",), ("4",)]
        for command in [
            "SELECT",
            "VACUUM FULL onto.quads, onto.terms, onto.graphs, onto.prefixes, onto.change_log",
            "REINDEX SCHEMA onto",
            "REINDEX TABLE CONCURRENTLY onto.quads",
            "REINDEX TABLE CONCURRENTLY onto.terms",
            "CLUSTER onto.quads USING quads_posg",
        ]:
            with cluster.connect(copy.info.dbname) as maintainer:
                maintainer.execute(command)
            sample.check_answers(copy)
        assert sample.stored(copy) == stored
        sample.check_copy(copy)


@pytest.mark.rows_only
def test_a_restore_that_disables_triggers(cluster, db):
    update(db, "INSERT DATA { :tom :age 3 }")
    path = cluster.dump(db.info.dbname, "--data-only", "--disable-triggers")
    db.execute("TRUNCATE onto.quads, onto.terms")
    assert observe(db, AGES)[0] == []
    cluster.run_script(db.info.dbname, path)
    assert observe(db, AGES)[0] == [("3",)]
    db.execute("SET session_replication_role = replica; DELETE FROM onto.quads")
    assert observe(db, AGES)[0] == []


def test_the_change_log_cannot_be_emptied(db):
    assert observe(db, AGES)[0] == []
    update(db, "INSERT DATA { :tom :age 3 }")
    with pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState):
        db.execute("TRUNCATE onto.change_log")
    db.execute("DELETE FROM onto.change_log")
    assert observe(db, AGES)[0] == [("3",)]


@pytest.mark.parametrize("late", ["terms", "quads"])
def test_tables_that_are_filled_side_by_side(db, connect, late):
    """As in a parallel restore: neither loader sees the other's rows."""
    rows = {
        "terms": "(1, '<urn:x:tom>'), (2, '<urn:x:age>'), (-2147483648, '3')",
        "quads": "(1, 2, -2147483648, 0)",
    }
    loader = connect()
    with loader.transaction():
        loader.execute(f"INSERT INTO onto.{late} VALUES {rows.pop(late)}")
        db.execute("INSERT INTO onto.{} VALUES {}".format(*rows.popitem()))
        assert observe(db, AGES)[0] == []
    assert observe(db, AGES)[0] == [("3",)]


def test_a_graph_whose_name_is_restored_last(db):
    query = "SELECT (1 AS ?found) { GRAPH :empty {} }"
    db.execute("INSERT INTO onto.graphs VALUES (1)")
    assert observe(db, query)[0] == []
    db.execute("INSERT INTO onto.terms VALUES (1, '<urn:x:empty>')")
    assert observe(db, query)[0] == [("1",)]


def test_the_owner_of_the_database_can_dump_it_as_a_writer(cluster, db):
    update(db, "INSERT DATA { :tom :age 3 }")
    owner = f"{db.info.dbname}_owner"
    db.execute(f"CREATE ROLE {owner} LOGIN IN ROLE onto_writer")
    db.execute(f"ALTER DATABASE {db.info.dbname} OWNER TO {owner}")
    path = cluster.dump(db.info.dbname, "-U", owner)
    db.execute(f"ALTER DATABASE {db.info.dbname} OWNER TO postgres; DROP ROLE {owner}")
    with cluster.database("template0") as copy:
        cluster.run_script(copy.info.dbname, path)
        assert observe(copy, AGES)[0] == [("3",)]
