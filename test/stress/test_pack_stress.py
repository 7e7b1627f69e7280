"""The store equals a table that is written with it, amid packing, erasing and crashes."""

import random
import threading
import time
from pathlib import Path

import psycopg
from psycopg import errors

from support.amcheck import check_pages
from support.cache import scalar
from support.environment import SEED, scaled
from support.packs import erase, pack, places, storage

SETTINGS = {
    "deadlock_timeout": "10ms",
    "hot_standby_feedback": "on",
    "max_standby_streaming_delay": "200ms",
    "onto.block_cache_size": "1MB",
    "onto.pack_after": "40",
}
GRAPHS = 4
ROUNDS = 500
ROUNDS_A_CRASH = 300

EXPECTED = (errors.SerializationFailure, errors.DeadlockDetected)

SCHEMA = (Path(__file__).parent / "ledger.sql").read_text()


class Worker(threading.Thread):
    """Runs transactions on a server that may go away."""

    def __init__(self, cluster, seed, transaction):
        super().__init__()
        self.cluster, self.random, self.transaction = cluster, random.Random(seed), transaction
        self.is_wanted = True
        self.done = 0
        self.fault = None

    def run(self):
        while self.is_wanted and not self.fault:
            try:
                with self.cluster.connect() as connection:
                    self.work(connection)
            except psycopg.OperationalError as error:
                if error.sqlstate and not error.sqlstate.startswith(("57P", "40")):
                    self.fault = error
                time.sleep(0.05)
            except Exception as fault:
                self.fault = fault

    def work(self, connection):
        while self.is_wanted:
            try:
                self.transaction(connection, self.random)
                self.done += 1
            except EXPECTED:
                connection.execute("ROLLBACK")


def check(connection, rng):
    connection.execute(f"SET onto.cache = {rng.choice(['on', 'on', 'off'])}")
    connection.execute("SELECT audit(%s, %s)", [rng.randrange(GRAPHS), rng.randrange(30)])


def read(connection, rng):
    connection.execute(f"BEGIN ISOLATION LEVEL {rng.choice(['READ COMMITTED', 'REPEATABLE READ'])}")
    for _ in range(3):
        check(connection, rng)
        time.sleep(rng.random() / 100)
    connection.execute("COMMIT")


def write(connection, rng):
    level = rng.choice(["READ COMMITTED"] * 3 + ["REPEATABLE READ"] * 2 + ["SERIALIZABLE"])
    connection.execute(f"BEGIN ISOLATION LEVEL {level}")
    connection.execute(f"SET LOCAL onto.pack_after = {rng.choice([-1, 0, 40, 40])}")
    for _ in range(rng.randint(1, 3)):
        graph, first, count = rng.randrange(GRAPHS), rng.randrange(30), rng.choice([1, 1, 2, 25])
        value = rng.randrange(rng.choice([5, 2000]))
        change = rng.choice(["put"] * 5 + ["take"] * 3 + ["clear", "note", "note"])
        connection.execute("SAVEPOINT s")
        connection.execute(f"SELECT {change}({graph}, {first}, {count}, {value})")
        connection.execute(rng.choice(["RELEASE s"] * 5 + ["ROLLBACK TO s"]))
        if rng.random() < 0.3:
            check(connection, rng)
    connection.execute(rng.choice(["COMMIT"] * 7 + ["ROLLBACK"]))


def maintain(connection, rng):
    time.sleep(0.03)
    rng.choice([pack, erase, erase, lambda db: db.execute("VACUUM (TRUNCATE off)")])(connection)


def test_no_wrong_answer(new_cluster):
    primary = new_cluster(SETTINGS)
    with primary.connect() as db:
        db.execute("CREATE EXTENSION ontocache")
        db.execute(SCHEMA)
        db.execute("INSERT INTO graphs SELECT generate_series(0, %s)", [GRAPHS])
    standby = new_cluster(standby_of=primary)
    jobs = [(primary, write)] * 3 + [(primary, read), (standby, read), (primary, maintain)]
    workers = [Worker(server, f"{SEED} {i}", job) for i, (server, job) in enumerate(jobs)]
    crashes = 0
    try:
        for worker in workers:
            worker.start()
        while (written := sum(worker.done for worker in workers[:3])) < scaled(ROUNDS):
            if any(worker.fault for worker in workers):
                break
            if written > (crashes + 1) * ROUNDS_A_CRASH:
                primary.restart(mode="immediate")
                crashes += 1
            time.sleep(0.02)
    finally:
        for worker in workers:
            worker.is_wanted = False
        for worker in workers:
            worker.join()
    assert [str(worker.fault) for worker in workers if worker.fault] == []
    print(f"{[worker.done for worker in workers]} transactions; {crashes} crashes")
    assert min(worker.done for worker in workers) > 3

    # No quad or term is there twice.
    with primary.connect() as db:
        pack(db)
        erase(db)
        db.execute("SELECT audit(number, 0) FROM graphs")
        assert places(db) == (0, scalar(db, "SELECT count(*) FROM onto.triples"), 0)
        used = """SELECT unnest(ARRAY[subject, predicate, object]) FROM onto.triples
                  UNION SELECT onto.stored_term(id) FROM onto.graphs"""
        assert storage(db).terms == scalar(db, f"SELECT count(*) FROM ({used}) AS used")
        check_pages(db)
