"""Helpers for the tests of terms and SPARQL expressions."""

from hypothesis import seed, settings

from support.environment import SEED, scaled

XSD = "http://www.w3.org/2001/XMLSchema#"


def examples(count):
    """Makes a hypothesis test follow the suite's seed and scale."""
    configure = settings(max_examples=scaled(count), deadline=None, database=None)
    return lambda test: seed(SEED)(configure(test))


def typed(lexical, name):
    """A literal of an XSD type, in N-Triples syntax."""
    return f'"{lexical}"^^<{XSD}{name}>'


def column(db, query):
    """The terms of ?r in N-Triples syntax, and None where it is unbound."""
    rows = db.execute("SELECT r::text FROM onto.sparql_table(%s) AS t(r onto.term)", [query])
    return [term for (term,) in rows]


def evaluate(db, expression, pattern=""):
    """An expression's term, or None after a type error."""
    (term,) = column(db, f"SELECT ({expression} AS ?r) {{ {pattern} }}")
    return term


def lexical(term):
    return term.split('"')[1]
