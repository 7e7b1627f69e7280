"""How reading cached results scales from one client to two, against SELECT 1.

The clients are pgbench's, since Python's would take more of the processors than the server does.
Both read the same entry, which is the worst case for its lock and its counters.
"""

import re
import statistics

from common import database, load, print_table
from support.cluster import Cluster, server_directory, write_server_file
from support.environment import CHECKOUT

ROUNDS = 5
BASELINE = "SELECT 1"
STATEMENTS = {
    BASELINE: "SELECT 1",
    "a cached result": """SELECT onto.sparql_text(
        'SELECT ?name { ?who orch:plays [ a orch:Woodwind ] ; orch:name ?name }')""",
}


def throughput(connection, statement, clients):
    # In its prepared mode pgbench takes ":name" for a variable, even inside a string.
    script = statement.replace(":", "' || chr(58) || '")
    path = write_server_file(server_directory("files-") / "script.sql", script)
    options = ["--no-vacuum", "--protocol=prepared", "--time=1", f"--file={path}"]
    output = Cluster.main().run(
        "pgbench", *options, f"--client={clients}", f"--jobs={clients}", connection.info.dbname
    )
    return float(re.search(r"tps = ([\d.]+)", output)[1])


def main():
    rates = {(name, clients): [] for name in STATEMENTS for clients in (1, 2)}
    with database() as connection:
        load(connection, CHECKOUT / "test" / "demo" / "orchestra.ttl")
        for _ in range(ROUNDS):
            for (name, clients), samples in rates.items():
                samples.append(throughput(connection, STATEMENTS[name], clients))
        (misses,) = connection.execute(
            "SELECT misses FROM onto.cache_stats WHERE kind = 'query'"
        ).fetchone()
        assert misses == 1, "a timed call missed the cache"
    medians = {name: [statistics.median(rates[name, n]) for n in (1, 2)] for name in STATEMENTS}
    baseline = medians[BASELINE][1] / medians[BASELINE][0]
    print_table(
        f"Two clients against one: calls a second, medians of {ROUNDS} interleaved runs of pgbench",
        ("call", "one client", "two clients", "scaling", "against SELECT 1's"),
        [
            (name, f"{one:.0f}", f"{two:.0f}", f"{two / one:.2f}x", f"{two / one / baseline:.0%}")
            for name, (one, two) in medians.items()
        ],
    )


if __name__ == "__main__":
    main()
