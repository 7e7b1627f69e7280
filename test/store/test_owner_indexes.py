"""The store honors the owner's indexes and constraints, and trusts none of its own blindly."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from support.amcheck import check_pages
from support.cache import observe, scalar, update
from support.cluster import wait_until
from support.mappings import mapped, names, refusal

pytestmark = pytest.mark.rows_only

BY_PREDICATE = "SELECT * { ?s :p ?o }"
BLOCKED = "SELECT pg_blocking_pids(%s) <> '{}'"
UPDATE = "SELECT onto.update(%s)"

# Between them these use every index of the store.
USE_EVERY_INDEX = """
    SET onto.cache = exact;
    INSERT INTO onto.prefixes VALUES ('', 'urn:x:');
    SELECT onto.update('INSERT DATA { :a :p :b . GRAPH :g { :a :p "c" } }');
    SELECT onto.sparql('SELECT * { {?s :p ?o} UNION {?s ?p :b} UNION {GRAPH :g {?s ?p ?o}} }');
    SELECT onto.create_view('v', 'SELECT ?s ?o { ?s :p ?o }');
    SELECT * FROM v WHERE o = 'c';
    CREATE TABLE t AS SELECT 1 AS id;
    SELECT onto.map_table('t', ':row{id}', ':Row');
    SELECT onto.ask('ASK { ?s a :Row }');
    SELECT onto.unmap_table('t')"""


def insertion(*triples):
    return f"PREFIX : <urn:x:> INSERT DATA {{ {' . '.join(triples)} }}"


def many(count):
    return [f":s{i} :p {i}" for i in range(count)]


def error_of(action, *arguments):
    with pytest.raises(psycopg.Error) as caught:
        action(*arguments)
    return caught.value


@pytest.mark.parametrize("ballast", [0, 2000], ids=["small write", "large write"])
@pytest.mark.parametrize(
    ("ddl", "offender", "state"),
    [
        ("CREATE UNIQUE INDEX ON onto.quads (s, p)", ":a :p 2", "23505"),
        ("CREATE UNIQUE INDEX ON onto.quads (s, p)", ":new :p 2, 3", "23505"),
        ("CREATE UNIQUE INDEX ON onto.terms (lower(onto.value(term)))", ":A :p 2", "23505"),
        ("ALTER TABLE onto.quads ADD EXCLUDE (s WITH =)", ":a :q :b", "23P01"),
        ("ALTER TABLE onto.quads ADD CHECK (s <> o)", ":new :p :new", "23514"),
        ("ALTER TABLE onto.quads ADD CHECK (s <> o) NOT VALID", ":a :p :a", "23514"),
        ("ALTER TABLE onto.terms ADD CHECK (onto.value(term) !~ 'bad')", ":a :p :bad", "23514"),
        ("ALTER TABLE onto.graphs ADD CHECK (id < 0)", "GRAPH :g { :a :p 2 }", "23514"),
    ],
)
def test_the_owners_constraint_is_enforced(db, ddl, offender, state, ballast):
    db.execute(UPDATE, [insertion(":a :p 1")])
    db.execute(ddl)
    assert refusal(db, UPDATE, [insertion(*many(ballast), offender)]) == state
    # What is there already offends against nothing.
    assert scalar(db, UPDATE, insertion(":a :p 1", *many(ballast), *many(ballast))) == ballast
    assert len(observe(db, BY_PREDICATE)[0]) == ballast + 1
    check_pages(db)


def test_a_constraint_binds_a_mapped_table_and_ends_when_it_is_dropped(db):
    mapped(db, rows="(1, 'ann')")
    db.execute("ALTER TABLE onto.quads ADD CONSTRAINT one_name UNIQUE (s, p)")
    assert refusal(db, "INSERT INTO t VALUES (1, 'bo')") == "23505"
    db.execute("ALTER TABLE onto.quads DROP CONSTRAINT one_name")
    db.execute("INSERT INTO t VALUES (1, 'bo')")
    assert names(db) == ["1=ann", "1=bo"]


def test_a_mapped_row_changes_its_value_under_a_unique_constraint(db):
    mapped(db, rows="(1, 'ann')")
    db.execute("ALTER TABLE onto.quads ADD UNIQUE (s, p)")
    for name in "bo", "ann":
        db.execute("UPDATE t SET name = %s", [name])
        assert names(db) == [f"1={name}"]


@pytest.mark.parametrize("by_hand", ["SELECT", "DELETE FROM onto.triples"])
def test_a_mapped_row_that_offends_a_new_constraint_can_be_deleted(db, by_hand):
    mapped(db, rows="(1, 'ann')")
    db.execute(f"ALTER TABLE onto.quads ADD CHECK (o > 0) NOT VALID; {by_hand}")
    db.execute("DELETE FROM t")
    assert names(db) == []


@pytest.mark.parametrize("table", ["quads", "terms"])
@pytest.mark.parametrize(
    "first",
    ["SELECT onto.ask('ASK { ?s ?p <urn:x:b> }')", "SELECT onto.load('<urn:x:a> <urn:x:p> 1 .')"],
    ids=["reader", "writer"],
)
def test_reindexing_waits_for_a_transaction_that_goes_on_to_other_indexes(
    db, connect, table, first
):
    update(db, "INSERT DATA { :a :p :b, 1 }")
    client, owner = connect(), connect()
    with ThreadPoolExecutor() as pool:
        with client.transaction():
            client.execute(first)
            reindexing = pool.submit(owner.execute, f"REINDEX TABLE onto.{table}")
            wait_until(lambda: scalar(db, BLOCKED, owner.info.backend_pid))
            if "load" in first:
                update(client, "INSERT DATA { :a :q :new }")
            assert observe(client, BY_PREDICATE)[0] == [("1", "a"), ("b", "a")]
        reindexing.result()


def test_a_deletion_that_could_not_be_published_is_refused(db):
    update(db, "INSERT DATA { :a :p :b }")
    db.execute("ALTER TABLE onto.quads REPLICA IDENTITY NOTHING")
    db.execute("CREATE PUBLICATION store FOR TABLE onto.quads")
    assert "replica identity" in str(error_of(update, db, "DELETE DATA { :a :p :b }"))


@pytest.mark.parametrize(
    "index",
    [
        *["quads_spog", "quads_posg", "quads_ospg", "quads_gpos", "graphs_pkey", "prefixes_pkey"],
        *["terms_pkey", "terms_digest", "terms_term", "change_log_pkey"],
        *["mapped_blocks_pkey", "mapped_quads_pkey", "mapped_quads_source"],
    ],
)
def test_a_missing_index_is_named_and_the_hint_brings_it_back(db, index):
    key = db.execute(
        "SELECT conrelid::regclass::text FROM pg_constraint WHERE conname = %s", [index]
    ).fetchone()
    db.execute(
        f"ALTER TABLE {key[0]} DROP CONSTRAINT {index}" if key else f"DROP INDEX onto.{index}"
    )
    error = error_of(db.execute, USE_EVERY_INDEX)
    assert (error.sqlstate, f'"onto.{index}"' in str(error)) == ("55000", True)
    db.execute(error.diag.message_hint.removeprefix("Use ").removesuffix("."))
    db.execute(USE_EVERY_INDEX)
    assert observe(db, BY_PREDICATE)[0] == [("b", "a")]


@pytest.mark.parametrize(
    "definition",
    [
        "(o, p, s, g)",
        "(p, o, s)",
        "(p, o, s) INCLUDE (g)",
        "(p DESC, o, s, g)",
        "(p, o, s, g) WHERE g <> 0",
        "(p, o, s, (g + 0))",
        "(p, o oid_ops, s, g)",
        "USING brin (p, o, s, g)",
    ],
)
def test_another_index_of_the_same_name_is_not_read(db, definition):
    db.execute(f"DROP INDEX onto.quads_posg; CREATE INDEX quads_posg ON onto.quads {definition}")
    db.execute(UPDATE, [insertion(*many(2000))])
    assert '"onto.quads_posg"' in str(error_of(observe, db, BY_PREDICATE))
    db.execute("CREATE INDEX any_name ON onto.quads (p, o, s, g)")
    assert len(observe(db, BY_PREDICATE)[0]) == 2000
    check_pages(db)


def test_an_index_whose_concurrent_build_failed_is_not_read(db, connect):
    update(db, "INSERT DATA { :a :p :b }")
    db.execute("DROP INDEX onto.quads_posg")
    writer = connect()
    with writer.transaction():
        update(writer, "INSERT DATA { :c :p :d }")
        db.execute("SET lock_timeout = '1ms'")
        build = "CREATE INDEX CONCURRENTLY quads_posg ON onto.quads (p, o, s, g)"
        assert refusal(db, build) == "55P03"
        db.execute("RESET lock_timeout")
    assert 'index "onto.quads_posg" is not valid' in str(error_of(observe, db, BY_PREDICATE))
    db.execute("REINDEX INDEX onto.quads_posg")
    assert observe(db, BY_PREDICATE)[0] == [("b", "a"), ("d", "c")]


def test_what_a_failed_concurrent_rebuild_leaves_is_no_harm(db, connect):
    update(db, "INSERT DATA { :a :p :b }")
    reader = connect()
    with reader.transaction():
        # The rebuild waits for this snapshot once its indexes take new rows.
        reader.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT")
        db.execute("SET lock_timeout = '1ms'")
        assert refusal(db, "REINDEX TABLE CONCURRENTLY onto.quads") == "55P03"
        db.execute("RESET lock_timeout")
    assert scalar(db, "SELECT count(*) FROM pg_index WHERE indisready AND NOT indisvalid") == 4
    assert scalar(db, UPDATE, insertion(":a :p :b", *many(2000))) == 2000
    assert len(observe(db, BY_PREDICATE)[0]) == 2001


def test_an_index_that_lacks_the_versions_of_an_old_snapshot_is_not_read(db, connect):
    update(db, "INSERT DATA { :a :p :b }")
    reader = connect()
    reader.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT")
    db.execute("""ALTER TABLE onto.quads DROP CONSTRAINT quads_spog;
                  DROP INDEX onto.quads_posg, onto.quads_ospg, onto.quads_gpos;
                  UPDATE onto.quads SET p = s""")
    db.execute("""CREATE UNIQUE INDEX ON onto.quads (s, p, o, g);
                  CREATE INDEX ON onto.quads (p, o, s, g)""")
    assert error_of(observe, reader, BY_PREDICATE).sqlstate == "40001"
    assert observe(db, "SELECT * { ?s :a ?o }")[0] == [("b", "a")]
