"""Random SQL gives the same rows over views, however they are read, as over plain tables.

The tables are copies made by the function scan with the cache off.
"""

import itertools
import random

import psycopg
from psycopg import sql

from support.cache import update
from support.environment import SEED, scaled
from support.views import column, create_view

NODES = [f":n{i}" for i in range(12)] + ["_:b"]
LITERALS = [
    *('"a"', '"a"@en', '"a"@de-CH', '"a"^^:type', '"A"', '""', '"a "', '"urn:x:n1"'),
    *(f'"{"x" * length}"' for length in (126, 127)),
    f'"a"^^:{"t" * 300}',
    *('"1"', "1", "01", "true", '"_:b"', r'"\u0000"', r'"\\u0000"'),
]
NUMBERS = ["1", "01", "+1", "1.0", "2", '"2"', "3", '"3"^^xsd:byte', "-0", "0"]

# Each selects ?a and ?b, and some a number ?n.
QUERIES = [
    "SELECT * { ?a :p ?b }",
    "SELECT * { ?a ?p ?b OPTIONAL { ?a :num ?n } }",
    "SELECT * { ?a :p [] OPTIONAL { ?a :q ?b } ?a :num ?n }",
    "SELECT * { { ?a :p ?b } UNION { ?b :q ?a } UNION { ?a :num ?n } }",
    "SELECT DISTINCT ?a ?b { ?a :p/:q ?b MINUS { ?a :q ?b } }",
    "SELECT * { ?a :q* ?b }",
    'SELECT * { "unstored" :p? ?a . ?b :num ?n }',
    "SELECT * { GRAPH ?a { ?s :p ?b FILTER NOT EXISTS { ?s :q ?b } } }",
    "SELECT (?s AS ?a) (STR(?o) AS ?b) { ?s :p ?o }",
    "SELECT ?a ?b (COUNT(*) AS ?n) { ?a ?p ?b } GROUP BY ?a ?b",
    "SELECT * { ?a :p ?b FILTER (isIRI(?a) && isIRI(?b)) } ORDER BY ?a ?b LIMIT 9",
    "SELECT * { ?a :num ?n { SELECT DISTINCT ?a ?b { ?a :q ?b } } }",
    'SELECT * { VALUES ?b { "a" "unstored" UNDEF } ?a :num ?n }',
]
OWN_COLLATION = ["name", "text COLLATE blind"]  # These two cannot be compared.
TYPES = ["text", "text", "varchar", "onto.term", *OWN_COLLATION]
CONCEPTS = ["Thing", "<urn:x:p> some Thing", "not (<urn:x:q> some Thing)"]
SETTINGS = list(itertools.product(["on", "off"], ["on", "exact", "off"]))
JOIN_METHODS = ["enable_hashjoin", "enable_mergejoin", "enable_material", "enable_memoize"]


def add_triples(db, draw, count):
    def triple():
        predicate = draw.choice([":p", ":q", ":num"])
        objects = NUMBERS if predicate == ":num" else draw.choice([NODES, LITERALS])
        text = f"{draw.choice(NODES)} {predicate} {draw.choice(objects)} ."
        return text if draw.random() < 0.8 else f"GRAPH {draw.choice(NODES[:3])} {{ {text} }}"

    update(db, f"INSERT DATA {{ {' '.join(triple() for _ in range(count))} }}")


def create_views(db, draw):
    """Returns the columns of each view, with their types."""
    views = {}
    for i, query in enumerate(QUERIES * 2):
        columns = {"a": draw.choice(TYPES), "b": draw.choice(TYPES)}
        if "?n" in query:
            columns["n"] = draw.choice(["numeric", "float8"])
        views[f"v{i}"] = columns
        create_view(db, f"live.v{i}", query, ", ".join(map(" ".join, columns.items())))
    for i, expression in enumerate(CONCEPTS):
        views[f"c{i}"] = {"iri": "text"}
        db.execute("SELECT onto.create_concept_view(%s, %s)", [f"live.c{i}", expression])
    return views


def copy_views(db, views):
    db.execute("SET onto.custom_scan = off; SET onto.cache = off")
    for name in views:
        db.execute(f"CREATE TABLE IF NOT EXISTS copied.{name} AS TABLE live.{name} WITH NO DATA")
        db.execute(f"DELETE FROM copied.{name}; INSERT INTO copied.{name} TABLE live.{name}")


def family(type_name):
    return {"onto.term": "term", "numeric": "number", "float8": "number"}.get(type_name, "text")


