"""Every restore leaves the triples as the rows have them, or fails."""

import pytest

from support.cache import scalar
from support.cluster import wait_until
from support.mappings import map_table, names, problems

RESTORERS = """SELECT count(*) FROM pg_stat_activity
    WHERE backend_type = 'ontocache restorer' AND datname = current_database()"""
ALL = ["1=A", "1=a", "2=b"]


@pytest.fixture(scope="module")
def source(module_db):
    module_db.execute("""CREATE TABLE t (id int PRIMARY KEY, name text);
        INSERT INTO t VALUES (1, 'a'), (2, 'b')""")
    map_table(module_db, "t")
    loud = {"loud": {"property": "urn:name", "expression": "upper(name)"}}
    map_table(module_db, "t", properties=loud, condition="id % 2 = 1", name="odd")
    return module_db.info.dbname


def check(db, expected):
    assert (names(db), problems(db)) == (expected, [])
    db.execute("UPDATE t SET name = 'x'; DELETE FROM t")
    assert names(db) == []


@pytest.mark.parametrize("jobs", ["1", "3"])
def test_one_table_over_itself(cluster, source, db, jobs):
    dump = cluster.dump(source, "-Fc", "-t", "t")
    cluster.run("pg_restore", "-e", "-d", db.info.dbname, dump)
    assert names(db) == ALL
    db.execute("UPDATE t SET id = id + 10")
    cluster.run("pg_restore", "-e", "--clean", "-j", jobs, "-d", db.info.dbname, dump)
    check(db, ALL)


@pytest.mark.parametrize("jobs", ["1", "3"])
def test_one_table_picked_from_a_whole_dump(cluster, source, jobs):
    dump = cluster.dump(source, "-Fc")
    with cluster.database("template0") as db:
        cluster.run("pg_restore", "-e", "-d", db.info.dbname, dump)
        db.execute("UPDATE t SET id = id + 10")
        cluster.run("pg_restore", "--clean", "-t", "t", "-j", jobs, "-d", db.info.dbname, dump)
        check(db, ALL)
        db.execute("DROP TABLE t; CREATE TABLE t (id int, name text)")
        assert db.execute("TABLE onto.mappings").fetchall() == []


@pytest.mark.parametrize("way", ["script", "parallel"])
@pytest.mark.parametrize(
    ("left_out", "expected"), [("none", ALL), ("t", []), ("onto.*", ALL), ("onto.quad*", ALL)]
)
def test_data_left_out(cluster, source, way, left_out, expected):
    options = [f"--exclude-table-data={left_out}"]
    with cluster.database("template0") as db:
        if way == "script":
            cluster.run_script(db.info.dbname, cluster.dump(source, *options))
        else:
            dump = cluster.dump(source, "-Fc", *options)
            cluster.run("pg_restore", "-e", "-j", "3", "-d", db.info.dbname, dump)
            wait_until(lambda: problems(db) == [] and scalar(db, RESTORERS) == 0)
        check(db, expected)


def test_schema_and_then_data(cluster, source):
    with cluster.database("template0") as db:
        target = db.info.dbname
        cluster.run_script(target, cluster.dump(source, "-s"))
        with pytest.raises(RuntimeError, match="mapped already"):
            cluster.run("pg_restore", "-1", "-a", "-d", target, cluster.dump(source, "-Fc"))
        cluster.run_script(target, cluster.dump(source, "-a", "--disable-triggers", "-N", "onto"))
        check(db, ALL)


def test_section_by_section(cluster, source):
    with cluster.database("template0") as db:
        for section in "pre-data", "data", "post-data":
            cluster.run_script(db.info.dbname, cluster.dump(source, f"--section={section}"))
        check(db, ALL)
