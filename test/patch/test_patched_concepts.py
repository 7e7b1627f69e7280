"""Class expressions and columns that are patched after a write equal those computed afresh."""

import random

import pytest

from support.cache import counter, scalar, solutions, update
from support.environment import SEED, scaled
from support.owl import instances, instances_by_text
from support.owl.generate import Generator, HornGenerator
from support.owl.model import Model
from support.owl.render import Triples, delete, insert, manchester, term


@pytest.fixture(autouse=True)
def always_patch(db):
    db.execute("SET onto.cache_patch = always")


def change_a_fact(db, rng, generator, facts):
    fact = rng.choice(sorted(facts, key=str)) if rng.random() < 0.5 else generator.fact()
    (delete if fact in facts else insert)(db, Triples([fact]).triples)
    facts ^= {fact}


def test_expressions_equal_plain_sets(db):
    rng = random.Random(SEED)
    for _ in range(scaled(6)):
        generator = Generator(rng, classes=8, individuals=14, blanks=3)
        axioms = [generator.simple_axiom() for _ in range(7)]
        facts = {generator.fact() for _ in range(40)}
        db.execute("DELETE FROM onto.triples")
        insert(db, Triples([*axioms, *facts]).triples + generator.declarations())
        expressions = [generator.expression(beyond_alc=False) for _ in range(10)]
        for _ in range(12):
            for _ in range(rng.choice([1, 1, 4])):
                change_a_fact(db, rng, generator, facts)
            model = Model([*axioms, *facts])
            for expression in expressions:
                text = manchester(expression)
                assert instances(db, text) == model.instances(expression), text
    assert counter(db, "patches", "concept") > scaled(100)


@pytest.mark.parametrize("kind", [Generator, HornGenerator])
def test_any_axioms_with_any_single_change(db, kind):
    rng = random.Random(SEED)
    for _ in range(scaled(8)):
        generator = kind(rng, classes=8, roles=4, individuals=8)
        facts = {generator.fact() for _ in range(25)}
        axioms = [generator.axiom(existential=True) for _ in range(rng.randint(1, 6))]
        axiom_triples = Triples(axioms).triples
        questions = ["Thing", *map(term, generator.classes)]
        questions += [manchester(generator.expression(beyond_alc=True)) for _ in range(14)]
        db.execute("DELETE FROM onto.triples")
        insert(db, Triples(facts).triples + axiom_triples + generator.declarations())
        for _ in range(15):
            change_a_fact(db, rng, generator, facts)
            if rng.random() < 0.2:
                rng.choice([insert, delete])(db, [rng.choice(axiom_triples)])
            assert instances_by_text(db, "on", questions) == instances_by_text(db, "off", questions)
    assert counter(db, "patches", "concept") > scaled(100)


def test_a_write_about_one_member_patches_each_level(db):
    db.execute("RESET onto.cache_patch")
    axioms = ":lives rdfs:range :Town . :Pupil rdfs:subClassOf :Person ."
    update(db, f"INSERT DATA {{ {axioms} :stays rdfs:subPropertyOf :lives }}")
    facts = " ".join(f":p{i} a :Pupil ; :lives :t{i % 3} ." for i in range(20000))
    update(db, f"INSERT DATA {{ {facts} }}")
    count = "SELECT onto.count_instances('Person and lives some Town')"
    assert scalar(db, count) == 20000
    update(db, "INSERT DATA { :new a :Pupil ; :stays :t1 }")
    assert scalar(db, count) == 20001
    update(db, "DELETE DATA { :p1 a :Pupil . :p2 :lives :t2 }")
    assert scalar(db, count) == 19999
    assert counter(db, "patches", "concept") == 8
    assert counter(db, "misses", "concept") == 12


def test_a_write_too_large_to_be_logged_in_full_is_not_patched(db):
    count = "SELECT onto.count_instances('<urn:x:p> some Thing')"
    update(db, "INSERT DATA { :a :p :b }")
    assert scalar(db, count) == 1
    update(db, f"INSERT DATA {{ {' '.join(f':a{i} :p :b .' for i in range(1100))} }}")
    assert scalar(db, count) == 1101


def test_names_that_become_one_are_not_patched_over(db):
    update(db, "INSERT DATA { :a a :C . :b :p :c }")
    both = "SELECT onto.count_instances('<urn:x:C> and <urn:x:p> some Thing')"
    assert scalar(db, both) == 0
    update(db, "INSERT DATA { :a owl:sameAs :b }")
    assert scalar(db, both) == 2
    update(db, "DELETE DATA { :a owl:sameAs :b }")
    assert scalar(db, both) == 0


@pytest.mark.parametrize("union", ["off", "on"])
def test_a_column_is_patched_for_either_end(db, union):
    rng = random.Random(SEED)
    db.execute(f"SET onto.union_default_graph = {union}")
    pairs = {(rng.randrange(12), rng.randrange(12), "") for _ in range(60)}
    update(db, f"INSERT DATA {{ {' '.join(f':n{s} :p :n{o} .' for s, o, _ in pairs)} }}")
    db.execute("SELECT onto.count_instances('<urn:x:p> Self')")
    for turn in range(30):
        for _ in range(rng.randint(1, 4)):
            pair = s, o, graph = rng.randrange(12), rng.randrange(12), rng.choice(["", "g"])
            triple = f"GRAPH :g {{ :n{s} :p :n{o} }}" if graph else f":n{s} :p :n{o}"
            update(db, f"{'DELETE' if pair in pairs else 'INSERT'} DATA {{ {triple} }}")
            pairs ^= {pair}
        seen = {(f"n{s}", f"n{o}") for s, o, graph in pairs if union == "on" or not graph}
        assert solutions(db, f"SELECT ?a ?b {{ ?a :p ?b FILTER({turn} >= 0) }}") == sorted(seen)
        into = solutions(db, f"SELECT ?a {{ ?a :p :n{o} FILTER({turn} >= 0) }}")
        assert into == sorted((a,) for a, b in seen if b == f"n{o}")
    assert counter(db, "patches", "column") > 10
