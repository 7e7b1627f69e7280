"""Hierarchies, members and consistency of real and random ontologies, against Konclude."""

import contextlib
import gzip
import random
import re
import shutil
import subprocess
from collections import defaultdict
from xml.etree import ElementTree

import pytest

from support import owl
from support.environment import SEED, scaled
from support.owl import konclude
from support.owl.answers import hierarchy, members, memberships
from support.owl.generate import HornGenerator
from support.owl.render import Triples, delete, insert, manchester

pytestmark = pytest.mark.skipif(not shutil.which("Konclude"), reason="Konclude is not installed")


@pytest.fixture
def load(db):
    """Loads a file, and gives what to ask Konclude about."""

    def load_file(path):
        if not path.exists():
            pytest.skip(f"{path} is missing")
        content = path.read_bytes()
        content = gzip.decompress(content) if path.suffix == ".gz" else content
        db.execute("SELECT onto.load(%s, on_error => 'keep')", [content])
        return path if path.suffix == ".xml" else konclude.read_axioms(konclude.read_graph(content))

    return load_file


def test_galen(db, load):
    pairs, unsatisfiable = konclude.classify(load(konclude.GALEN))
    assert len(pairs) == 28007
    assert hierarchy(db) == (pairs, unsatisfiable)


@pytest.mark.parametrize("name", ["pato", "ro"])
def test_obo_hierarchies(db, load, shared_data, name):
    expected = konclude.classify(load(shared_data / "formats" / f"{name}.owl.gz"))
    assert expected[0]
    assert hierarchy(db) == expected


@pytest.mark.parametrize("profile", ["el", "rl"])
def test_owl2bench(db, load, shared_data, profile):
    expected = konclude.realize(load(shared_data / "owl" / f"owl2bench-{profile}-data.owl.gz"))
    assert len(memberships(expected)) > 10000
    assert memberships(members(db)) == memberships(expected)
    assert db.execute("TABLE onto.inconsistencies").fetchall() == []


def with_many_siblings(path):
    """Konclude finds only two of those who have four siblings that the file says are different."""
    tree = ElementTree.parse(path)

    def statements(tag):
        for node in tree.iter(f"{{{owl.OWL}}}{tag}"):
            yield [
                re.split("[#:]", part.get("IRI") or part.get("abbreviatedIRI"))[-1] for part in node
            ]

    (different,) = statements("DifferentIndividuals")
    siblings = defaultdict(set)
    for role, a, b in statements("ObjectPropertyAssertion"):
        if role in ("brotherOf", "sisterOf", "hasBrother", "hasSister", "directSiblingOf"):
            siblings[a].add(b)
            siblings[b].add(a)
    base = "http://www.co-ode.org/roberts/family-tree.owl#"
    many = [name for name, others in siblings.items() if len(others & set(different)) >= 4]
    return {(base + "PersonWithManySibling", base + name) for name in many}


# What docs/classification.md gives as missed: subsumptions, and memberships.
MISSED = {"pizza": (70, 0), "wine": (51, 43), "roberts": (0, 0)}


@pytest.mark.parametrize("name", MISSED)
def test_nothing_is_wrong_beyond_the_profiles(db, load, shared_data, name):
    path = load(konclude.ROBERTS if name == "roberts" else shared_data / "owl" / f"{name}.owl")
    pairs, unsatisfiable = konclude.classify(path)
    all_members = memberships(konclude.realize(path))
    if name == "roberts":
        all_members |= with_many_siblings(path)
    our_pairs, our_unsatisfiable = hierarchy(db)
    our_members = memberships(members(db))
    assert our_pairs - pairs == set()
    assert our_members - all_members == set()
    assert our_unsatisfiable == unsatisfiable
    assert len(unsatisfiable) == (2 if name == "pizza" else 0)
    assert db.execute("TABLE onto.inconsistencies").fetchall() == []
    assert (len(pairs - our_pairs), len(all_members - our_members)) == MISSED[name]


def check_against_konclude(connection, generator, axioms):
    """It overlooks a few entailments, so it is asked to refute the denial of what only we have."""
    axioms = axioms + [(owl.SUBCLASS, name, owl.THING) for name in generator.classes]
    expected = konclude.realize(axioms, timeout=3)
    assert bool(connection.execute("TABLE onto.inconsistencies").fetchall()) == (expected is None)
    if expected is None:
        return
    pairs, unsatisfiable = konclude.classify(axioms, timeout=3)
    our_pairs, our_unsatisfiable = hierarchy(connection)
    our_members = memberships(members(connection))
    assert memberships(expected) - our_members == set()
    assert unsatisfiable <= our_unsatisfiable
    assert {pair for pair in pairs - our_pairs if pair[0] not in our_unsatisfiable} == set()
    denials = [((owl.NOT, name), each) for name, each in our_members - memberships(expected)]
    denials += [((owl.AND, a, (owl.NOT, b)), "any") for a, b in our_pairs - pairs]
    denials += [(name, "any") for name in our_unsatisfiable - unsatisfiable]
    for denial in denials:
        assert konclude.realize([*axioms, (owl.TYPE, *denial)], timeout=3) is None, denial


def answers(connection, questions):
    def ask(function, text):
        return owl.names(connection, f"SELECT onto.{function}(%s)", text)

    functions = ["instances", "subclasses", "superclasses"]
    return (
        hierarchy(connection),
        members(connection),
        set(connection.execute("TABLE onto.inconsistencies")),
        [[ask(function, text) for function in functions] for text in questions],
    )


def check_definition(connection, text):
    """An expression has the answers of a class that is defined by it."""
    with connection.transaction(force_rollback=True):
        asked = answers(connection, [text])[3]
        connection.execute("SELECT onto.add_axiom(%s)", [f"<{owl.EX}Defined> EquivalentTo {text}"])
        assert answers(connection, ["Defined"])[3] == asked, text


def test_random_ontologies_with_edits(db):
    rng = random.Random(SEED)
    compared = 0
    for _ in range(scaled(8)):
        generator = HornGenerator(rng, classes=rng.choice([6, 10]), individuals=5)
        pool = [generator.fact() for _ in range(9)] + [generator.axiom() for _ in range(22)]
        kept = [(owl.TYPE, owl.THING, name) for name in generator.individuals]
        triples = {each: Triples([each]).triples for each in pool if each not in kept}
        stated = rng.sample(list(triples), len(triples) * 3 // 4)
        tags = [owl.AND, owl.SOME, owl.SOME, owl.VALUE]
        questions = [manchester(generator.build(tags, 2)) for _ in range(2)]
        db.execute("DELETE FROM onto.triples")
        insert(db, generator.declarations() + Triples(kept).triples)
        insert(db, [triple for each in stated for triple in triples[each]])
        for _ in range(3):
            found = answers(db, questions)
            db.execute("SET onto.cache = off")
            assert found == answers(db, questions)
            db.execute("RESET onto.cache")
            if not found[2]:
                check_definition(db, rng.choice(questions))
            # It hangs or crashes on a few small ontologies.
            with contextlib.suppress(subprocess.SubprocessError):
                check_against_konclude(db, generator, kept + stated)
                compared += 1
            for changed in rng.sample(list(triples), 2):
                (delete if changed in stated else insert)(db, triples[changed])
                stated = [each for each in triples if (each in stated) != (each == changed)]
    assert compared >= scaled(8)