class Generator:
    def __init__(self, db, draw, views):
        self.draw = draw
        self.views = views
        self.values = {
            "term": column(db, "SELECT term::text FROM onto.terms") + ['"a"@EN', "<urn:x:none>"],
            "text": column(db, "SELECT onto.value(term) FROM onto.terms") + ["unstored", "a"] * 3,
            "number": ["0", "1", "2", "3", "1.5"],
        }

    def constant(self, kind):
        return (
            "NULL" if self.draw.random() < 0.05 else sql.quote(self.draw.choice(self.values[kind]))
        )

    def pick(self, kind=None):
        """A view, one of its columns, and that column's family of types."""
        return self.draw.choice(
            [
                (view, name, family(type_name))
                for view, columns in self.views.items()
                for name, type_name in columns.items()
                if kind is None or (kind == family(type_name) and type_name not in OWN_COLLATION)
            ]
        )

    def condition(self, view, alias):
        name, type_name = self.draw.choice(list(self.views[view].items()))
        one, *many = (self.constant(family(type_name)) for _ in range(self.draw.randint(3, 9)))
        target, listed = f"{alias}.{name}", ", ".join(many)
        return self.draw.choice(
            [
                *(f"{target} = {one}", f"{one} = {target}", f"{target} IN ({listed})") * 2,
                f"{target} NOT IN ({listed})",
                f"({target} = {one} OR {target} IS NULL)",
                "true",
            ]
        )

    def statement(self):
        left, a, kind = self.pick()
        right, b, _ = self.pick(kind)
        first, second, other = self.condition(left, "l"), *map(self.condition, (left, right), "lr")
        on = f"r.{b} = l.{a}"
        join = self.draw.choice(["JOIN", "LEFT JOIN", "RIGHT JOIN"])
        return self.draw.choice(
            [
                f"SELECT * FROM {left} l WHERE {first}",
                f"SELECT count(*) FROM {left} l WHERE {first} AND {second}",
                f"SELECT * FROM {left} l {join} {right} r ON {on} WHERE {first}",
                f"SELECT l.{a}, r.one FROM {left} l LEFT JOIN "
                f"(SELECT *, 1 AS one FROM {right}) r ON {on} AND {other}",
                f"SELECT l FROM {left} l WHERE NOT EXISTS (SELECT FROM {right} r WHERE {on})",
                f"SELECT *, (SELECT count(*) FROM {right} r WHERE {on} AND {other}) FROM {left} l",
                f"SELECT * FROM {left} l, LATERAL (SELECT * FROM {right} r WHERE {on} OFFSET 0) r",
                f"SELECT * FROM {left} l JOIN (TABLE {right} UNION ALL TABLE {right}) r ON {on}",
            ]
        )


def digest(db, statement):
    """The number of rows and a sum of their hashes, since fetching them would take far longer."""
    summary = f"SELECT count(*), sum(hashtextextended(t::text, 0)) FROM ({statement}) t"
    return db.execute(summary).fetchone()


def check(db, draw, statement):
    """The last run repeats the first, now that the function scan has cached whole results."""
    db.execute("SET search_path = copied")
    expected = digest(db, statement)
    methods = "".join(f"SET {name} = {draw.random() < 0.5};" for name in JOIN_METHODS)
    for custom_scan, cache in [*SETTINGS, ("on", "on")]:
        settings = f"{methods} SET onto.custom_scan = {custom_scan}; SET onto.cache = {cache}"
        db.execute(f"SET search_path = live; {settings}")
        assert digest(db, statement) == expected, f"{settings}; {statement}"
    return expected[0]


def test_random_sql(db):
    draw = random.Random(SEED)
    db.prepare_threshold = None
    db.execute("CREATE SCHEMA live; CREATE SCHEMA copied; SET jit = off")
    db.execute("SET onto.cache_patch = always")
    try:
        db.execute("""CREATE COLLATION pg_catalog.blind
                      (provider = icu, locale = 'und-u-ks-level1', deterministic = false)""")
    except psycopg.errors.FeatureNotSupported:  # a server without ICU
        db.execute('CREATE COLLATION pg_catalog.blind FROM "C"')
    add_triples(db, draw, 150)
    views = create_views(db, draw)
    found = 0
    for _ in range(scaled(3)):
        copy_views(db, views)
        generator = Generator(db, draw, views)
        for _ in range(50):
            if draw.random() < 0.5:
                db.execute("SELECT onto.cache_reset()")
            found += check(db, draw, generator.statement())
        update(db, f"DELETE WHERE {{ {draw.choice(NODES[:-1])} ?p ?o }}")
        add_triples(db, draw, 15)
    assert found > 0
