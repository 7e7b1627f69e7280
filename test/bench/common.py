"""What the benchmarks share. `make bench` runs each bench_NAME.py as a script."""

import statistics
import sys
import time

from support.cluster import Cluster, server_directory, write_server_file
from support.environment import NO_SHARED_DATA, SHARED_DATA


def database():
    """A context manager: a connection to a fresh database with the extension."""
    return Cluster.main().database()


def shared_file(name):
    """The path of a public data file, such as "owl/family.owl". Without it the benchmark ends."""
    if not (SHARED_DATA / name).exists():
        print(f"Skipped: {NO_SHARED_DATA}")
        sys.exit(0)
    return SHARED_DATA / name


def load(connection, path):
    """Loads a file and vacuums, as autovacuum soon would; returns the number of quads."""
    copy = write_server_file(server_directory("files-") / path.name, path.read_bytes())
    (count,) = connection.execute("SELECT onto.load_file(%s)", [copy]).fetchone()
    connection.execute("VACUUM ANALYZE")
    return count


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def interleaved_medians(actions, rounds):
    """Times named actions in turn, so that the machine's drift affects them all alike."""
    samples = {name: [] for name in actions}
    for _ in range(rounds):
        for name, action in actions.items():
            samples[name].append(seconds(action))
    return {name: statistics.median(times) for name, times in samples.items()}


def print_table(title, header, rows):
    """Prints the first column flush left and the others flush right."""
    lines = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    print(f"\n{title}\n")
    for first, *rest in lines:
        print(first.ljust(widths[0]), *map(str.rjust, rest, widths[1:]), sep="  ")
