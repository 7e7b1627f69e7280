"""A text index follows every write, under every snapshot."""

import random
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
from psycopg import errors

from support.cache import scalar, update
from support.cluster import wait_until
from support.environment import SCALE, SEED
from support.mappings import map_table
from support.packs import erase, pack, pack_after
from support.search import create_index, drop_index, expected, found, ranked, seen

LEVELS = ["READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"]


@pytest.fixture(params=[-1, 0], ids=["rows", "packs"])
def store(db, request):
    db.execute(f"ALTER DATABASE {db.info.dbname} SET onto.pack_after = {request.param}")
    return pack_after(db, request.param)


@pytest.fixture
def indexed(store):
    create_index(store)
    return store


def label(connection, subject, text):
    update(connection, f"INSERT DATA {{ :{subject} :label '{text}' }}")


def begin(connection, level):
    connection.execute(f"BEGIN ISOLATION LEVEL {level}; SELECT 1")
    return connection


def words(connection):
    listed = "SELECT DISTINCT unnest(tsvector_to_array(words)) FROM onto.text_words ORDER BY 1"
    return [word for (word,) in connection.execute(listed)]


def test_listing_and_refusals(db):
    create_index(db)
    db.execute("SELECT onto.create_text_index('rdfs:comment', 'german')")
    assert db.execute("TABLE onto.text_indexes ORDER BY 1").fetchall() == [
        ("http://www.w3.org/2000/01/rdf-schema#comment", "german"),
        ("urn:x:label", None),
    ]
    label(db, "a", "fox")
    for statement, error in [
        ("SELECT onto.create_text_index(NULL)", errors.NullValueNotAllowed),
        ("SELECT onto.create_text_index('no iri')", errors.DataError),
        ("SELECT onto.create_text_index('urn:x:p', 1::regconfig)", errors.UndefinedObject),
        ("SELECT onto.drop_text_index('urn:x:p')", errors.UndefinedObject),
        ("DELETE FROM onto.text_words", errors.ObjectNotInPrerequisiteState),
        ("TRUNCATE onto.text_words", errors.ObjectNotInPrerequisiteState),
        ("UPDATE onto.text_definitions SET config = ''", errors.ObjectNotInPrerequisiteState),
        ("ALTER TABLE onto.text_words ADD x int", errors.FeatureNotSupported),
    ]:
        with pytest.raises(error):
            db.execute(statement)
    drop_index(db)
    assert words(db) == []


def test_every_way_of_writing(indexed):
    db = indexed
    many = "".join(f'<urn:x:m{i}> <urn:x:label> "item n{i}" .\n' for i in range(1500))
    db.execute("SELECT onto.load(%s, 'ntriples')", [many])
    db.execute(
        """INSERT INTO onto.triples SELECT onto.iri('urn:x:t' || i), '<urn:x:label>',
           onto.literal('thing n' || i) FROM generate_series(1, 1500) i"""
    )
    assert found(db, "n1499") == "m1499 t1499"
    db.execute("""UPDATE onto.triples SET object = '"moved"' WHERE subject = '<urn:x:m1499>'""")
    with db.cursor().copy("COPY onto.triples FROM STDIN") as copy:
        copy.write_row(["<urn:x:c>", "<urn:x:label>", '"copied"', None])
    assert found(db, "n1499 moved copied") == "c m1499 t1499"

    update(db, "INSERT DATA { :a :note 'known' . GRAPH :g { :b :label 'elsewhere' } }")
    assert found(db, "known elsewhere") == ""
    update(db, "INSERT { ?s :label ?o } WHERE { ?s :note ?o } ; ADD :g TO DEFAULT")
    assert found(db, "known elsewhere") == "a b"

    for tables in "onto.quads", "onto.quads, onto.graphs, onto.terms":
        db.execute(f"TRUNCATE {tables}")
        assert (found(db, "known"), words(db)) == ("", [])
        label(db, "z", "known")
        assert found(db, "known") == "z"


