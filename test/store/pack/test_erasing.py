"""onto.erase_terms() removes what nothing uses, and nothing else."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from psycopg import errors

from support.cache import observe, scalar, solutions, update
from support.cluster import wait_until
from support.mappings import stored_counts
from support.packs import erase, load, numbered, pack, pack_after, storage, stored

MAIL = "SELECT * { :ann :mail ?m }"
OWNER = "SELECT * { ?s :mail 'secret@example.org' }"
SECRET = "{ :ann :mail 'secret@example.org' }"


@pytest.fixture(params=["rows", "packs"], autouse=True)
def store(request, db):
    pack_after(db, -1)
    load(db, numbered("a", 300))
    update(db, f"INSERT DATA {SECRET}; INSERT DATA {{ :ann :p :mail }}; CREATE GRAPH :empty")
    if request.param == "packs":
        pack(db)


def test_a_deleted_value_leaves_the_tables_and_the_cache(db, cluster):
    assert observe(db, MAIL)[0] == [("secret@example.org",)]
    assert observe(db, OWNER)[0] == [("ann",)]
    update(db, f"DELETE DATA {SECRET}")
    terms, quads = storage(db).terms, stored(db)
    db.execute("ANALYZE")
    assert scalar(db, "SELECT count(*) FROM pg_stats WHERE attname = 'term'") == 0
    erase(db)
    assert storage(db).terms == terms - 1 and stored(db) == quads
    assert solutions(db, "SELECT * { GRAPH ?g {} }") == [("empty",)]
    assert scalar(db, "SELECT count(*) FROM onto.cache_query_triple") <= 1
    assert "secret@" not in cluster.dump(db.info.dbname).read_text()

    # Nothing is left of the blocks of text, either.
    update(db, "DROP ALL")
    erase(db)
    assert storage(db).terms == 0
    assert scalar(db, "SELECT count(*) FROM onto.term_blocks WHERE part <> 0") == 0


def test_a_term_that_returns_is_found(db, connect):
    """With no VACUUM, whose news of the tables would empty a backend's term cache by itself."""
    other = connect()
    tables = "quads", "terms", "quad_blocks", "term_blocks", "deleted_quads", "change_log"
    locked = ", ".join(f"onto.{table}" for table in tables)
    connect().execute(f"BEGIN; LOCK {locked} IN SHARE UPDATE EXCLUSIVE MODE")
    update(db, f"DELETE DATA {SECRET}")
    assert [observe(other, OWNER) for _ in range(2)] == [([], False), ([], True)]
    erase(db)
    assert observe(other, OWNER)[0] == []
    update(connect(), f"INSERT DATA {SECRET}")
    assert observe(other, OWNER)[0] == observe(db, OWNER)[0] == [("ann",)]


def test_an_entry_of_an_older_snapshot_serves_no_newer_one(db, connect):
    update(db, f"DELETE DATA {SECRET}")
    old = connect()
    old.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    erase(db)
    assert observe(old, OWNER)[0] == []
    update(db, f"INSERT DATA {SECRET}")
    assert observe(db, OWNER)[0] == [("ann",)]


def test_an_older_snapshot_keeps_the_term_and_may_use_it(db, connect):
    old = connect()
    old.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    update(db, f"DELETE DATA {SECRET}")
    erase(db)
    db.execute("VACUUM")
    assert solutions(old, MAIL) == [("secret@example.org",)]
    update(old, "INSERT DATA { :bo :mail 'secret@example.org' }")
    assert solutions(old, OWNER) == [("ann",), ("bo",)]
    old.execute("COMMIT")
    assert observe(connect(), OWNER)[0] == [("bo",)]


@pytest.mark.parametrize("limit", [-1, 0])
def test_an_uncommitted_quad_keeps_its_terms(db, connect, limit):
    update(db, f"DELETE DATA {SECRET}")
    writer = pack_after(connect(), limit)
    with writer.transaction():
        update(writer, f"INSERT DATA {SECRET}")
        erase(db)
    assert solutions(connect(), MAIL) == [("secret@example.org",)]


