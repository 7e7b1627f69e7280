"""SPARQL under onto.inference, against a plain fixpoint and against class expressions."""

import random

import pytest

from support import owl
from support.cache import PREFIX, counter, observe, scalar, solutions, update
from support.environment import SEED, scaled
from support.owl.generate import AGE, Generator
from support.owl.model import Model
from support.owl.render import RDF, Triples, delete, insert, term

TYPE, SAME_AS = f"<{RDF}type>", term(owl.OWL + "sameAs")


def entailed(statements, stored):
    """The graph that SPARQL should see, as terms in N-Triples syntax."""
    model = Model(statements)
    types = {
        (x, TYPE, c) for c, members in model.members.items() if c != owl.THING for x in members
    }
    links = {(s, term(p), o) for p, pairs in model.links.items() for s, o in pairs}
    same = {(a, SAME_AS, b) for a, b in model.same}
    return stored | {(term(s), p, term(o)) for s, p, o in types | links | same}


def select(connection, variables, pattern):
    columns = ", ".join(f"{name} onto.term" for name in variables)
    query = f"SELECT * FROM onto.sparql_table(%s) AS t({columns})"
    return sorted(connection.execute(query, [f"SELECT * {{ {pattern} }}"]))


def match(graph, patterns):
    """The solutions of a basic graph pattern, whose variables are single letters."""
    rows = [{}]
    for pattern in patterns:
        rows = [
            row | dict(zip(pattern, triple, strict=True))
            for row in rows
            for wanted in [[row.get(x) if x[0] == "?" else x for x in pattern]]
            for triple in graph
            if wanted[0] in (None, triple[0])
            and wanted[1] in (None, triple[1])
            and wanted[2] in (None, triple[2])
        ]
    return rows


def random_patterns(rng, generator):
    def pattern(s, p, o):
        predicate, value = rng.choice(
            [(TYPE, generator.named())] * 3
            + [(term(generator.property()), generator.individual())] * 4
            + [(SAME_AS, generator.individual()), (term(AGE), rng.randrange(5))]
        )
        subject = term(rng.choice([*generator.individuals, "unknown"]))
        return (
            rng.choice([s, s, subject]),
            rng.choice([p, predicate, predicate]),
            rng.choice([o, term(value)]),
        )

    joined = [("?o", "?q", "?z"), ("?s", "?q", "?z"), ("?z", "?q", "?o"), ("?y", "?p", "?z")]
    first = pattern("?s", "?p", "?o")
    if rng.random() < 0.5 or all(x[0] == "?" for x in first):
        return [first]
    return [first, pattern(*rng.choice(joined))]


def check_patterns(connection, graph, patterns):
    variables = sorted({x for pattern in patterns for x in pattern if x[0] == "?"})
    text = " . ".join(map(" ".join, patterns))
    expected = sorted(tuple(row[x] for x in variables) for row in match(graph, patterns))
    if variables:
        assert select(connection, [x[1:] for x in variables], text) == expected, text
    else:
        assert scalar(connection, "SELECT onto.ask(%s)", f"ASK {{ {text} }}") == bool(expected), (
            text
        )


def check_against_class_expressions(connection, generator):
    """A variable is never bound to an implied successor."""
    connection.execute("SET onto.implied_successors = off")
    name, role = term(generator.named()), term(generator.property())
    for expression, pattern in [
        (name, f"?x a {name}"),
        (f"{role} some {name}", f"?x {role}/a {name}"),
        (f"{name} and not ({role} min 1)", f"?x a {name} FILTER NOT EXISTS {{ ?x {role} [] }}"),
    ]:
        found = {x for (x,) in select(connection, ["x"], pattern) if x[0] == "<"}
        assert found == set(map(term, owl.instances(connection, expression))), pattern
    connection.execute("RESET onto.implied_successors")


