"""Equality, rules and contradictions, each with its reason from onto.why."""

import random

import psycopg
import pytest

from support import owl
from support.cache import scalar
from support.environment import SEED, scaled
from support.owl import instances, names, state
from support.owl.answers import hierarchy, members, memberships
from support.owl.generate import HornGenerator
from support.owl.render import Triples, insert

DECLARATIONS = """
:A a owl:Class . :B a owl:Class . :C a owl:Class .
:r a owl:ObjectProperty . :s a owl:ObjectProperty . :n a owl:DatatypeProperty .
:a a owl:NamedIndividual . :b a owl:NamedIndividual . :c a owl:NamedIndividual .
"""
NOISE = [":D SubClassOf A", ":z Type D", "z :t a", "t Domain D"]

# An expression, its instances, and axioms from which they follow: all needed for the first.
ENTAILMENTS = [
    ("A", "c b", ["Functional: r", "a r b", "a r c", "b Type A"]),
    ("A", "c b", ["InverseFunctional: r", "b r a", "c r a", "b Type A"]),
    ("A", "b", ["Functional: r", "a r b", "a Type r some A"]),
    ("A", "b", ["a Type r max 1 B", "a r b", "b Type B", "a Type r some (A and B)"]),
    ("A", "b", ["Functional: r", "s SubPropertyOf r", "a r b", "a Type s some B", "s Range A"]),
    ("A", "b a", ["B HasKey n", "a Type B", "b Type B", "a n 1", "b n 1.0", "a Type A"]),
    ("A", "b a", ["Thing HasKey r, n", "a r c", "b r c", "a n 1", "b n 1", "a Type A"]),
    ("A", "a b", ["B SubClassOf {a}", "b Type B", "b Type A"]),
    ("A", "b", ["B SubClassOf {b}", "a Type r some (A and B)"]),
    ("B", "a", ["Reflexive: r", "a Type A", "r some A SubClassOf B"]),
    ("B", "a", ["A SubClassOf r Self", "a Type A", "r Self SubClassOf B"]),
    ("B", "a", ["r min 2 SubClassOf B", "a r b", "a r c", "DifferentIndividuals: b, c"]),
    ("B", "a", ["n min 2 SubClassOf B", "a n 1", 'a n "1"']),
    ("B", "a", ["Rule: A(?x), r(?y, ?x), s(?y, ?x) -> B(?y)", "b Type A", "a r b", "a s b"]),
    ("s value c", "a", ["Rule: r(?x, ?y), r(?y, ?z) -> s(?x, ?z)", "a r b", "b r c"]),
    ("B", "a", ["Rule: n(?x, 1) -> (r some A)(?x)", "a n 1.0", "r Domain B"]),
    ("C", "a", ["C DisjointUnionOf A, B", "a Type B"]),
]

# Axioms that contradict each other, the last being the one that is reported for "a".
CONTRADICTIONS = [
    ["a Type A", "a Type B", "A DisjointWith B"],
    ["a Type A", "a Type C", "DisjointClasses: A, B, C"],
    ["a Type A", "a Type B", "C DisjointUnionOf A, B"],
    ["a Type A", "a Type B", "A SubClassOf not B"],
    ["a Type r some B", "B SubClassOf Nothing"],
    ["a Type Nothing"],
    ["a r a", "Irreflexive: r"],
    ["a r a", "Asymmetric: r"],
    ["a r b", "a s b", "r DisjointWith s"],
    ["a r b", "a s b", "DisjointProperties: r, s"],
    ["a s b", "s SubPropertyOf r", "a not r b"],
    ["a n 1.0", "a not n 1"],
    ["a n 1", "a n 2", "Functional: n"],
    ["a r b", "a r c", "b DifferentFrom c", "Functional: r"],
    ["a Type r min 2", "Functional: r"],
    ["a r b", "b Type B", "a Type r max 0 B"],
    ["a n 200", "n Range xsd:byte"],
    ["a SameAs b", "a DifferentFrom b"],
    ["a r b", "Rule: r(?x, ?y) -> Nothing(?x)"],
]

# And some that look alike, but do not.
CONSISTENT = [
    ["Functional: n", "a n 1", "a n 1.0", 'a n "01"^^xsd:byte', 'a n "2/2"^^owl:rational'],
    ["Functional: n", 'a n "x"', 'a n "x"^^xsd:token', 'a n "x@"^^rdf:PlainLiteral'],
    ["Functional: n", 'a n "x"^^:unknown', 'a n "y"^^:unknown'],
    ["n Range :unknown", "a n 1"],
    ["Functional: r", "a r b", "a r c"],
    ["A SubClassOf Nothing", "a Type r only A"],
    ["Asymmetric: r", "a r b", "b r c"],
]


