"""SERIALIZABLE finds a write skew although one of its reads is of a term that is not stored."""

import pytest
from psycopg.errors import SerializationFailure

from support.cache import PREFIX, scalar, update

VIEW = "SELECT onto.create_view('statuses', %s)"
READS = {
    "SPARQL": f"SELECT onto.ask('{PREFIX} ASK {{ :alice :status \"leave\" }}')",
    "key of a view": "SELECT EXISTS (SELECT FROM statuses WHERE status = 'leave')",
}
WRITES = {
    "SPARQL": f"SELECT onto.update('{PREFIX} INSERT DATA {{ :alice :status \"leave\" }}')",
    "ids": """INSERT INTO onto.quads SELECT s, p, t.id, g FROM onto.quads, onto.terms t
              WHERE s = (SELECT id FROM onto.terms WHERE term = '<urn:x:alice>')
                AND t.term = '"leave"'""",
}
BEGIN = "BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT"


@pytest.fixture
def rivals(db, connect):
    update(db, "INSERT DATA { :alice :status 'working' . :bob :status 'working' . :cy :is 'away' }")
    db.execute(VIEW, [PREFIX + "SELECT * { ?who :status ?status }"])
    return connect(), connect()


@pytest.mark.parametrize("read", READS)
@pytest.mark.parametrize(
    ("term_comes", "write"),
    [
        pytest.param(moment, write, marks=[pytest.mark.rows_only] * (write == "ids"))
        for moment in ("before", "unseen", "between")
        for write in WRITES
    ]
    + [("never", "SPARQL")],
)
@pytest.mark.parametrize("read_first", [True, False], ids=["read first", "write first"])
def test_write_skew(db, rivals, read, write, term_comes, read_first):
    """Each goes away if the other does not. A third transaction may store the term."""
    bob, alice = rivals

    def reach(moment):
        if term_comes == moment:
            update(db, "INSERT DATA { :word :is 'leave' }")

    reach("before")
    bob.execute(BEGIN)
    reach("unseen")
    if read_first:
        assert not scalar(bob, READS[read])
    reach("between")
    alice.execute(BEGIN)
    assert not scalar(alice, "SELECT onto.ask(%s)", PREFIX + "ASK { :bob :status 'away' }")
    alice.execute(WRITES[write])
    if not read_first:
        assert not scalar(bob, READS[read])

    def finish():
        update(bob, "INSERT DATA { :bob :status 'away' }")
        alice.execute("COMMIT")
        bob.execute("COMMIT")

    with pytest.raises(SerializationFailure):
        finish()
