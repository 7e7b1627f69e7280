"""What the extension answers about a whole ontology, in the shapes of konclude.py."""

MEMBERS = """SELECT c.iri, array_agg(i)
             FROM onto.concepts c, onto.instances('<' || c.iri || '>') i GROUP BY 1"""
HIERARCHY = """
SELECT iri, other
FROM (SELECT iri FROM onto.concepts EXCEPT TABLE onto.unsatisfiable_classes) c,
    LATERAL (SELECT onto.superclasses('<' || iri || '>')
             UNION ALL SELECT onto.equivalent_classes('<' || iri || '>')) o(other)
WHERE other <> iri"""


def members(connection):
    return {iri: set(found) for iri, found in connection.execute(MEMBERS)}


def hierarchy(connection):
    unsatisfiable = {iri for (iri,) in connection.execute("TABLE onto.unsatisfiable_classes")}
    return set(connection.execute(HIERARCHY)), unsatisfiable


def memberships(members_by_class):
    return {(name, each) for name, found in members_by_class.items() for each in found}
