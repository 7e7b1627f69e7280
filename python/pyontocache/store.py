"""The connection, and the ways to ask through it."""

import itertools
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import psycopg
from psycopg.rows import tuple_row

Connection = psycopg.Connection[Any]
Row = Any  # a tuple, as long as the statement makes it

PAGE_ROWS = 5000

_cursor_numbers = itertools.count()


class Store:
    """The triples of one database. Terms come and go as text, in N-Triples syntax."""

    def __init__(self, connection: Connection | str) -> None:
        self._owns_connection = isinstance(connection, str)
        if isinstance(connection, str):
            connection = psycopg.connect(connection, autocommit=True, client_encoding="UTF8")
        elif not isinstance(connection, psycopg.Connection):
            raise TypeError(f"expected a psycopg 3 connection or a string, not {connection!r}")
        self.connection = connection
        self.database = connection.info.dbname
        self._abandoned_cursors: list[str] = []
        if not self.value("SELECT to_regproc('onto.coverage') IS NOT NULL"):
            self.close()
            raise RuntimeError(
                f'database "{self.database}" lacks ontocache 0.2.0 or later: '
                "run CREATE EXTENSION ontocache, or ALTER EXTENSION ontocache UPDATE"
            )

    def close(self) -> None:
        if self._owns_connection:
            self.connection.close()

    def execute(self, statement: str, *arguments: object) -> psycopg.Cursor[Row]:
        """On a plain cursor, whatever factories the connection has."""
        if self._abandoned_cursors:
            self._close_abandoned_cursors()
        cursor = psycopg.Cursor(self.connection, row_factory=tuple_row)
        return cursor.execute(statement.encode(), arguments)

    def value(self, statement: str, *arguments: object) -> Any:
        return self.execute(statement, *arguments).fetchall()[0][0]

    def column(self, statement: str, *arguments: object) -> list[Any]:
        return [row[0] for row in self.execute(statement, *arguments).fetchall()]

    def call(self, function: str, *arguments: object) -> list[Any]:
        """The rows of one of the extension's functions."""
        places = ", ".join(["%s"] * len(arguments))
        return self.column(f"SELECT * FROM onto.{function}({places})", *arguments)

    @contextmanager
    def atomically(self) -> Iterator[None]:
        """Leaves it to the caller to commit, unless the connection does so itself."""
        if not self.connection.autocommit:
            self.execute("SELECT")  # begins the caller's transaction, if none is open
        with self.connection.transaction():
            yield

    @contextmanager
    def time_limit(self, seconds: float | None) -> Iterator[None]:
        """For each statement of a block that only reads."""
        if seconds is None:
            yield
            return
        with self.connection.transaction(force_rollback=True):
            milliseconds = str(max(1, round(seconds * 1000)))
            self.execute("SELECT set_config('statement_timeout', %s, true)", milliseconds)
            yield

    def pages(self, statement: str, *arguments: object) -> Iterator[list[Row]]:
        """The rows of a SELECT. Those that Python has not reached yet stay on the server."""
        rows = self.execute(f"{statement} LIMIT {PAGE_ROWS}", *arguments).fetchall()
        if len(rows) < PAGE_ROWS:
            yield rows
            return
        name = f"ontocache_{next(_cursor_numbers)}"
        self.execute(f"DECLARE {name} NO SCROLL CURSOR WITH HOLD FOR {statement}", *arguments)
        try:
            while rows := self.execute(f"FETCH {PAGE_ROWS} FROM {name}").fetchall():
                yield rows
        finally:
            # The garbage collector may get here in the middle of another statement.
            self._abandoned_cursors.append(name)
        self._close_abandoned_cursors()

    def _close_abandoned_cursors(self) -> None:
        names, self._abandoned_cursors = self._abandoned_cursors, []
        # A rollback has already closed those of its transaction.
        for name in self.column("SELECT name FROM pg_cursors WHERE name = ANY (%s)", names):
            self.execute(f"CLOSE {name}")

    def select(self, variables: str, pattern: str, *, entailed: bool = False) -> Iterator[Row]:
        """The distinct values of some variables, given as in "s o", in a graph pattern."""
        names = variables.split()
        query = f"SELECT DISTINCT ?{' ?'.join(names)} {{ {pattern} }}"
        statement = _table("sparql_entailed" if entailed else "sparql_table", names)
        return itertools.chain.from_iterable(self.pages(statement, query, None))

    def terms(self, pattern: str, *, entailed: bool = False) -> Iterator[str]:
        """The distinct values of ?x."""
        return (term for (term,) in self.select("x", pattern, entailed=entailed))

    def describe(self, blank_node: str) -> dict[str, str]:
        """The object of each predicate. In a query, the node's label would be a variable."""
        bindings = json.dumps({"s": {"type": "bnode", "value": blank_node.removeprefix("_:")}})
        statement = _table("sparql_table", ["p", "o"])
        return dict(self.execute(statement, "SELECT ?p ?o { ?s ?p ?o }", bindings).fetchall())


def _table(function: str, variables: Sequence[str]) -> str:
    columns = ", ".join(f"{name} onto.term" for name in variables)
    return f"SELECT * FROM onto.{function}(%s, %s) AS t({columns})"
