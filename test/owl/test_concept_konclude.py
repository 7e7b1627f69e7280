"""The members of every named class, against the Konclude reasoner."""

import random
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
import rdflib

from support import owl
from support.environment import SCALE, SEED, scaled
from support.owl.answers import members
from support.owl.generate import Generator
from support.owl.konclude import read_axioms, read_graph, realize, supported
from support.owl.model import Model
from support.owl.render import Triples, insert, manchester

pytestmark = pytest.mark.skipif(not shutil.which("Konclude"), reason="Konclude is not installed")


def within(smaller, larger):
    return all(found <= larger.get(iri, set()) for iri, found in smaller.items())


def state(connection, axioms):
    connection.execute("DELETE FROM onto.triples")
    insert(connection, Triples(axioms).triples)


def pizzas(graph):
    """An individual of each class that can have one, and some pizzas told by their toppings."""
    base = next(str(s) for s in graph.subjects() if s.endswith("#Pizza")).removesuffix("Pizza")
    classes = graph.subjects(rdflib.RDF.type, rdflib.OWL.Class)
    names = sorted(name.removeprefix(base) for name in classes if name.startswith(base))
    names = [
        name for name in names if name not in ("IceCream", "CheeseyVegetableTopping", "Country")
    ]
    facts = [(owl.TYPE, base + name, f"a{name}") for name in names]
    toppings = ["MozzarellaTopping", "HamTopping", "JalapenoPepperTopping", "TomatoTopping"]
    for topping in toppings:
        facts.append((owl.LINK, base + "hasTopping", f"with{topping}", f"a{topping}"))
    facts.append((owl.LINK, base + "isToppingOf", "something", "aPizza"))
    return facts


@pytest.mark.parametrize("name", ["pizza", "primer"])
def test_real_ontologies(db, shared_data, name):
    path = shared_data / "owl" / f"{name}.owl"
    graph = read_graph(path.read_bytes())
    facts = pizzas(graph) if name == "pizza" else []
    axioms = read_axioms(graph) + facts
    lower, upper = realize(supported(axioms)), realize(axioms)
    assert len(lower) > 5

    db.execute("SELECT onto.load(%s)", [path.read_bytes()])
    if facts:
        insert(db, Triples(facts).triples)
    assert within(lower, members(db))
    assert within(members(db), upper)

    state(db, supported(axioms))
    assert members(db) == lower
    assert db.execute("SELECT * FROM onto.ignored_axioms").fetchall() == []


def test_vicodi(db, shared_data):
    """The whole schema, and a share of the individuals: all of them from ONTO_TEST_SCALE=16 on."""
    original = (shared_data / "owl" / "vicodi.owl").read_bytes()
    root = ElementTree.fromstring(original.replace(b'rdf:ID="', b'rdf:about="#'))
    rng = random.Random(SEED)
    root[:] = [node for node in root if owl.OWL in node.tag or rng.random() < SCALE / 16]
    content = ElementTree.tostring(root)
    db.execute("SELECT onto.load(%s)", [content])
    expected = realize(read_axioms(read_graph(content)))
    assert len(expected) > 50
    assert members(db) == expected


def random_ontology(rng):
    generator = Generator(rng, classes=rng.choice([8, 14]), individuals=6)
    facts = [generator.fact() for _ in range(rng.randint(6, 16))]
    return generator, facts + [
        generator.axiom(True, regular=True) for _ in range(rng.randint(8, 20))
    ]


def verdict(axioms):
    """None also for the few small ontologies on which Konclude hangs or crashes."""
    try:
        return realize(axioms, timeout=3)
    except subprocess.SubprocessError:
        return None


def unrefuted(claimed, axioms):
    """Rarely, with chains of inverses, Konclude claims members that a model of the axioms lacks."""
    model = Model(axioms)
    kept = {
        iri: found & set(map(owl.iri, model.instances(iri.removeprefix(owl.EX))))
        for iri, found in claimed.items()
    }
    return {iri: found for iri, found in kept.items() if found}


def test_random_supported_ontologies(db):
    rng = random.Random(SEED)
    compared = 0
    for _ in range(scaled(20)):
        _, axioms = random_ontology(rng)
        state(db, axioms)
        found = members(db)
        if (expected := verdict(axioms)) is not None:
            compared += 1
            assert found == expected or found == unrefuted(expected, axioms), "\n".join(
                map(str, axioms)
            )
    assert compared >= scaled(20) / 2


def test_other_axioms_are_used_soundly(db):
    rng = random.Random(SEED)
    compared = 0
    for _ in range(scaled(6)):
        generator, axioms = random_ontology(rng)
        tags = [owl.AND, owl.OR, owl.NOT, owl.SOME, owl.ONLY]
        others = [(owl.SUBCLASS, generator.build(tags, 2), generator.build(tags, 2)) for _ in "abc"]
        state(db, axioms)
        for axiom in others:
            db.execute("SELECT onto.add_axiom(%s)", [manchester(axiom)])
        if (upper := verdict(axioms + others)) is not None:
            compared += 1
            assert within(members(db), upper), "\n".join(map(str, axioms + others))
    assert compared > 0
