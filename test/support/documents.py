"""Loading documents, for the tests of the readers and writers."""

import psycopg
import pytest

from support.rdf import stored_quads


def load(connection, content, **options):
    """Calls onto.load with text or bytes, and returns the quads added."""
    named = "".join(f", {name} => %({name})s" for name in options)
    cast = "bytea" if isinstance(content, bytes) else "text"
    call = f"SELECT onto.load(%(content)s::{cast}{named})"
    return connection.execute(call, {"content": content, **options}).fetchone()[0]


def read(connection, content, **options):
    """The quads of a document. The store is left as it was."""
    with connection.transaction(force_rollback=True):
        load(connection, content, **options)
        return set(stored_quads(connection))


def load_error(connection, content, **options):
    """The diagnostics of the error that the document must cause."""
    with pytest.raises(psycopg.DatabaseError) as caught:
        read(connection, content, **options)
    return caught.value.diag


def export(connection, *arguments):
    marks = ", ".join(["%s"] * len(arguments))
    rows = connection.execute(f"SELECT onto.export({marks})", arguments)
    return "".join(line + "\n" for (line,) in rows)


def collect_notices(connection):
    """A list that gains (severity, message, detail) for each notice or warning."""
    notices = []
    connection.add_notice_handler(
        lambda notice: notices.append(
            (notice.severity, notice.message_primary, notice.message_detail)
        )
    )
    return notices
