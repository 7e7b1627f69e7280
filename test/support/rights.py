"""Graph grants. A graph is an IRI, a name in urn:x:, or None for the default graph."""


def _change(function, connection, role, graph, privilege):
    iri = graph if graph is None or ":" in graph else f"urn:x:{graph}"
    connection.execute(f"SELECT onto.{function}(%s, %s, %s)", [role, iri, privilege])


def grant(connection, role, *graphs, privilege="read"):
    for graph in graphs:
        _change("grant_graph", connection, role, graph, privilege)


def revoke(connection, role, *graphs, privilege="read"):
    for graph in graphs:
        _change("revoke_graph", connection, role, graph, privilege)
