"""What a write and the read after it cost, with few entries cached and with many."""

import itertools
from contextlib import ExitStack

from common import database, interleaved_medians, print_table
from support.cluster import Cluster

SIZES = [100, 100_000]


def fill(connection, count):
    connection.execute(
        """SELECT onto.load(string_agg(format('<urn:s%%s> <urn:p> %%s .', i, i), E'\n'))
           FROM generate_series(1, %s) AS i""",
        [max(SIZES)],
    )
    connection.execute("VACUUM ANALYZE")
    connection.execute(
        """SELECT count(*) FROM generate_series(1, %s) AS i,
           onto.sparql(format('SELECT ?o { <urn:s%%s> <urn:p> ?o }', i))""",
        [count],
    )


def write_then_read(connection):
    """Each write invalidates the entry that is then read."""
    values = itertools.count()

    def action():
        value = next(values)
        subject = f"<urn:s{value % min(SIZES) + 1}>"
        insert = "INSERT INTO onto.triples VALUES (%s, '<urn:p>', %s)"
        connection.execute(insert, [subject, f'"{value}"'])
        connection.execute("SELECT onto.sparql(%s)", [f"SELECT ?o {{ {subject} <urn:p> ?o }}"])

    return action


def main():
    # The cache spans a server's databases, so the many get a server of their own.
    other = Cluster.create()
    with ExitStack() as stack:
        stack.callback(other.discard)
        connections = [stack.enter_context(database()), stack.enter_context(other.database())]
        actions = {}
        for size, connection in zip(SIZES, connections, strict=True):
            fill(connection, size)
            stats = "SELECT entries FROM onto.cache_stats WHERE kind = 'query'"
            assert connection.execute(stats).fetchone() == (size,)
            actions[size] = write_then_read(connection)
        times = interleaved_medians(actions, 1000)
    print_table(
        "A single-triple write and the read after it",
        ["entries", "time", "ratio"],
        [[n, f"{t * 1e6:.0f} µs", f"{t / times[SIZES[0]]:.2f}"] for n, t in times.items()],
    )


main()
