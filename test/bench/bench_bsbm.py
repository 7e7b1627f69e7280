"""The Berlin SPARQL Benchmark's explore mix, beside Oxigraph and Virtuoso.

The extension starts each trace with an empty cache and a new connection, and runs all of it.
Systems that cache no results cost the same throughout, so they run a sample, after a warm-up.
All take turns, so that the machine's drift affects them alike.
"""

import random
import re
import statistics
import time
from contextlib import ExitStack

import bsbm
from common import print_table
from peers import oxigraph, virtuoso
from plots import save_plot

MIXES_PER_TURN = 25
CACHED, UNCACHED = "ontocache", "ontocache, cache off"
IN_MEMORY, ON_DISK, VIRTUOSO = "Oxigraph in memory", "Oxigraph on disk", "Virtuoso"

# Each runs one mix in so many.
STRIDES = {CACHED: 1, UNCACHED: 5, IN_MEMORY: 5, ON_DISK: 5, VIRTUOSO: 25}
UNSAMPLED = {CACHED: 1, UNCACHED: 1}


def run_mix(system, mix, at_once=False):
    start = time.perf_counter()
    documents = system.query_mix(mix) if at_once else [system.query(query) for query in mix]
    return time.perf_counter() - start, documents


def count_differences(mix, ours, theirs, session):
    return sum(
        mine != other and not bsbm.answers_agree(query, mine, other, session)
        for query, mine, other in zip(mix, ours, theirs, strict=True)
    )


def race(cluster, trace, peers, strides=STRIDES, at_once=False):
    """Returns each system's mean milliseconds for a mix, which we may get in one round trip."""
    with bsbm.Session(cluster) as cached, bsbm.Session(cluster, "off") as uncached:
        systems = {CACHED: cached, UNCACHED: uncached, **peers}
        runs = {name: {} for name in systems}
        cached.empty_cache()
        for first in range(0, len(trace), MIXES_PER_TURN):
            # Whoever goes second finds the data in the processor's cache.
            direction = -1 if first // MIXES_PER_TURN % 2 else 1
            for name, system in list(systems.items())[::direction]:
                for number in range(first, min(first + MIXES_PER_TURN, len(trace)), strides[name]):
                    runs[name][number] = run_mix(
                        system, trace[number], at_once and name not in peers
                    )
        for name in list(systems)[1:]:
            differences = sum(
                count_differences(trace[number], runs[CACHED][number][1], documents, uncached)
                for number, (_, documents) in runs[name].items()
            )
            assert name == VIRTUOSO or differences == 0, f"{name}: {differences} answers differ"
            if differences:
                print(f"{name}: {differences} of {len(runs[name]) * len(trace[0])} answers differ")
    return {name: 1e3 * statistics.mean(t for t, _ in run.values()) for name, run in runs.items()}


def new_review(rng, number, trace):
    """An INSERT of 5 to 8 triples, about a product as popular as the trace's own."""
    product = rng.choice(re.findall(r"<[^>]*/Product\d+>", "".join(rng.choice(trace))))
    ratings = "".join(f"; bsbm:rating{n + 1} {rng.randint(1, 10)}" for n in range(rng.randrange(4)))
    return f"""{bsbm.PREFIXES} INSERT {{
        <urn:review:{number}> bsbm:reviewFor {product}; rev:reviewer ?reviewer;
            dc:title "Review {number}"; rev:text "The text of review {number}"@en;
            bsbm:reviewDate "2009-01-01T00:{number // 60:02}:{number % 60:02}"^^xsd:dateTime
            {ratings} }}
        WHERE {{ SELECT ?reviewer {{ ?reviewer a foaf:Person }} OFFSET {number % 100} LIMIT 1 }}"""


def race_with_inserts(cluster, trace):
    """Both modes answer each mix on the same data, and both are charged for the insert."""
    rng = random.Random(1)
    totals = {CACHED: 0, UNCACHED: 0}
    with bsbm.Session(cluster) as cached, bsbm.Session(cluster, "off") as uncached:
        cached.empty_cache()
        for number, mix in enumerate(trace):
            request = new_review(rng, number, trace)
            start = time.perf_counter()
            added = cached.update(request)
            writing = time.perf_counter() - start
            assert 5 <= added <= 8
            documents = []
            for name, session in ((CACHED, cached), (UNCACHED, uncached)):
                reading, answers = run_mix(session, mix)
                totals[name] += writing + reading
                documents.append(answers)
            assert count_differences(mix, *documents, uncached) == 0, "a cached answer differs"
    return {name: 1e3 * total / len(trace) for name, total in totals.items()}


def start_peers(stack, warm_up):
    starting = {
        IN_MEMORY: oxigraph.running(),
        ON_DISK: oxigraph.running(on_disk=True),
        VIRTUOSO: virtuoso.running(),
    }
    peers = {name: peer for name, each in starting.items() if (peer := stack.enter_context(each))}
    for name, peer in peers.items():
        peer.load(bsbm.data_file())
        for mix in warm_up[:: STRIDES[name]]:
            run_mix(peer, mix)
    return peers


def report(times):
    rows = [
        (trace, name, f"{each:.2f}", *(f"{each / run[own]:.2f}x" for own in (CACHED, UNCACHED)))
        for trace, run in times.items()
        for name, each in run.items()
    ]
    print_table(
        f"BSBM explore, {bsbm.MIXES} mixes of {bsbm.MIX_LENGTH} queries, on {bsbm.SOURCE}",
        ("trace", "system", "ms a mix", "against ontocache", "against cache off"),
        rows,
    )


def draw(figure, times):
    panels = figure.subplots(len(times), sharex=True, height_ratios=list(map(len, times.values())))
    for axes, (trace, run) in zip(panels, times.items(), strict=True):
        colours = ["tab:blue" if name == CACHED else "tab:gray" for name in run]
        axes.bar_label(axes.barh(list(run), run.values(), color=colours), fmt="%.1f", padding=3)
        axes.set_title(trace, loc="left", fontsize="medium")
        axes.set_xscale("log")
        axes.invert_yaxis()
    panels[-1].set_xlim(1, 2 * max(max(run.values()) for run in times.values()))
    panels[-1].set_xlabel("milliseconds for a mix of 25 queries")


def main():
    uniform = bsbm.mixes()
    with ExitStack() as stack:
        cluster = stack.enter_context(bsbm.loaded_cluster())
        peers = start_peers(stack, warm_up=uniform[-50:])
        in_memory = {name: peer for name, peer in peers.items() if name == IN_MEMORY}
        unrepeated = bsbm.distinct_queries(uniform)
        look_ups = [query for query in unrepeated if re.search("DESCRIBE|CONSTRUCT", query)]
        times = {
            "uniform, a trip a mix": race(cluster, uniform, in_memory, at_once=True),
            "Pareto 1.0, a trip a mix": race(cluster, bsbm.mixes(1.0), in_memory, at_once=True),
            "uniform": race(cluster, uniform, peers),
            "Pareto 1.0": race(cluster, bsbm.mixes(1.0), in_memory),
            "never repeated": race(cluster, bsbm.in_mixes(unrepeated), {}, UNSAMPLED),
            "never repeated look-ups": race(cluster, bsbm.in_mixes(look_ups), {}, UNSAMPLED),
            "Pareto 0.3, inserts": race_with_inserts(cluster, bsbm.mixes(0.3)),
        }
    report(times)
    save_plot("bsbm", (7, 8), lambda figure: draw(figure, times))


if __name__ == "__main__":
    main()
