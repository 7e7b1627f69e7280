"""What onto.entity() returns, and when its entries are invalidated."""

import random

import pytest

from support import owl
from support.cache import counter, scalar, update
from support.entities import X, cached, entity, load, set_model, visit
from support.environment import SEED, scaled
from support.owl.generate import Generator
from support.owl.render import Triples

TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
SUBCLASS = "http://www.w3.org/2000/01/rdf-schema#subClassOf"
SCHOOL = """
    :Teacher rdfs:subClassOf :Person . :Person rdfs:subClassOf :Agent .
    :teaches rdfs:domain :Teacher ; rdfs:range :Pupil .
    :ann a :Person ; :age 41 ; :name "Ann"@en, "An\\u0000na" ; :teaches :cy, :bo .
    :dee a :Person ; :teaches :eve .
"""


def test_an_individual_a_class_and_nothing(db):
    load(db, SCHOOL)
    for mode in ("on", "on", "exact", "off"):
        db.execute(f"SET onto.cache = {mode}")
        assert entity(db, "ann") == {
            "iri": X + "ann",
            "kind": "individual",
            "classes": [X + "Agent", X + "Person", X + "Teacher"],
            "properties": {
                TYPE: [X + "Person"],
                X + "age": [41],
                X + "name": ["An\\u0000na", "Ann"],
                X + "teaches": [X + "bo", X + "cy"],
            },
        }
        assert entity(db, "Teacher") == {
            "iri": X + "Teacher",
            "kind": "class",
            "classes": [X + "Agent", X + "Person"],
            "properties": {SUBCLASS: [X + "Person"]},
        }
        assert entity(db, "bo")["classes"] == [X + "Pupil"]
        assert entity(db, "teaches")["kind"] == "property"
        assert entity(db, "nobody") is None


@pytest.mark.parametrize("name", ["ann", "Teacher"])
def test_every_form_of_name_shares_one_entry(db, name):
    load(db, SCHOOL)
    db.execute("INSERT INTO onto.prefixes VALUES ('x', %s)", [X])
    for written in (X + name, f"<{X}{name}>", f"x:{name}", name):
        assert scalar(db, "SELECT onto.entity(%s)", written)["iri"] == X + name
    assert (counter(db, "misses", "entity"), counter(db, "hits", "entity")) == (1, 3)


@pytest.mark.parametrize(
    "change, invalidated",
    [
        ("INSERT DATA { :ann :age 42 }", {"ann"}),
        ("INSERT DATA { :dee a :Agent }", {"dee"}),
        ("DELETE DATA { :ann :teaches :bo }", {"ann", "bo"}),
        ("INSERT DATA { :zed a :Person ; :teaches :yan }", set()),
        ("INSERT DATA { :zed :teaches :nobody }", {"nobody"}),
        ("INSERT DATA { GRAPH :g { :ann :age 42 } }", set()),
        ("INSERT DATA { :Agent rdfs:subClassOf :Being }", {"ann", "bo", "dee", "Teacher"}),
    ],
)
def test_a_write_invalidates_only_what_it_bears_on(db, change, invalidated):
    load(db, SCHOOL)
    db.execute("SET onto.prefetch = off")
    names = {"ann", "bo", "dee", "Teacher", "nobody"}
    visit(db, names)
    update(db, change)
    assert cached(db) == names - invalidated


def test_snapshots_and_rollbacks(db, connect):
    load(db, SCHOOL)
    set_model(db, hierarchy=1)
    old = connect()
    old.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SET onto.prefetch = on; SELECT 1")
    update(db, "INSERT DATA { :dee :age 1 }")
    entity(old, "ann")
    assert entity(db, "dee")["properties"][X + "age"] == [1]
    assert X + "age" not in entity(old, "dee")["properties"]
    with db.transaction(force_rollback=True):
        update(db, "INSERT DATA { :dee :age 2 . :new a :Person }")
        visit(db, ["ann", "new"])
        assert entity(db, "dee")["properties"][X + "age"] == [1, 2]
    db.execute("SELECT onto.cache_reset()")
    visit(db, ["ann"])
    assert entity(db, "dee")["properties"][X + "age"] == [1]
    assert entity(db, "new") is None


def test_a_hub_has_the_classes_of_its_last_links_too(db):
    links = " ".join(f":s{i} :likes :hub ." for i in range(300))
    load(db, f":likes rdfs:range :Liked . :owns rdfs:range :Owned . {links}")
    assert entity(db, "hub")["classes"] == [X + "Liked"]
    load(db, ":z :owns :hub .")
    assert entity(db, "hub")["classes"] == [X + "Liked", X + "Owned"]
    load(db, ":zz owl:sameAs :hub ; a :Alias .")
    assert entity(db, "hub")["classes"] == [X + "Alias", X + "Liked", X + "Owned"]


def test_entities_agree_with_the_reasoner_after_every_write(db):
    """Prefetched ones too: the model accepts any candidate with a word in common."""
    rng = random.Random(SEED)
    set_model(db, hierarchy=1, label=1)
    described = "SELECT onto.entity(iri) FROM unnest(%s::text[]) iri"
    entailed = "SELECT ARRAY(SELECT onto.classes_of(iri) ORDER BY 1) FROM unnest(%s::text[]) iri"
    for _ in range(scaled(12)):
        generator = Generator(rng, classes=6, roles=4, individuals=10)
        statements = [generator.fact() for _ in range(14)]
        statements += [generator.axiom(existential=True) for _ in range(rng.randint(2, 8))]
        triples = sorted(set(Triples(statements).triples))
        rng.shuffle(triples)
        names = [owl.iri(name) for name in generator.individuals if not name.startswith("_:")]
        db.execute("DELETE FROM onto.triples")
        add = "INSERT INTO onto.triples VALUES (%s, %s, %s)"
        remove = "DELETE FROM onto.triples WHERE (subject, predicate, object) = (%s, %s, %s)"
        db.cursor().executemany(add, triples[6:] + generator.declarations())
        for change, triple in [(add, t) for t in triples[:6]] + [(remove, t) for t in triples[-4:]]:
            db.execute(change, triple)
            answers = db.execute(described, [names]).fetchall()
            with db.transaction():
                db.execute("SET LOCAL onto.cache = off")
                assert db.execute(described, [names]).fetchall() == answers, triple
                classes = [found for (found,) in db.execute(entailed, [names])]
            assert [found["classes"] if found else [] for (found,) in answers] == classes, triple
    assert counter(db, "hits", "entity") > 100
    assert scalar(db, "SELECT used FROM onto.prefetch_stats") > 10
