"""Packs go through dumps and to standbys whole, and damage to them is an error."""

import random
import re

import pytest
from psycopg import errors

from support import sample
from support.cache import observe, scalar, update
from support.cluster import server_directory, wait_until, write_server_file
from support.environment import SEED
from support.packs import erase, load, numbered, pack, pack_after, places, stored

BLOCK = re.compile(r"(?m)^(\d+\t\d+\t\d+\t\\\\x)([0-9a-f]+)\n")


@pytest.fixture
def packed(db):
    """With rows, a deletion and a quad that has come back, beside the packs."""
    load(pack_after(db, -1), numbered("a", 600))
    pack(db)
    update(db, "DELETE WHERE { ?s :p :a1 }; INSERT DATA { :a8 :p :a1 . :new :p :a0 }")
    assert places(db) == (2, 600, 7)
    return db


def restore(cluster, copy, text):
    path = write_server_file(server_directory("dump-") / "dump.sql", text)
    cluster.run_script(copy.info.dbname, path)


@pytest.mark.parametrize("options", [["-Fd", "-j2"], ["-Fc"], ["-Fc", "--inserts"]])
def test_a_dump_has_everything(cluster, db, options):
    sample.fill(pack_after(db, -1))
    pack(db)
    update(db, "DELETE DATA { :tom :age 3 }; INSERT DATA { :tom :age 3 }")
    dump = cluster.dump(db.info.dbname, *options)
    with cluster.database() as copy:
        copy.execute("DROP SCHEMA onto CASCADE")
        cluster.run("pg_restore", "-j2", "--exit-on-error", "-d", copy.info.dbname, dump)
        assert places(copy) == places(db)
        sample.check_copy(copy)


@pytest.mark.parametrize("is_packed", [False, True])
def test_a_restore_into_a_store_with_terms_is_refused(cluster, packed, is_packed):
    erase(packed)
    pack(packed)
    text = cluster.dump(packed.info.dbname, "--data-only").read_text()
    with cluster.database() as copy:
        load(pack_after(copy, 0 if is_packed else -1), numbered("other", 3))
        with pytest.raises(RuntimeError, match="already has term"):
            restore(cluster, copy, f"BEGIN;\n{text}")
        assert stored(copy) == set(numbered("other", 3))


def read_everything(db):
    """By every run: of each order, of places and of hashes."""
    subjects = "ARRAY(SELECT onto.iri('urn:x:a' || i) FROM generate_series(0, 599) AS i)"
    conditions = "true", "predicate = '<urn:x:p>'", f"object = ANY ({subjects})"
    return [stored(db, condition) for condition in conditions]


def test_a_damaged_block_is_an_error(cluster, packed):
    rng = random.Random(SEED)
    text = cluster.dump(packed.info.dbname, "--data-only").read_text()
    blocks = list(BLOCK.finditer(text))
    assert len(blocks) > 15

    def damages(block):
        key, data = block.groups()
        bit = rng.randrange(len(data) * 4)
        yield f"{key}{int(data, 16) ^ 1 << bit:0{len(data)}x}\n"
        yield f"{key}{data[: rng.randrange(len(data) // 2) * 2]}\n"
        yield f"{key}{rng.choice([other for other in blocks if other != block])[2]}\n"
        if not key.startswith("0\t"):
            yield ""

    for block in blocks:
        damaged = text[: block.start()] + rng.choice(list(damages(block))) + text[block.end() :]
        with (
            cluster.database() as copy,
            pytest.raises((RuntimeError, errors.DataCorrupted)) as fault,
        ):
            restore(cluster, copy, damaged)
            read_everything(copy)
        assert re.search("a block of onto.* is (damaged|missing)", str(fault.value))


def test_a_standby_follows_and_so_does_recovery(new_cluster):
    primary = new_cluster({"wal_consistency_checking": "all"})
    standby = new_cluster({"hot_standby_feedback": "on"}, standby_of=primary)
    query = "SELECT * { ?s :p :a1 }"
    with primary.connect() as db, standby.connect() as reader:

        def catch_up():
            position = scalar(db, "SELECT pg_current_wal_lsn()")
            wait_until(lambda: scalar(reader, "SELECT pg_last_wal_replay_lsn() >= %s", position))

        db.execute("CREATE EXTENSION ontocache")
        load(pack_after(db, -1), numbered("a", 9))
        catch_up()
        assert observe(reader, query) == ([("a7",), ("a8",)], False)
        pack(db)
        catch_up()
        assert observe(reader, query) == ([("a7",), ("a8",)], True)
        update(db, "DELETE WHERE { ?s ?p :a1 }; DELETE WHERE { :a1 ?p ?o }")
        catch_up()
        assert observe(reader, query)[0] == []
        erase(db)
        load(pack_after(db, 0), numbered("a", 8))
        catch_up()
        assert observe(reader, query)[0] == [("a7",)]
        db.execute("BEGIN")
        load(db, numbered("lost", 2000))
        primary.restart(mode="immediate")
        db.close()
    with primary.connect() as db:
        assert stored(db) == set(numbered("a", 8))
