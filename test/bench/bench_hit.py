"""What a cache hit costs: small cached results against SELECT 1 through the same client."""

from functools import partial

from common import database, interleaved_medians, load, print_table
from support.environment import CHECKOUT

ROUNDS = 5000
BASELINE = "SELECT 1"
STATEMENTS = {
    BASELINE: "SELECT 1",
    "sparql": """SELECT * FROM onto.sparql(
        'SELECT ?name { ?who orch:plays [ a orch:Woodwind ] ; orch:name ?name }')""",
    "ask": "SELECT onto.ask('ASK { ?who orch:teaches [ orch:plays orch:cello ] }')",
    "count_instances": "SELECT onto.count_instances('Musician and plays some WindInstrument')",
}


def run(cursor, statement, prepare):
    """Fetches the rows undecoded: turning JSON into Python objects is not the server's cost."""
    assert cursor.execute(statement, prepare=prepare).pgresult.ntuples > 0


def misses(connection):
    return connection.execute("SELECT sum(misses) FROM onto.cache_stats").fetchone()


def measure(connection, prepare):
    cursor = connection.cursor()
    actions = {name: partial(run, cursor, text, prepare) for name, text in STATEMENTS.items()}
    interleaved_medians(actions, ROUNDS // 10)
    before = misses(connection)
    medians = interleaved_medians(actions, ROUNDS)
    assert misses(connection) == before, "a timed call missed the cache"
    return {
        name: (f"{median * 1e6:.1f}", f"{median / medians[BASELINE]:.2f}x")
        for name, median in medians.items()
    }


def main():
    with database() as connection:
        load(connection, CHECKOUT / "test" / "demo" / "orchestra.ttl")
        plain, prepared = measure(connection, False), measure(connection, True)
    print_table(
        f"A cache hit against SELECT 1: medians of {ROUNDS} interleaved round trips from psycopg",
        ("call", "unprepared, us", "ratio", "prepared, us", "ratio"),
        [(name, *plain[name], *prepared[name]) for name in STATEMENTS],
    )


if __name__ == "__main__":
    main()
