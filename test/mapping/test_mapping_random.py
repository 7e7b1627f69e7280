"""Random writes to mapped tables, against a model that derives the triples from the rows."""

import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from urllib.parse import quote

import psycopg
import pytest

from support.environment import SEED, scaled
from support.mappings import map_table, triples

TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
NAMES = ["a", "b c", "é/"]
TABLES = ["plain", "parted", "part0", "part1"]


@pytest.fixture
def tables(db):
    """Two tables with one mapping and few values, so that most triples are shared."""
    db.execute("""CREATE TABLE plain (slot int, id int, name text);
        CREATE TABLE parted (LIKE plain) PARTITION BY LIST (slot);
        CREATE TABLE part0 PARTITION OF parted FOR VALUES IN (0);
        CREATE TABLE part1 PARTITION OF parted FOR VALUES IN (1)""")
    for table in ("plain", "parted"):
        link = {"property": "urn:link", "template": "urn:name:{name}"}
        map_table(db, table, cls="urn:Row", properties={"name": link})


def link_triple(key, name):
    return (f"<urn:row:{key}>", "<urn:link>", f"<urn:name:{quote(name, safe='')}>")


def derived(db):
    rows = db.execute("SELECT id, name FROM plain UNION SELECT id, name FROM parted").fetchall()
    typed = {(f"<urn:row:{key}>", TYPE, "<urn:Row>") for key, _ in rows if key is not None}
    return typed | {link_triple(*row) for row in rows if None not in row}


def random_write(rng):
    table = rng.choice(TABLES)

    def key():
        return rng.choice(["1", "2", "3", "NULL"])

    def name():
        return rng.choice([*(f"'{name}'" for name in NAMES), "NULL"])

    def row():
        return f"({table[-1] if table[-1].isdigit() else rng.randrange(2)}, {key()}, {name()})"

    return rng.choice(
        [
            f"INSERT INTO {table} VALUES {row()}",
            f"INSERT INTO {table} VALUES {row()}, {row()}, {row()}",
            f"UPDATE {table} SET name = {name()} WHERE id = {key()}",
            f"UPDATE {table} SET id = 4 - id WHERE name = {name()}",
            f"UPDATE parted SET slot = 1 - slot WHERE id = {key()}",
            f"DELETE FROM {table} WHERE id = {key()} OR id IS NULL",
            f"DELETE FROM {table} WHERE ctid = (SELECT min(ctid) FROM {table})",
            f"""WITH gone AS (DELETE FROM {table} WHERE name = {name()} RETURNING *)
                INSERT INTO plain TABLE gone""",
        ]
    )


def assert_by_hand(db, rng):
    triple = link_triple(rng.choice([1, 2, 3]), rng.choice(NAMES))
    db.execute("INSERT INTO onto.triples VALUES (%s, %s, %s)", triple)
    return triple


@pytest.mark.usefixtures("tables")
def test_one_writer(db):
    rng = random.Random(SEED)
    by_hand = set()
    for _ in range(scaled(200)):
        chance = rng.random()
        if chance < 0.04:
            by_hand.add(assert_by_hand(db, rng))
        elif chance < 0.06:
            db.execute("DELETE FROM onto.triples")
            db.execute("SELECT onto.remap_table(source) FROM onto.mappings")
            by_hand.clear()
        elif chance < 0.10:
            db.execute(f"TRUNCATE {rng.choice(TABLES)}")
        elif chance < 0.13:
            db.execute("ALTER TABLE parted DETACH PARTITION part1")
            assert triples(db) == derived(db) | by_hand
            db.execute("ALTER TABLE parted ATTACH PARTITION part1 FOR VALUES IN (1)")
        else:
            with db.transaction():
                for _ in range(rng.randint(1, 3)):
                    with db.transaction(force_rollback=rng.random() < 0.2):
                        db.execute(random_write(rng))
                        assert triples(db) == derived(db) | by_hand
        assert triples(db) == derived(db) | by_hand


@pytest.mark.usefixtures("tables")
def test_writers_at_every_isolation_level(db, connect):
    def write(connection, seed):
        rng = random.Random(seed)
        by_hand = set()
        for _ in range(12):
            with suppress(psycopg.errors.SerializationFailure, psycopg.errors.DeadlockDetected):
                if rng.random() < 0.03:
                    by_hand.add(assert_by_hand(connection, rng))
                else:
                    connection.execute(random_write(rng))
        return by_hand

    levels = ["read\\ committed", "read\\ committed", "repeatable\\ read", "serializable"]
    options = "-c deadlock_timeout=10ms -c default_transaction_isolation="
    writers = [connect(options=options + level) for level in levels]
    rng = random.Random(SEED)
    with ThreadPoolExecutor(len(writers)) as pool:
        for _ in range(scaled(25)):
            by_hand = set().union(*pool.map(write, writers, [rng.random() for _ in writers]))
            assert triples(db) == derived(db) | by_hand
            db.execute("DELETE FROM plain; DELETE FROM parted")
            assert triples(db) == by_hand
            db.execute("DELETE FROM onto.triples")
