"""Today's build takes over a cluster that a released version has filled, and its dumps."""

import shutil
from pathlib import Path
from types import SimpleNamespace

import psycopg
import pytest

from release import catalog, school
from release.history import RELEASES, Installation
from support import packs, sample
from support.cache import counter, scalar
from support.cluster import Cluster, server_directory, write_server_file
from support.environment import CHECKOUT

VERSION = "SELECT extversion FROM pg_extension WHERE extname = 'ontocache'"
UPDATE = "ALTER EXTENSION ontocache UPDATE"
ROLES = """SELECT rolname, rolconfig, ARRAY(SELECT roleid::regrole::text FROM pg_auth_members
                                            WHERE member = r.oid ORDER BY 1)
           FROM pg_roles r WHERE rolname <> 'onto_grantor' ORDER BY 1"""
# Also in the run with everything packed: these tests compare rows.
DEFAULT_PACKING = {"onto.pack_after": "100000"}
GRANT_ALL = """
GRANT ALL ON SCHEMA onto TO clerk;
GRANT ALL ON ALL TABLES IN SCHEMA onto TO clerk;
GRANT ALL ON ALL SEQUENCES IN SCHEMA onto TO clerk;
GRANT ALL ON ALL FUNCTIONS IN SCHEMA onto TO clerk;
"""


@pytest.fixture(
    scope="module",
    params=[pytest.param(each, id=each.version, marks=each.marks) for each in RELEASES],
)
def release(request):
    return request.param


def fill_and_record(cluster, release):
    """Leaves the databases "bare", with the extension alone, and "school"."""
    past = SimpleNamespace(cluster=cluster)
    with cluster.connect() as admin:
        admin.execute("CREATE DATABASE bare")
        admin.execute("CREATE DATABASE school")
    with cluster.connect("bare") as db:
        db.execute("CREATE EXTENSION ontocache")
        assert scalar(db, VERSION) == release.version
        past.interface = catalog.interface(db)
        past.own_grants = catalog.grants(db)
        db.execute(school.ROLES)
    with cluster.connect("school") as db:
        db.execute("CREATE EXTENSION ontocache")
        school.fill(db)
        past.answers = school.answers(db)
        past.stored = sample.stored(db, as_rows=True)
        past.grants = catalog.grants(db)
        past.roles = db.execute(ROLES).fetchall()
    with cluster.database("school") as db:
        db.execute(school.WRITES)
        past.answers_after_writes = school.answers(db)
    past.script = cluster.dump("school")
    past.archive = cluster.dump("school", "-Fc")
    return past


@pytest.fixture(scope="module")
def past(release):
    """What the release answered and dumped, and its cluster, which now runs today's build."""
    installation = Installation(release)
    settings = {**school.SETTINGS, **DEFAULT_PACKING, "wal_level": "logical"}
    cluster = Cluster.create(settings, programs=installation.programs)
    try:
        recorded = fill_and_record(cluster, release)
        cluster.stop()
        installation.install_todays_build()
        cluster.start()
        yield recorded
    finally:
        cluster.discard()
        shutil.rmtree(installation.root)


@pytest.fixture
def old(past, release):
    """A copy of the release's database, not yet updated."""
    with past.cluster.database("school") as connection:
        assert scalar(connection, VERSION) == release.version
        yield connection


@pytest.fixture(scope="module")
def elsewhere(past):
    """A cluster that has only ever run today's build, with the roles of the release's."""
    cluster = Cluster.create(DEFAULT_PACKING)
    try:
        roles = past.cluster.run("pg_dumpall", "--roles-only").replace("CREATE ROLE postgres;", "")
        path = write_server_file(server_directory("dump-") / "roles", roles)
        cluster.run_script("postgres", path)
        yield cluster
    finally:
        cluster.discard()


@pytest.fixture
def target(elsewhere):
    with elsewhere.database("template0") as connection:
        yield connection


def check_answers(connection, expected):
    """Twice, so that the cache answers too."""
    for _ in range(2):
        hits = counter(connection, "hits")
        for question, rows in school.answers(connection).items():
            assert rows == expected[question], question
    assert counter(connection, "hits") > hits


def check_rights(connection):
    sample.check_grants(connection)
    connection.execute("SET ROLE inspector")
    assert scalar(connection, "SELECT onto.count_instances('Teacher')") == 2
    connection.execute("SET ROLE parent")
    assert scalar(connection, "SELECT sum(total) FROM marks") == 215
    for role, forbidden in [
        ("parent", "TABLE years"),
        ("inspector", "SELECT onto.update('CLEAR ALL')"),
        ("inspector", "SELECT onto.learn('{s:ada}', '{s:bo}')"),
    ]:
        connection.execute(f"SET ROLE {role}")
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            connection.execute(forbidden)
    connection.execute("RESET ROLE")


def check_unmapping(connection):
    """Only the triple that was also stored by hand outlasts the mappings."""
    connection.execute("SELECT onto.remap_table('shifts')")
    shifts = "SELECT subject::text FROM onto.triples WHERE graph = 's:rota' AND object = '\"hall\"'"
    assert connection.execute(shifts).fetchall() == [
        ("<http://school.example/shift/24%3A00%3A00>",)
    ]
    connection.execute("SELECT onto.unmap_table('lessons'); DROP TABLE shifts")
    left = "SELECT subject::text FROM onto.triples WHERE subject::text ~ '/(lesson|shift)'"
    assert connection.execute(left).fetchall() == [("<http://school.example/lesson3>",)]


