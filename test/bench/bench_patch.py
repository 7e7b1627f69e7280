"""How soon an entry is current again after a write: patched, and computed afresh.

Then what an insert in every mix costs the Berlin benchmark.
"""

import itertools
import random
import statistics
from functools import partial

import bsbm
from bench_bsbm import new_review, run_mix
from common import print_table, seconds
from support.cache import counter, scalar, update
from support.cluster import Cluster

ORDERS = 1_000_000
CUSTOMERS = 10_000
PATCHES, RECOMPUTATIONS = 41, 3

JOIN = "?o :by ?c ; :price ?price . ?c :name ?name ; :in ?country"
QUERIES = {
    "a million-row join": f"SELECT ?o ?name ?price {{ {JOIN} }}",
    "with OPTIONAL and NOT EXISTS": f"""SELECT ?o ?name ?note {{ {JOIN}
        OPTIONAL {{ ?o :note ?note }} FILTER NOT EXISTS {{ ?o :cancelled true }} }}""",
    "10,000 groups, AVG": f"SELECT ?c (AVG(?price) AS ?x) {{ {JOIN} }} GROUP BY ?c",
    "10 groups, COUNT and SUM": f"""SELECT ?country (COUNT(*) AS ?n) (SUM(?price) AS ?x)
        {{ {JOIN} }} GROUP BY ?country""",
    "10 groups, AVG": f"SELECT ?country (AVG(?price) AS ?x) {{ {JOIN} }} GROUP BY ?country",
    "one SUM": f"SELECT (SUM(?price) AS ?x) {{ {JOIN} }}",
    "the ten dearest": f"SELECT ?o ?price {{ {JOIN} }} ORDER BY DESC(?price) LIMIT 10",
}
EXPRESSION = "Order and by some (<urn:x:in> value <urn:x:k3>)"


def fill(db):
    statement = "SELECT onto.load('@prefix : <urn:x:> . ' || string_agg({}, E'\\n')) FROM {} i"
    customer = """format(':c%s :name "Customer %s" ; :in :k%s .', i, i, i % 10)"""
    order = f"""format(':o%s a :Order ; :by :c%s ; :price %s .', i, i % {CUSTOMERS}, i % 997)
        || CASE i % 50 WHEN 0 THEN format(' :o%s :note "n" .', i) ELSE '' END"""
    db.execute(statement.format(customer, f"generate_series(0, {CUSTOMERS - 1})"))
    db.execute(statement.format(order, f"generate_series(1, {ORDERS})"))
    db.execute("VACUUM ANALYZE")


def writes(db):
    """Adds an order, changes the price of one, and removes one, in turn."""
    for n in itertools.count(1):
        yield update(db, f"INSERT DATA {{ :new{n} a :Order ; :by :c{n % 99} ; :price 5 }}")
        price = f":o{2 * n} :price"
        yield update(db, f"DELETE WHERE {{ {price} ?p }} ; INSERT DATA {{ {price} 7 }}")
        yield update(db, f"DELETE WHERE {{ :o{2 * n + 1} ?p ?v }}")


def after_writes(db, write, read, rounds):
    def one():
        next(write)
        return seconds(lambda: db.execute(read))

    return statistics.median(one() for _ in range(rounds))


def measure(db, write, kind, whole, first):
    """Reading the whole result once it is current is no part of either time."""
    db.execute("SELECT onto.cache_reset(); SET onto.cache_patch = off")
    db.execute(whole)
    computed = after_writes(db, write, whole, RECOMPUTATIONS)
    reading = statistics.median(seconds(lambda: db.execute(whole)) for _ in range(3))
    db.execute("RESET onto.cache_patch")
    patched = after_writes(db, write, first, PATCHES)
    assert counter(db, "patches", kind) > PATCHES / 2
    answer = scalar(db, whole)
    db.execute("SET onto.cache = off")
    assert scalar(db, whole) == answer
    db.execute("RESET onto.cache")
    computed -= reading
    return f"{computed * 1e3:.1f}", f"{patched * 1e3:.2f}", f"{computed / patched:.0f}x"


def time_entries():
    cluster = Cluster.create({"onto.cache_size": "1GB", "shared_buffers": "512MB"})
    try:
        with cluster.database() as db:
            fill(db)
            write = writes(db)
            rows = []
            for number, (name, query) in enumerate(QUERIES.items()):
                view = f"v{number}"
                scalar(db, "SELECT onto.create_view(%s, %s)", view, "PREFIX : <urn:x:> " + query)
                whole = f"SELECT sum(hashtext(v::text)) FROM {view} v"
                rows.append((name, *measure(db, write, "query", whole, f"TABLE {view} LIMIT 1")))
            count = f"SELECT onto.count_instances('{EXPRESSION}')"
            rows.append(("a class expression", *measure(db, write, "concept", count, count)))
    finally:
        cluster.discard()
    print_table(
        "Until an entry is current after a write to one order, in ms",
        ["entry", "computed", "patched", "ratio"],
        rows,
    )


def time_trace(quiet, written, trace, first_review):
    """Returns the ms of a mix on each server, and of an insert. The servers take turns."""
    rng = random.Random(1)
    totals = [0, 0, 0]
    with bsbm.Session(quiet) as alone, bsbm.Session(written) as beside:
        alone.empty_cache()
        beside.empty_cache()
        for number, mix in enumerate(trace):
            request = new_review(rng, first_review + number, trace)
            totals[2] += seconds(partial(beside.update, request))
            for place, session in [(0, alone), (1, beside)][:: 1 if number % 2 else -1]:
                totals[place] += run_mix(session, mix, at_once=True)[0]
    return [1e3 * total / len(trace) for total in totals]


def time_inserts():
    rows = []
    with bsbm.loaded_cluster() as quiet, bsbm.loaded_cluster() as written:
        for number, pareto in enumerate([None, 0.3, 1.0]):
            times = time_trace(quiet, written, bsbm.mixes(pareto), number * bsbm.MIXES)
            name = f"Pareto {pareto}" if pareto else "uniform"
            rows.append((name, *(f"{each:.2f}" for each in times), f"{times[0] / times[1]:.0%}"))
    print_table(
        "BSBM from an empty cache, a mix in each round trip, in ms",
        ["trace", "read-only", "after an insert", "the insert", "speed kept"],
        rows,
    )


time_entries()
time_inserts()
