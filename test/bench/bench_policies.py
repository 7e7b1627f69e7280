"""Hit ratio and time for each policy and mode, as the cache shrinks below the working set.

A trace runs inside the server, from an empty cache, so round trips do not blur the differences.
The working set is what the trace leaves in an unlimited cache with onto.cache = on.
"""

import json
import lzma
import random
import statistics

from common import database, load, print_table, seconds, shared_file
from plots import save_plot
from support import owl
from support.cache import counter, scalar
from support.cluster import Cluster, reload_configuration
from support.environment import SEED
from support.owl.generate import Generator
from support.owl.render import manchester

POLICIES = ["lru", "lfu", "fifo", "lifo", "mru", "random", "lirs", "cost"]
MODES = ["on", "exact"]
PERCENTS = [10, 25, 50, 75, 100]
QUERIES = 5000
EXPRESSIONS = 600


class Workload:
    def __init__(self, connection, title, kind, call, trace):
        self.connection, self.title, self.kind, self.trace = connection, title, kind, trace
        self.statement = f"SELECT sum({call}) FROM unnest(%s::text[]) AS question"

    def configure(self, name, value):
        self.connection.execute(f"ALTER SYSTEM SET onto.{name} = '{value}'")
        reload_configuration(Cluster.main(), self.connection)

    def run(self, mode):
        """Returns the hit ratio and the seconds."""
        self.connection.execute(f"SET onto.cache = {mode}; SELECT onto.cache_reset()")
        time = seconds(lambda: self.connection.execute(self.statement, [self.trace]))
        return counter(self.connection, "hit_ratio", self.kind), time

    def measure(self):
        """Returns {(mode, policy): [(hit ratio, time as a share of that with the cache off)]}."""
        self.configure("cache_size", "2GB")
        self.run("on")
        working_set = scalar(self.connection, "SELECT used_bytes FROM onto.cache_memory")
        uncached = min(self.run("off")[1] for _ in range(2))
        results = {(mode, policy): [] for mode in MODES for policy in POLICIES}
        for percent in PERCENTS:
            self.configure("cache_size", working_set * percent // 100)
            for policy in POLICIES:
                self.configure("cache_policy", policy)
                for mode in MODES:
                    ratio, time = self.run(mode)
                    results[mode, policy].append((ratio, time / uncached))
        self.connection.execute("ALTER SYSTEM RESET ALL")
        reload_configuration(Cluster.main(), self.connection)
        print_table(
            f"{self.title}: hit ratio / time against off ({uncached:.2f} s), "
            f"by share of the working set ({working_set / 2**20:.1f} MB)",
            ["mode and policy", *(f"{percent}%" for percent in PERCENTS)],
            [
                [" ".join(name), *(f"{ratio:.2f} / {time:.2f}" for ratio, time in row)]
                for name, row in sorted(results.items())
            ],
        )
        return results


def bsbm(connection):
    data = lzma.decompress(shared_file("bsbm/bsbm-1m.nt.xz").read_bytes())
    connection.execute("SELECT onto.load(%b::bytea)", [data])
    connection.execute("VACUUM ANALYZE")
    with lzma.open(shared_file("bsbm/trace-0.3.jsonl.xz")) as lines:
        trace = [json.loads(line)["query"] for line in lines][:QUERIES]
    call = "length(onto.sparql_text(question))"
    return Workload(connection, "BSBM, Pareto 0.3", "query", call, trace)


def class_expressions(connection):
    """Like a learner's: combinations of earlier expressions, some asked far more than others."""
    load(connection, shared_file("owl/carcinogenesis.owl"))
    generator = Generator(random.Random(SEED))
    declared = "SELECT array_agg(onto.value(subject)) FROM onto.triples WHERE object = %s"
    generator.classes = sorted(scalar(connection, declared, "owl:Class"))
    generator.properties = sorted(scalar(connection, declared, "owl:ObjectProperty"))
    generator.role = generator.property
    tags, rng = [owl.AND, owl.OR, owl.NOT, owl.SOME, owl.ONLY], generator.rng
    parts = [generator.build(tags, rng.randint(1, 2), [owl.THING]) for _ in range(EXPRESSIONS // 5)]
    pool = [(rng.choice([owl.AND, owl.OR]), *rng.sample(parts, 2)) for _ in range(EXPRESSIONS)]
    chosen = rng.choices(pool, [1 / rank for rank in range(1, EXPRESSIONS + 1)], k=EXPRESSIONS)
    trace = [manchester(expression, lambda iri: f"<{iri}>") for expression in chosen]
    call = "onto.count_instances(question)"
    return Workload(connection, "Class expressions on carcinogenesis", "concept", call, trace)


def draw(figure, measured):
    grid = figure.subplots(len(measured), 2, sharex=True)
    for row, (title, results) in zip(grid, measured.items(), strict=True):
        for column, axes in enumerate(row):
            for (mode, policy), points in results.items():
                style = {"label": policy} if mode == "on" else {"linestyle": ":"}
                values = [point[column] for point in points]
                axes.plot(PERCENTS, values, color=f"C{POLICIES.index(policy)}", **style)
            axes.set(title=title, ylabel=["hit ratio", "time against off"][column], ylim=0)
    for axes in grid[-1]:
        axes.set_xlabel("cache size, % of the working set")
    grid[0][0].legend(ncols=2, title="solid: on, dotted: exact")


def main():
    measured = {}
    for prepare in bsbm, class_expressions:
        with database() as connection:
            workload = prepare(connection)
            measured[workload.title] = workload.measure()
    means = {
        policy: statistics.geometric_mean(
            time for results in measured.values() for _, time in results["on", policy]
        )
        for policy in POLICIES
    }
    print_table(
        "Time against off with onto.cache = on: geometric mean over both workloads and all sizes",
        ["policy", "time"],
        [[policy, f"{means[policy]:.3f}"] for policy in sorted(means, key=means.get)],
    )
    save_plot("policies", (10, 7), lambda figure: draw(figure, measured))


main()
