"""Short ways to call the SPARQL entry points. The empty prefix is http://example.org/."""

import psycopg
import pytest
from psycopg.types.json import Jsonb

PROLOGUE = "PREFIX : <http://example.org/> "


def select(db, query, bindings=None):
    """The solutions, as dicts of plain values, with IRIs shortened to :name."""
    statement = (
        "SELECT replace(s::text, 'http://example.org/', ':')::jsonb FROM onto.sparql(%s, %s) s"
    )
    return [row for (row,) in db.execute(statement, (PROLOGUE + query, Jsonb(bindings or {})))]


def unordered(solutions):
    return sorted(sorted(solution.items()) for solution in solutions)


def columns(db, query, bindings=None):
    statement = "SELECT onto.sparql_text(%s, 'json', %s)::jsonb #> '{head, vars}'"
    return db.execute(statement, (PROLOGUE + query, Jsonb(bindings or {}))).fetchone()[0]


def update(db, request, bindings=None):
    statement = "SELECT onto.update(%s, %s)"
    return db.execute(statement, (PROLOGUE + request, Jsonb(bindings or {}))).fetchone()[0]


def canonical(db, query):
    return db.execute("SELECT onto.canonical(%s)", (PROLOGUE + query,)).fetchone()[0]


def failure(call, *arguments):
    """The diagnostics of the error that the call must raise."""
    with pytest.raises(psycopg.Error) as caught:
        call(*arguments)
    return caught.value.diag
