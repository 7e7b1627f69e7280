"""What a mapping adds to a single-row INSERT and to a large COPY."""

import itertools
from functools import partial

from common import database, interleaved_medians, print_table
from support.mappings import map_table

INSERTS = 2000
COPIES = 3
COPY_ROWS = 50_000
TABLES = ("plain", "mapped")
PROPERTIES = {
    "name": "urn:name",
    "city": {"property": "urn:city", "template": "urn:city:{city}"},
}
TRIPLES_PER_ROW = 1 + len(PROPERTIES)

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
    added = (mapped - plain) / TRIPLES_PER_ROW
    return (name, f"{plain:.1f}", f"{mapped:.1f}", f"{mapped / plain:.1f}x", f"{added:.1f}")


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
        (stored,) = connection.execute("SELECT count(*) FROM onto.quads").fetchone()
        assert stored == (INSERTS + COPIES * COPY_ROWS) * TRIPLES_PER_ROW
    print_table(
        f"A mapping of {TRIPLES_PER_ROW} triples a row: interleaved medians from psycopg, in us",
        ("statement", "a plain row", "a mapped row", "ratio", "added by each triple"),
        results,
    )


if __name__ == "__main__":
    main()