@pytest.fixture
def store(module_db):
    module_db.execute("DELETE FROM onto.triples")
    state(module_db, turtle=DECLARATIONS)
    return module_db


def why(connection, claim):
    return names(connection, "SELECT onto.why(%s)", claim)


def drop(connection, axiom):
    assert scalar(connection, "SELECT onto.drop_axiom(%s)", axiom) > 0, axiom


def check_reasons(connection, claim, axioms, holds):
    """They are those axioms, however spelled; each is needed, and cached answers see it go."""
    reasons = why(connection, claim)
    assert len(reasons) == len(axioms)
    for reason in reasons:
        assert holds()
        assert scalar(connection, "SELECT onto.add_axiom(%s)", reason) == 0
        drop(connection, reason)
        assert not holds(), reason
        state(connection, reason)
    for axiom in axioms:
        drop(connection, axiom)


@pytest.mark.parametrize(("expression", "expected", "axioms"), ENTAILMENTS)
def test_entailment(store, expression, expected, axioms):
    state(store, *axioms, *NOISE)
    first = expected.split()[0]
    assert instances(store, expression) - {"z"} == set(expected.split())
    assert names(store, "TABLE onto.inconsistencies") == set()
    claim = f"{first} Type {expression}"
    check_reasons(store, claim, axioms, lambda: first in instances(store, expression))


@pytest.mark.parametrize("axioms", CONTRADICTIONS)
def test_contradiction(store, axioms):
    def found():
        return store.execute("TABLE onto.inconsistencies").fetchall()

    state(store, *axioms, *NOISE)
    ((individual, axiom),) = found()
    assert (individual, axiom) == (owl.iri("a"), axioms[-1])
    assert instances(store, "D") == {"z"}
    assert instances(store, "Nothing") == set()
    assert why(store, "Thing SubClassOf Nothing") == why(store, "a Type Nothing")
    assert why(store, "a Type D") == set()
    check_reasons(store, "a Type Nothing", axioms, found)


@pytest.mark.parametrize("axioms", CONSISTENT)
def test_consistent(store, axioms):
    state(store, *axioms)
    assert names(store, "TABLE onto.inconsistencies") == set()


def test_individuals_known_to_differ_are_not_merged(store):
    state(store, "Functional: r", "a r b", "a r c", "b DifferentFrom c", "b Type A")
    assert instances(store, "A") == {"b"}


def test_min_needs_a_known_difference(store):
    state(
        store, "r min 2 SubClassOf B", "a r b", "a r c", "n min 2 SubClassOf B", "b n 1", "b n 1.0"
    )
    assert instances(store, "B") == set()


def test_deductions_feed_each_other_and_sparql(store):
    rule = "Rule: r(?x, ?y), s(?y, ?z) -> s(?x, ?z)"
    state(store, rule, "a r b", "b r c", "c s :d", "a s :e", "Functional: s")
    with store.transaction():
        store.execute("SET LOCAL onto.inference = on")
        assert scalar(store, "SELECT onto.ask('ASK { :d owl:sameAs :e . :b ?p :e }')")


def test_an_empty_world_can_be_inconsistent(db):
    state(db, "Thing SubClassOf Nothing")
    assert db.execute("TABLE onto.inconsistencies").fetchall() == [
        (None, "Thing SubClassOf Nothing")
    ]


def test_why_not(store):
    notices = []
    store.add_notice_handler(notices.append)
    assert why(store, "A SubClassOf A or B") == set() and not notices
    assert why(store, "A SubClassOf B") == set() and len(notices) == 1
    with pytest.raises(psycopg.errors.FeatureNotSupported):
        why(store, "A HasKey n")


def test_random_reasons_suffice_and_are_minimal(db):
    rng = random.Random(SEED)
    explained = 0
    for _ in range(scaled(8)):
        generator = HornGenerator(rng, classes=8, individuals=5)
        statements = [generator.fact() for _ in range(10)] + [generator.axiom() for _ in range(16)]
        kinds = {"NamedIndividual": generator.individuals, "ObjectProperty": generator.simple}
        typed = [(owl.TYPE, owl.OWL + kind, name) for kind in kinds for name in kinds[kind]]
        declarations = generator.declarations() + Triples(typed).triples
        db.execute("DELETE FROM onto.triples")
        insert(db, declarations + Triples(statements).triples)
        claims = [f"<{a}> SubClassOf <{b}>" for a, b in sorted(hierarchy(db)[0])]
        claims += [f"<{each}> Type <{name}>" for name, each in sorted(memberships(members(db)))]
        for claim in rng.sample(claims, min(len(claims), 4)):
            reasons = why(db, claim)
            with db.transaction(force_rollback=True):
                db.execute("DELETE FROM onto.triples")
                insert(db, declarations)
                state(db, *reasons)
                assert reasons and why(db, claim) == reasons, claim
            explained += 1
    assert explained >= scaled(8)
