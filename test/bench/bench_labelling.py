"""Cache labelling: the paper's 54 settings, large graphs, and real time under the advice."""

import random
from contextlib import ExitStack
from functools import partial
from itertools import cycle, islice, permutations, product

from psycopg.types.json import Jsonb

from common import database, print_table, seconds
from plots import save_plot
from support.labelling import (
    PAPER_COSTS,
    balanced_tree,
    iri,
    label_all,
    load_hierarchy,
    load_turtle,
)

LEVELS = 6
BRANCHINGS = range(1, 7)
LEAF_SIZES = [1, 5, 10]

# The direct queries of a node, by its level from 0. The paper gives no number for the third.
DISTRIBUTIONS = {
    "rising": lambda level: 10 * (level + 1),
    "falling": lambda level: 10 * (LEVELS - level),
    "even": lambda level: 35,
}

EXCESSES = """
    SELECT 100 * (cost_everywhere / cost_advised - 1), 100 * (cost_nowhere / cost_advised - 1)
    FROM onto.advise('paper', %s, %s) LIMIT 1"""

NODES = 10_000
INDIVIDUALS = 10_000
STEPS = 40
ROUNDS = 24
POLICIES = ["advice", "everywhere", "nowhere", "unlabelled"]


def levels_of(parents):
    levels = []
    for above in parents:
        levels.append(levels[above[0]] + 1 if above else 0)
    return levels


def paper_excesses():
    """How much more than the advice everywhere and nowhere cost, in per cent, by setting."""
    found = {}
    for branching in BRANCHINGS:
        parents = balanced_tree(branching, LEVELS)
        with database() as connection:
            load_hierarchy(connection, parents)
            for size, (name, queries) in product(LEAF_SIZES, DISTRIBUTIONS.items()):
                by_level = [{"queries": queries(level), "updates": 0.01} for level in range(LEVELS)]
                by_level[-1]["size"] = size
                workload = {iri(n): by_level[level] for n, level in enumerate(levels_of(parents))}
                arguments = [Jsonb(workload), Jsonb(PAPER_COSTS)]
                found[size, name, branching] = connection.execute(EXCESSES, arguments).fetchone()
    return found


def draw_excesses(found, figure):
    for axes, size in zip(figure.subplots(1, 3, sharey=True), LEAF_SIZES, strict=True):
        for colour, name in enumerate(DISTRIBUTIONS):
            for side, (policy, line) in enumerate([("everywhere", "-"), ("nowhere", "--")]):
                excesses = [found[size, name, branching][side] for branching in BRANCHINGS]
                axes.plot(BRANCHINGS, excesses, f"C{colour}{line}", label=f"{policy}, {name}")
        axes.set(title=f"Facts a leaf: {size}", xlabel="branching", yscale="symlog")
    figure.axes[0].set_ylabel("cost over the advice (%)")
    figure.axes[-1].legend(fontsize="small")


def paper_settings():
    found = paper_excesses()
    print_table(
        "The paper's model: cost over the advice of everywhere / nowhere (%), by branching",
        ("facts a leaf, queries downwards", *BRANCHINGS),
        [
            (
                f"{size}, {name}",
                *("{:.0f} / {:.0f}".format(*found[size, name, b]) for b in BRANCHINGS),
            )
            for size, name in product(LEAF_SIZES, DISTRIBUTIONS)
        ],
    )
    save_plot("labelling", (10, 3.5), partial(draw_excesses, found))


def time_labelling(parents):
    with database() as connection:
        load_hierarchy(connection, parents)
        load_turtle(connection, [f"ex:i{n} a ex:C{n} ." for n in range(NODES)])
        connection.execute("VACUUM ANALYZE")
        connection.execute(
            """CREATE TABLE stated AS SELECT jsonb_object_agg(iri, jsonb_build_object(
                   'queries', hashtext(iri) & 63, 'updates', hashtext(iri) >> 6 & 3)) AS workload
               FROM onto.concepts"""
        )
        query = "SELECT count(*) FROM stated, onto.advise('engine', workload)"
        return f"{seconds(lambda: connection.execute(query)):.2f}"