def test_mapped_rows(indexed):
    db = indexed
    db.execute("CREATE TABLE t (id int PRIMARY KEY, name text); INSERT INTO t VALUES (1, 'fox')")
    map_table(db, "t", "urn:x:r{id}", properties={"name": "urn:x:label"})
    assert found(db, "fox") == "r1"
    with db.transaction():
        db.execute("INSERT INTO t VALUES (2, 'grey fox')")
        assert found(db, "fox") == "r1 r2"
        with db.transaction(force_rollback=True):
            db.execute("UPDATE t SET name = 'wolf'")
            assert (found(db, "fox"), found(db, "wolf")) == ("", "r1 r2")
        db.execute("INSERT INTO t VALUES (3, 'wolf')")
        create_index(db, config="english")
        db.execute("INSERT INTO t VALUES (4, 'foxes')")
    assert (found(db, "fox"), found(db, "wolf")) == ("r1 r2 r4", "r3")


@pytest.mark.rows_only
def test_ids_written_by_hand(db):
    create_index(db)
    update(db, "INSERT DATA { :a :note 'fox' ; :label 'wolf' }")
    id_of = "(SELECT id FROM onto.terms WHERE term = '{}')".format
    db.execute(f"UPDATE onto.quads SET p = {id_of('<urn:x:label>')}")
    assert found(db, "fox") == "a"

    # The quad comes before its term, as it may in a restore.
    db.execute("INSERT INTO onto.quads SELECT DISTINCT s, p, -2000000000, 0 FROM onto.quads")
    assert found(db, "late") == ""
    db.execute("""INSERT INTO onto.terms VALUES (-2000000000, '"late"')""")
    assert found(db, "late") == "a"


def test_long_literals(db):
    create_index(db)
    insert = "INSERT INTO onto.triples VALUES (onto.iri(%s), '<urn:x:label>', onto.literal(%s))"
    db.execute(insert, ["urn:x:varied", " ".join(f"word{i}" for i in range(150_000))])
    db.execute(insert, ["urn:x:dull", "again and " * 120_000 + "needle"])
    db.execute(insert, ["urn:x:solid", "é" * 100_000 + " needle"])
    update(db, r"INSERT DATA { :zero :label 'one\u0000needle' }")
    assert (found(db, "word30000"), found(db, "needle")) == ("varied", "dull solid zero")


def test_a_configuration_that_changes(db):
    make = 'CREATE TEXT SEARCH CONFIGURATION "My Own"."a.b" (COPY = english)'
    db.execute(f'CREATE SCHEMA "My Own"; {make}')
    create_index(db, config='"My Own"."a.b"')
    label(db, "a", "fox")
    assert found(db, "foxes") == "a"
    db.execute('DROP TEXT SEARCH CONFIGURATION "My Own"."a.b"')
    with pytest.raises(errors.UndefinedObject, match="configuration"):
        found(db, "foxes")
    label(db, "b", "fox cub")
    db.execute(make)
    assert found(db, "foxes") == "a b"
    db.execute(
        'ALTER TEXT SEARCH CONFIGURATION "My Own"."a.b" ALTER MAPPING FOR asciiword WITH simple'
    )
    assert found(db, "foxes") == ""


def test_settings_lose_no_match(db):
    create_index(db)
    update(db, "INSERT DATA {" + " ".join(f":s{i} :label 'w {i}' ." for i in range(600)) + "}")
    db.execute("VACUUM onto.text_words")
    db.execute("SET gin_fuzzy_search_limit = 1; SET enable_bitmapscan = off")
    assert len(ranked(db, "w")) == 600


def test_beside_a_parallel_scan(db):
    create_index(db)
    label(db, "a", "fox")
    db.execute(
        """CREATE TABLE t AS SELECT generate_series(1, 100) AS n;
           SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
           SET min_parallel_table_scan_size = 0; SET onto.cache = off"""
    )
    query = """SELECT onto.ask('ASK { ?s text:query "fox ' || count(*) || '" }') FROM t"""
    assert "Gather" in str(db.execute(f"EXPLAIN {query}").fetchall())
    assert scalar(db, query) is True


def test_erasing(indexed, connect):
    db = indexed
    update(db, "INSERT DATA { :a :label 'secret' . :b :label 'kept' }")
    old = begin(connect(), "REPEATABLE READ")
    update(db, "DELETE WHERE { :a :label ?text }")
    erase(db)
    assert (words(db), found(db, "secret kept"), found(old, "secret kept")) == (
        ["kept"],
        "b",
        "a b",
    )
    label(db, "c", "secret")
    assert found(db, "secret") == "c"


