"""Hit ratio and time of onto.entity() with prefetching, against plain LRU, on vicodi.

The first part of a trace fills the access log and trains the model. The second is measured, inside
the server and from an empty cache of about CAPACITY entities, with the log frozen.
"""

import itertools
import random
from collections import defaultdict

from common import database, print_table, seconds, shared_file
from support.cache import counter, scalar
from support.cluster import Cluster, reload_configuration
from support.environment import SEED

POPULATION, CAPACITY = 6700, 800
TRAINING, MEASURED = 16000, 3000
WALK_LENGTH = 8
ROUNDS = 3
LINKS = """SELECT s, o FROM onto.sparql_table('SELECT ?s ?o {
    ?s ?p ?o . ?p a owl:ObjectProperty FILTER (!STRENDS(STR(?p), "#hasCategory")) }')
    AS t(s text, o text) ORDER BY s, o"""


def neighbours_in(connection):
    neighbours = defaultdict(list)
    for subject, target in connection.execute(LINKS):
        neighbours[subject].append(target)
        neighbours[target].append(subject)
    return neighbours


def region(rng, neighbours):
    """POPULATION entities in breadth-first order, so that any prefix is mostly connected."""
    found = {}
    for start in rng.sample(sorted(neighbours), len(neighbours)):
        queue = [start]
        for entity in queue:
            if entity not in found and len(found) < POPULATION:
                found[entity] = None
                queue += neighbours[entity]
    return list(found)


def skewed(rng, neighbours):
    entities = region(rng, neighbours)
    hot, cold = entities[: POPULATION // 5], entities[POPULATION // 5 :]
    while True:
        yield rng.choice(hot if rng.random() < 0.8 else cold)


def uniform(rng, neighbours):
    entities = region(rng, neighbours)
    while True:
        yield rng.choice(entities)


def walks(rng, neighbours, starts, habit):
    """With probability `habit` a step takes the link that is usual there. None goes back."""
    usual = {entity: rng.sample(links, len(links)) for entity, links in neighbours.items()}
    while True:
        path = [rng.choice(starts)]
        while len(path) < WALK_LENGTH and (
            onward := [entity for entity in usual[path[-1]] if entity not in path]
        ):
            path.append(onward[0] if rng.random() < habit else rng.choice(onward))
        yield from path


def random_walks(rng, neighbours):
    return walks(rng, neighbours, sorted(neighbours), 0)


def habitual_walks(rng, neighbours):
    return walks(rng, neighbours, rng.sample(sorted(neighbours), 1500), 0.8)


WORKLOADS = {
    "80/20": skewed,
    "uniform": uniform,
    "random walks": random_walks,
    "habitual walks": habitual_walks,
}


def set_cache_size(connection, size):
    connection.execute(f"ALTER SYSTEM SET onto.cache_size = {size}")
    reload_configuration(Cluster.main(), connection)


def replay(connection, trace):
    connection.execute("SELECT count(onto.entity(iri)) FROM unnest(%s::text[]) iri", [trace])


def room_for(connection, entities):
    connection.execute("SET onto.prefetch = off; SELECT onto.cache_reset()")
    replay(connection, entities)
    return scalar(connection, "SELECT used_bytes FROM onto.cache_memory")


def run(connection, trace, setup):
    """Returns the seconds, the hit ratio, and the entities prefetched and used."""
    with connection.transaction(force_rollback=True):
        connection.execute(f"SET onto.access_window = 0; {setup}; SELECT onto.cache_reset()")
        time = seconds(lambda: replay(connection, trace))
        counts = connection.execute("SELECT prefetched, used FROM onto.prefetch_stats").fetchone()
        return time, counter(connection, "hit_ratio", "entity"), *counts


SETUPS = {
    "plain LRU": "SET onto.prefetch = off",
    "untrained": "SET onto.prefetch = on; DELETE FROM onto.prefetch_model",
    "trained": "SET onto.prefetch = auto",
}


def measure(connection, name, trace):
    connection.execute("SELECT onto.access_log_reset()")
    replay(connection, list(itertools.islice(trace, TRAINING)))
    training = seconds(lambda: connection.execute("SELECT onto.train_prefetch(%s)", [SEED]))
    model = connection.execute("SELECT * FROM onto.prefetch_model").fetchone()
    measured = list(itertools.islice(trace, MEASURED))
    rounds = [
        [run(connection, measured, setup) for setup in SETUPS.values()] for _ in range(ROUNDS)
    ]
    best = [min(runs) for runs in zip(*rounds, strict=True)]
    plain_time, plain_hits, *_ = best[0]
    rows = [
        (
            f"{name}, {setup}",
            f"{hits:.1%}",
            f"{100 * (hits - plain_hits):+.1f}",
            f"{time / MEASURED * 1e6:.0f}",
            f"{time / plain_time:.2f}x",
            *counts,
        )
        for setup, (time, hits, *counts) in zip(SETUPS, best, strict=True)
    ]
    return rows, (name, *(f"{value:.2f}" for value in (*model[:6], training)))


def main():
    document = shared_file("owl/vicodi.owl").read_bytes()
    rng = random.Random(SEED)
    with database() as connection:
        connection.execute("SELECT onto.load(%s, on_error => 'keep')", [document])
        connection.execute("VACUUM ANALYZE")
        neighbours = neighbours_in(connection)
        set_cache_size(connection, room_for(connection, rng.sample(sorted(neighbours), CAPACITY)))
        try:
            results = [
                measure(connection, name, make(rng, neighbours)) for name, make in WORKLOADS.items()
            ]
        finally:
            set_cache_size(connection, "DEFAULT")
    print_table(
        f"Prefetching against plain LRU: the best of {ROUNDS} interleaved runs of {MEASURED} calls",
        ("workload", "hits", "points", "us a call", "time", "prefetched", "used"),
        [row for rows, _ in results for row in rows],
    )
    print_table(
        f"The models, each trained on {TRAINING} earlier calls",
        ("workload", "hierarchy", "property", "label", "access", "threshold", "fitness", "seconds"),
        [model for _, model in results],
    )


if __name__ == "__main__":
    main()
