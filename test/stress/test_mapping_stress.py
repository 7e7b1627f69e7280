"""An application writes its own rows, while its tables are migrated and restored.

Unmapped, none of its statements could fail: each writer keeps to its rows, and a migration locks
one table. The writers share new values and whole triples, which they meet in any order.
"""

import random
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

from support.environment import SEED, scaled
from support.mappings import alter_mapping, map_table, problems

TABLES = ["plain", "parted"]
LEVELS = ["READ COMMITTED", "READ COMMITTED", "REPEATABLE READ", "REPEATABLE READ", "SERIALIZABLE"]
SCHEMA = """
CREATE TABLE plain (writer int, id int, name text, tags text[], tenant int, n int, note text);
CREATE TABLE parted (LIKE plain) PARTITION BY HASH (id);
CREATE TABLE part0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE part1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1)"""
PROPERTIES = {
    "name": "urn:name",
    "tags": {"property": "urn:tag", "each": True, "template": "urn:tag:{tags}"},
    "twice": {"property": "urn:twice", "expression": "(n * 2)::text"},
}
STORED = """SELECT onto.value(subject), onto.value(predicate), onto.value(object), onto.value(graph)
    FROM onto.triples"""


class Table:
    """Changes a table and its mappings, and derives their quads in its own way."""

    def __init__(self, cluster, db, name):
        self.cluster, self.db, self.name = cluster, db, name
        self.has_note = self.has_second = self.is_filtered = False
        map_table(db, name, properties=PROPERTIES, graph="urn:g:{tenant}")

    def run(self, statement):
        self.db.execute(statement.replace("@", self.name))

    def toggle_note(self, rng):
        if not self.has_note:
            alter_mapping(self.db, self.name, {"note": "urn:note"})
        elif rng.random() < 0.5:
            alter_mapping(self.db, self.name, {"note": None})
        else:
            self.run("ALTER TABLE @ DROP note CASCADE; ALTER TABLE @ ADD note text DEFAULT 'é'")
        self.has_note = not self.has_note

    def toggle_second(self, _):
        if self.has_second:
            self.run("SELECT onto.unmap_table('@', 'second')")
        else:
            map_table(self.db, self.name, "urn:name:{name}", "urn:Name", None, name="second")
        self.has_second = not self.has_second

    def toggle_condition(self, _):
        self.is_filtered = not self.is_filtered
        alter_mapping(self.db, self.name, condition="n < 3" if self.is_filtered else "")

    def change(self, rng):
        statements = [
            f"ALTER TABLE @ ALTER n TYPE {rng.choice(['int', 'bigint', 'numeric'])}",
            "SELECT onto.remap_table('@')",
            "TRUNCATE @",
            "CALL onto.pack()",
        ]
        self.run(rng.choice(statements))

    def restore(self, rng):
        database = self.db.info.dbname
        if self.name == "plain":
            options = ["--exclude-table-data=plain"] * (rng.random() < 0.3)
            dump = self.cluster.dump(database, "-Fc", "-t", "plain", *options)
            self.cluster.run("pg_restore", "--clean", "-1", "-d", database, dump)

    def migrate(self, rng):
        steps = [self.toggle_note, self.toggle_second, self.toggle_condition, self.restore]
        rng.choice([*steps, self.change, self.change])(rng)

    def quads(self):
        rows = self.db.execute(f"SELECT *, (n * 2)::text FROM {self.name}", prepare=False)
        for _, key, name, tags, tenant, n, note, twice in rows:
            if self.has_second and name is not None:
                rdf_type = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
                yield f"urn:name:{quote(name)}", rdf_type, "urn:Name", None
            if tenant is None or (self.is_filtered and n >= 3):
                continue
            pairs = [("name", name), ("twice", twice), ("note", note if self.has_note else None)]
            pairs += [("tag", f"urn:tag:{quote(tag)}") for tag in tags if tag is not None]
            for predicate, value in pairs:
                if value is not None:
                    yield f"urn:row:{key}", f"urn:{predicate}", value, f"urn:g:{tenant}"


def random_write(rng, writer, epoch):
    def word():
        return rng.choice([*(f"'w {epoch}{letter}'" for letter in "abcd"), "NULL"])

    def row():
        tenant = rng.choice([epoch, epoch + 1, "NULL"])
        tags = f"ARRAY[{word()}, {word()}]"
        return f"({writer}, {rng.randrange(4)}, {word()}, {tags}, {tenant}, {rng.randrange(5)})"

    table = rng.choice(TABLES)
    insert = f"INSERT INTO {table} VALUES {', '.join(row() for _ in range(rng.randint(1, 3)))}"
    own = f"WHERE writer = {writer} AND id = {rng.randrange(4)}"
    others = [
        f"UPDATE {table} SET name = {word()}, n = {rng.randrange(5)} {own}",
        f"UPDATE {table} SET tags = tags[2:] || {word()}::text, id = 3 - id {own}",
        f"DELETE FROM {table} {own}",
    ]

    # SERIALIZABLE may fail for its reads, mapped or not.
    return insert if LEVELS[writer] == "SERIALIZABLE" else rng.choice([insert, *others])


def write(connection, writer, epoch, seed):
    rng = random.Random(seed)
    for _ in range(8):
        with connection.transaction(force_rollback=rng.random() < 0.1):
            connection.execute(f"SET TRANSACTION ISOLATION LEVEL {LEVELS[writer]}")
            connection.execute(f"LOCK {', '.join(TABLES)} IN ROW EXCLUSIVE MODE")
            for _ in range(rng.randint(1, 4)):
                with connection.transaction(force_rollback=rng.random() < 0.2):
                    connection.execute(random_write(rng, writer, epoch))


def test_an_application_with_migrations_and_restores(cluster, db, connect):
    rng = random.Random(SEED)
    db.execute(SCHEMA)
    tables = [Table(cluster, connect(prepare_threshold=None), name) for name in TABLES]
    writers = [connect(prepare_threshold=None, options="-c deadlock_timeout=50ms") for _ in LEVELS]

    def migrate(table, seed):
        table.migrate(random.Random(seed))
        assert problems(table.db, table.name) == []

    with ThreadPoolExecutor(len(writers) + len(tables)) as pool:
        for epoch in range(scaled(10)):
            jobs = [pool.submit(write, c, i, epoch, rng.random()) for i, c in enumerate(writers)]
            jobs += [pool.submit(migrate, table, rng.random()) for table in tables]
            for job in jobs:
                job.result()
            assert set(db.execute(STORED)) == {quad for table in tables for quad in table.quads()}
    db.execute("DELETE FROM plain; DELETE FROM parted")
    assert db.execute(STORED).fetchall() == []
