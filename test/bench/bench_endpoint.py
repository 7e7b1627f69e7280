"""The endpoint's memory over a million requests and beside slow clients, and the cost of a 304."""

import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from itertools import repeat

from common import database, interleaved_medians, print_table
from http_client import Client
from support.memory import MEGABYTE, status_bytes
from support.program import ENDLESS, backends, numbers, read_status, serving

REQUESTS = 1_000_000
STAGES = 4
CLIENTS = 4
PER_CONNECTION = 100
READERS, WRITERS = 12, 200
SLOW_SECONDS = 10


def ask_many(url, count):
    """Hits, with a new connection and an error now and then."""
    for _ in range(count // PER_CONNECTION):
        with Client(url) as client:
            client.query("oops", status=b"400")
            for number in range(1, PER_CONNECTION):
                client.query(f"SELECT * {{ <urn:s> ?p ?o }} LIMIT {number}")


def memory_row(label, endpoint, db):
    theirs = max(status_bytes(pid, "RssAnon") for pid in backends(db, ""))
    ours = status_bytes(endpoint.process.pid, "VmRSS")
    return label, f"{ours / MEGABYTE:.1f}", f"{theirs / MEGABYTE:.1f}"


def under_load(endpoint, db):
    with ProcessPoolExecutor(CLIENTS) as pool:
        for stage in range(1, STAGES + 1):
            shares = [REQUESTS // STAGES // CLIENTS] * CLIENTS
            list(pool.map(ask_many, repeat(endpoint.url + "/sparql"), shares))
            yield memory_row(f"{stage * REQUESTS // STAGES:,} requests", endpoint, db)


def beside_slow_clients(endpoint, db):
    """Some read an endless answer at 1 MB a second, and the others drip a request."""
    head = b"POST /sparql HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999\r\n\r\n"
    with ExitStack() as stack:
        readers = [stack.enter_context(endpoint.start_query(ENDLESS)) for _ in range(READERS)]
        writers = [stack.enter_context(endpoint.send(head)) for _ in range(WRITERS)]
        assert {read_status(reader) for reader in readers} == {200}
        for tenths in range(1, 10 * SLOW_SECONDS + 1):
            assert all(reader.recv(MEGABYTE // 10) for reader in readers)
            assert all(writer.send(b" ") for writer in writers)
            assert endpoint.query("ASK {}").answer()
            time.sleep(0.1)
            if tenths in (10, 10 * SLOW_SECONDS):
                label = f"{READERS + WRITERS} slow clients, {tenths // 10} s"
                yield memory_row(label, endpoint, db)


def revalidation_row(client, rows):
    query = f"SELECT * {{ <urn:s> <urn:p> ?o {numbers('a', rows // 10)} }}"
    size = len(client.query(query))
    known = f"If-None-Match: {client.headers[b'etag'].decode().strip()}\r\n"
    times = interleaved_medians(
        {"hit": lambda: client.query(query), "304": lambda: client.query(query, known, b"304")},
        rounds=200,
    )
    return f"{size:,}", *(f"{1e6 * each:.0f}" for each in times.values())


def main():
    with database() as db, serving(db) as endpoint:
        db.execute("SELECT onto.load('<urn:s> <urn:p> 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 .')")
        with Client(endpoint.url + "/sparql") as client:
            rows = [revalidation_row(client, count) for count in (10, 1000, 10000)]
        print_table("A hit and a 304", ("bytes", "hit, µs", "304, µs"), rows)
        rows = [*under_load(endpoint, db), *beside_slow_clients(endpoint, db)]
        print_table("Memory in MB", ("after", "endpoint", "largest backend, private"), rows)


if __name__ == "__main__":
    main()
