"""Random questions and writes over a vocabulary so small that they keep meeting."""

NAMESPACE = "urn:x:"
NODES = [f":n{i}" for i in range(8)]
PROPERTIES = [f":p{i}" for i in range(5)]
CLASSES = [f":C{i}" for i in range(4)]
GRAPHS = [":g0", ":g1"]

# Each of these is absent from the dictionary until some write first uses it.
RARE_NODES = [f":rare{i}" for i in range(300)]

# Enough rows to make a join worth sharing as a subquery.
BALLAST = "INSERT DATA {{ {} }}".format(
    " ".join(f":w{i} rdfs:seeAlso :n{i % 8} ; rdfs:label {i % 3} ." for i in range(700))
)
SHARED_JOIN = "?a rdfs:label ?k ; rdfs:seeAlso ?b . ?b :p1 ?c"

TEMPLATES = [
    "SELECT * {{ {n} {p} ?o }}",
    "SELECT * {{ ?s {p} {n} }}",
    "SELECT * {{ {n} ?p ?o }}",
    "SELECT * {{ {rare} ?p ?o }}",
    "ASK {{ {n} {p} {m} }}",
    "SELECT * {{ {n} {p} ?x . ?x {q} ?y }}",
    "SELECT * {{ ?a {p} ?b . ?b {q} ?c . ?c ?r ?d FILTER(?a != {n}) }}",
    "SELECT * {{ ?s a {c} OPTIONAL {{ ?s {p} ?o }} }}",
    "SELECT * {{ {{ ?s {p} {n} }} UNION {{ ?s {q} {m} }} }}",
    "SELECT * {{ ?s {p} ?o MINUS {{ ?s {q} {n} }} }}",
    "SELECT * {{ ?s a {c} FILTER NOT EXISTS {{ ?s {p} ?o }} }}",
    "SELECT ?s (COUNT(*) AS ?n) {{ ?s {p} ?o }} GROUP BY ?s",
    "SELECT (COUNT(*) AS ?n) (MAX(?z) AS ?m) {{ ?x {p} ?y . ?y {q} ?z }}",
    "SELECT ?k (COUNT(?c) AS ?n) {{ " + SHARED_JOIN + " }} GROUP BY ?k",
    "SELECT DISTINCT ?x ?z {{ ?x {p} ?y . ?y {q} ?z }} ORDER BY ?z ?x LIMIT 5",
    "SELECT * {{ {n} {p}+ ?o }}",
    "SELECT (COUNT(*) AS ?n) {{ ?s {p}* ?s }}",
    *["SELECT (COUNT(*) AS ?n) {{ " + SHARED_JOIN + " FILTER(?c != {n}) }}"] * 2,
    "SELECT * {{ {n} !{p} ?o }}",
    "SELECT * {{ GRAPH ?g {{ ?s {p} ?o }} }}",
    "SELECT * {{ GRAPH ?g {{}} }}",
    "SELECT * FROM {g} {{ {n} ?p ?o }}",
    "SELECT * {{ ?s moving:p0 ?o }}",
    "SELECT * {{ ?s a {c} }}",
    "SELECT * {{ {n} a ?c }}",
    "SELECT * {{ ?s {p} {n} . ?s a ?c }}",
    "CONSTRUCT {{ ?o {p} ?s }} {{ ?s {q} ?o }}",
    "DESCRIBE {n}",
    "class {c}",
    "class not {c}",
    "class {c} and {p} some {d}",
    "class {p} only ({c} or not {d})",
    "class {p} some ({q} some Thing)",
]


def questions(random, count):
    def fill(template):
        (n, m), (p, q), (c, d) = (random.sample(pool, 2) for pool in (NODES, PROPERTIES, CLASSES))
        rare, g = random.choice(RARE_NODES), random.choice(GRAPHS)
        return template.format(n=n, m=m, p=p, q=q, c=c, d=d, g=g, rare=rare)

    return [fill(TEMPLATES[i % len(TEMPLATES)]) for i in range(count)]


