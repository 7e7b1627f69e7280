"""What the advice observes, and how the cache follows its labels."""

import random

import pytest
from psycopg.errors import InsufficientPrivilege

from support.cache import scalar
from support.environment import SEED, scaled
from support.labelling import (
    EX,
    advise,
    balanced_tree,
    iri,
    label_all,
    load_hierarchy,
    load_turtle,
)

LABELS = "SELECT concept, keep FROM onto.cache_labels ORDER BY 1"


def populate(connection):
    """C0 is over C1 and C2, and those are over C3 to C6. Each class has 20 members of its own."""
    load_hierarchy(connection, balanced_tree(2, 3))
    load_turtle(connection, [f"ex:i{n} a ex:C{n % 7} ." for n in range(140)])
    connection.execute("SELECT onto.cache_reset()")
    return connection


@pytest.fixture
def tree(db):
    return populate(db)


def count(connection, number):
    return scalar(connection, "SELECT onto.count_instances(%s)", f"<{iri(number)}>")


def add_member(connection, name, number):
    connection.execute(
        "INSERT INTO onto.triples VALUES (onto.iri(%s), 'rdf:type', onto.iri(%s))",
        [f"{EX}{name}", iri(number)],
    )


def label(connection, labels):
    for number, keep in labels.items():
        connection.execute("INSERT INTO onto.cache_labels VALUES (%s, %s)", [iri(number), keep])


def cached(connection):
    keys = connection.execute("SELECT key FROM onto.cache_query_result WHERE valid")
    return {int(key[len(EX) + 2 : -1]) for (key,) in keys if key.startswith(f"<{EX}C")}


def cached_by_asking(connection, number=0):
    connection.execute("SELECT onto.cache_reset()")
    count(connection, number)
    return cached(connection)


def observed(connection):
    rows = advise(connection).items()
    return {name: (r.queries, r.updates, r.size) for name, r in rows if r.queries or r.updates}


@pytest.mark.parametrize("keep", [None, True, False])
def test_counts_are_the_same_under_any_labels(tree, connect, keep):
    if keep is not None:
        label_all(tree, keep)
    tree.execute("SELECT onto.cache_reset()")
    other = connect()
    for connection in tree, other, tree:
        count(connection, 0)
    other.execute("SELECT onto.count_instances('C1 and C3')")
    add_member(other, "a", 4)
    load_turtle(other, ["ex:b a ex:C4, ex:C5 . ex:c a ex:C4 ."])
    other.execute("DELETE FROM onto.triples WHERE subject = 'ex:b' AND object = 'ex:C5'")
    with other.transaction(force_rollback=True):
        add_member(other, "d", 6)
    expected = {
        "C0": (3, 0, 20),
        "C1": (1, 0, 20),
        "C3": (1, 0, 20),
        "C4": (0, 2, 23),
        "C5": (0, 2, 20),
    }
    assert observed(tree) == observed(other) == expected
    tree.execute("SELECT onto.cache_reset()")
    assert observed(tree) == {}


def test_a_full_tally_still_counts_the_busy(tree):
    tree.execute(
        "SELECT onto.count_instances(format('<urn:x:%s>', n)) FROM generate_series(1, 40000) n"
    )
    tree.execute("SELECT onto.count_instances(c) FROM unnest(array_fill('C1'::text, '{99}')) c")
    assert 95 <= advise(tree)["C1"].queries <= 99


def test_writes_to_a_property_count_against_its_domain(db):
    load_turtle(db, ["ex:p rdfs:domain ex:C0 . ex:a ex:p 1 ."])
    count(db, 0)
    case = {"workload": {"C0": {"queries": 2}}, "costs": {"entry": 1e6, "reduction": 1.5e6}}
    assert advise(db, **case)["C0"].keep
    for number in range(2, 12):
        load_turtle(db, [f"ex:a ex:p {number} ."])
    assert not advise(db, **case)["C0"].keep


@pytest.mark.parametrize("cache", ["on", "exact", "off"])
def test_advising_measures_and_writes_nothing(tree, cache):
    tree.execute(f"SET onto.cache = {cache}")
    with tree.transaction():
        tree.execute("SET TRANSACTION READ ONLY")
        *positive, watch = tree.execute("SELECT * FROM onto.unit_costs()").fetchone()
        assert min(positive) > 0 and watch >= 0
        assert scalar(tree, "SELECT count(keep) FROM onto.advise()") == 7
        assert scalar(tree, "SELECT pg_current_xact_id_if_assigned()") is None


