"""Views against tables: reading, joins, ranges and orders, and a key in a million rows."""

import random
from functools import partial

from psycopg import sql

from common import database, interleaved_medians, print_table, seconds

LARGE = 1_000_000
SMALL = 100_000
READ_ROUNDS = 11
PLAN_ROUNDS = 31
LOOKUP_ROUNDS = 1000
SERVER_BATCH = 500
ITEM = "http://example.org/item/"

SETUP = f"""
    INSERT INTO onto.prefixes VALUES ('ex', 'http://example.org/');
    SELECT onto.load(string_agg(format(
        '<{ITEM}%s> <http://example.org/code> "c%s" .', i, i
    ), e'\\n')) FROM generate_series(1, {LARGE}) i;
    SELECT onto.load(string_agg(format(
        '<{ITEM}%s> a <http://example.org/Stocked> ; <http://example.org/stock> %s .', i, i % 500
    ), e'\\n'), 'turtle') FROM generate_series(1, {SMALL}) i;

    SELECT onto.create_view('codes', 'SELECT ?item ?code {{ ?item ex:code ?code }}');
    SELECT onto.create_view('stock', 'SELECT * {{ ?item ex:code ?code ; ex:stock ?stock }}',
                            'item text, code text, stock int');
    SELECT onto.create_concept_view('stocked', 'ex:Stocked');

    CREATE TABLE codes_copy AS SELECT '{ITEM}' || i AS item, 'c' || i AS code
    FROM generate_series(1, {LARGE}) i;
    CREATE INDEX ON codes_copy (item);
    CREATE INDEX ON codes_copy (code);
"""

READS = {
    "all columns, to the client": ("stock", "SELECT * FROM {}"),
    "all columns, aggregated": ("stock", "SELECT count(item), count(code), sum(stock) FROM {}"),
    "count(*)": ("stock", "SELECT count(*) FROM {}"),
    "concept view, to the client": ("stocked", "SELECT * FROM {}"),
    "concept view, aggregated": ("stocked", "SELECT count(iri) FROM {}"),
}

ORDERS = f"""
    SELECT onto.load('@prefix ex: <http://example.org/> .
                      @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .' || string_agg(format(
        'ex:o%s ex:id %1$s ; ex:kind %s ; ex:price %s ; ex:day "%s"^^xsd:date .',
        i, i % 4, round(i * 7919::bigint % 100000 / 100.0, 2), date '2000-01-01' + i / 8
    ), e'\\n')) FROM generate_series(1, {SMALL}) i;
    SELECT onto.create_view(
        'orders', 'SELECT * {{ ?o ex:id ?id ; ex:kind ?kind ; ex:price ?price ; ex:day ?day }}',
        'id int, kind int, price numeric, day date');
    CREATE TABLE orders_copy AS TABLE orders;
    CREATE TABLE orders_indexed AS TABLE orders;
    CREATE INDEX ON orders_indexed (id);
    CREATE INDEX ON orders_indexed (price);
    CREATE INDEX ON orders_indexed (day);
"""

# Each with the table that it is compared with. {1} is a random id.
PLANS = {
    "self-join on a date": (
        "orders_copy",
        "SELECT count(*) FROM {0} a JOIN {0} b USING (day) WHERE a.kind = 1 AND b.kind = 2"
        " AND a.price BETWEEN 0 AND 999 AND b.price BETWEEN 0 AND 999",
    ),
    "an integer key": ("orders_indexed", "SELECT * FROM {0} WHERE id = {1}"),
    "a week of dates": (
        "orders_indexed",
        "SELECT * FROM {0} WHERE day BETWEEN date '2000-01-01' + {1} / 8"
        " AND date '2000-01-07' + {1} / 8",
    ),
    "the ten dearest": ("orders_indexed", "SELECT * FROM {0} ORDER BY price DESC LIMIT 10"),
}


