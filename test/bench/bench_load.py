"""A million triples into an empty store, beside the bulk loaders of Virtuoso and Oxigraph.

The time runs until the data is indexed and would survive a crash: to our commit, and to Virtuoso's
checkpoint or Oxigraph's flush. CPU and memory are those of the process that loads.
"""

import json
import os

import bsbm
import bsbm_queries
from common import print_table
from loading import Cost, measured_load, watch
from peers import oxigraph, virtuoso
from support.cache import scalar
from support.cluster import write_server_file

CENSUS = """
SELECT ?p (COUNT(*) AS ?triples) (COUNT(DISTINCT ?s) AS ?subjects) { ?s ?p ?o } GROUP BY ?p"""


def census(system):
    rows = json.loads(system.query(CENSUS))["results"]["bindings"]
    return {tuple(row[name]["value"] for name in ("p", "triples", "subjects")) for row in rows}


def load_virtuoso(peer, path):
    """What Virtuoso's own catalogue takes is not counted."""
    file = peer.home / "virtuoso.db"
    size_when_empty = file.stat().st_size
    cost = watch(peer.process.pid, lambda: peer.load(path))
    cost.stored_bytes = file.stat().st_size - size_when_empty
    return cost


def load_oxigraph(peer, path):
    """Its compaction is not timed, though it counts for the size."""
    cost = watch(os.getpid(), lambda: peer.load_in_bulk(path))
    peer.store.optimize()
    cost.stored_bytes = sum(file.stat().st_size for file in peer.directory.glob("*.sst"))
    return cost


def compacted(expanded):
    """As publishers write it: keys that are terms, plain strings, and here the context last."""
    context = {}

    def term_for(key):
        return key if key[0] == "@" else context.setdefault(key, f"p{len(context)}")

    def compact(node):
        if set(node) == {"@value"}:
            return node["@value"]
        return {
            term_for(key): value[0] if isinstance(value, list) and len(value) == 1 else value
            for key, value in node.items()
        }

    nodes = json.loads(expanded, object_hook=compact)
    return json.dumps({"@graph": nodes, "@context": {term: key for key, term in context.items()}})


def in_other_formats(cluster, path):
    with cluster.connect() as connection:
        prefixes = "INSERT INTO onto.prefixes VALUES (%s, %s) ON CONFLICT DO NOTHING"
        connection.cursor().executemany(prefixes, bsbm_queries.PREFIXES.items())

        def write(suffix, syntax, rewrite=str):
            text = "SELECT string_agg(line, E'\\n') FROM onto.export(%s) AS line"
            content = rewrite(scalar(connection, text, syntax))
            return write_server_file(path.with_suffix(suffix), content)

        return {
            "Turtle": write(".ttl", "turtle"),
            "RDF/XML": write(".rdf", "rdfxml"),
            "expanded JSON-LD": write(".jsonld", "jsonld"),
            "compacted JSON-LD": write(".json", "jsonld", compacted),
        }


def main():
    path = bsbm.data_file()
    with measured_load(path) as (cluster, ours), bsbm.Session(cluster) as session:
        contents = census(session)
        others = in_other_formats(cluster, path)
    rows = [("ontocache", *ours.cells(), "")]

    def compare(name, system, cost):
        assert census(system) == contents, f"{name} has loaded something else"
        cost.triples = ours.triples
        rows.append((name, *cost.cells(), f"{cost.seconds / ours.seconds:.2f}x"))

    for name, file in others.items():
        with measured_load(file) as (cluster, cost), bsbm.Session(cluster) as session:
            compare(f"ontocache, from {name}", session, cost)
    with virtuoso.running() as peer:
        if peer:
            compare("Virtuoso", peer, load_virtuoso(peer, path))
    with oxigraph.running(on_disk=True) as peer:
        if peer:
            compare("Oxigraph", peer, load_oxigraph(peer, path))
    print_table(f"Loading {bsbm.SOURCE}, indexes included", ("", *Cost.HEADER, "time"), rows)


if __name__ == "__main__":
    main()
