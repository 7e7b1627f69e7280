"""Joins, GROUP BY and paths over a large part of the data, beside Oxigraph in memory.

The extension is asked each query for the first time: with an empty cache, on a new connection.
"""

import statistics
import time

import bsbm
from common import print_table
from peers import oxigraph

ROUNDS = 3
COUNT = "SELECT (COUNT(*) AS ?n)"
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


def measure(cluster, peer, query):
    """Returns the median milliseconds of the extension, and of the peer if there is one."""
    ours, theirs = [], []
    for _ in range(ROUNDS):
        with bsbm.Session(cluster) as session:
            session.empty_cache()
            session.query("ASK {}")  # a process's first call loads the catalogs
            elapsed, answer = timed(session, query)
            ours.append(elapsed)
            if peer and sum(theirs) < 1000:
                elapsed, expected = timed(peer, query)
                theirs.append(elapsed)
                assert bsbm.answers_agree(query, answer, expected, session), query
    return [statistics.median(times) for times in (ours, theirs) if times]


def main():
    with bsbm.loaded_cluster() as cluster, oxigraph.running() as peer:
        if peer:
            peer.load(bsbm.data_file())
        times = {name: measure(cluster, peer, bsbm.PREFIXES + q) for name, q in QUERIES.items()}
    times["geometric mean"] = list(
        map(statistics.geometric_mean, zip(*times.values(), strict=True))
    )
    rows = [
        (name, f"{ours:.1f}", *([f"{rest[0]:.1f}", f"{rest[0] / ours:.1f}x"] if peer else "--"))
        for name, (ours, *rest) in times.items()
    ]
    print_table(
        f"Large queries, first time asked, on {bsbm.SOURCE}",
        ("query", "ontocache, ms", "Oxigraph in memory, ms", "ratio"),
        rows,
    )


if __name__ == "__main__":
    main()
