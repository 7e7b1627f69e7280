"""The packed store beside the rows of version 0.1.0, on a million triples and with the cache off.

It builds that version from git's history, and uses the server's default settings.
"""

import itertools
import statistics
from contextlib import ExitStack
from functools import partial

import bsbm
from common import interleaved_medians, print_table, seconds
from loading import measured_load, private_megabytes, settled_size
from peers import oxigraph
from release.history import RELEASES, Installation
from support.cache import scalar, update
from support.packs import erase

ROUNDS = 7
CALLS = 2000
LABELS = "SELECT (COUNT(*) AS ?n) { ?s rdfs:label ?o FILTER REGEX(?o, 'ab.*c') }"
TEXTS = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o FILTER REGEX(?o, 'ab.*c') }"
FIRST_TIME = {
    "count of all quads": "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }",
    "GROUP BY predicate": "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p",
    "REGEX over all labels": LABELS,
    "REGEX over all objects": TEXTS,
}

# In a loop within the server, as a round trip costs more than most of them.
OFFER = "offers[1 + (i * 7919 + {round}) % cardinality(offers)]"
IN_A_LOOP = {
    "look-up of a subject": f"PERFORM onto.sparql(format('SELECT * {{{{ %s ?p ?o }}}}', {OFFER}))",
    "the same in onto.triples": f"PERFORM * FROM onto.triples WHERE subject = {OFFER}",
    "insertion with a new term": f"""INSERT INTO onto.triples
        VALUES ({OFFER}, '<urn:new>', onto.literal('{{round}} ' || i)); COMMIT""",
    "insertion of known terms": f"""PERFORM onto.update(format(
        'INSERT DATA {{{{ %s <urn:known> %s }}}}', {OFFER}, offers[1 + {{round}}])); COMMIT""",
    "deletion of a loaded triple": f"""PERFORM onto.update(format(
        'DELETE DATA {{{{ %s a %s }}}}', offers[1 + {{round}} * {CALLS} + i], kind)); COMMIT""",
}
OFFERS = """CREATE TABLE offers AS SELECT subject, object FROM onto.triples
            WHERE predicate = 'rdf:type' AND onto.value(object) LIKE '%/Offer' ORDER BY 1"""
LOOP = """DO $$DECLARE offers onto.term[] := ARRAY(SELECT subject FROM offers);
                       kind onto.term := (SELECT object FROM offers LIMIT 1);
          BEGIN FOR i IN 1..{calls} LOOP {body}; END LOOP; END$$"""


def in_new_connection(cluster, query):
    """Its time, and what the query leaves in private memory. The library is loaded first."""
    with bsbm.Session(cluster, "off") as session:
        session.query("ASK {}")
        pid = session.connection.info.backend_pid
        before = private_megabytes(pid)
        return seconds(partial(session.query, bsbm.PREFIXES + query)), private_megabytes(
            pid
        ) - before


def ratio_row(name, old, new, unit):
    return name, f"{old * unit:.1f}", f"{new * unit:.1f}", f"{old / new:.2f}x"


def first_times(clusters):
    rows = []
    with oxigraph.running() as peer:
        if peer:
            peer.load(bsbm.data_file())
        for name, query in FIRST_TIME.items():
            runs = [[in_new_connection(each, query) for each in clusters] for _ in range(ROUNDS)]
            times = [statistics.median(run[i][0] for run in runs) for i in range(2)]
            theirs = peer and interleaved_medians(
                {0: partial(peer.query, bsbm.PREFIXES + query)}, 3
            )
            memory = (f"{megabytes:.0f}" for _, megabytes in runs[-1])
            rows.append(
                (*ratio_row(name, *times, 1e3), f"{theirs[0] * 1e3:.1f}" if peer else "", *memory)
            )
    header = "ms", "0.1.0", "packed", "gain", "Oxigraph in memory", "private MB, 0.1.0", "packed"
    print_table("From a new connection", header, rows)


def small_calls(connections):
    def loop(connection, body, rounds):
        connection.execute(LOOP.format(calls=CALLS, body=body.format(round=next(rounds))))

    rows = []
    for connection in connections:
        connection.execute(f"SET onto.cache = off; SET synchronous_commit = off; {OFFERS}")
    for name, body in IN_A_LOOP.items():
        actions = {each: partial(loop, each, body, itertools.count()) for each in connections}
        rows.append(ratio_row(name, *interleaved_medians(actions, ROUNDS).values(), 1e6 / CALLS))
    print_table("Single triples", ("µs", "0.1.0", "packed", "gain"), rows)


def explore(clusters):
    with bsbm.Session(clusters[0], "off") as old, bsbm.Session(clusters[1], "off") as new:
        runs = [
            [seconds(lambda s=session, m=mix: list(map(s.query, m))) for session in (old, new)]
            for mix in bsbm.mixes()[:100]
        ]
    row = ratio_row("explore mix", *map(statistics.median, zip(*runs, strict=True)), 1e3)
    print_table("Queries", ("ms", "0.1.0", "packed", "gain"), [row])


def growth(connection):
    def reload():
        update(connection, "DROP SILENT GRAPH :g")
        scalar(connection, "SELECT onto.load_file(%s, graph => 'urn:x:g')", str(bsbm.data_file()))
        return settled_size(connection)

    connection.execute("TRUNCATE onto.quads, onto.graphs, onto.terms")
    sizes = [reload() for _ in range(11)]
    connection.execute("""DO $$BEGIN FOR i IN 1..100000 LOOP PERFORM onto.update(format(
        'DELETE WHERE { <urn:s> <urn:p> ?o }; INSERT DATA { <urn:s> <urn:p> "%s" }', md5(i::text)));
        COMMIT; END LOOP; END$$""")
    erase(connection)
    rows = [
        ("a load", sizes[0]),
        ("ten drops and reloads, at most", max(sizes)),
        ("those, in the end", sizes[-1]),
        ("then 100,000 updates, erased", settled_size(connection)),
    ]
    print_table("Size", ("after", "MB"), [(name, f"{size / 2**20:.1f}") for name, size in rows])


def main():
    released = Installation(RELEASES[0], optimised=True).programs
    with ExitStack() as stack:
        loads = [stack.enter_context(measured_load(bsbm.data_file(), p)) for p in (released, None)]
        clusters = [cluster for cluster, _ in loads]
        connections = [stack.enter_context(cluster.connect()) for cluster in clusters]
        for connection in connections:
            connection.execute("VACUUM ANALYZE")
        first_times(clusters)
        explore(clusters)
        small_calls(connections)
        growth(connections[1])


if __name__ == "__main__":
    main()