def triple(random):
    subject = random.choice(RARE_NODES if random.random() < 0.1 else NODES)
    kind = random.random()
    if kind < 0.03:
        return random.choice(CLASSES), "rdfs:subClassOf", random.choice(CLASSES)
    if kind < 0.05:
        return random.choice(PROPERTIES), "rdfs:range", random.choice(CLASSES)
    if kind < 0.07:
        relation = random.choice(["rdfs:subPropertyOf", "owl:inverseOf"])
        return random.choice(PROPERTIES), relation, random.choice(PROPERTIES)
    if kind < 0.075:
        return random.choice(PROPERTIES), "rdf:type", "owl:TransitiveProperty"
    if kind < 0.08:
        return subject, "owl:sameAs", random.choice(NODES)
    if kind < 0.25:
        return subject, "rdf:type", random.choice(CLASSES)
    return subject, random.choice(PROPERTIES), random.choice(NODES)


def triples(random, count):
    return " ".join(" ".join(triple(random)) + " ." for _ in range(count))


def request(random):
    """A SPARQL Update request."""
    p, q = random.sample(PROPERTIES, 2)
    n, g = random.choice(NODES), random.choice(GRAPHS)
    return random.choice(
        [
            *[f"INSERT DATA {{ {triples(random, 2)} }}"] * 4,
            f"INSERT DATA {{ GRAPH {g} {{ {triples(random, 2)} }} }}",
            f"DELETE DATA {{ {triples(random, 6)} }}",
            f"DELETE WHERE {{ {n} ?p ?o }}",
            f"DELETE WHERE {{ ?s {p} {n} }}",
            f"DELETE {{ ?s {p} {n} }} INSERT {{ ?s {q} {n} }} WHERE {{ ?s {p} {n} }}",
            random.choice([f"DROP SILENT GRAPH {g}", f"CREATE SILENT GRAPH {g}"]),
        ]
    )


def owners_change(random):
    """A statement on the tables themselves. The first two make heap-only versions of rows."""
    node, other = (
        f"(SELECT id FROM onto.terms WHERE term = '{name}')" for name in random.sample(NODES, 2)
    )
    move = f"""DO $$BEGIN
        UPDATE onto.quads SET o = coalesce({other}, o) WHERE s = {node} AND o = s;
        EXCEPTION WHEN unique_violation THEN END$$"""
    return random.choice(
        [
            *[f"UPDATE onto.quads SET g = g WHERE s = {node}"] * 4,
            "UPDATE onto.graphs SET id = id",
            move,
            f"DELETE FROM onto.quads WHERE s = {node} AND o = {other}",
        ]
    )


def write(random):
    """A statement that changes the store, and its parameters."""
    kind = random.random()
    if kind < 0.004:
        return f"TRUNCATE onto.quads; SELECT onto.update('{BALLAST}')", None
    if kind < 0.008:
        # More than a transaction's changes are kept apart.
        bulk = " ".join(f":bulk{i} :p0 :n{i % 8} ." for i in range(1100))
        return "SELECT onto.update(%s)", [f"INSERT DATA {{ {bulk} }}; DELETE DATA {{ {bulk} }}"]
    if kind < 0.03:
        iri = random.choice([NAMESPACE, "urn:y:"])
        return "UPDATE onto.prefixes SET iri = %s WHERE prefix = 'moving'", [iri]
    if kind < 0.08:
        return owners_change(random), None
    if kind < 0.15:
        prefixes = f"""@prefix : <{NAMESPACE}> .
            @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
            @prefix owl: <http://www.w3.org/2002/07/owl#> .
            @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . """
        return "SELECT onto.load(%s::text, 'turtle')", [prefixes + triples(random, 5)]
    if kind < 0.3:
        return "INSERT INTO onto.triples VALUES (%s, %s, %s)", triple(random)
    if kind < 0.4:
        return "DELETE FROM onto.triples WHERE subject = %s AND predicate = %s", triple(random)[:2]
    if kind < 0.45:
        subject, predicate, value = triple(random)
        statement = "UPDATE onto.triples SET object = %s WHERE subject = %s AND predicate = %s"
        return statement, [value, subject, predicate]
    return "SELECT onto.update(%s)", [request(random)]