def test_a_writer_between_an_id_and_its_quad_keeps_the_term(db, connect):
    """The eraser is held up among its deletions, and the writer by a graph's row."""
    update(db, f"DELETE DATA {SECRET}; INSERT DATA {{ :x :p :y }}; DELETE DATA {{ :x :p :y }}")
    erase(db)
    update(db, f"INSERT DATA {SECRET}; DELETE DATA {SECRET}")
    brake, holder, writer, eraser = (connect() for _ in range(4))
    waits = "SELECT count(*) FROM pg_locks WHERE NOT granted AND pid = %s AND locktype = %s"
    brake.execute("BEGIN; LOCK onto.mapped_quads")
    holder.execute("BEGIN; SELECT FROM onto.graphs FOR UPDATE")
    with ThreadPoolExecutor() as pool:
        erasing = pool.submit(erase, eraser)
        wait_until(lambda: scalar(db, waits, eraser.info.backend_pid, "relation"))
        writing = pool.submit(update, writer, f"INSERT DATA {{ GRAPH :empty {SECRET} }}")
        wait_until(lambda: scalar(db, waits, writer.info.backend_pid, "transactionid"))
        brake.execute("COMMIT")
        at_gate = (
            "SELECT count(*) FROM pg_locks WHERE relation = 'onto.storage'::regclass AND pid = %s"
        )
        wait_until(lambda: erasing.done() or scalar(db, at_gate, eraser.info.backend_pid))
        holder.execute("COMMIT")
        assert writing.result() == 1 and erasing.result() is None
    assert solutions(connect(), "SELECT ?m { GRAPH ?g { ?s ?p ?m } }") == [("secret@example.org",)]


def test_it_gives_way_to_a_clearing(db, connect):
    load(pack_after(db, 0), numbered("b", 1100, "g"))
    update(db, f"DELETE DATA {SECRET}")
    brake, eraser, clearer = (pack_after(connect(), -1) for _ in range(3))
    waits = "SELECT count(*) FROM pg_locks WHERE NOT granted AND pid = %s"
    brake.execute("BEGIN; LOCK onto.mapped_quads")
    with ThreadPoolExecutor() as pool:
        erasing = pool.submit(erase, eraser)
        wait_until(lambda: scalar(db, waits, eraser.info.backend_pid))
        clearing = pool.submit(update, clearer, "CLEAR GRAPH :g")
        wait_until(lambda: scalar(db, waits, clearer.info.backend_pid))
        brake.execute("COMMIT")
        assert clearing.result() == 1100 and erasing.result() is None
    assert storage(db).terms == 305


def test_a_mapped_row_keeps_the_terms_of_a_quad_that_was_deleted_by_hand(db):
    db.execute("CREATE TABLE t (id int PRIMARY KEY, v text); INSERT INTO t VALUES (1, 'value')")
    db.execute("""SELECT onto.map_table('t', 'urn:x:t{id}', properties => '{"v": "urn:x:v"}')""")
    update(db, "DELETE WHERE { ?s :v ?o }")
    erase(db)
    db.execute("DELETE FROM t")
    assert stored_counts(db) == 0


def test_updating_a_value_over_and_over_takes_no_room_once_erased(db):
    def churn(first):
        db.execute(f"""DO $$BEGIN FOR i IN {first}..{first + 4000} LOOP
            PERFORM onto.update(format('DELETE WHERE {{ <x:s> <x:p> ?o }};
                INSERT DATA {{ <x:s> <x:p> "%s" }}', repeat(md5(i::text), 9)));
            COMMIT; END LOOP; END$$""")
        erase(db)
        return storage(db)

    before = storage(db)
    assert churn(0).terms == before.terms + 3

    # A table is shrunk only if nobody is in the way.
    wait_until(lambda: churn(5000).term_bytes < before.term_bytes + 1_100_000)


def test_a_foreign_key_to_the_terms_forbids_it(db):
    db.execute("CREATE TABLE mine (id int REFERENCES onto.terms)")
    with pytest.raises(errors.ObjectNotInPrerequisiteState, match="foreign key"):
        erase(db)


def test_the_old_value_of_a_mapped_row_is_erased(db):
    erase(db)
    before = storage(db).terms
    db.execute("SET onto.pack_after = 100000")
    db.execute("CREATE TABLE notes (id int PRIMARY KEY, value text)")
    db.execute("INSERT INTO notes SELECT i, 'note ' || i FROM generate_series(1, 50) i")
    db.execute("""SELECT onto.map_table('notes', '<x:note{id}>', NULL, '{"value": "<x:says>"}')""")
    db.execute("UPDATE notes SET value = 'other' WHERE id = 7")
    erase(db)
    assert storage(db).terms == before + 50 + 1 + 50
    assert db.execute("SELECT * FROM onto.check_mapping('notes')").fetchall() == []