def large_graphs():
    rng = random.Random(1)
    shapes = {
        "random tree": [rng.sample(range(n), min(n, 1)) for n in range(NODES)],
        "chain": balanced_tree(1, NODES),
        "two parents each": [rng.sample(range(n), min(n, 2)) for n in range(NODES)],
    }
    print_table(
        f"Advising on {NODES:,} classes",
        ("shape", "seconds"),
        [(name, time_labelling(parents)) for name, parents in shapes.items()],
    )


def trace(rng, asked, written, write_share):
    """Class numbers; a negative one stands for a write."""
    return [
        -rng.choice(written) if rng.random() < write_share else rng.choice(asked)
        for _ in range(STEPS)
    ]


def replay(connection, steps):
    """Runs inside the server, each step a transaction, so that round trips hide nothing."""
    connection.execute("CALL replay(%s)", [steps])


REPLAY = """
    CREATE SEQUENCE newcomers;
    CREATE PROCEDURE replay(steps int[]) LANGUAGE plpgsql AS $$
    DECLARE step int;
    BEGIN
        FOREACH step IN ARRAY steps LOOP
            IF step >= 0 THEN
                PERFORM onto.count_instances('ex:C' || step);
            ELSE
                INSERT INTO onto.triples VALUES (onto.iri('urn:new:' || nextval('newcomers')),
                                                 'rdf:type', onto.iri('http://ex.org/C' || -step));
            END IF;
            COMMIT;
        END LOOP;
    END $$"""


def compare_policies(connections, make_trace):
    """Each policy has a database, and all get the same writes and start with a warm cache."""
    training = [step for _ in range(ROUNDS) for step in make_trace()]
    advised = connections["advice"]
    advised.execute("SELECT onto.cache_reset()")
    replay(advised, training)
    advised.execute("SELECT onto.apply_advice()")
    (kept,) = advised.execute("SELECT count(*) FROM onto.cache_labels WHERE keep").fetchone()
    for policy, connection in connections.items():
        if policy != "advice":
            replay(connection, [step for step in training if step < 0])
        connection.execute("SELECT onto.cache_reset()")
        if policy != "nowhere":
            replay(connection, sorted({step for step in training if step >= 0}))
    times = dict.fromkeys(POLICIES, 0)
    for order in islice(cycle(permutations(POLICIES)), ROUNDS):
        steps = make_trace()
        for policy in order:
            times[policy] += seconds(partial(replay, connections[policy], steps))
    changes = [f"{times['advice'] / times[policy] - 1:+.0%}" for policy in POLICIES[1:]]
    return kept, f"{times['advice'] * 1e6 / (ROUNDS * STEPS):.0f}", *changes


def prepare(connection, policy, parents, leaves):
    rng = random.Random(1)
    load_hierarchy(connection, parents)
    load_turtle(connection, [f"ex:i{n} a ex:C{rng.choice(leaves)} ." for n in range(INDIVIDUALS)])
    if policy in ("everywhere", "nowhere"):
        label_all(connection, policy == "everywhere")
    connection.execute("VACUUM ANALYZE onto.quads, onto.terms")
    connection.execute(REPLAY)
    return connection


def real_time():
    rng = random.Random(1)
    parents = balanced_tree(4, 5)
    classes = range(len(parents))
    upper, leaves = classes[:5], classes[-256:]
    workloads = {
        "any class, 5% writes": (classes, leaves, 0.05),
        "any class, 50% writes": (classes, leaves, 0.5),
        "top classes, 50% writes": (upper, leaves, 0.5),
        "top classes, 50% writes to 4 leaves": (upper, leaves[::64], 0.5),
    }
    with ExitStack() as stack:
        connections = {
            policy: prepare(stack.enter_context(database()), policy, parents, leaves)
            for policy in POLICIES
        }
        rows = [
            (name, *compare_policies(connections, partial(trace, rng, *workload)))
            for name, workload in workloads.items()
        ]
    print_table(
        f"Time under the advice against other labels: {len(classes)} classes, "
        f"{INDIVIDUALS:,} individuals",
        ("workload", "kept", "us a step", *POLICIES[1:]),
        rows,
    )


if __name__ == "__main__":
    paper_settings()
    large_graphs()
    real_time()
