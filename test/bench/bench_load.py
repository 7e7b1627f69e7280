"""A million triples into an empty store, beside Virtuoso's bulk loader.

The time runs until the data is indexed and would survive a crash: to our commit, and to Virtuoso's
checkpoint. CPU and memory are those of the process that loads.
"""

import json

import bsbm
from common import print_table
from loading import Cost, measured_load, watch
from peers import virtuoso

CENSUS = """
SELECT ?p (COUNT(*) AS ?triples) (COUNT(DISTINCT ?s) AS ?subjects) { ?s ?p ?o } GROUP BY ?p"""


def census(system):
    rows = json.loads(system.query(CENSUS))["results"]["bindings"]
    return {tuple(row[name]["value"] for name in ("p", "triples", "subjects")) for row in rows}


def load_peer(peer, path):
    """What Virtuoso's own catalogue takes is not counted."""
    file = peer.home / "virtuoso.db"
    size_when_empty = file.stat().st_size
    cost = watch(peer.process.pid, lambda: peer.load(path))
    cost.stored_bytes = file.stat().st_size - size_when_empty
    return cost


def main():
    path = bsbm.data_file()
    with measured_load(path) as (cluster, ours), bsbm.Session(cluster) as session:
        contents = census(session)
    rows = [("ontocache", *ours.cells(), "")]
    with virtuoso.running() as peer:
        if peer:
            theirs = load_peer(peer, path)
            assert census(peer) == contents, "Virtuoso has loaded something else"
            theirs.triples = ours.triples
            rows.append(("Virtuoso", *theirs.cells(), f"{theirs.seconds / ours.seconds:.2f}x"))
    print_table(f"Loading {bsbm.SOURCE}, indexes included", ("", *Cost.HEADER, "our lead"), rows)


if __name__ == "__main__":
    main()
