"""Random class expressions against plain sets, with writes in between."""

import random

import pytest

from support import owl
from support.environment import SEED, scaled
from support.owl import instances, instances_by_text
from support.owl.generate import Generator, HornGenerator
from support.owl.model import Model
from support.owl.render import Triples, delete, insert, manchester, symbols, term

MODES = ["on", "on", "exact", "off"]


class Ontology:
    """Axioms and facts, kept alike in the database and here."""

    def __init__(self, connection, generator):
        self.connection = connection
        self.stated = {}
        connection.execute("DELETE FROM onto.triples")
        connection.execute(
            f"INSERT INTO onto.prefixes VALUES ('ex', '{owl.EX}') ON CONFLICT DO NOTHING"
        )
        insert(connection, generator.declarations())

    def add(self, axiom):
        if axiom not in self.stated:
            self.stated[axiom] = Triples([axiom]).triples
            insert(self.connection, self.stated[axiom])

    def change(self, rng, new):
        if rng.random() < 0.5:
            self.add(new)
        else:
            delete(self.connection, self.stated.pop(rng.choice(list(self.stated))))


def spelling(rng, expression):
    def name(node):
        if not isinstance(node, str) or ":" in node:
            return term(node)
        return rng.choice([term(node), f"ex:{node}"] + [node] * (node[0] != "i"))

    return rng.choice([manchester, symbols])(expression, name)


def check(connection, rng, model, expression, text):
    expected = model.instances(expression)
    probe = f"i{rng.randrange(10)}"
    connection.execute(f"SET onto.cache = {rng.choice(MODES)}")
    assert instances(connection, text) == expected, text
    if rng.random() < 0.2:
        others = "SELECT onto.count_instances(%s), onto.is_instance(%s, %s)"
        found = connection.execute(others, [text, owl.iri(probe), text]).fetchone()
        assert found == (len(expected), probe in expected), text


def concept_hits(connection):
    return connection.execute(
        "SELECT hits FROM onto.cache_stats WHERE kind = 'concept'"
    ).fetchone()[0]


@pytest.mark.parametrize("full", [False, True], ids=["alc", "full"])
def test_expressions_equal_plain_sets(db, connect, full):
    rng = random.Random(f"{SEED} {full}")
    for _ in range(scaled(5)):
        generator = Generator(rng, classes=8, individuals=14, blanks=3)
        ontology = Ontology(connect() if rng.random() < 0.5 else db, generator)

        def axiom(generator=generator):
            return generator.axiom(existential=False) if full else generator.simple_axiom()

        for name in generator.individuals * full:
            ontology.add((owl.TYPE, owl.THING, name))
        kept, ontology.stated = list(ontology.stated), {}
        for statement in [generator.fact() for _ in range(45)] + [axiom() for _ in range(7)]:
            if statement not in kept:
                ontology.add(statement)
        asked = []
        for _ in range(20):
            new = axiom() if rng.random() < 0.4 else generator.fact()
            if new not in kept:
                ontology.change(rng, new)
            model = Model(kept + list(ontology.stated))
            fresh = [generator.expression(beyond_alc=full) for _ in range(9)]
            asked += [(expression, spelling(rng, expression)) for expression in fresh]
            for expression, text in asked[-9:] + rng.sample(asked, 9):
                check(db, rng, model, expression, text)
        if ontology.connection is not db:
            ontology.connection.close()
    assert concept_hits(db) > scaled(500)


@pytest.mark.parametrize("kind", [Generator, HornGenerator])
def test_no_single_triple_leaves_a_stale_answer(db, kind):
    """Expressions are taken apart and put together a triple at a time, in any order."""
    rng = random.Random(SEED)
    for _ in range(scaled(6)):
        generator = kind(rng, classes=10, roles=5, individuals=6)
        statements = [generator.fact() for _ in range(20)]
        statements += [generator.axiom(existential=True) for _ in range(rng.randint(2, 8))]
        triples = sorted(set(Triples(statements).triples))
        rng.shuffle(triples)
        questions = [term(name) for name in generator.classes]
        questions += [manchester((owl.SOME, role, owl.THING)) for role in generator.properties]
        questions += [manchester((owl.SOME, generator.role(), name)) for name in generator.classes]
        questions += [manchester((owl.MIN, 2, role)) for role in generator.properties]
        db.execute("DELETE FROM onto.triples")
        insert(db, triples[25:] + generator.declarations())
        changes = [(insert, triple) for triple in triples[:25]]
        for triple in rng.sample(triples, 10):
            changes += [(delete, triple), (insert, triple)]
        for change, triple in changes:
            change(db, [triple])
            assert instances_by_text(db, "on", questions) == instances_by_text(
                db, "off", questions
            ), triple
    assert concept_hits(db) > scaled(500)


def test_axioms_added_as_text_mean_the_same_and_drop_cleanly(db):
    rng = random.Random(SEED)
    for _ in range(scaled(10)):
        generator = Generator(rng)
        facts = [generator.fact() for _ in range(25)]
        facts += [(owl.TYPE, owl.THING, name) for name in generator.individuals]
        axioms = [generator.axiom(existential=False) for _ in range(8)]
        axioms = [axiom for axiom in axioms if axiom not in facts]
        db.execute("DELETE FROM onto.triples")
        insert(db, Triples(facts).triples + generator.declarations())
        before = set(db.execute("SELECT * FROM onto.triples"))
        for axiom in axioms:
            db.execute("SELECT onto.add_axiom(%s)", [manchester(axiom)])
        model = Model(facts + axioms)
        members = {name: model.instances(name) for name in generator.classes}
        assert {name: instances(db, name) for name in members} == members
        sizes = dict(db.execute("SELECT iri, instances FROM onto.concepts"))
        assert sizes == {owl.iri(name): len(found) for name, found in members.items()}
        for individual in generator.individuals:
            classes = {row[0] for row in db.execute("SELECT onto.classes_of(%s)", [individual])}
            assert classes == {owl.iri(name) for name in members if individual in members[name]}
        for axiom in axioms:
            db.execute("SELECT onto.drop_axiom(%s)", [manchester(axiom)])
        assert set(db.execute("SELECT * FROM onto.triples")) == before
