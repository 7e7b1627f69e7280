"""Asking questions, and telling whether the cache answered them."""

PREFIX = "PREFIX : <urn:x:> "


def scalar(connection, statement, *parameters):
    return connection.execute(statement, parameters or None).fetchone()[0]


def update(connection, request):
    return scalar(connection, "SELECT onto.update(%s)", PREFIX + request)


def solutions(connection, query):
    """The rows of a SELECT query as sorted tuples, by variable name, without the namespace."""
    rows = connection.execute("SELECT * FROM onto.sparql(%s)", [PREFIX + query])
    return sorted(
        tuple(str(row[name]).removeprefix("urn:x:") for name in sorted(row)) for (row,) in rows
    )


def counter(connection, name, kind="query"):
    return scalar(connection, f"SELECT {name} FROM onto.cache_stats WHERE kind = %s", kind)


def observe(connection, query):
    """Returns the solutions and whether they were a hit; and checks them uncached."""
    before = counter(connection, "hits")
    rows = solutions(connection, query)
    was_hit = counter(connection, "hits") > before
    connection.execute("SET onto.cache = off")
    assert solutions(connection, query) == rows
    connection.execute("RESET onto.cache")
    return rows, was_hit


def start(connection, key):
    return scalar(connection, "SELECT onto.cache_start(%s)", key)


def stop(connection, key, value):
    return scalar(connection, "SELECT onto.cache_stop(%s, %s)", key, value)
