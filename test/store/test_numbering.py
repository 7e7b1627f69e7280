"""Terms and log rows get their numbers without a trace in the application's session."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from psycopg import errors

from support.cache import observe, scalar, update

pytestmark = pytest.mark.rows_only

ORDERS = """
CREATE TABLE orders (id serial PRIMARY KEY, note text);
SELECT setval('orders_id_seq', 5000);
SELECT onto.map_table('orders', 'urn:x:order{id}', properties => '{"note": "urn:x:note"}');
GRANT ALL ON orders, orders_id_seq TO pg_checkpoint;
"""


def crowd(first, count):
    return "INSERT DATA { " + " ".join(f":s{i} :p {i} ." for i in range(first, first + count)) + "}"


@pytest.mark.parametrize("role", ["NONE", "pg_checkpoint"])
def test_lastval_is_the_applications(db, role):
    db.execute(f"{ORDERS} SET ROLE {role}")
    db.execute("INSERT INTO orders (note) VALUES ('committed')")
    assert scalar(db, "SELECT lastval()") == 5001
    with db.transaction():
        db.execute("INSERT INTO orders (note) VALUES ('in a transaction')")
        assert scalar(db, "SELECT lastval()") == 5002
    assert scalar(db, "SELECT lastval()") == 5002


@pytest.mark.parametrize(
    "write",
    [
        "SELECT onto.update('INSERT DATA { [] <urn:p> 1 }')",
        "SELECT onto.load(repeat('[] <urn:p> 1 . ', 2000))",
        "INSERT INTO onto.triples VALUES ('<urn:s>', '<urn:p>', '1')",
        "INSERT INTO onto.prefixes VALUES ('x', 'urn:x:')",
    ],
)
def test_a_write_defines_no_lastval(db, write):
    db.execute(write)
    with pytest.raises(errors.ObjectNotInPrerequisiteState, match="lastval is not yet defined"):
        db.execute("SELECT lastval()")


@pytest.mark.parametrize("end", ["COMMIT", "PREPARE TRANSACTION 'ro'"])
def test_a_transaction_that_turns_read_only_commits(db, end):
    assert observe(db, "SELECT ?o { :s :p ?o }")[0] == []
    db.execute("BEGIN")
    update(db, "INSERT DATA { :s :p 1 }")
    db.execute("SET TRANSACTION READ ONLY")
    with pytest.raises(errors.ReadOnlySqlTransaction), db.transaction():
        update(db, "INSERT DATA { :s :p 2 }")
    db.execute(end)
    if end != "COMMIT":
        db.execute("COMMIT PREPARED 'ro'")
    assert observe(db, "SELECT ?o { :s :p ?o }")[0] == [("1",)]


def test_writers_side_by_side_waste_no_id(db, connect):
    update(db, "INSERT DATA { :s :p :o }")

    def write(number):
        connection = connect()
        for first in range(number * 1000, number * 1000 + 500, 5):
            update(connection, crowd(first, 5))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, range(4)))
    iris = "SELECT count(*), max(id) FROM onto.terms WHERE id > 0"
    assert db.execute(iris).fetchone() == (2003, 2003)


@pytest.mark.parametrize("count", [3, 2000])
def test_a_sequence_that_is_set_back(db, count):
    with db.transaction():
        update(db, crowd(0, 3000))
        db.execute("ALTER SEQUENCE onto.iri_ids RESTART; ALTER SEQUENCE onto.literal_ids RESTART")
        assert update(db, crowd(2999, count)) == count - 1
    assert scalar(db, "SELECT last_value FROM onto.iri_ids") == 3001 + count - 1
    matched = "SELECT ?s { ?s :p ?o FILTER(STR(?s) = CONCAT('urn:x:s', STR(?o))) }"
    assert len(observe(db, matched)[0]) == 2999 + count


def test_a_row_with_the_last_id_leaves_the_range_usable(db):
    db.execute("INSERT INTO onto.terms VALUES (1, '<urn:x:first>'), (1073741823, '<urn:x:last>')")
    assert update(db, "INSERT DATA { :s :p :first, :last }") == 2
    assert observe(db, "SELECT ?o { :s :p ?o }")[0] == [("first",), ("last",)]


def test_ids_stay_in_their_range_whatever_the_sequence_allows(db):
    db.execute("ALTER SEQUENCE onto.iri_ids MINVALUE -5 MAXVALUE 2000000000 CYCLE RESTART -5")
    update(db, "INSERT DATA { :s :p 1 }")
    assert sorted(db.execute("SELECT id FROM onto.terms WHERE id > -9")) == [(1,), (2,)]
    db.execute("SELECT setval('onto.iri_ids', 1073741822)")
    with pytest.raises(errors.SequenceGeneratorLimitExceeded, match=r"onto\.iri_ids"):
        update(db, "INSERT DATA { :one :p :two }")
    assert update(db, "INSERT DATA { :one :p 1 }") == 1