def test_erasing_spares_what_a_running_writer_has_taken(indexed, connect):
    db = indexed
    update(db, "INSERT DATA { :a :label 'back', 'gone', 'kept' }")
    update(db, "DELETE DATA { :a :label 'back', 'gone' }")
    writer = begin(connect(), "READ COMMITTED")
    label(writer, "b", "back")
    erase(db)
    writer.execute("COMMIT")
    assert (words(db), found(db, "back")) == (["back", "kept"], "b")


@pytest.mark.parametrize("level", LEVELS)
def test_own_writes_and_those_of_others(indexed, connect, level):
    label(indexed, "a", "fox")
    mine = begin(connect(), level)
    label(indexed, "b", "grey fox")
    label(mine, "c", "red fox")
    assert found(mine, "fox") == ("a b c" if level == "READ COMMITTED" else "a c")
    assert found(indexed, "fox") == "a b"
    mine.execute("ROLLBACK")
    assert found(mine, "fox") == "a b"


def test_writers_of_one_literal_do_not_wait(db, connect):
    create_index(db)
    update(db, "INSERT DATA { :a :note 'fox', 'wolf' . :b :label :c }")
    first, second, late = (begin(connect(), "REPEATABLE READ") for _ in range(3))
    second.execute("SET lock_timeout = '5s'")
    label(first, "a", "fox")
    label(second, "b", "wolf")
    label(first, "a", "wolf")
    label(second, "b", "fox")
    first.execute("COMMIT")
    second.execute("COMMIT")
    label(late, "c", "fox")
    assert (found(db, "fox"), found(late, "fox")) == ("a b", "c")


@pytest.mark.parametrize("texts", [("wolf", "fox"), ("known wolf", "known fox")])
def test_write_skew_is_noticed(indexed, connect, texts):
    update(indexed, "INSERT DATA { :a :label 'known wolf' . :b :label 'known fox' }")
    update(indexed, "DELETE WHERE { ?s :label ?text } ; INSERT DATA { :a :note :b }")
    first, second = (begin(connect(), "SERIALIZABLE") for _ in range(2))
    assert (seen(first, "fox"), seen(second, "wolf")) == ("", "")

    def write():
        for connection, subject, text in zip((first, second), "ab", texts, strict=True):
            label(connection, subject, text)
        first.execute("COMMIT")
        second.execute("COMMIT")

    with pytest.raises(errors.SerializationFailure):
        write()


@pytest.mark.parametrize("level", LEVELS)
def test_creation_waits_for_a_writer(store, connect, level):
    update(store, "INSERT DATA { :a :label 'fox' }")
    creator = begin(connect(), level)
    writer = begin(connect(), "READ COMMITTED")
    update(writer, "DELETE DATA { :a :label 'fox' } ; INSERT DATA { :b :label 'grey fox' }")
    waits = f"SELECT pg_blocking_pids({creator.info.backend_pid}) <> '{{}}'"
    with ThreadPoolExecutor() as pool:
        creation = pool.submit(create_index, creator)
        wait_until(lambda: scalar(store, waits))
        writer.execute("COMMIT")
        creation.result()
    assert found(creator, "fox") == ("b" if level == "READ COMMITTED" else "a")
    creator.execute("COMMIT")
    assert found(store, "fox") == "b"


def test_a_snapshot_from_before_the_index(store, connect):
    old = connect()
    label(old, "a", "fox")
    begin(old, "REPEATABLE READ")
    create_index(store)
    assert found(store, "fox") == "a"
    label(old, "b", "grey fox")
    for action, error in [
        (lambda: found(old, "fox"), errors.UndefinedObject),
        (lambda: create_index(old), errors.SerializationFailure),
    ]:
        with pytest.raises(error), old.transaction():
            action()
    old.execute("COMMIT")
    assert found(store, "fox") == "a b"


def test_an_old_snapshot_does_not_index_what_is_erased(store, connect):
    label(store, "a", "secret")
    old = begin(connect(), "REPEATABLE READ")
    update(store, "CLEAR DEFAULT")
    erase(store)
    with pytest.raises(errors.SerializationFailure):
        create_index(old)


def test_a_snapshot_keeps_the_index_that_it_saw(store, connect):
    create_index(store, config="english")
    label(store, "a", "foxes")
    old = begin(connect(), "REPEATABLE READ")
    create_index(store, config="simple")
    assert (found(store, "fox"), found(old, "fox")) == ("", "a")
    label(old, "b", "grey foxes")
    assert found(old, "fox") == "a b"
    old.execute("COMMIT")
    assert (found(old, "fox"), found(old, "foxes")) == ("", "a b")