@pytest.mark.parametrize("existential", [False, True], ids=["fixpoint", "existential"])
def test_random_ontologies_with_writes(db, existential):
    """The plain fixpoint has no unnamed individuals; with those, the uncached graph stands in."""
    rng = random.Random(f"{SEED} {existential}")
    db.execute("SET onto.inference = on")
    for _ in range(scaled(6)):
        generator = Generator(rng, individuals=8, blanks=2)
        choices = [generator.fact() for _ in range(30)]
        choices += [generator.axiom(existential) for _ in range(8)]
        choices += [(owl.SAME, *rng.sample(generator.individuals, 2))] * rng.randrange(2)
        kept = [(owl.TYPE, owl.THING, name) for name in generator.individuals]
        triples = {s: Triples([s]).triples for s in choices if s not in kept}
        stated = set(rng.sample(list(triples), len(triples) * 3 // 4))
        db.execute("DELETE FROM onto.triples")
        insert(db, generator.declarations() + Triples(kept).triples)
        insert(db, [triple for s in triples if s in stated for triple in triples[s]])
        questions = [random_patterns(rng, generator) for _ in range(20)]
        for _ in range(8):
            changed = rng.choice(list(triples)[-12:])
            (delete if changed in stated else insert)(db, triples[changed])
            stated ^= {changed}
            db.execute("SET onto.cache = off")
            stored = set(db.execute("SELECT subject, predicate, object FROM onto.triples"))
            graph = (
                set(select(db, "spo", "?s ?p ?o"))
                if existential
                else entailed(kept + list(stated), stored)
            )
            for patterns in [[("?s", "?p", "?o")], *questions]:
                db.execute(f"SET onto.cache = {rng.choice(['on', 'on', 'on', 'exact', 'off'])}")
                check_patterns(db, graph, patterns)
            check_against_class_expressions(db, generator)
    assert counter(db, "hits") > 50


@pytest.fixture
def zoo(db):
    update(
        db,
        """INSERT DATA {
            :Cat rdfs:subClassOf :Animal . :Oak rdfs:subClassOf :Plant .
            :eats owl:inverseOf :feeds . :in a owl:TransitiveProperty .
            :tom a :Cat, :Animal; :eats :jerry; :in :cage; :name "Tom" . :kit a :Cat .
            :jerry :eats :acorn . :cage :in :zoo . :elm a :Oak .
            GRAPH :g { :Lion rdfs:subClassOf :Cat . :leo a :Lion . :puss a :Cat } }""",
    )
    db.execute("SET onto.inference = on")
    return db


ANIMALS = "SELECT * { ?x a :Animal }"


def test_the_setting_keeps_answers_apart(zoo):
    assert observe(zoo, ANIMALS) == ([("kit",), ("tom",)], False)
    zoo.execute("SET onto.inference = off")
    assert observe(zoo, ANIMALS) == ([("tom",)], False)
    zoo.execute("SET onto.inference = on")
    assert observe(zoo, ANIMALS) == ([("kit",), ("tom",)], True)


def test_class_expressions_share_their_entries(zoo):
    zoo.execute(
        "SET onto.inference = off; SELECT onto.instances('Animal'); SET onto.inference = on"
    )
    before = counter(zoo, "misses", "concept")
    solutions(zoo, ANIMALS)
    assert counter(zoo, "misses", "concept") == before


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT * { :acorn :feeds+ ?x }", ["jerry", "tom"]),
        ("SELECT * { :acorn !:eats ?x }", ["jerry"]),
        ("SELECT * { :tom :in ?x }", ["cage", "zoo"]),
        ("SELECT * { ?x :in :zoo MINUS { ?x a :Animal } }", ["cage"]),
        ("SELECT ?x { ?x :eats [] FILTER EXISTS { ?x :feeds [] } }", ["jerry"]),
        ("SELECT * { :kit a ?c }", ["Animal", "Cat"]),
        ("SELECT * { :zoo ?p [] }", []),
        ("SELECT * { GRAPH :g { ?x a :Cat } }", ["puss"]),
        ("SELECT * FROM :g { ?x a :Cat }", ["puss"]),
    ],
)
def test_where_entailments_are_seen(zoo, query, expected):
    assert observe(zoo, query)[0] == [(name,) for name in expected]


