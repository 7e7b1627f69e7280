"""A logical subscriber gets hits and is never stale."""

from contextlib import contextmanager

import pytest
from psycopg.errors import ObjectNotInPrerequisiteState

from support import sample
from support.cache import observe, scalar, update
from support.cluster import Cluster, server_directory, wait_until
from support.packs import erase, load, numbered, pack, pack_after, places, storage, stored
from support.search import create_index, drop_index, found

AGES = "SELECT ?age { :tom :age ?age }"
STORE = "TABLE onto.terms, onto.quads, onto.graphs, onto.prefixes"


@pytest.fixture
def publisher(spare_cluster, configure):
    configure("wal_retrieve_retry_interval", "10ms")
    configure("max_sync_workers_per_subscription", "3")
    with spare_cluster.database() as connection:
        sample.fill(pack_after(connection, -1))
        yield connection


@contextmanager
def subscription(publisher, subscriber, tables, binary):
    """Gives a function that waits for the subscriber to have all that was committed."""
    publisher.execute(f"CREATE PUBLICATION p FOR {tables}")
    streaming = "parallel" if subscriber.info.server_version >= 160000 else "on"
    source = f"host={publisher.info.host} user=postgres dbname={publisher.info.dbname}"
    subscriber.execute(
        f"""CREATE SUBSCRIPTION s CONNECTION '{source}' PUBLICATION p
            WITH (binary = {binary}, streaming = {streaming}, disable_on_error)"""
    )

    log = Cluster.main().log

    def holds(condition):
        assert scalar(subscriber, "SELECT subenabled FROM pg_subscription"), log.read_text()[-3000:]
        return scalar(subscriber, condition)

    def catch_up():
        add_mark = "INSERT INTO onto.prefixes VALUES ('m' || txid_current(), 'urn:') RETURNING *"
        mark = scalar(publisher, add_mark)
        wait_until(lambda: holds(f"SELECT count(*) FROM onto.prefixes WHERE prefix = '{mark}'"))

    try:
        wait_until(lambda: holds("SELECT every(srsubstate IN ('s', 'r')) FROM pg_subscription_rel"))
        catch_up()
        wait_until(lambda: holds("SELECT every(srsubstate = 'r') FROM pg_subscription_rel"))
        yield catch_up
    finally:
        subscriber.execute("DROP SUBSCRIPTION s")


def check_changes(publisher, subscriber, catch_up):
    assert sample.stored(subscriber) == sample.stored(publisher)
    assert observe(subscriber, AGES)[0] == [("3",)]
    for request, expected, is_hit in [
        ("INSERT DATA { :new :terms 'only' }", [("3",)], True),
        ("INSERT DATA { :tom :age 4 }", [("3",), ("4",)], False),
        ("DELETE DATA { :tom :age 3 }", [("4",)], False),
    ]:
        update(publisher, request)
        catch_up()
        assert observe(subscriber, AGES) == (expected, is_hit)

    # So large that it is sent while it runs, with the part that is rolled back.
    crowd = " ".join(f":cat{i} :age {i} ." for i in range(1500))
    with publisher.transaction():
        update(publisher, f"INSERT DATA {{ :tom :age 6 . {crowd} }}")
        with publisher.transaction(force_rollback=True):
            update(publisher, "DELETE WHERE { ?cat :age ?age }")
        assert observe(subscriber, AGES)[0] == [("4",)]
    catch_up()
    assert observe(subscriber, AGES)[0] == [("4",), ("6",)]
    assert sample.stored(subscriber) == sample.stored(publisher)

    for tables in "onto.quads", "onto.quads, onto.graphs, onto.terms":
        publisher.execute(f"TRUNCATE {tables}")
        catch_up()
        assert observe(subscriber, AGES)[0] == []
        update(publisher, "INSERT DATA { :tom :age 5 }")
        catch_up()
        assert [observe(subscriber, AGES) for _ in range(2)] == [
            ([("5",)], False),
            ([("5",)], True),
        ]


def test_a_publication_of_the_store(publisher, db):
    assert observe(db, AGES)[0] == []
    with subscription(publisher, db, STORE, binary=True) as catch_up:
        publisher.execute("DROP TABLE owners")
        catch_up()
        check_changes(publisher, db, catch_up)

    # It takes over, although its sequences have never moved.
    sample.check_writes(db)
    for sequence in "iri_ids", "blank_ids", "literal_ids":
        assert scalar(db, f"SELECT nextval('onto.{sequence}')") not in dict(
            db.execute("TABLE onto.terms")
        )


