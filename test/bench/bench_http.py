"""The Berlin benchmark's uniform trace over HTTP, beside the servers of Oxigraph and Jena.

For each number of clients we start a new endpoint on an empty cache, and run the whole trace. The
peers cache no results, so they run a sample, after a warm-up. All take turns.
"""

import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from itertools import repeat

import bsbm
from common import print_table
from http_client import Client
from peers import endpoints
from support.program import serving

OURS = "ontocache"
CLIENTS = (1, 8)
OXIGRAPH, ON_DISK, IN_MEMORY = "Oxigraph", "Fuseki, TDB2", "Fuseki, in memory"
MIXES_PER_TURN = {OURS: 125, OXIGRAPH: 25, ON_DISK: 4, IN_MEMORY: 4}
WARM_UP = 24
CHECKED = 2


def ask_all(url, queries):
    with Client(url) as client:
        for query in queries:
            client.query(query)


def seconds_for(pool, clients, url, mixes):
    """The clients are processes, and share the queries evenly."""
    queries = [query for mix in mixes for query in mix]
    shares = [queries[first::clients] for first in range(clients)]
    start = time.perf_counter()
    list(pool.map(ask_all, repeat(url), shares))
    return time.perf_counter() - start


def race(pool, clients, db, peers, trace):
    """Returns each system's milliseconds for a mix."""
    seconds, counts = Counter(), Counter()
    db.execute("SELECT onto.cache_reset()")
    with serving(db) as endpoint:
        for first in range(0, len(trace), MIXES_PER_TURN[OURS]):
            for name, url in {OURS: endpoint.url + "/sparql", **peers}.items():
                mixes = trace[first : first + MIXES_PER_TURN[name]]
                seconds[name] += seconds_for(pool, clients, url, mixes)
                counts[name] += len(mixes)
    return {name: 1e3 * seconds[name] / counts[name] for name in seconds}


def check_answers(db, peers, trace):
    queries = [query for mix in trace[:CHECKED] for query in mix]
    with serving(db) as endpoint, Client(endpoint.url + "/sparql") as ours:
        for name, url in peers.items():
            with Client(url) as theirs:
                differences = sum(
                    not bsbm.answers_agree(query, ours.query(query), theirs.query(query), ours)
                    for query in queries
                )
            assert differences == 0, f"{name}: {differences} answers differ"


def main():
    trace = bsbm.mixes()
    starting = {
        OXIGRAPH: endpoints.oxigraph(bsbm.data_file()),
        ON_DISK: endpoints.fuseki(bsbm.data_file(), on_disk=True),
        IN_MEMORY: endpoints.fuseki(bsbm.data_file(), on_disk=False),
    }
    with ExitStack() as stack:
        db = stack.enter_context(stack.enter_context(bsbm.loaded_cluster()).connect())
        peers = {name: url for name, each in starting.items() if (url := stack.enter_context(each))}
        pool = stack.enter_context(ProcessPoolExecutor(max(CLIENTS)))
        list(pool.map(time.sleep, [0.1] * max(CLIENTS)))
        for url in peers.values():
            seconds_for(pool, 2, url, trace[-WARM_UP:])
        times = {clients: race(pool, clients, db, peers, trace) for clients in CLIENTS}
        print_table(
            f"BSBM explore over HTTP, uniform, on {bsbm.SOURCE}",
            ("system", "clients", "ms a mix", "against ontocache"),
            [
                (name, clients, f"{each:.2f}", f"{each / run[OURS]:.1f}x")
                for clients, run in times.items()
                for name, each in run.items()
            ],
        )
        check_answers(db, peers, trace)


if __name__ == "__main__":
    main()