def test_the_union_of_graphs_is_reasoned_over(zoo):
    zoo.execute("SET onto.union_default_graph = on")
    assert observe(zoo, ANIMALS)[0] == [("kit",), ("leo",), ("puss",), ("tom",)]


def test_updates_match_entailments_and_change_only_what_is_stored(zoo):
    assert update(zoo, "INSERT { ?x :alive true } WHERE { ?x a :Animal }") == 2
    assert update(zoo, "DELETE WHERE { ?x a :Animal }") == 1
    assert observe(zoo, ANIMALS)[0] == [("kit",), ("tom",)]
    stored = scalar(zoo, "SELECT count(*) FROM onto.triples WHERE graph IS NULL")
    assert update(zoo, "COPY DEFAULT TO :copy") == stored


def test_types_are_entailed_before_any_is_stored(db):
    update(db, "INSERT DATA { :eats rdfs:domain :Animal . :tom :eats :jerry }")
    db.execute("SET onto.inference = on")
    for _ in range(2):
        rows, _ = observe(db, "SELECT ?p { :tom ?p :Animal . ?x ?p ?c }")
        assert rows == [(RDF + "type",)]
    assert scalar(db, "SELECT count(*) FROM onto.construct('DESCRIBE <urn:x:tom>')") == 2


def test_a_literal_is_never_a_subject(zoo):
    update(zoo, 'INSERT DATA { :kit :eats "fish"; :in "box" . :flea :in :kit }')
    assert observe(zoo, "SELECT ?x { ?x :feeds [] }")[0] == [("acorn",), ("jerry",)]
    assert observe(zoo, "SELECT ?x { :flea :in ?x }")[0] == [("box",), ("kit",)]
    assert observe(zoo, 'SELECT ?x { ?x :in "box" }')[0] == [("flea",), ("kit",)]


@pytest.mark.parametrize(
    ("query", "unrelated", "related"),
    [
        (ANIMALS, ":ash a :Oak", ":max a :Cat"),
        (ANIMALS, ":Fir rdfs:subClassOf :Plant", ":Oak rdfs:subClassOf :Cat"),
        (ANIMALS, ":kit :eats :elm", ":eats rdfs:domain :Animal"),
        (ANIMALS, ":in rdfs:range :Place", ":kit owl:sameAs :kitty"),
        ("SELECT * { ?x a :New }", ":max a :Cat", ":Cat rdfs:subClassOf :New"),
        ("SELECT * { ?x :feeds ?y }", ":kit :in :zoo", ":kit :eats :elm"),
        ("SELECT * { :tom :in ?y }", ":kit :eats :elm", ":zoo :in :town"),
        ("SELECT * { :tom :name ?y }", ':kit :name "Kit"', ":eats rdfs:subPropertyOf :name"),
        ("SELECT * { :kit a ?c }", ":max a :Cat", ":Animal rdfs:subClassOf :Being"),
        ("SELECT * { :kit ?p ?o }", ':tom :name "T"', ":tom :eats :kit"),
    ],
)
def test_only_a_related_write_invalidates(zoo, query, unrelated, related):
    rows, _ = observe(zoo, query)
    update(zoo, f"INSERT DATA {{ {unrelated} }}")
    assert observe(zoo, query) == (rows, True)
    update(zoo, f"INSERT DATA {{ {related} }}")
    assert len(observe(zoo, query)[0]) > len(rows)
    update(zoo, f"DELETE DATA {{ {related} }}")
    assert observe(zoo, query)[0] == rows


def test_the_planner_counts_entailed_members(zoo):
    """No triple has :Plant, and yet it is the larger class."""
    update(zoo, "INSERT DATA {" + "".join(f":o{i} a :Oak ." for i in range(2000)) + "}")
    query = PREFIX + "SELECT * { ?x a :Plant, :Animal }"
    scans = [line for (line,) in zoo.execute("SELECT onto.explain(%s)", [query]) if "Scan" in line]
    assert len(scans) == 1
    assert "Animal" in scans[0]
