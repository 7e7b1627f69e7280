"""Fixtures for the Python tests. Run them with `test/run.sh pytest [ARGUMENT...]`."""

import os
import shutil
from contextlib import ExitStack

import pytest
from psycopg import sql

from support.cluster import Cluster, reload_configuration, server_directory, write_server_file
from support.environment import CHECKOUT, NO_SHARED_DATA, SCALE, SEED, SHARED_DATA


def pytest_configure(config):
    """Tests change the cache's state and the server's, so each worker of xdist has a cluster."""
    if hasattr(config, "workerinput"):
        os.environ["PGHOST"] = str(Cluster.create().home)


def pytest_report_header():
    return f"ONTO_TEST_SEED={SEED} ONTO_TEST_SCALE={SCALE:g}"


def pytest_terminal_summary(terminalreporter):
    """Gives the skips for lack of the public data one place and reason, and so one line."""
    for report in [] if SHARED_DATA.is_dir() else terminalreporter.stats.get("skipped", []):
        reason = report.longrepr[2]
        if NO_SHARED_DATA in reason or "got empty parameter set" in reason:
            report.longrepr = (str(CHECKOUT / "test"), None, NO_SHARED_DATA)


def pytest_make_parametrize_id(val, argname):
    """Workers must name each test alike, but compressed bytes hold the time of their making."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session")
def cluster():
    """The cluster that this process's tests share."""
    return Cluster.main()


def fresh_database(cluster, request):
    with cluster.database() as connection:
        if request.node.get_closest_marker("rows_only"):
            connection.execute(f"ALTER DATABASE {connection.info.dbname} SET onto.pack_after = -1")
            connection.execute("SET onto.pack_after = -1")
        yield connection


@pytest.fixture
def db(cluster, request):
    """An autocommit superuser connection to a fresh database with the extension."""
    yield from fresh_database(cluster, request)


@pytest.fixture(scope="module")
def module_db(cluster, request):
    """Like `db`, but one for a whole module: for many small cases, or data that is slow to load."""
    yield from fresh_database(cluster, request)


@pytest.fixture
def connect(cluster, db):
    """connect(**options) opens another connection to the database of `db`."""
    with ExitStack() as stack:

        def open_connection(**options):
            connection = cluster.connect(db.info.dbname, **options)
            stack.callback(connection.close)
            return connection

        yield open_connection


@pytest.fixture
def new_cluster():
    """new_cluster(settings=None, standby_of=None) starts a Cluster that lasts for one test."""
    with ExitStack() as stack:

        def start(settings=None, standby_of=None):
            started = Cluster.create(settings, standby_of)
            stack.callback(started.discard)
            return started

        yield start


@pytest.fixture(scope="session")
def spare_cluster():
    """A second cluster, which can publish, and which tests may crash. Leave no database in it."""
    spare = Cluster.create(
        {
            "wal_level": "logical",
            "logical_decoding_work_mem": "64kB",
            "dynamic_shared_memory_type": "mmap",
        }
    )
    yield spare
    spare.discard()


@pytest.fixture
def configure(cluster):
    """configure("onto.cache_size", "1MB") changes a reload-level setting for one test."""
    with cluster.connect() as admin:
        admin.execute("LOAD 'ontocache'")

        def change(name, value):
            statement = sql.SQL("ALTER SYSTEM SET {} = {}")
            admin.execute(statement.format(sql.Identifier(*name.split(".")), str(value)))
            reload_configuration(cluster, admin)

        yield change
        admin.execute("ALTER SYSTEM RESET ALL")
        reload_configuration(cluster, admin)


@pytest.fixture
def empty_cache(db, configure):
    """empty_cache(size) gives a cache of that size, rid of the entries of every database."""

    def resize(size):
        configure("onto.cache_size", 0)
        assert db.execute("SELECT used_bytes FROM onto.cache_memory").fetchone() == (0,)
        configure("onto.cache_size", size)
        db.execute("SELECT onto.cache_reset()")

    return resize


@pytest.fixture(scope="session")
def shared_data():
    """The folder of public test data. The server may be unable to read it: see `server_file`."""
    if not SHARED_DATA.is_dir():
        pytest.skip(NO_SHARED_DATA)
    return SHARED_DATA


@pytest.fixture
def server_file():
    """server_file(name, content) writes a file that the server can read, and gives its path."""
    directory = server_directory("files-")
    yield lambda name, content: write_server_file(directory / name, content)
    shutil.rmtree(directory)
