"""Every cached answer equals the uncached one under the same snapshot, whatever else goes on."""

import random
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest
from psycopg.errors import ObjectNotInPrerequisiteState

from stress import workload
from stress.client import Client
from stress.owner import HITS, Owner
from support.amcheck import check_pages
from support.cache import scalar
from support.environment import SEED, scaled

CLIENTS = 5

DANGLING = """SELECT t::text FROM onto.triples t WHERE num_nulls(subject, predicate, object) > 0
              UNION (SELECT onto.value(graph) FROM onto.triples WHERE graph IS NOT NULL
                     EXCEPT SELECT s ->> 'g' FROM onto.sparql('SELECT * { GRAPH ?g {} }') AS s)"""


def finish_prepared(db, generator):
    for (name,) in db.execute("SELECT gid FROM pg_prepared_xacts").fetchall():
        # It is listed while its backend is still busy with it; the next round finishes it.
        with suppress(ObjectNotInPrerequisiteState):
            db.execute(f"{generator.choice(['COMMIT', 'COMMIT', 'ROLLBACK'])} PREPARED '{name}'")


def sabotage(db, generator):
    """Cancels or terminates one of the clients, which have this database to themselves."""
    function = generator.choice(["pg_cancel_backend"] * 3 + ["pg_terminate_backend"])
    db.execute(f"""SELECT {function}(pid) FROM (
        SELECT pid FROM pg_stat_activity
        WHERE datname = current_database() AND application_name = 'stress' AND state = 'active'
        ORDER BY random() LIMIT 1) AS victim""")


@pytest.mark.parametrize(
    ("size", "policy", "packs"),
    [
        ("64MB", "lru", False),
        ("64MB", "cost", True),
        ("96kB", "lirs", True),
        ("96kB", "cost", False),
    ],
)
def test_no_stale_answer(db, cluster, connect, configure, size, policy, packs):
    generator = random.Random(f"{SEED} {size} {policy}")
    configure("onto.cache_size", size)
    configure("onto.cache_policy", policy)
    configure("onto.pack_after", 4 if packs else -1)
    configure("deadlock_timeout", "10ms")
    db.execute((Path(workload.__file__).parent / "checks.sql").read_text())
    db.execute(
        "INSERT INTO onto.prefixes VALUES ('', %s), ('moving', %s)", [workload.NAMESPACE] * 2
    )
    db.execute("SELECT onto.update(%s)", [f"INSERT DATA {{ {workload.triples(generator, 60)} }}"])

    db.execute("SELECT onto.update(%s)", [workload.BALLAST])

    def connect_client():
        return cluster.connect(db.info.dbname, application_name="stress", prepare_threshold=None)

    questions = workload.questions(generator, 130)
    quota = scaled(10000) // CLIENTS
    clients = [
        Client(connect_client, random.Random(generator.random()), questions, quota)
        for _ in range(CLIENTS)
    ]
    owner = Owner(connect(), random.Random(generator.random()), packs)
    for thread in [*clients, owner]:
        thread.start()
    while any(client.is_alive() for client in clients):
        time.sleep(0.003)
        finish_prepared(db, generator)
        if generator.random() < 0.1:
            sabotage(db, generator)
        for client in clients:
            # A client that has stopped must not keep its locks, nor the others go on.
            if not client.is_alive() and client.connection:
                client.connection.close()
            if any(other.fault for other in [*clients, owner]):
                client.quota = 0
    for client in clients:
        if client.connection:
            client.connection.close()
    finish_prepared(db, generator)
    owner.is_wanted = False
    owner.join()

    assert owner.fault is None
    assert [client.fault for client in clients] == [None] * CLIENTS
    hits = owner.hits + Counter(dict(db.execute(HITS)))
    print(f"{sum(client.compared for client in clients)} comparisons; hits: {hits}")
    print(f"{owner.done} commands by the owner")
    assert min(hits["query"], hits["concept"]) > quota // 10
    assert size != "64MB" or min(hits["subquery"], hits["column"], hits["object"]) > 0
    assert size != "64MB" or min(hits["query patches"], hits["concept patches"]) > quota // 100

    # Nothing stays pinned or allocated, however its reader ended.
    while scalar(db, "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'stress'"):
        time.sleep(0.01)
    configure("onto.cache_size", 0)
    assert db.execute("SELECT used_bytes, pinned_bytes FROM onto.cache_memory").fetchone() == (0, 0)

    while scalar(db, "SELECT count(*) FROM pg_prepared_xacts"):
        finish_prepared(db, generator)
    check_pages(db)
    assert db.execute(DANGLING).fetchall() == []
