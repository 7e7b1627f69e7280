"""SERVICE against `ontocache serve` on the loopback: batches, and what loading libcurl costs."""

from contextlib import ExitStack
from functools import partial
from statistics import median

import psycopg

from common import database, interleaved_medians, print_table, seconds
from support.cluster import Cluster
from support.program import serving
from support.remote import allow
from support.sparql import select, update

ROWS = 1000
ROUNDS = 3
CONNECTIONS = 30
BATCH_SIZES = (1, 50, 500)


def count(db: psycopg.Connection, pattern: str, batch_size: int, expected: int) -> None:
    db.execute(f"SET onto.service_batch_size = {batch_size}")
    assert select(db, f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}") == [{"n": expected}]


def batches(db: psycopg.Connection, service: str) -> None:
    rows = []
    for form, expected in (
        ("{}", ROWS // 2),
        ("OPTIONAL {{ {} }}", ROWS),
        ("FILTER EXISTS {{ {} }}", ROWS // 2),
    ):
        pattern = f"?s a :Person {form.format(service)}"
        actions = {size: partial(count, db, pattern, size, expected) for size in BATCH_SIZES}
        times = interleaved_medians(actions, ROUNDS)
        cells = (f"{times[size] * 1e3:.0f} ms, {times[1] / times[size]:.0f}x" for size in times)
        rows.append((form.format("SERVICE"), *cells))
    print_table(f"{ROWS} bindings, by the size of a batch", ("", *BATCH_SIZES), rows)


def first_calls(database_name: str, url: str, service: str) -> tuple[float, float]:
    with Cluster.main().connect(database_name) as db:
        loading = seconds(lambda: db.execute("LOAD 'ontocache'"))
        allow(db, url)
        count(db, "VALUES ?s { :p0 }", 1, 1)
        call = partial(count, db, f"VALUES ?s {{ :p0 }} {service}", 1, 1)
        return loading, seconds(call) - seconds(call)


def main() -> None:
    with database() as db, database() as far, ExitStack() as stack:
        update(db, f"INSERT DATA {{ {' '.join(f':p{i} a :Person.' for i in range(ROWS))} }}")
        update(far, f"INSERT DATA {{ {' '.join(f':p{2 * i} :age {i}.' for i in range(ROWS))} }}")
        far.execute(f"ALTER DATABASE {far.info.dbname} SET onto.cache = off")
        url = f"{stack.enter_context(serving(far)).url}/sparql"
        service = f"SERVICE <{url}> {{ ?s :age ?age }}"
        allow(db, url)
        batches(db, service)
        samples = [first_calls(db.info.dbname, url, service) for _ in range(CONNECTIONS)]
    loading, first = map(median, zip(*samples, strict=True))
    print_table(
        f"In a new connection: medians of {CONNECTIONS}",
        ("loading ontocache, ms", "more for the first request, ms", "ratio"),
        [(f"{loading * 1e3:.1f}", f"{first * 1e3:.1f}", f"{first / loading:.1f}x")],
    )


if __name__ == "__main__":
    main()
