"""A large INSERT or COPY into onto.triples works in bulk, and shows no sign of it."""

import pytest
from psycopg import errors

from support.cache import observe, scalar
from support.packs import load, numbered, pack, pack_after, places, stored

ROWS = 3000
SOURCE = f"""SELECT onto.iri('urn:x:a' || i) AS s, '<urn:x:p>'::onto.term,
                    onto.iri('urn:x:a' || i / 7)
             FROM generate_series(0, 2 * {ROWS} - 1) AS n, LATERAL (SELECT n % {ROWS}) AS v (i)"""


@pytest.fixture(autouse=True)
def packs_early(db):
    pack_after(db, 1500)


@pytest.mark.parametrize("is_packed", [False, True])
def test_only_new_rows_are_counted_and_returned(db, is_packed):
    earlier = numbered("a", ROWS)[::10]
    load(db, earlier)
    if is_packed:
        pack(db)
    assert observe(db, "SELECT * { :a2001 :p ?o }")[0] == []
    with db.transaction():
        returned = db.execute(f"INSERT INTO onto.triples {SOURCE} RETURNING onto.value(subject)")
        new = set(numbered("a", ROWS)) - set(earlier)
        assert sorted(returned) == sorted((f"urn:x:{s}",) for s, *_ in new)
        assert places(db)[1] > 1500
    assert stored(db) == set(numbered("a", ROWS))
    assert observe(db, "SELECT * { :a2001 :p ?o }")[0] == [("a285",)]


@pytest.mark.parametrize("role", ["origin", "replica"])
def test_copy_as_the_first_statement_of_a_session(db, connect, role):
    fresh = connect(options=f"-c onto.pack_after=1500 -c session_replication_role={role}")
    with fresh.transaction():
        with fresh.cursor().copy("COPY onto.triples FROM STDIN") as copy:
            for quad in numbered("a", ROWS, "g") * 2:
                copy.write_row([f"<urn:x:{name}>" for name in quad])
        assert (places(fresh)[1] > 0) == (role == "origin")
    assert stored(db) == set(numbered("a", ROWS, "g"))


@pytest.mark.parametrize("first", [0, 2000])
@pytest.mark.parametrize("ending", ["RETURN n", "RAISE division_by_zero"])
@pytest.mark.parametrize(
    "count",
    [
        "(SELECT count(*) FROM onto.triples)",
        "onto.ask('ASK { <urn:x:a' || i - 1 || '> ?p ?o }')::int * i",
    ],
)
def test_a_volatile_function_sees_the_rows_before(db, first, ending, count):
    db.execute(f"""CREATE FUNCTION so_far(i int) RETURNS int VOLATILE LANGUAGE plpgsql AS $$
        DECLARE n int; BEGIN BEGIN n := {count}; {ending};
        EXCEPTION WHEN division_by_zero THEN RETURN n; END; END$$""")
    inserted = db.execute(f"""INSERT INTO onto.triples
        SELECT onto.iri('urn:x:a' || i), '<urn:x:p>', onto.iri('urn:x:a' || i / 7)
        FROM generate_series(0, {ROWS - 1}) AS i
        WHERE CASE WHEN i >= {first} AND i % 500 = 0 THEN so_far(i) = i ELSE true END""")
    assert inserted.rowcount == ROWS and stored(db) == set(numbered("a", ROWS))


def test_an_error_leaves_nothing_behind(db):
    with db.transaction():
        with pytest.raises(errors.InvalidParameterValue, match="subject must be"), db.transaction():
            db.execute(f"INSERT INTO onto.triples {SOURCE} UNION ALL SELECT '1', '<x:p>', '1'")
        assert load(db, numbered("b", 3)) == 3
    assert stored(db) == set(numbered("b", 3))


def test_a_failed_statement_whose_memory_outlasts_it(db):
    db.execute(f"""CREATE FUNCTION fails() RETURNS int LANGUAGE sql AS $$
        INSERT INTO onto.triples {SOURCE} WHERE 1 / (n - 2000) IS NOT NULL; SELECT 1$$""")
    db.execute("""DO $$DECLARE n int; BEGIN
        BEGIN n := fails(); EXCEPTION WHEN division_by_zero THEN END;
        PERFORM onto.update('INSERT DATA { <urn:x:b0> <urn:x:p> <urn:x:b0> }'); END$$""")
    assert stored(db) == set(numbered("b", 1))


def test_a_volatile_function_deletes_a_row_before(db):
    deletion = "onto.update('DELETE WHERE { <urn:x:a1995> ?p ?o }') = 1"
    db.execute(f"""CREATE FUNCTION deletes() RETURNS bool LANGUAGE plpgsql
                   AS $$BEGIN RETURN {deletion}; END$$""")
    db.execute(f"""INSERT INTO onto.triples {SOURCE}
                   WHERE CASE n WHEN 2000 THEN deletes() ELSE n < {ROWS} END""")
    assert stored(db) == set(numbered("a", ROWS)) - {("a1995", "p", "a285", None)}


def test_a_statement_that_also_deletes(db):
    load(db, numbered("a", ROWS))
    moved = scalar(
        db,
        """WITH gone AS (DELETE FROM onto.triples RETURNING *),
                back AS (INSERT INTO onto.triples SELECT * FROM gone RETURNING 1)
           SELECT count(*) FROM back""",
    )
    assert moved == ROWS and stored(db) == set(numbered("a", ROWS))