def test_applying_and_clearing(tree, connect):
    other = connect()
    for turn in range(20):
        add_member(tree, f"new{turn}", 6)
        count(other, 0)
    assert cached(tree) == {0}

    # C0 is stale whenever it is asked for, while its branch C1 never changes.
    costs = '{"lookup": 1, "reduction": 1, "storage": 1, "merge": 0, "hit": 1, "entry": 200}'
    assert scalar(tree, "SELECT onto.apply_advice(costs => %s)", costs) == 7
    advised = tree.execute("SELECT concept, keep FROM onto.advise(costs => %s)", [costs])
    assert tree.execute(LABELS).fetchall() == sorted(advised)
    assert cached(tree) == set()
    assert count(other, 0) == 160
    assert cached(tree) - {5} == {1}

    assert scalar(tree, "SELECT onto.clear_advice()") == 7
    assert cached_by_asking(other) == {0}


def test_without_queries_the_labels_stay(tree):
    label(tree, {1: True})
    assert scalar(tree, "SELECT onto.apply_advice()") == 0
    assert tree.execute(LABELS).fetchall() == [(iri(1), True)]


def test_labels_take_effect_as_they_commit(tree, connect):
    other = connect()
    with tree.transaction(force_rollback=True):
        label(tree, {0: False, 2: True})
        assert cached_by_asking(tree) == {2}
        assert cached_by_asking(other) == {0}
    assert cached_by_asking(tree) == {0}
    label(tree, {3: True})
    assert cached_by_asking(other) == {0, 3}
    tree.execute("TRUNCATE onto.cache_labels")
    assert cached_by_asking(other) == {0}


def test_a_long_chain_of_kept_classes(db):
    load_hierarchy(db, balanced_tree(1, 5000))
    add_member(db, "a", 4999)
    label_all(db, True)
    assert count(db, 0) == 1
    add_member(db, "b", 4999)
    assert count(db, 0) == 2


def test_answers_stay_right_under_random_labels(db):
    rng = random.Random(SEED)
    classes = range(14)
    load_hierarchy(db, [rng.sample(range(n), min(n, rng.randint(0, 2))) for n in classes])
    load_turtle(db, ["ex:p rdfs:domain ex:C9 . ex:i0 ex:p ex:i1 . ex:i2 ex:p ex:i3 ."])
    for axiom in "C5 and C6 SubClassOf C4", "C12 EquivalentTo C3 and C7", "p some C8 SubClassOf C2":
        db.execute("SELECT onto.add_axiom(%s)", [axiom])
    answers = "SELECT c, i FROM unnest(%s::text[]) c, onto.instances(c) i ORDER BY 1, 2"
    for turn in range(scaled(120)):
        if turn % 15 == 0:
            db.execute("SELECT onto.clear_advice()")
            label(db, {n: rng.random() < 0.6 for n in rng.sample(classes, 12)})
        member = f"i{rng.randrange(6)}"
        if rng.random() < 0.2:
            db.execute(
                "DELETE FROM onto.triples WHERE subject = onto.iri(%s) AND predicate = 'rdf:type'",
                [EX + member],
            )
        else:
            add_member(db, member, rng.choice(classes))
        asked = [[f"C{n}" for n in rng.sample(classes, 3)] + ["C1 or not C2"]]
        found = db.execute(answers, asked).fetchall()
        with db.transaction():
            db.execute("SET LOCAL onto.cache = off")
            assert found == db.execute(answers, asked).fetchall()


def test_labels_survive_a_restart_and_a_dump(new_cluster):
    cluster = new_cluster()
    with cluster.connect() as connection:
        connection.execute("CREATE EXTENSION ontocache")
        label(populate(connection), {0: False, 1: True})
        connection.execute("CREATE DATABASE restored")
    cluster.restart()
    cluster.run("pg_dump", "-U", "postgres", "-Fc", "-f", "dump", "postgres")
    cluster.run("pg_restore", "-U", "postgres", "-d", "restored", "dump")
    for name in "postgres", "restored":
        with cluster.connect(name) as connection:
            assert count(connection, 0) == 140
            assert cached(connection) == {1}


def test_changing_labels_takes_a_right_of_its_own(tree):
    count(tree, 0)
    tree.execute("SET ROLE onto_writer")
    assert len(advise(tree)) == 7
    for function in "apply_advice", "clear_advice":
        with pytest.raises(InsufficientPrivilege):
            tree.execute(f"SELECT onto.{function}()")
    tree.execute("SET ROLE pg_monitor")
    for function in "advise", "unit_costs":
        with pytest.raises(InsufficientPrivilege):
            tree.execute(f"SELECT onto.{function}()")
    tree.execute("RESET ROLE; GRANT INSERT, DELETE ON onto.cache_labels TO onto_reader")
    tree.execute("SET ROLE onto_reader")
    assert scalar(tree, "SELECT onto.apply_advice()") == 7
    assert scalar(tree, "SELECT onto.clear_advice()") == 7
