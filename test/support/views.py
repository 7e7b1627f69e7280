"""Making views, and reading what their plans say."""

from support.cache import PREFIX, scalar


def create_view(connection, name, query, columns=None):
    connection.execute("SELECT onto.create_view(%s, %s, %s)", [name, PREFIX + query, columns])


def rows(connection, statement, *parameters):
    """The rows of a statement, in an order that does not depend on its plan."""
    return sorted(connection.execute(statement, parameters or None).fetchall(), key=repr)


def column(connection, statement):
    return [value for (value,) in rows(connection, statement)]


def _scans(node):
    if node.get("Custom Plan Provider") == "Ontocache":
        yield node
    for child in node.get("Plans", []):
        yield from _scans(child)


def scans(connection, statement, analyze=True):
    """The custom scans in the plan of a statement, as EXPLAIN gives them."""
    plan = scalar(connection, f"EXPLAIN (ANALYZE {analyze}, FORMAT json) {statement}")
    return list(_scans(plan[0]["Plan"]))


def scan(connection, statement, analyze=True):
    (only,) = scans(connection, statement, analyze)
    return only
