"""Hit ratio and time of onto.entity() with prefetching, against plain LRU.

The first part of a trace fills the access log and trains the model. The second is measured, inside
the server and from a cache with room for about CAPACITY entities and none in it, with the log
frozen. A miss is cheap on vicodi. It is dear on OWL2Bench, whose entities need the reasoner, and
on a store that is read from disk.
"""

import gzip
import itertools
import os
import random
from collections import defaultdict
from contextlib import contextmanager
from functools import partial

from common import print_table, seconds, shared_file
from support.cache import counter, scalar
from support.cluster import Cluster
from support.environment import SEED

POPULATION, CAPACITY = 6700, 800
TRAINING, MEASURED = 16000, 3000
WALK_LENGTH = 8
ROUNDS = 3
GAINS = [4, 1]  # the default, and one that prefetches only what is used more often than not
LINKS = """SELECT s, o FROM onto.sparql_table('SELECT ?s ?o {
    ?s ?p ?o . ?p a owl:ObjectProperty FILTER (!STRENDS(STR(?p), "#hasCategory")) }')
    AS t(s text, o text) ORDER BY s, o"""

LARGE = 300_000
SMALL_BUFFERS = {"shared_buffers": "1MB", "onto.block_cache_size": "1MB"}
PAGES = f"""SELECT onto.load('@prefix : <http://example.org/> .
        :link a <http://www.w3.org/2002/07/owl#ObjectProperty> .' || string_agg(format(
        ':p%s a :Kind%s ; :title "%s" ; :size %s ; :link :p%s, :p%s, :p%s .',
        i, i % 20, md5(i::text), i, abs(hashint4(i)) % {LARGE}, abs(hashint4(-i)) % {LARGE},
        abs(hashint4(i + {LARGE})) % {LARGE}), e'\\n')) FROM generate_series(0, {LARGE - 1}) i"""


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


def load_files(connection, *names):
    for name in names:
        content = shared_file(name).read_bytes()
        document = gzip.decompress(content) if name.endswith(".gz") else content
        connection.execute("SELECT onto.load(%s, on_error => 'keep')", [document])


def load_vicodi(connection):
    load_files(connection, "owl/vicodi.owl")


def load_university(connection):
    load_files(connection, "owl/owl2bench-rl.owl", "owl/owl2bench-rl-data.owl.gz")


def load_pages(connection):
    connection.execute(PAGES)


WALKS = ["random walks", "habitual walks"]

# How each is loaded, its server's settings, and its workloads.
STORES = {
    "vicodi": (load_vicodi, {}, list(WORKLOADS)),
    "OWL2Bench": (load_university, {}, WALKS),
    "disk": (load_pages, SMALL_BUFFERS, ["habitual walks"]),
}


@contextmanager
def own_server():
    cluster = Cluster.create()
    try:
        with cluster.connect() as connection:
            connection.execute("CREATE EXTENSION ontocache")
        yield cluster
    finally:
        cluster.discard()


def forget_files(cluster):
    """Asks the kernel to drop its copies of the server's tables, so that reads reach the disk."""
    for path in (cluster.data / "base").glob("*/*"):
        with path.open("rb") as file:
            os.fsync(file.fileno())
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def replay(connection, trace):
    connection.execute("SELECT count(onto.entity(iri)) FROM unnest(%s::text[]) iri", [trace])


def room_for(connection, entities):
    connection.execute("SET onto.prefetch = off; SELECT onto.cache_reset()")
    replay(connection, entities)
    return scalar(connection, "SELECT used_bytes FROM onto.cache_memory")


def run(connection, trace, setup, cool):
    """Returns the seconds, the hit ratio, and the entities prefetched and used."""
    with connection.transaction(force_rollback=True):
        connection.execute(f"SET onto.access_window = 0; {setup}; SELECT onto.cache_reset()")
        cool()
        time = seconds(lambda: replay(connection, trace))
        counts = connection.execute("SELECT prefetched, used FROM onto.prefetch_stats").fetchone()
        return time, counter(connection, "hit_ratio", "entity"), *counts


def use_model(values):
    row = ", ".join(map(str, values[:5]))
    return f"""SET onto.prefetch = auto; DELETE FROM onto.prefetch_model;
               INSERT INTO onto.prefetch_model VALUES ({row})"""


def train(connection, gain):
    fit = "SELECT * FROM onto.fit_prefetch(%s, gain => %s)"
    return connection.execute(fit, [SEED, gain]).fetchone()


def measure(connection, name, trace, cool):
    connection.execute("SELECT onto.access_log_reset()")
    replay(connection, list(itertools.islice(trace, TRAINING)))
    models = {f"trained, gain {gain}": train(connection, gain) for gain in GAINS}
    setups = {"plain LRU": "SET onto.prefetch = off", "untrained": "SET onto.prefetch = on"}
    setups |= {label: use_model(model) for label, model in models.items()}
    measured = list(itertools.islice(trace, MEASURED))
    rounds = [
        [run(connection, measured, setup, cool) for setup in setups.values()] for _ in range(ROUNDS)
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
        for setup, (time, hits, *counts) in zip(setups, best, strict=True)
    ]
    return rows, [
        (f"{name}, {label}", *(f"{value:.2f}" for value in model[:6]))
        for label, model in models.items()
    ]


def measure_store(name):
    load, settings, workloads = STORES[name]
    rng = random.Random(SEED)
    with own_server() as cluster:
        with cluster.connect() as connection:
            load(connection)
            connection.execute("VACUUM ANALYZE")
            neighbours = neighbours_in(connection)
            room = room_for(connection, rng.sample(sorted(neighbours), CAPACITY))
            size = scalar(connection, "SELECT pg_size_pretty(pg_database_size('postgres'))")
        print(f"{name}: {len(neighbours):,} linked entities, in a database of {size}")
        cluster.restart({**settings, "onto.cache_size": room})
        cool = partial(forget_files, cluster) if settings else lambda: None
        with cluster.connect() as connection:
            connection.execute("SET onto.prefetch = off")
            return [
                measure(connection, f"{name}, {each}", WORKLOADS[each](rng, neighbours), cool)
                for each in workloads
            ]


def main():
    results = [result for name in STORES for result in measure_store(name)]
    print_table(
        f"Prefetching against plain LRU: the best of {ROUNDS} interleaved runs of {MEASURED} calls",
        ("workload", "hits", "points", "us a call", "time", "prefetched", "used"),
        [row for rows, _ in results for row in rows],
    )
    print_table(
        f"The models, each trained on {TRAINING} earlier calls",
        ("workload", "hierarchy", "property", "label", "access", "threshold", "fitness"),
        [model for _, models in results for model in models],
    )


if __name__ == "__main__":
    main()
