"""A crash loses nothing that was committed, and a full shared memory device only stops caching."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from support.cache import counter, observe, scalar, start, stop, update
from support.cluster import start_as_server, wait_until

BATCH = 1100  # enough for the writer to append rows and put off their index entries
COUNT = "SELECT (COUNT(*) AS ?n) { ?s :p ?o }"
MEGABYTE = 1024 * 1024


def triples(batch):
    return "".join(f'<urn:x:s{batch}> <urn:x:p> "{batch}.{i}" .\n' for i in range(BATCH))


def write_until_cut_off(connection, write, first, committed):
    with pytest.raises(psycopg.OperationalError):
        for batch in range(first, 10**6, 2):
            write(connection, triples(batch))
            committed.append(batch)


def load(connection, document):
    connection.execute("SELECT onto.load(%s, 'ntriples')", [document])


def insert(connection, document):
    update(connection, f"INSERT DATA {{ {document} }}")


def batch_sizes(connection):
    rows, _ = observe(connection, "SELECT ?s (COUNT(?o) AS ?size) { ?s :p ?o } GROUP BY ?s")
    return {int(subject[1:]): int(size) for subject, size in rows}


def test_a_crash_during_loads_and_updates(spare_cluster):
    with spare_cluster.database() as reader, ThreadPoolExecutor() as pool:
        name, committed = reader.info.dbname, []
        loader, updater, unfinished, prepared = (spare_cluster.connect(name) for _ in range(4))
        load(reader, triples(-3))
        for connection, batch in (unfinished, -1), (prepared, -2):
            connection.execute("BEGIN")
            load(connection, triples(batch))
        prepared.execute("PREPARE TRANSACTION 'survivor'")
        writers = [
            pool.submit(write_until_cut_off, loader, load, 0, committed),
            pool.submit(write_until_cut_off, updater, insert, 1, committed),
        ]
        try:
            wait_until(lambda: {4, 5} <= set(committed))
            assert scalar(reader, "SELECT onto.ask('ASK { <urn:x:s4> ?p ?o }')")
        finally:
            spare_cluster.restart(mode="immediate")
        for writer in writers:
            writer.result()

        with spare_cluster.connect(name) as db:
            sizes = batch_sizes(db)
            db.execute("COMMIT PREPARED 'survivor'")
            assert set(sizes.values()) == {BATCH}
            assert set(committed) <= set(sizes) and not {-1, -2} & set(sizes)
            load(db, triples(-1))
            assert batch_sizes(db) == {**sizes, -1: BATCH, -2: BATCH}
            objects = scalar(db, "SELECT count(DISTINCT object) FROM onto.triples")
            assert objects == BATCH * (len(sizes) + 2)


def limit_files(connection, size):
    """The spare cluster's segments are files, so this backend can make none that is larger."""
    prlimit = start_as_server("prlimit", f"--pid={connection.info.backend_pid}", f"--fsize={size}:")
    assert prlimit.wait() == 0


def ask_for_much(connection):
    """More results than the first segments hold."""
    query = "SELECT count(*) FROM onto.sparql('SELECT * { ?s ?p ?o } OFFSET ' || %s)"
    for offset in range(60):
        assert scalar(connection, query, offset) == 10 * BATCH - offset


@pytest.mark.parametrize("room", [MEGABYTE // 2, MEGABYTE], ids=["from the start", "later"])
def test_a_full_shared_memory_device(spare_cluster, room):
    complaint = "ontocache is out of shared memory"
    spare_cluster.restart()
    complaints = spare_cluster.log.read_text().count(complaint)
    with spare_cluster.database() as writer, spare_cluster.connect(writer.info.dbname) as reader:
        writer.execute("SET onto.cache = off")
        load(writer, "".join(map(triples, range(10))))
        writer.execute("CHECKPOINT")
        limit_files(reader, room)
        with reader.transaction():
            ask_for_much(reader)
        assert spare_cluster.log.read_text().count(complaint) > complaints
        assert scalar(reader, "SELECT onto.count_instances('owl:Nothing')") == 0
        assert len(scalar(reader, "SELECT onto.entity('urn:x:s0')")) > 0
        assert start(reader, "key") is None
        was_stored = stop(reader, "key", "value")
        assert start(reader, "key") in (None, "value" if was_stored else None)
        for view in "cache_stats", "cache_memory", "cache_query_result", "prefetch_stats":
            reader.execute(f"TABLE onto.{view}")

        limit_files(reader, "unlimited")
        update(writer, "DELETE WHERE { :s0 :p ?o }")
        wait_until(lambda: reader.execute("TABLE onto.cache_stats").rowcount > 0)
        wait_until(lambda: observe(reader, COUNT)[1])
        assert observe(reader, COUNT) == ([(str(9 * BATCH),)], True)
        assert counter(reader, "entries") < 60
