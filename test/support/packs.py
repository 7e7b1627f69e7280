"""Quads as tuples of short names, and the state of the packs."""

from types import SimpleNamespace

from psycopg.rows import dict_row

from support.cache import scalar

COLUMNS = ", ".join(
    f"substr(onto.value({column}), 7)" for column in ("subject", "predicate", "object", "graph")
)


def nquads(quads):
    return "".join(" ".join(f"<urn:x:{name}>" for name in quad if name) + " .\n" for quad in quads)


def load(connection, quads):
    return scalar(connection, "SELECT onto.load(%s, 'nquads')", nquads(quads))


def numbered(stem, count, graph=None):
    return [(f"{stem}{i}", "p", f"{stem}{i // 7}", graph) for i in range(count)]


def stored(connection, condition="true"):
    """Checks that no quad comes twice."""
    rows = connection.execute(f"SELECT {COLUMNS} FROM onto.triples WHERE {condition}").fetchall()
    assert len(rows) == len(set(rows))
    return set(rows)


def storage(connection):
    cursor = connection.cursor(row_factory=dict_row)
    return SimpleNamespace(**cursor.execute("TABLE onto.storage").fetchone())


def places(connection):
    """How many quads are rows, packed, and deleted from packs."""
    now = storage(connection)
    return now.row_quads, now.packed_quads, now.deleted_quads


def pack(connection):
    connection.execute("CALL onto.pack()")


def erase(connection):
    connection.execute("CALL onto.erase_terms()")


def pack_after(connection, count):
    connection.execute(f"SET onto.pack_after = {count}")
    return connection