def compare(view, copy, action, rounds):
    """Times action(relation) on a view and on its copy; gives both in seconds, and the ratio."""
    actions = {name: partial(action, name) for name in (view, copy)}
    interleaved_medians(actions, max(2, rounds // 10))
    medians = interleaved_medians(actions, rounds)
    return medians[view], medians[copy], f"{medians[view] / medians[copy]:.2f}x"


def read(cursor, statement, relation):
    """Fetches the rows undecoded: making Python objects is not the server's cost."""
    assert cursor.execute(statement.format(relation)).pgresult.ntuples > 0


def measure_reads(connection):
    for view in ("stock", "stocked"):
        connection.execute(f"CREATE MATERIALIZED VIEW {view}_copy AS SELECT * FROM {view}")
        connection.execute(f"VACUUM ANALYZE {view}_copy")
    for label, (view, statement) in READS.items():
        action = partial(read, connection.cursor(), statement)
        ours, theirs, ratio = compare(view, f"{view}_copy", action, READ_ROUNDS)
        yield label, f"{ours * 1e3:.1f}", f"{theirs * 1e3:.1f}", ratio


def run_plan(cursor, statement, keys, relation):
    text = statement.format(relation, keys.randint(1, SMALL))
    assert cursor.execute(text, prepare=False).pgresult.ntuples > 0


def measure_plans(connection):
    """From an empty cache, then with what the query itself leaves there, then with the view."""
    keys = random.Random(0)
    for label, (table, statement) in PLANS.items():
        action = partial(run_plan, connection.cursor(), statement, keys)
        connection.execute("SELECT onto.cache_reset()")
        first = seconds(partial(action, "orders"))
        later = compare("orders", table, action, PLAN_ROUNDS)[0]
        connection.execute("SELECT count(*) FROM orders")
        cached, theirs, ratio = compare("orders", table, action, PLAN_ROUNDS)
        yield label, *(f"{time * 1e3:.2f}" for time in (first, later, cached, theirs)), ratio


def look_up(cursor, column, prepare, keys, relation):
    key = f"{ITEM if column == 'item' else 'c'}{keys.randint(1, LARGE)}"
    statement = f"SELECT * FROM {relation} WHERE {column} = "
    if prepare:
        cursor.execute(statement + "%s", [key], prepare=True)
    else:
        cursor.execute(statement + sql.quote(key), prepare=False)
    assert cursor.pgresult.ntuples == 1


def look_up_in_server(cursor, keys, relation):
    """With no round trip to hide behind."""
    cursor.execute(f"""DO $$ DECLARE key text; BEGIN
        FOREACH key IN ARRAY ARRAY{keys.sample(range(1, LARGE + 1), SERVER_BATCH)} LOOP
            PERFORM code FROM {relation} WHERE item = '{ITEM}' || key;
            ASSERT FOUND;
        END LOOP; END $$""")


def measure_lookups(connection, state):
    keys = random.Random(state)
    for column, label in (("item", "IRI"), ("code", "literal")):
        for prepare in (False, True):
            action = partial(look_up, connection.cursor(), column, prepare, keys)
            ours, theirs, ratio = compare("codes", "codes_copy", action, LOOKUP_ROUNDS)
            name = f"{state}, by {label}, {'prepared' if prepare else 'unprepared'}"
            yield name, f"{ours * 1e6:.0f}", f"{theirs * 1e6:.0f}", ratio
    action = partial(look_up_in_server, connection.cursor(), keys)
    *times, ratio = compare("codes", "codes_copy", action, READ_ROUNDS)
    each = (f"{time / SERVER_BATCH * 1e6:.1f}" for time in times)
    yield f"{state}, by IRI, in a PL/pgSQL loop", *each, ratio


def cache_codes(connection):
    connection.execute("SELECT count(*) FROM codes")
    plan = connection.execute("EXPLAIN ANALYZE SELECT * FROM codes LIMIT 1").fetchall()
    assert "Cache: hit" in str(plan), "the view does not fit the cache"


def main():
    with database() as connection:
        connection.execute(SETUP)
        connection.execute(ORDERS)
        connection.execute("VACUUM ANALYZE")
        plans = list(measure_plans(connection))
        reads = list(measure_reads(connection))
        lookups = list(measure_lookups(connection, "not cached"))
        cache_codes(connection)
        lookups += measure_lookups(connection, "cached")
    print_table(
        f"Reading a cached view of {SMALL:,} rows: medians of {READ_ROUNDS} interleaved runs",
        ("query", "view, ms", "materialized view, ms", "ratio"),
        reads,
    )
    print_table(
        f"Plans on {SMALL:,} rows, in ms. The table has indexes, except for the self-join",
        ("query", "empty cache", "repeated", "view cached", "table", "cached / table"),
        plans,
    )
    print_table(
        f"A random key in a view of {LARGE:,} rows: medians of {LOOKUP_ROUNDS} round trips",
        ("the whole view is", "view, us", "indexed table, us", "ratio"),
        lookups,
    )


if __name__ == "__main__":
    main()
