"""Asking for entities in the namespace urn:x:, and seeing which are cached."""

from support.cache import scalar

X = "urn:x:"


def load(connection, turtle):
    connection.execute("SELECT onto.load(%s, 'turtle')", [f"{PREFIXES} {turtle}"])


PREFIXES = f"""@prefix : <{X}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> ."""


def entity(connection, name):
    return scalar(connection, "SELECT onto.entity(%s)", X + name)


def visit(connection, names):
    statement = "SELECT count(onto.entity(%s || name)) FROM unnest(%s::text[]) name"
    connection.execute(statement, [X, list(names)])


def visit_in_windows(connect, *windows):
    """A new connection starts a new window."""
    for names in windows:
        with connect() as client:
            visit(client, names)


def similarity(connection, a, b):
    cursor = connection.execute("SELECT * FROM onto.similarity(%s, %s)", [X + a, X + b])
    return dict(zip((column.name for column in cursor.description), cursor.fetchone(), strict=True))


def cached(connection, condition="valid"):
    query = f"SELECT key FROM onto.cache_query_result WHERE kind = 'entity' AND {condition}"
    return {key[1:-1].removeprefix(X) for (key,) in connection.execute(query)}


def set_model(connection, hierarchy=0, properties=0, label=0, access=0, threshold=0):
    connection.execute("DELETE FROM onto.prefetch_model")
    connection.execute(
        "INSERT INTO onto.prefetch_model VALUES (%s, %s, %s, %s, %s)",
        [hierarchy, properties, label, access, threshold],
    )
    connection.execute("SET onto.prefetch = on")
