"""Ten times the data: what becomes of the load, the size and selective queries.

The data is generated: a million triples and ten million, times ONTO_TEST_SCALE. It needs 4 GB of
disk, times that too. The trace is uniform, and each kind of query is judged by its median.
"""

import statistics
from collections import defaultdict
from contextlib import ExitStack
from functools import partial

import bsbm
import bsbm_generator
from common import print_table, seconds
from loading import Cost, cost_of_load, measured_load
from support.cluster import server_directory
from support.environment import scaled

SIZES = [scaled(bsbm_generator.PRODUCTS) * factor for factor in (1, 10)]
MIXES = 60
MODES = ["off", "on"]

# Those that start from one product, offer or review, and so have as much to find at any size.
SELECTIVE = {
    2: "a product's page",
    7: "its offers and ratings",
    8: "its latest reviews",
    9: "a reviewer",
    10: "the cheapest offers",
    11: "an offer's page",
    12: "an offer's feed",
}


def load_generated(stack, products):
    path = server_directory("files-") / "generated.nt"
    written = bsbm_generator.write_data(path, products)
    path.chmod(0o644)
    cluster, cost = stack.enter_context(measured_load(path))
    path.unlink()
    assert cost.triples == written
    with cluster.connect() as connection:
        connection.execute("VACUUM")
    return cluster, cost


def load_more(cluster):
    """As much as the smaller store has, with other subjects and texts."""
    path = server_directory("files-") / "more.nt"
    bsbm_generator.write_data(path, SIZES[0])
    path.write_bytes(path.read_bytes().replace(b"/dataFrom", b"/moreFrom").replace(b'> "', b'> "+'))
    path.chmod(0o644)
    return cost_of_load(cluster, path)


def median_times(clusters, mode):
    """By kind of query, a median for each size. The sizes take turns."""
    traces = [bsbm_generator.trace(MIXES, None, products) for products in SIZES]
    samples = defaultdict(lambda: ([], []))
    with bsbm.Session(clusters[0], mode) as small, bsbm.Session(clusters[1], mode) as large:
        for pair in zip(*traces, strict=True):
            if (kind := pair[0]["q"]) in SELECTIVE:
                for session, each, times in zip((small, large), pair, samples[kind], strict=True):
                    times.append(seconds(partial(session.query, each["query"])))
    return {kind: list(map(statistics.median, samples[kind])) for kind in SELECTIVE}


def print_loads(small, large):
    print_table("Loading", Cost.HEADER, [small.cells(), large.cells()])
    print_table(
        "Growth",
        ("of", "by"),
        [
            (name.replace("_", " "), f"{getattr(large, name) / getattr(small, name):.1f}x")
            for name in ("triples", "seconds", "cpu_seconds", "stored_bytes")
        ],
    )


def main():
    with ExitStack() as stack:
        clusters, costs = zip(*(load_generated(stack, size) for size in SIZES), strict=True)
        print_loads(*costs)
        for mode in MODES:
            print_table(
                f"Selective queries with onto.cache = {mode}",
                ("query", "ms", "ms on ten times the data", "growth"),
                [
                    (SELECTIVE[kind], f"{a * 1e3:.3f}", f"{b * 1e3:.3f}", f"{b / a:.2f}x")
                    for kind, (a, b) in median_times(clusters, mode).items()
                ],
            )
        more = load_more(clusters[1])
        row = (*more.cells(), f"{more.seconds / costs[0].seconds:.2f}x")
        print_table("A load into the larger store", (*Cost.HEADER, "of a first one"), [row])


if __name__ == "__main__":
    main()
