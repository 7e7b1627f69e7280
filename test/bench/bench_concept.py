"""ALC expressions on carcinogenesis, from an empty cache, against SQL over the same tables.

The SQL is given every help: the class hierarchy, domains and ranges are worked out beforehand,
terms are ids, and the individuals are simply those declared.
"""

import random
from functools import cache

from common import database, load, print_table, seconds, shared_file
from support import owl
from support.environment import SEED
from support.owl.generate import Generator
from support.owl.render import RDF, RDFS, manchester, term

EXPRESSIONS = 500
ALC = [owl.AND, owl.OR, owl.NOT, owl.SOME, owl.ONLY]


class Translator:
    def __init__(self, connection):
        self.connection = connection
        self.id = cache(self.id)
        self.named = cache(self.named)

    def id(self, iri):
        query = "SELECT id FROM onto.terms WHERE term = onto.iri(%s)"
        return self.connection.execute(query, [iri]).fetchone()[0]

    def subjects(self, predicate, objects):
        query = """SELECT onto.value(subject) FROM onto.triples
                   WHERE predicate = onto.iri(%s) AND onto.value(object) = ANY(%s)"""
        return {row[0] for row in self.connection.execute(query, [predicate, list(objects)])}

    def quads(self, column, predicate):
        return f"SELECT {column} AS x FROM onto.quads WHERE g = 0 AND p = {self.id(predicate)}"

    def named(self, name):
        classes = {name}
        while below := self.subjects(RDFS + "subClassOf", classes) - classes:
            classes |= below
        ids = ", ".join(str(self.id(iri)) for iri in classes)
        parts = [f"{self.quads('s', RDF + 'type')} AND o IN ({ids})"]
        for column, axiom in ("s", "domain"), ("o", "range"):
            parts += [self.quads(column, role) for role in self.subjects(RDFS + axiom, classes)]
        return " UNION ALL ".join(parts)

    def sql(self, expression):
        """A query for the instances, perhaps with repeats."""
        match expression:
            case owl.THING:
                return self.named(owl.OWL + "NamedIndividual")
            case str():
                return self.named(expression)
            case (owl.NOT, operand):
                return f"({self.sql(owl.THING)}) EXCEPT ({self.sql(operand)})"
            case (owl.AND | owl.OR as tag, *operands):
                operator = " INTERSECT " if tag == owl.AND else " UNION ALL "
                return operator.join(f"({self.sql(operand)})" for operand in operands)
            case (owl.SOME, role, owl.THING):
                return self.quads("s", role)
            case (owl.SOME, role, filler):
                return f"{self.quads('s', role)} AND o IN ({self.sql(filler)})"
            case (owl.ONLY, role, filler):
                inside = f"SELECT FROM ({self.sql(filler)}) filler WHERE x = o"
                breaking = f"{self.quads('s', role)} AND NOT EXISTS ({inside})"
                return f"({self.sql(owl.THING)}) EXCEPT ({breaking})"

    def count(self, expression):
        return f"SELECT count(*) FROM (SELECT DISTINCT x FROM ({self.sql(expression)}) a) b"


def expressions(translator, count, tags=ALC):
    generator = Generator(random.Random(SEED))
    generator.classes, generator.properties = (
        sorted(translator.subjects(RDF + "type", [owl.OWL + kind]))
        for kind in ("Class", "ObjectProperty")
    )
    generator.role = generator.property
    found = {}
    while len(found) < count:
        found[generator.build(tags, generator.rng.randint(1, 3), [owl.THING])] = None
    return list(found)


def count_calls(chosen):
    texts = [manchester(e, lambda iri: term(iri).split("#")[1][:-1]) for e in chosen]
    return [("SELECT onto.count_instances(%s)", [text]) for text in texts]


def timed(connection, statements):
    counts = []

    def run():
        counts.extend(connection.execute(*statement).fetchone()[0] for statement in statements)

    return seconds(run), counts


def main():
    with database() as connection:
        load(connection, shared_file("owl/carcinogenesis.owl"))
        connection.execute("SET jit = off; SET work_mem = '64MB'")
        translator = Translator(connection)
        chosen = expressions(translator, EXPRESSIONS)
        calls = count_calls(chosen)
        baseline, expected = timed(connection, [(translator.count(e),) for e in chosen])
        rows = [("SQL", f"{baseline / EXPRESSIONS * 1e3:.3f}", "")]
        for title, setup in [
            ("from an empty cache", "SELECT onto.cache_reset()"),
            ("again", ""),
            ("onto.cache = exact", "SET onto.cache = exact"),
            ("onto.cache = off", "SET onto.cache = off"),
        ]:
            connection.execute(setup)
            time, counts = timed(connection, calls)
            assert counts == expected
            rows.append((title, f"{time / EXPRESSIONS * 1e3:.3f}", f"{baseline / time:.1f}x"))
    print_table(
        f"Counting {EXPRESSIONS} distinct ALC expressions on carcinogenesis, a round trip each",
        ("how", "ms each", "against SQL"),
        rows,
    )


if __name__ == "__main__":
    main()
