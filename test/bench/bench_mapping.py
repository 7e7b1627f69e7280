"""What a mapping adds to a single-row INSERT and to a large COPY, and the space that it takes."""

import itertools
from functools import partial

from common import database, interleaved_medians, print_table
from support.cache import scalar
from support.mappings import map_table

INSERTS = 5000
COPIES = 5
COPY_ROWS = 50_000
TABLES = ("plain", "mapped")
PROPERTIES = {
    "name": "urn:name",
    "city": {"property": "urn:city", "template": "urn:city:{city}"},
}
TRIPLES_PER_ROW = 1 + len(PROPERTIES)
EXPORT = "SELECT string_agg(line, chr(10)) FROM onto.export('nquads') AS line"

keys = itertools.count()


def new_row():
    key = next(keys)
    return (key, f"Customer {key}", key % 100)


def insert(cursor, table):
    cursor.execute(f"INSERT INTO {table} VALUES (%s, %s, %s)", new_row(), prepare=True)


def copy(cursor, table, documents):
    with cursor.copy(f"COPY {table} FROM STDIN") as stream:
        stream.write(documents.pop())


def document():
    return "".join("{}\t{}\t{}\n".format(*new_row()) for _ in range(COPY_ROWS)).encode()


def measure(name, action, rounds, rows):
    medians = interleaved_medians({table: partial(action, table) for table in TABLES}, rounds)
    plain, mapped = (medians[table] / rows * 1e6 for table in TABLES)
    return (name, f"{plain:.1f}", f"{mapped:.1f}", f"{mapped - plain:.1f}")


def bytes_a_triple(connection):
    """Of all the tables in the schema onto, with their indexes, but for the bounded change log."""
    connection.execute("CALL onto.pack()")
    connection.execute("VACUUM FULL")
    query = """SELECT sum(pg_total_relation_size(oid)) / (SELECT count(*) FROM onto.triples)
        FROM pg_class WHERE relnamespace = 'onto'::regnamespace AND relkind = 'r'
            AND relname <> 'change_log'"""
    return scalar(connection, query)


def compare_space(connection):
    with database() as other:
        other.execute("SELECT onto.load(%s)", [scalar(connection, EXPORT)])
        loaded, mapped = bytes_a_triple(other), bytes_a_triple(connection)
    print_table(
        "The same triples, packed: bytes for each",
        ("", "loaded", "mapped", "ratio"),
        [("store", f"{loaded:.1f}", f"{mapped:.1f}", f"{mapped / loaded:.2f}x")],
    )


def main():
    documents = [document() for _ in range(COPIES * len(TABLES))]
    with database() as connection:
        for table in TABLES:
            connection.execute(f"CREATE TABLE {table} (id int PRIMARY KEY, name text, city int)")
        map_table(connection, "mapped", cls="urn:Customer", properties=PROPERTIES)
        cursor = connection.cursor()
        bulk = partial(copy, cursor, documents=documents)
        results = [
            measure("INSERT and commit", partial(insert, cursor), INSERTS, 1),
            measure(f"COPY of {COPY_ROWS:,} rows", bulk, COPIES, COPY_ROWS),
        ]
        stored = scalar(connection, "SELECT count(*) FROM onto.triples")
        assert stored == (INSERTS + COPIES * COPY_ROWS) * TRIPLES_PER_ROW
        print_table(
            f"A mapping of {TRIPLES_PER_ROW} triples a row: medians from psycopg, in us",
            ("statement", "a plain row", "a mapped row", "added"),
            results,
        )
        compare_space(connection)


if __name__ == "__main__":
    main()
