"""Measures a load: its time, the private memory of its process, and the room that it takes."""

import os
import re
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from support.cache import scalar
from support.cluster import Cluster

# The server's defaults, which the tests' clusters have turned off.
SETTINGS = {"fsync": "on", "full_page_writes": "on"}

SIZE = """SELECT sum(pg_total_relation_size(oid))::bigint FROM pg_class
          WHERE relnamespace = 'onto'::regnamespace AND relkind = 'r'"""
IS_PACKING = "SELECT count(*) FROM pg_stat_activity WHERE backend_type = 'ontocache packer'"
LOG_POSITION = "SELECT (pg_current_wal_insert_lsn() - '0/0')::bigint"


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    private_megabytes: float
    triples: int = 0
    stored_bytes: int = 0
    log_bytes: int = 0

    HEADER = (
        "triples",
        "seconds",
        "CPU seconds",
        "triples a second",
        "private MB",
        "bytes a triple",
        "WAL a triple",
    )

    def cells(self):
        rates = (
            self.triples / self.seconds,
            self.private_megabytes,
            self.stored_bytes / self.triples,
        )
        logged = f"{self.log_bytes / self.triples:,.0f}" if self.log_bytes else ""
        times = f"{self.seconds:.1f}", f"{self.cpu_seconds:.1f}"
        return f"{self.triples:,}", *times, *(f"{rate:,.0f}" for rate in rates), logged


def cpu_seconds(pid):
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def private_megabytes(pid):
    return int(re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def watch(pid, action):
    """What an action costs the process that carries it out."""
    start, cpu_before, peak = time.perf_counter(), cpu_seconds(pid), private_megabytes(pid)
    with ThreadPoolExecutor() as pool:
        running = pool.submit(action)
        while wait([running], 0.05).not_done:
            peak = max(peak, private_megabytes(pid))
        running.result()
    return Cost(time.perf_counter() - start, cpu_seconds(pid) - cpu_before, peak)


def settled_size(connection):
    """Of all the extension's tables, once the worker has merged and vacuumed."""
    time.sleep(0.2)
    while scalar(connection, IS_PACKING):
        time.sleep(0.1)
    return scalar(connection, SIZE)


def cost_of_load(cluster, path, graph=None):
    """The room and the WAL include what the worker does afterwards."""
    with cluster.connect() as connection:
        connection.execute("CHECKPOINT")
        size, position = scalar(connection, SIZE), scalar(connection, LOG_POSITION)
        added = []
        statement = "SELECT onto.load_file(%s, graph => %s)"
        cost = watch(
            connection.info.backend_pid,
            lambda: added.append(scalar(connection, statement, str(path), graph)),
        )
        cost.triples = added[0]
        cost.stored_bytes = settled_size(connection) - size
        cost.log_bytes = scalar(connection, LOG_POSITION) - position
    return cost


@contextmanager
def measured_load(path, programs=None):
    """Gives a new cluster that has loaded the file, and what that cost."""
    cluster = Cluster.create(SETTINGS, programs=programs)
    try:
        with cluster.connect() as connection:
            connection.execute("CREATE EXTENSION ontocache")
        yield cluster, cost_of_load(cluster, path)
    finally:
        cluster.discard()