def test_text_indexes_come_from_the_publisher(publisher, db):
    create_index(publisher)
    update(publisher, "INSERT DATA { :a :label 'foxes' }")
    with subscription(publisher, db, STORE, binary=False) as catch_up:
        assert found(db, "foxes") == "a"
        update(pack_after(publisher, 0), "INSERT DATA { :b :label 'grey foxes' }")
        catch_up()
        assert (found(db, "foxes"), found(db, "fox")) == ("a b", "")
        create_index(publisher, config="english")
        catch_up()
        assert found(db, "fox") == "a b"
        publisher.execute("DROP TABLE owners")
        publisher.execute("TRUNCATE onto.quads, onto.graphs, onto.terms")
        update(publisher, "INSERT DATA { :c :label 'fox' }")
        catch_up()
        assert found(db, "fox") == "c"
        for change in create_index, drop_index:
            with pytest.raises(ObjectNotInPrerequisiteState, match="subscriber"):
                change(db)


def test_a_publication_of_all_tables(spare_cluster, cluster, publisher):
    schema = server_directory("dump-") / "schema"
    spare_cluster.run("pg_dump", "--schema-only", "-f", schema, publisher.info.dbname)
    with cluster.database("template0") as db:
        cluster.run("psql", "-X", "-v", "ON_ERROR_STOP=1", "-f", schema, db.info.dbname)
        db.execute("SELECT onto.unmap_table(source) FROM onto.mappings")
        assert observe(db, AGES)[0] == []
        with subscription(publisher, db, "ALL TABLES", binary=False) as catch_up:
            sample.check_answers(db)
            publisher.execute("""
                SELECT onto.unmap_table('owners'), onto.clear_advice();
                SELECT onto.prefetch_feedback('urn:x:tom', 'urn:x:rex', false);
                UPDATE onto.prefetch_model SET threshold = 1""")
            catch_up()
            for table in "mapped_blocks", "cache_labels", "prefetch_verdicts", "prefetch_model":
                rows = [side.execute(f"TABLE onto.{table}").fetchall() for side in (db, publisher)]
                assert rows[0] == rows[1]
            check_changes(publisher, db, catch_up)


@pytest.mark.parametrize("packed_before", [False, True])
def test_the_four_tables_bring_the_packs(publisher, db, packed_before):
    if packed_before:
        pack(publisher)
    with subscription(publisher, db, STORE, binary=False) as catch_up:
        for change in [
            lambda: pack(publisher),
            lambda: load(pack_after(publisher, 0), numbered("a", 2000, "g")),
            lambda: update(pack_after(publisher, -1), "DELETE DATA { :tom :age 3 }"),
            lambda: erase(publisher),
            lambda: update(publisher, "INSERT DATA { :tom :age 3 }; DROP GRAPH :g"),
            lambda: publisher.execute("TRUNCATE onto.quads"),
        ]:
            change()
            catch_up()
            for query in AGES, "SELECT * { ?s :age 3 }", "SELECT * { GRAPH :g { :a9 ?p ?o } }":
                assert observe(db, query)[0] == observe(publisher, query)[0]
            assert stored(db, "subject <> '<urn:x:odd>'") == stored(
                publisher, "subject <> '<urn:x:odd>'"
            )
        assert storage(db).packed_terms > 2000

        # Its own packing would take the rows that the publisher is yet to delete.
        update(publisher, "INSERT DATA { :tom :age 4 }")
        catch_up()
        pack(db)
        assert places(db)[0] == places(publisher)[0]


def test_a_publication_lists_the_packs_with_their_rows(db):
    listed = "SELECT array_agg(tablename::text ORDER BY tablename) FROM pg_publication_tables"
    db.execute("CREATE PUBLICATION p FOR TABLE onto.terms")
    assert scalar(db, listed) == ["term_blocks", "terms"]
    db.execute("ALTER PUBLICATION p SET TABLE onto.quads")
    assert scalar(db, listed) == [
        "deleted_quads",
        "quad_blocks",
        "quads",
        "text_definitions",
        "text_words",
    ]


@pytest.mark.parametrize(
    "part",
    [
        "TABLE onto.quads WHERE (g = 0)",
        f"{STORE} WITH (publish = 'insert')",
        "ALL TABLES WITH (publish = 'insert')",
    ],
)
def test_a_publication_of_a_part_keeps_the_rows(db, part):
    db.execute(f"CREATE PUBLICATION p FOR {part}")
    load(pack_after(db, 0), numbered("a", 5))
    pack(db)
    assert places(db) == (5, 0, 0)
