"""Measures a load: its time, the private memory of its process, and the room that it takes."""

import os
import re
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from support.cluster import Cluster

# As durable as a real server, and with the buffers that the manual advises for 4 GB.
SETTINGS = {"fsync": "on", "full_page_writes": "on", "shared_buffers": "1GB", "max_wal_size": "4GB"}

SIZE = """SELECT count(*),
                 pg_total_relation_size('onto.quads') + pg_total_relation_size('onto.terms')
          FROM onto.quads"""


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    private_megabytes: float
    triples: int = 0
    stored_bytes: int = 0

    HEADER = (
        "triples",
        "seconds",
        "CPU seconds",
        "triples a second",
        "private MB",
        "bytes a triple",
    )

    def cells(self):
        rates = (
            self.triples / self.seconds,
            self.private_megabytes,
            self.stored_bytes / self.triples,
        )
        times = f"{self.seconds:.1f}", f"{self.cpu_seconds:.1f}"
        return f"{self.triples:,}", *times, *(f"{rate:,.0f}" for rate in rates)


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


@contextmanager
def measured_load(path):
    """Gives a new cluster that has loaded the file, and what that cost."""
    cluster = Cluster.create(SETTINGS)
    try:
        with cluster.connect() as connection:
            connection.execute("CREATE EXTENSION ontocache")
            cost = watch(
                connection.info.backend_pid,
                lambda: connection.execute("SELECT onto.load_file(%s)", [str(path)]),
            )
            cost.triples, cost.stored_bytes = connection.execute(SIZE).fetchone()
        yield cluster, cost
    finally:
        cluster.discard()
