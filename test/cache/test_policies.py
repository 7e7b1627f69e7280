"""The byte limit, and each policy against a plain model of its definition."""

import random
from collections import Counter

import pytest

from support.cache import counter, scalar, solutions, start, stop, update
from support.environment import SEED

VALUE = "x" * 2000


class Model:
    """A cache of equal entries. A subclass picks the victim."""

    def __init__(self, capacity):
        self.capacity = capacity
        self.stored_at, self.used_at, self.uses = {}, {}, Counter()

    def access(self, key, now):
        hit = key in self.stored_at
        if not hit and len(self.stored_at) == self.capacity:
            victim = min(self.stored_at, key=self.rank)
            del self.stored_at[victim], self.uses[victim]
        self.stored_at.setdefault(key, now)
        self.used_at[key] = now
        self.uses[key] += 1
        return hit


def model_ranked_by(rank):
    return type("RankedModel", (Model,), {"rank": rank})


class Lirs:
    """With an explicit stack and queue, and room for one resident HIR block."""

    def __init__(self, capacity):
        self.lir_capacity = capacity - 1
        self.stack, self.queue, self.lir = [], [], set()

    def access(self, key, _now):
        hit = key in self.lir or key in self.queue
        was_on_stack = key in self.stack
        self.stack = [*(other for other in self.stack if other != key), key]
        if key in self.lir or len(self.lir) < self.lir_capacity:
            self.lir.add(key)
        elif was_on_stack:
            self.lir.add(key)
            self.queue = [self.stack.pop(0)]
            self.lir.remove(self.queue[0])
        else:
            self.queue = [key]
        while self.stack[0] not in self.lir:
            self.stack.pop(0)
        return hit


MODELS = {
    "lru": model_ranked_by(lambda self, key: self.used_at[key]),
    "mru": model_ranked_by(lambda self, key: -self.used_at[key]),
    "fifo": model_ranked_by(lambda self, key: self.stored_at[key]),
    "lifo": model_ranked_by(lambda self, key: -self.stored_at[key]),
    "lfu": model_ranked_by(lambda self, key: (self.uses[key], self.used_at[key])),
    "lirs": Lirs,
}


def access(connection, key, value=VALUE):
    if start(connection, key) is not None:
        return True
    assert stop(connection, key, value)
    return False


def cached_keys(connection):
    return {key for (key,) in connection.execute("SELECT key FROM onto.cache_query_result")}


@pytest.fixture
def set_up(db, configure, empty_cache):
    """set_up(policy, capacity) gives an empty cache with room for that many equal objects."""

    def apply(policy, capacity):
        access(db, "A")
        size = scalar(db, "SELECT bytes FROM onto.cache_query_result")
        configure("onto.cache_policy", policy)
        empty_cache(capacity * size + 64)

    return apply


@pytest.mark.parametrize("policy", MODELS)
def test_policy_follows_its_model(db, connect, set_up, policy):
    set_up(policy, 6)
    connections = [db, connect()]
    generator = random.Random(SEED)
    trace = generator.choices("ABCDEFGHIJKL", weights=range(12, 0, -1), k=400)
    model = MODELS[policy](6)
    expected = [model.access(key, now) for now, key in enumerate(trace)]
    assert [access(generator.choice(connections), key) for key in trace] == expected
    assert counter(db, "evictions", "object") == expected.count(False) - 6


# The worked example of the thesis on subquery caching (see docs/architecture.md): a
# cache of four, with one HIR block. A last, new key shows which block that is.
@pytest.mark.parametrize(
    ("trace", "residents"),
    [("ABCD", "ABCD"), ("ABCDE", "ABCE"), ("ABCDEDF", "BCDF"), ("ABCDADE", "ACDE")],
)
def test_lirs_worked_example(db, set_up, trace, residents):
    set_up("lirs", 4)
    for key in trace:
        access(db, key)
    assert cached_keys(db) == set(residents)


def test_random_evicts_old_and_new_alike(db, set_up):
    set_up("random", 4)
    residents = [f"{i:03}" for i in range(4)]
    for key in residents:
        access(db, key)
    victims_by_age = Counter()
    for i in range(4, 404):
        access(db, f"{i:03}")
        (victim,) = set(residents) - cached_keys(db)
        victims_by_age[residents.index(victim)] += 1
        residents = [*(key for key in residents if key != victim), f"{i:03}"]

    # Each count is binomial, with mean 100 and deviation 8.7.
    assert all(50 < victims_by_age[age] < 150 for age in range(4))


def test_cost_keeps_what_saves_the_most_time_for_its_bytes(db, set_up):
    set_up("cost", 8)

    def make(key, seconds, value):
        assert start(db, key) is None
        db.execute("SELECT pg_sleep(%s)", [seconds])
        assert stop(db, key, value)

    make("dear", 0.5, VALUE)
    make("cheap", 0, VALUE)
    for i in range(12):
        make(f"new{i}", 0.02, VALUE)
    assert "dear" in cached_keys(db)
    assert "cheap" not in cached_keys(db)


def test_a_reload_switches_the_policy_of_a_full_cache(db, set_up, configure):
    set_up("lru", 4)
    for key in "ABCDA":
        access(db, key)
    configure("onto.cache_policy", "mru")
    access(db, "E")
    assert cached_keys(db) == set("BCDE")


@pytest.mark.parametrize("policy", [*MODELS, "random", "cost"])
def test_the_limit_covers_everything(db, configure, policy):
    configure("onto.cache_policy", policy)
    configure("onto.cache_size", "64kB")
    update(db, "INSERT DATA {" + " ".join(f":s{i} :p {i} ." for i in range(200)) + "}")
    for i in range(200):
        assert solutions(db, f"SELECT * {{ :s{i} :p ?o OPTIONAL {{ :u{i} :p ?x }} }}") == [
            (str(i),)
        ]
    used, index, notes = db.execute(
        "SELECT used_bytes, index_bytes, note_bytes FROM onto.cache_memory"
    ).fetchone()
    assert min(index, notes) > 0
    assert index + notes + scalar(db, "SELECT sum(bytes) FROM onto.cache_stats") <= used <= 65536
    configure("onto.cache_size", 0)
    assert db.execute("SELECT used_bytes, pinned_bytes FROM onto.cache_memory").fetchone() == (0, 0)


def test_a_huge_result_does_not_flush_the_rest(db, set_up):
    set_up("lru", 16)
    update(db, "INSERT DATA {" + " ".join(f":s :p '{i}{VALUE}' ." for i in range(12)) + "}")
    for key in "ABCDEFGHIJKLMN":
        access(db, key)
    assert len(solutions(db, "SELECT * { :s :p ?o }")) == 12
    assert cached_keys(db) == set("ABCDEFGHIJKLMN")
