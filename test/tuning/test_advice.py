"""The advice is the cheapest labelling under its model."""

import math
import random

import pytest
from psycopg.errors import InvalidParameterValue, UndefinedObject
from pytest import approx

from support.environment import SEED, scaled
from support.labelling import (
    PAPER_COSTS,
    Case,
    advise,
    iri,
    load_hierarchy,
    load_turtle,
)

MODELS = ["paper", "engine"]
UNITS = ["lookup", "reduction", "storage", "merge", "hit", "entry", "watch"]


@pytest.fixture
def store(module_db):
    module_db.execute("DELETE FROM onto.triples")
    return module_db


def random_parents(rng, count, most):
    reach = rng.choice([1, 2, 4, count])
    candidates = [range(max(0, n - reach), n) for n in range(count)]
    return [rng.sample(near, min(len(near), rng.randint(1, most))) for near in candidates]


def random_case(rng, model, parents):
    def some(scale):
        return rng.choice([0, rng.randint(1, 3), rng.randint(1, scale)])

    busy = rng.choice([3, 30, 300])
    counts = [{"queries": some(40), "updates": some(busy), "size": some(60)} for _ in parents]
    return Case(model, parents, counts, {unit: 10 ** rng.uniform(-1.5, 1) for unit in UNITS})


def checked_labels(store, case):
    """Checks the figures that come with the labels."""
    rows = advise(store, case.model, case.workload(), case.costs)
    keep = [rows[f"C{n}"].keep for n in case.nodes]
    root = rows["C0"]
    assert root.cost_advised == approx(case.cost(keep))
    assert root.cost_advised == approx(sum(row.cost for row in rows.values()))
    assert root.cost_everywhere == approx(case.cost([True] * len(keep)))
    assert root.cost_nowhere == approx(case.cost([False] * len(keep)))
    assert root.cost_advised <= min(root.cost_everywhere, root.cost_nowhere)
    assert root.optimal == all(len(above) <= 1 for above in case.parents)
    return keep


def random_cases(store, model, most_parents):
    rng = random.Random(f"{SEED} {model} {most_parents}")
    for turn in range(scaled(32)):
        parents = random_parents(rng, 16 - turn % 16, most_parents)
        store.execute("DELETE FROM onto.triples")
        load_hierarchy(store, parents)
        yield from (random_case(rng, model, parents) for _ in range(2))


@pytest.mark.parametrize("model", MODELS)
def test_trees_cost_what_exhaustive_search_finds(store, model):
    mixed = 0
    for case in random_cases(store, model, 1):
        keep = checked_labels(store, case)
        costs = case.every_cost()
        assert len(costs) == 2 ** len(keep)
        assert case.cost(keep) == approx(min(costs), rel=1e-9)
        mixed += len(set(keep)) == 2
    assert mixed > 0


@pytest.mark.parametrize("model", MODELS)
def test_other_graphs_gain_from_no_single_change(store, model):
    for case in random_cases(store, model, 3):
        keep = checked_labels(store, case)
        flipped = [[label != (n == m) for m, label in enumerate(keep)] for n in case.nodes]
        assert case.cost(keep) <= min(map(case.cost, flipped)) * (1 + 1e-9)


def test_a_chain_worked_by_hand(store):
    load_hierarchy(store, [[], [0]])
    workload = {"C0": {"queries": 10}, "ex:C1": {"size": 3, "updates": 0.1}}
    rows = advise(store, "paper", workload, PAPER_COSTS)

    # Ten times a reduction and three lookups; or one reduction, 9 * 3 + 3 lookups and 3.1 stores.
    assert (rows["C0"].cost_nowhere, rows["C0"].cost_everywhere) == approx((50, 63))
    assert not rows["C0"].keep


def test_a_conjunction_pays_for_its_join(store):
    load_turtle(store, [f"ex:{name} a owl:Class ." for name in ("Car", "Fast", "SportsCar")])
    store.execute("SELECT onto.add_axiom('Car and Fast SubClassOf SportsCar')")
    workload = {"SportsCar": {"queries": 100}, "Car": {"size": 8}, "Fast": {"size": 4}}
    rows = advise(store, "paper", workload, PAPER_COSTS)
    join = 8 * 3 + 8 + 4 * 2 + 4
    assert rows["Car"].cost_nowhere == approx(100 * (2 * 2 + join + 8 + 4))
    assert rows["SportsCar"].keep
    assert (rows["Car"].requests, rows["Car"].optimal) == (1, True)


def test_a_cycle_is_derived_as_one(store):
    load_hierarchy(store, [[], [0, 2], [0, 1]])
    workload = {"C1": {"queries": 5, "size": 3}, "C2": {"size": 4}}
    costs = dict.fromkeys(UNITS, 0) | {"lookup": 1, "entry": 2}
    rows = advise(store, "engine", workload, costs)
    assert (rows["C1"].cost_nowhere, rows["C1"].cost_advised) == (5 * 7, 7 + 2)
    assert [name for name, row in rows.items() if row.keep] == ["C1"]


def test_paths_beyond_counting_leave_costs_finite(store):
    ladder = [[], []] + [[n - n % 2 - 2, n - n % 2 - 1] for n in range(2, 2400)]
    load_hierarchy(store, ladder)
    root = advise(store, workload={iri(0): {"queries": 9}})["C0"]
    assert root.cost_advised <= root.cost_everywhere < root.cost_nowhere < math.inf


def test_an_empty_store_needs_no_advice(store):
    assert advise(store) == {}


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"model": "best"}, InvalidParameterValue),
        ({"costs": [1]}, InvalidParameterValue),
        ({"costs": {"speed": 1}}, InvalidParameterValue),
        ({"costs": {"hit": -1}}, InvalidParameterValue),
        ({"costs": {"hit": 10**400}}, InvalidParameterValue),
        ({"workload": 1}, InvalidParameterValue),
        ({"workload": {"C0": 1}}, InvalidParameterValue),
        ({"workload": {"C0": {"queries": "1"}}}, InvalidParameterValue),
        ({"workload": {"C0": {"size": None}}}, InvalidParameterValue),
        ({"workload": {"C9": {}}}, UndefinedObject),
        ({"workload": {iri(9): {}}}, UndefinedObject),
        ({"workload": {"not C0": {}}}, UndefinedObject),
    ],
)
def test_bad_arguments(store, arguments, error):
    load_hierarchy(store, [[]])
    with pytest.raises(error):
        advise(store, **arguments)