def test_changes_of_the_index_roll_back(indexed):
    with indexed.transaction(force_rollback=True):
        drop_index(indexed)
        label(indexed, "a", "fox")
    label(indexed, "b", "fox")
    assert found(indexed, "fox") == "b"


@pytest.mark.parametrize("options", [[], ["-j", "4"]], ids=["serial", "parallel"])
def test_a_restore(cluster, indexed, options):
    indexed.execute("CREATE TEXT SEARCH CONFIGURATION own (COPY = english)")
    create_index(indexed, config="own")
    label(indexed, "a", "foxes")
    path = cluster.dump(indexed.info.dbname, "-Fd")
    with cluster.database("template0") as copy:
        cluster.run("pg_restore", "-e", *options, "-d", copy.info.dbname, path)
        label(copy, "b", "a fox")
        assert found(copy, "fox") == "a b"


def test_packs_are_not_restored_behind_an_index(cluster, db):
    label(db, "a", "fox")
    pack(db)
    blocks = db.execute("TABLE onto.quad_blocks").fetchall()
    with cluster.database() as target:
        create_index(target)
        with pytest.raises(psycopg.Error, match="text index of its own"):
            target.cursor().executemany("INSERT INTO onto.quad_blocks VALUES (%s,%s,%s,%s)", blocks)


def test_a_standby(new_cluster):
    primary = new_cluster()
    with primary.connect() as db:
        db.execute("CREATE EXTENSION ontocache")
        create_index(db)
        with new_cluster(standby_of=primary).connect() as standby:
            for subject, subjects in ("a", "a"), ("b", "a b"):
                label(db, subject, f"fox {subject}")
                replayed = (
                    f"pg_last_wal_replay_lsn() >= '{scalar(db, 'SELECT pg_current_wal_lsn()')}'"
                )
                wait_until(lambda replayed=replayed: scalar(standby, f"SELECT {replayed}"))
                assert found(standby, "fox") == subjects


def test_random_histories(store, connect):
    """Each session's search must agree with plain SQL under its own snapshot."""
    rng = random.Random(SEED)
    vocabulary = ["fox", "foxes", "red", "running", "runs", "haus", "häuser", "wine"]
    config = None
    create_index(store)
    reader, reader_config = connect(), None

    def triple():
        text = " ".join(rng.choices(vocabulary, k=rng.randint(1, 3)))
        predicate = rng.choice(["label", "label", "note"])
        return f":s{rng.randrange(9)} :{predicate} '{text}'{rng.choice(['', '@en', '@de-AT'])} ."

    for _ in range(int(80 * SCALE)):
        match rng.randrange(12):
            case 0:
                rng.choice([pack, erase])(store)
            case 1:
                config = rng.choice([None, "english", "german"])
                create_index(store, config=config)
            case 2 | 3:
                update(store, f"DELETE WHERE {{ :s{rng.randrange(9)} ?p ?o }}")
            case 4:
                update(store, "INSERT { ?s :label ?o } WHERE { ?s :note ?o }")
            case 5:
                reader.rollback()
                begin(reader, "REPEATABLE READ")
                reader_config = config
            case _:
                update(store, f"INSERT DATA {{ {triple()} {triple()} }}")
        if reader.info.transaction_status == psycopg.pq.TransactionStatus.IDLE:
            reader_config = config
        a, b = rng.sample(vocabulary[:4], 1) + rng.sample(vocabulary[4:], 1)
        query, matched, ranked_by = rng.choice(
            [
                (f"{a} {b}", f"{a} | {b}", f"{a} | {b}"),
                (f"{a} AND {b}", f"{a} & {b}", f"{a} | {b}"),
                (f'"{a} {b}"', f"{a} <-> {b}", f"{a} | {b}"),
                (f"{a} -{b}", f"{a} & !{b}", a),
            ]
        )
        for connection, its_config in (store, config), (reader, reader_config):
            wanted = expected(connection, matched, ranked_by, its_config)
            assert sorted(ranked(connection, query)) == wanted
            best = sorted((score for _, _, score in wanted), reverse=True)[:3]
            assert [score for _, _, score in ranked(connection, query, 3)] == best
