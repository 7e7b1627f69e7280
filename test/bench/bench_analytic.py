"""Large queries, BSBM's business intelligence and the planner's hard cases, beside Oxigraph.

The extension is asked each query for the first time: with an empty cache, on a new connection.
"""

import multiprocessing
import statistics
import time

import bsbm
import hard_queries
from common import print_table
from hard_queries import COUNT
from peers import oxigraph

ROUNDS = 3
PATIENCE = 5  # seconds, after which the peer is stopped and charged that much
QUERIES = {
    "count everything": f"{COUNT} {{ ?s ?p ?o }}",
    "group by predicate": "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p",
    "distinct pairs": f"{COUNT} {{ SELECT DISTINCT ?s ?o {{ ?s ?p ?o }} }}",
    "many groups": f"{COUNT} {{ SELECT ?s (COUNT(?o) AS ?c) {{ ?s ?p ?o }} GROUP BY ?s ?p }}",
    "average price by country": """
        SELECT ?country (COUNT(*) AS ?n) (AVG(xsd:double(str(?price))) AS ?mean)
        { ?offer bsbm:vendor [ bsbm:country ?country ]; bsbm:price ?price } GROUP BY ?country""",
    "average rating by producer": """
        SELECT ?producer (AVG(?rating) AS ?mean)
        { ?review bsbm:reviewFor [ bsbm:producer ?producer ]; bsbm:rating1 ?rating }
        GROUP BY ?producer""",
    "cycle of six patterns": f"""{COUNT} {{
        ?offer bsbm:product ?product . ?review bsbm:reviewFor ?product; rev:reviewer ?person .
        ?person bsbm:country ?country . ?offer bsbm:vendor ?vendor . ?vendor bsbm:country ?country
        }}""",
    "shared features": f"{COUNT} {{ ?a bsbm:productFeature ?f . ?b bsbm:productFeature ?f }}",
    "any two steps": f"{COUNT} {{ ?a ?p ?b . ?b ?q ?c }}",
    "OPTIONAL and NOT EXISTS": f"""{COUNT} {{
        ?review bsbm:reviewFor ?product
        OPTIONAL {{ ?review bsbm:rating1 ?a }} OPTIONAL {{ ?review bsbm:rating2 ?b }}
        FILTER NOT EXISTS {{ ?review bsbm:rating3 ?c }} }}""",
    "MINUS": f"{COUNT} {{ ?s a ?type MINUS {{ ?s dc:date ?date }} }}",
    "top ten by date": """
        SELECT ?offer ?date { ?offer bsbm:validTo ?date } ORDER BY DESC(?date) ?offer LIMIT 10""",
    "members of each class": """
        SELECT ?type (COUNT(DISTINCT ?x) AS ?n) { ?x a/rdfs:subClassOf* ?type } GROUP BY ?type""",
    "closure of four predicates": f"""
        {COUNT} {{ ?a (bsbm:product|bsbm:producer|bsbm:country|bsbm:reviewFor)+ ?b }}""",
    "reflexive closure": f"{COUNT} {{ ?a rdfs:subClassOf* ?b }}",
}


def timed(system, query):
    start = time.perf_counter()
    document = system.query(query)
    return 1e3 * (time.perf_counter() - start), document


def first_time(cluster, query):
    """Returns the median milliseconds, and the answer."""
    times = []
    while len(times) < ROUNDS and sum(times) < 2000:
        with bsbm.Session(cluster) as session:
            session.empty_cache()
            session.query("ASK {}")  # a process's first call loads the catalogs
            elapsed, answer = timed(session, query)
            times.append(elapsed)
    return statistics.median(times), answer


def ask_peer(peer, query):
    """Returns its best milliseconds and its answer, or None for that if it took too long.

    It cannot be interrupted, so a child asks. The first round there pays for copying pages.
    """

    def ask():
        rounds = [timed(peer, query)]
        sender.send(rounds[0])
        while len(rounds) < ROUNDS and rounds[0][0] < 1000:
            rounds.append(timed(peer, query))
        sender.send(min(rounds))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=ask)
    child.start()
    try:
        if not receiver.poll(PATIENCE):
            return 1e3 * PATIENCE, None
        receiver.recv()
        return receiver.recv()
    finally:
        child.kill()
        child.join()


def measure(cluster, peer, name, query):
    """Returns our milliseconds, those of the best rewritten form, and the peer's."""
    ours, answer = first_time(cluster, query)
    forms = hard_queries.REWRITTEN.get(name, [])
    rewritten = [first_time(cluster, bsbm.PREFIXES + form) for form in forms]
    theirs = [ask_peer(peer, query)] if peer else []
    with bsbm.Session(cluster) as session:
        for _, other in rewritten + theirs:
            if other is not None and not bsbm.answers_agree(query, answer, other, session):
                print(f"{name}: the answers differ")
    return ours, *(min((ms for ms, _ in runs), default=None) for runs in (rewritten, theirs))


def measure_script(cluster, name, data, query):
    """A script brings its own data, which stays for as long as it takes."""
    with cluster.connect() as connection, oxigraph.running() as peer:
        (turtle,) = connection.execute(data).fetchone()
        connection.execute("SELECT onto.load(%s)", [turtle])
        connection.execute("VACUUM ANALYZE")
        if peer:
            peer.load_turtle(turtle)
        times = measure(cluster, peer, name, query)
        connection.execute("SELECT onto.update(%s)", [f"DELETE DATA {{ {turtle} }}"])
    return times


def table_row(name, ours, rewritten, theirs):
    cells = [name, f"{ours:.1f}"]
    cells += [f"{rewritten:.1f}", f"{ours / rewritten:.1f}x"] if rewritten else ["", ""]
    stopped = ">" if theirs == 1e3 * PATIENCE else ""
    cells += [f"{stopped}{theirs:.1f}", f"{stopped}{theirs / ours:.1f}x"] if theirs else ["", ""]
    return cells


def main():
    queries = {name: bsbm.PREFIXES + query for name, query in QUERIES.items()}
    queries |= hard_queries.queries_in(hard_queries.INTELLIGENCE)
    queries |= hard_queries.queries_in(hard_queries.CASES)
    with bsbm.loaded_cluster() as cluster:
        with oxigraph.running() as peer:
            if peer:
                peer.load(bsbm.data_file())
            times = {name: measure(cluster, peer, name, query) for name, query in queries.items()}
        for name, data, query in hard_queries.scripts():
            times[name] = measure_script(cluster, name, data, query)
    ours, _, theirs = zip(*times.values(), strict=True)
    mean = statistics.geometric_mean
    times["geometric mean"] = mean(ours), None, mean(theirs) if all(theirs) else None
    print_table(
        f"Large and hard queries, first time asked, on {bsbm.SOURCE}",
        ("query", "ontocache, ms", "rewritten, ms", "against it", "Oxigraph, ms", "ratio"),
        [table_row(name, *each) for name, each in times.items()],
    )


if __name__ == "__main__":
    main()