def check_database(connection, past):
    assert sample.stored(connection, as_rows=True) == past.stored
    assert connection.execute(ROLES).fetchall() == past.roles
    check_rights(connection)
    check_answers(connection, past.answers)
    connection.execute(school.WRITES)
    check_answers(connection, past.answers_after_writes)
    sample.check_writes(connection)
    check_unmapping(connection)


def check_same(found, expected):
    assert found == expected, f"spare: {found - expected}\nmissing: {expected - found}"


def check_objects(connection, past, new):
    """They are those of a new database, but for what the user has granted and revoked."""
    granted, revoked = past.grants - past.own_grants, past.own_grants - past.grants
    assert granted and revoked
    check_same(catalog.definitions(connection), catalog.definitions(new))
    check_same(catalog.grants(connection), (catalog.grants(new) | granted) - revoked)


def test_released_scripts_are_unchanged(release):
    scripts = [path.relative_to(release.source) for path in release.source.glob("sql/*/*.sql")]
    assert Path("sql/extension/ontocache--0.1.0.sql") in scripts
    for script in scripts:
        assert (CHECKOUT / script).read_text() == (release.source / script).read_text()


def test_the_release_gave_the_right_answers(past):
    school.check_stated(past.answers, past.answers_after_writes)


def test_the_configuration_holds(old):
    old.execute("LOAD 'ontocache'")
    assert {name: scalar(old, f"SHOW {name}") for name in school.SETTINGS} == school.SETTINGS


def test_before_the_update(past, old):
    check_database(old, past)


def test_a_transaction_reads_its_mapped_rows_before_the_update(old):
    with old.transaction():
        old.execute("INSERT INTO shifts VALUES (1, '13:00', 'attic')")
        assert scalar(old, "SELECT count(*) FROM onto.triples WHERE object = '\"attic\"'") == 1


def test_jsonld_before_the_update(old):
    assert scalar(old, "SELECT onto.load(%s)", '{"@id": "x:s", "x:p": 1}') == 1
    with pytest.raises(psycopg.errors.UndefinedObject, match="ALTER EXTENSION"):
        old.execute("SELECT onto.load(%s)", ['{"@context": "x:c"}'])


def test_after_the_update(past, old, db):
    old.execute(UPDATE)
    check_objects(old, past, db)
    check_database(old, past)


def test_the_release_s_rows_are_packed_in_place(past, old):
    old.execute(UPDATE)
    count = scalar(old, "SELECT count(*) FROM onto.quads")
    packs.pack(old)
    packs.erase(old)
    assert packs.places(old) == (0, count, 0)

    # The questions about the tables of rows now have nothing to look at.
    for question, rows in school.answers(old).items():
        if "onto.terms" not in question and "onto.quads" not in question:
            assert rows == past.answers[question], question
    check_rights(old)
    old.execute(school.WRITES)
    sample.check_writes(old)
    check_unmapping(old)


def test_packing_waits_until_the_subscribers_are_refreshed(past, old):
    old.execute("CREATE PUBLICATION p FOR TABLE onto.terms, onto.quads, onto.graphs, onto.prefixes")
    old.execute("SELECT pg_create_logical_replication_slot('subscriber', 'pgoutput', true)")
    old.execute(UPDATE)
    assert scalar(old, "SELECT count(*) FROM pg_publication_tables") == 9
    packs.pack(old)
    assert packs.storage(old).quad_packs == 0
    old.execute("ALTER TABLE onto.term_blocks DROP CONSTRAINT awaits_subscribers")
    packs.pack(old)
    assert packs.storage(old).quad_packs == 1
    old.execute("SELECT pg_drop_replication_slot('subscriber')")


def test_an_update_under_a_connection_that_has_read_and_written(past, old):
    check_answers(old, past.answers)
    old.execute(school.WRITES)
    check_answers(old, past.answers_after_writes)
    with past.cluster.connect(old.info.dbname) as admin:
        admin.execute(UPDATE)
    check_answers(old, past.answers_after_writes)
    sample.check_writes(old)


@pytest.mark.parametrize("form", ["script", "archive"])
def test_the_dump_of_the_release(past, elsewhere, target, db, form):
    if form == "script":
        elsewhere.run_script(target.info.dbname, past.script)
    else:
        elsewhere.run("pg_restore", "-e", "-j", "2", "-d", target.info.dbname, past.archive)
    check_objects(target, past, db)
    check_database(target, past)


def test_a_dump_after_the_update(past, old, elsewhere, target, db):
    old.execute(UPDATE)
    elsewhere.run_script(target.info.dbname, past.cluster.dump(old.info.dbname))
    check_objects(target, past, db)
    check_database(target, past)


def test_an_updated_database_is_like_a_new_one(past, db):
    with past.cluster.database("bare") as updated:
        updated.execute(UPDATE)
        for facts in catalog.definitions, catalog.grants, catalog.initial_grants:
            check_same(facts(updated), facts(db))


def test_the_update_leaves_the_users_grants_to_be_dumped(past, elsewhere, target, db):
    """A script's GRANT or REVOKE enters all of an object's grants in pg_init_privs."""
    with past.cluster.database("bare") as updated:
        updated.execute(GRANT_ALL)
        granted = catalog.grants(updated) - past.own_grants
        updated.execute(UPDATE)
        elsewhere.run_script(target.info.dbname, past.cluster.dump(updated.info.dbname))
        assert granted
        check_same(catalog.grants(updated), catalog.grants(db) | granted)
        check_same(catalog.grants(target), catalog.grants(updated))
        check_same(catalog.initial_grants(updated), catalog.initial_grants(db))


def test_all_that_the_release_offered_is_still_there(past, db):
    assert past.interface - catalog.interface(db) == set()
