"""Clusters and databases inside the sandbox that test/run.sh has opened."""

import itertools
import os
import pwd
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import psycopg

from support.environment import CHECKOUT, IS_PACKED

_serial = itertools.count(1)


def sandbox():
    if "ONTO_SANDBOX" not in os.environ:
        raise RuntimeError("there is no throw-away cluster: run this through test/run.sh")
    return Path(os.environ["ONTO_SANDBOX"])


def staged_programs():
    """The server's programs, in the installation that has today's build."""
    return Path(os.environ["ONTO_BINDIR"])


def _server_identity():
    """Arguments for subprocess; the server refuses to run as root."""
    if os.geteuid() != 0:
        return {}
    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


def start_as_server(*command):
    """Starts any program as the server's user."""
    return subprocess.Popen(command, cwd=sandbox(), **_server_identity())


def server_directory(prefix):
    """Makes a directory that the server may read and write, and no other user."""
    path = Path(tempfile.mkdtemp(prefix=prefix, dir=sandbox()))
    if identity := _server_identity():
        os.chown(path, identity["user"], identity["group"])
    return path


def write_server_file(path, content):
    """Writes bytes or text below a server_directory(); returns the path as text."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.parent.chmod(0o755)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    path.chmod(0o644)
    return str(path)


class Cluster:
    """One server. Its home holds data/, server.log and the socket."""

    def __init__(self, home, programs=None):
        self.home = home
        self.programs = programs or staged_programs()
        self.data = home / "data"
        self.log = home / "server.log"

    @classmethod
    def main(cls):
        """The cluster that libpq finds: that of test/run.sh, or this worker's own."""
        return cls(sandbox() / Path(os.environ["PGHOST"]).name)

    @classmethod
    def create(cls, settings=None, standby_of=None, programs=None):
        """Starts a further cluster: an empty one, or a streaming standby of another."""
        cluster = cls(server_directory("cluster-"), programs)
        if standby_of:
            source = standby_of.conninfo()
            cluster.run("pg_basebackup", "-d", source, "-D", cluster.data, "-RN", "-c", "fast")
        else:
            options = ["--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"]
            cluster.run("initdb", "-D", cluster.data, "-U", "postgres", *options)
            for name in ["cluster.conf", "packed.conf"] if IS_PACKED else ["cluster.conf"]:
                cluster._append_configuration((CHECKOUT / "test" / name).read_text())
        cluster.start(settings)
        return cluster

    def _append_configuration(self, text):
        with (self.data / "postgresql.conf").open("a") as file:
            file.write(text)

    def run(self, program, *arguments):
        """Runs one of the server's programs as the server's user; returns its output."""
        done = subprocess.run(
            [self.programs / program, *arguments],
            cwd=self.home,
            env={**os.environ, "PGHOST": str(self.home)},
            capture_output=True,
            text=True,
            check=False,
            **_server_identity(),
        )
        if done.returncode != 0:
            log = self.log.read_text(errors="replace")[-2000:] if self.log.exists() else ""
            raise RuntimeError(f"{program} failed:\n{done.stderr}\n{log}")
        return done.stdout

    def dump(self, database, *options):
        """Runs pg_dump; returns the path of its output."""
        path = server_directory("dump-") / "dump"
        self.run("pg_dump", "-f", path, *options, database)
        return path

    def run_script(self, database, path):
        self.run("psql", "-X", "-v", "ON_ERROR_STOP=1", "-f", path, database)

    def start(self, settings=None):
        for name, value in (settings or {}).items():
            self._append_configuration(f"{name} = '{value}'\n")
        self.run("pg_ctl", "start", "-D", self.data, "-l", self.log, "-o", f"-k '{self.home}'")

    def stop(self, mode="fast"):
        """Stops the server; after mode "immediate" the next start recovers as from a crash."""
        self.run("pg_ctl", "stop", "-D", self.data, "-m", mode)

    def restart(self, settings=None, mode="fast"):
        self.stop(mode)
        self.start(settings)

    def promote(self):
        self.run("pg_ctl", "promote", "-D", self.data)

    def discard(self):
        """Frees all but the log, which is searched for crashes when the sandbox closes."""
        if (self.data / "postmaster.pid").exists():
            self.stop("immediate")
        shutil.rmtree(self.data)

    def conninfo(self, dbname="postgres"):
        return psycopg.conninfo.make_conninfo(host=str(self.home), user="postgres", dbname=dbname)

    def connect(self, dbname="postgres", **options):
        """An autocommit superuser connection, unless the options say otherwise."""
        return psycopg.connect(self.conninfo(dbname), **{"autocommit": True, **options})

    @contextmanager
    def asking_passwords(self, *roles):
        rules = self.data / "pg_hba.conf"
        before = rules.read_text()
        with self.connect() as admin:
            try:
                rules.write_text(f"local all {','.join(roles)} scram-sha-256\n{before}")
                reload_configuration(self, admin)
                yield
            finally:
                rules.write_text(before)
                reload_configuration(self, admin)

    @contextmanager
    def database(self, template=None):
        """Connects to a fresh database with the extension, or to a copy; drops it afterwards."""
        name = f"test_{os.getpid()}_{next(_serial)}"
        with self.connect() as admin:
            admin.execute(f"CREATE DATABASE {name} TEMPLATE {template or 'DEFAULT'}")
        try:
            with self.connect(name) as connection:
                if template is None:
                    connection.execute("CREATE EXTENSION ontocache")
                yield connection
        finally:
            with self.connect() as admin:
                _end_sessions(admin, name)
                admin.execute(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")


def _end_sessions(admin, database):
    """DROP DATABASE would do this too, but then sleeps for a tenth of a second."""
    ending = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = %s"
    for _ in range(100):
        if not admin.execute(ending, [database]).fetchall():
            return
        time.sleep(0.001)


def reload_configuration(cluster, connection):
    """Returns once every backend has been told to reload before its next statement."""
    load_time = "SELECT pg_conf_load_time()"
    before = connection.execute(load_time).fetchone()
    connection.execute("SELECT pg_reload_conf()")
    while connection.execute(load_time).fetchone() == before:
        time.sleep(0.005)
    # The postmaster accepts no connection until it has signalled them all.
    cluster.connect().close()


def wait_until(condition):
    """For what another process is about to do."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)


def wait_for_replay(primary, standby):
    """Takes two connections."""
    primary.execute("SELECT pg_current_xact_id()")
    (position,) = primary.execute("SELECT pg_current_wal_insert_lsn()").fetchone()
    primary.execute("SELECT pg_switch_wal()")
    replayed = "SELECT pg_last_wal_replay_lsn() >= %s"
    wait_until(lambda: standby.execute(replayed, [position]).fetchone()[0])
