"""What a miss prefetches, what that may evict, and how the model is trained and kept."""

import random

import pytest
from psycopg import errors

from support.cache import counter, scalar, start, stop, update
from support.entities import X, cached, entity, load, set_model, similarity, visit
from support.entities import visit_in_windows as in_windows
from support.environment import SEED

POLICIES = ["lru", "lfu", "fifo", "lifo", "mru", "random", "lirs", "cost"]
FAMILY = ":a a :P ; :knows :b, :c, :r . :b a :P . :c a :P . :r a :Rock . :d a :Q ; :knows :a ."


def stats(connection):
    return connection.execute(
        "SELECT prefetched, used, waiting FROM onto.prefetch_stats"
    ).fetchone()


def load_chain(connection, length):
    load(connection, " ".join(f":e{i} a :C ; :next :e{i + 1} ." for i in range(length)))
    return [f"e{i}" for i in range(length)]


def train(connection, arguments=""):
    return connection.execute(f"SELECT * FROM onto.train_prefetch({arguments})").fetchone()


def test_a_miss_prefetches_what_passes_the_threshold(db):
    load(db, FAMILY)
    set_model(db, hierarchy=1, threshold=0.5)
    entity(db, "a")
    assert cached(db) == {"a", "b", "c", "P"}
    assert stats(db) == (3, 0, 3)
    visit(db, "bba")
    assert stats(db) == (3, 1, 2)
    assert (counter(db, "misses", "entity"), counter(db, "hits", "entity")) == (1, 3)
    db.execute("SELECT onto.cache_reset()")
    assert stats(db) == (0, 0, 0)


@pytest.mark.parametrize(
    "setting, expected",
    [
        ("SET onto.prefetch = off", 1),
        ("SET onto.prefetch_budget = 2", 3),
        ("SET onto.cache = exact", 1),
        ("SET onto.cache = off", 0),
        ("UPDATE onto.prefetch_model SET threshold = 1", 1),
    ],
)
def test_prefetching_can_be_limited(db, setting, expected):
    load(db, FAMILY)
    set_model(db, hierarchy=1, threshold=0.5)
    db.execute(setting)
    entity(db, "a")
    assert len(cached(db)) == expected


def test_by_default_prefetching_waits_for_a_model(db):
    load(db, ":bigDog a :P ; :knows :bigDogs . :bigDogs a :P .")
    for change, prefetched in [
        ("RESET onto.prefetch", False),
        ("SET onto.prefetch = on", True),
        ("RESET onto.prefetch; INSERT INTO onto.prefetch_model VALUES (1, 0, 0, 0, 0.5)", True),
    ]:
        db.execute(f"{change}; SELECT onto.cache_reset()")
        entity(db, "bigDog")
        assert ("bigDogs" in cached(db)) == prefetched


def test_an_unrelated_entity_is_prefetched_for_being_used_together(db, connect):
    load(db, ":a a :P . :x a :Q . :y a :Q . :z a :Q .")
    in_windows(connect, "azx", "azx", "y")
    set_model(db, access=1, threshold=0.5)
    db.execute("SELECT onto.cache_reset()")
    entity(db, "a")
    assert cached(db) == {"a", "z", "x"}


def test_prefetched_reads_are_no_dependencies_of_the_asker(db):
    load(db, FAMILY)
    set_model(db, hierarchy=1, threshold=0.5)
    start(db, "page")
    entity(db, "a")
    assert stop(db, "page", "text")
    update(db, "INSERT DATA { :b :age 1 . :r :age 1 }")
    assert cached(db) == {"a", "c", "P"}
    assert start(db, "page") == "text"
    update(db, "INSERT DATA { :a :age 1 }")
    assert cached(db) == {"c", "P"}
    assert start(db, "page") is None


@pytest.mark.parametrize("policy", POLICIES)
def test_no_entry_with_hits_is_evicted_for_a_prefetched_one(module_db, configure, policy):
    db = module_db
    names = load_chain(db, 150)
    set_model(db, hierarchy=1)
    configure("onto.cache_policy", policy)
    configure("onto.cache_size", "64kB")
    db.execute("SELECT onto.cache_reset()")
    rng = random.Random(SEED)
    state = "SELECT qid, hit_count > 0 FROM onto.cache_query_result"

    def earned():
        return {qid for qid, has_hits in db.execute(state) if has_hits}

    under_pressure = 0
    for _ in range(100):
        name = rng.choice(names)
        before, (prefetched, _, waiting) = earned(), stats(db)
        evictions = counter(db, "evictions", "entity")
        entity(db, name)
        lost = before - earned()
        if stats(db)[0] > prefetched and counter(db, "evictions", "entity") > evictions:
            under_pressure += 1
        # The entries are of one size, so the miss itself needs at most one or two victims.
        assert len(lost) <= max(0, 2 - waiting)
        if rng.random() < 0.4:
            visit(db, [name])
        assert scalar(db, "SELECT used_bytes <= limit_bytes FROM onto.cache_memory")
    assert under_pressure > 0


@pytest.mark.parametrize("policy", POLICIES)
def test_a_cache_full_of_entries_with_hits_takes_no_prefetch(
    module_db, configure, empty_cache, policy
):
    db = module_db
    empty_cache("16MB")
    names = load_chain(db, 150)
    set_model(db, hierarchy=1)
    configure("onto.cache_policy", policy)
    db.execute("SET onto.prefetch = off; SELECT onto.cache_reset()")
    visit(db, names[10:40] * 2)
    used = scalar(db, "SELECT used_bytes FROM onto.cache_memory")
    entity(db, "e99")
    room = scalar(db, "SELECT used_bytes FROM onto.cache_memory") - used
    entity(db, "e99")
    configure("onto.cache_size", used + 2 * room + room // 2)
    db.execute("SET onto.prefetch = on")
    entity(db, "e70")
    assert cached(db) == {*names[10:40], "e99", "e70"}
    assert stats(db) == (0, 0, 0)


def test_reads_write_nothing(db):
    load(db, FAMILY)
    set_model(db, hierarchy=1)
    with db.transaction():
        db.execute("SET TRANSACTION READ ONLY")
        visit(db, ["a", "b", "unknown"])
        assert similarity(db, "a", "b")["access"] == 1
        assert scalar(db, "SELECT (onto.fit_prefetch()).examples") > 0
        assert stats(db)[1] == 1
        assert scalar(db, "SELECT pg_current_xact_id_if_assigned()") is None


def test_seeded_training_is_repeatable(db):
    names = load_chain(db, 60)
    rng = random.Random(SEED)
    visit(db, [name for _ in range(400) for name in names[rng.randrange(60) :][:3]])
    model = train(db, "7, 20")
    assert train(db, "8, 20") != model
    assert train(db, "7, 20") == model == db.execute("TABLE onto.prefetch_model").fetchone()
    assert sum(model[:4]) == pytest.approx(1)


def test_training_learns_what_is_used_together(db):
    names = load_chain(db, 160)
    rng = random.Random(SEED)
    rng.shuffle(names)
    tours = [names[i : i + 16] for i in range(0, 160, 16)]
    db.execute("SET onto.access_window = '1h'")
    visit(db, [name for tour in tours * 3 for name in tour])
    set_model(db, hierarchy=1)
    assert train(db)[5] >= 0.99
    db.execute("SET onto.prefetch = on; SELECT onto.cache_reset()")
    visit(db, tours[0])
    prefetched, used, _ = stats(db)
    assert prefetched == used >= 8


def give_feedback(connection, a, b, useful):
    connection.execute("SELECT onto.prefetch_feedback(%s, %s, %s)", [X + a, X + b, useful])


def test_feedback_steers_training(db):
    load(db, ":a a :P ; :k 1 . :b a :P ; :k 2 . :c a :Q ; :k 1 .")
    for liked, disliked in ("bc", "cb"):
        give_feedback(db, "a", liked, True)
        give_feedback(db, disliked, "a", False)
        *_, threshold, fitness, _, examples = train(db)
        assert (fitness, examples) == (1, 2)
        assert similarity(db, "a", liked)["total"] > threshold
        assert similarity(db, "a", disliked)["total"] <= threshold


def test_training_stops_on_fitness_or_generations(db):
    load(db, ":a a :P . :b a :P . :c a :P .")
    give_feedback(db, "a", "a", False)
    give_feedback(db, "b", "b", True)
    assert train(db, "max_generations => 7")[5:7] == (0.5, 7)
    assert train(db, "target_fitness => 0.5")[5:7] == (0.5, 0)


@pytest.mark.parametrize(
    "call, error",
    [
        ("train_prefetch()", errors.ObjectNotInPrerequisiteState),
        ("train_prefetch(max_generations => -1)", errors.InvalidParameterValue),
        ("train_prefetch(target_fitness => 'NaN')", errors.InvalidParameterValue),
        ("train_prefetch(gain => 0)", errors.InvalidParameterValue),
        ("prefetch_feedback('urn:x:no', 'urn:x:body', true)", errors.UndefinedObject),
    ],
)
def test_bad_calls(module_db, call, error):
    module_db.execute("SELECT onto.access_log_reset()")
    with pytest.raises(error):
        module_db.execute(f"SELECT onto.{call}")


def test_the_model_and_the_feedback_survive_a_dump(db, cluster):
    load(db, FAMILY)
    give_feedback(db, "a", "b", True)
    give_feedback(db, "a", "r", False)
    model = train(db)
    cluster.run("pg_dump", "-U", "postgres", "-Fc", "-f", "prefetch.dump", db.info.dbname)
    with cluster.database() as copy:
        copy.execute("DROP SCHEMA onto CASCADE")
        cluster.run("pg_restore", "-U", "postgres", "-e", "-d", copy.info.dbname, "prefetch.dump")
        assert copy.execute("TABLE onto.prefetch_model").fetchall() == [model]
        assert similarity(copy, "a", "b") == similarity(db, "a", "b")
        assert train(copy) == model


def test_a_role_learns_nothing_of_what_others_access(db, connect):
    load(db, ":a a :P . :z a :Q .")
    in_windows(connect, "az", "az")
    set_model(db, access=1)
    db.execute("SELECT onto.cache_reset(); SET ROLE onto_writer")
    assert similarity(db, "a", "z")["access"] == 0
    assert scalar(db, "SELECT count(*) FROM onto.accesses()") == 0
    with pytest.raises(errors.ObjectNotInPrerequisiteState):
        train(db)
    entity(db, "a")
    assert stats(db) == (0, 0, 0)
    db.execute("SET ROLE onto_reader")
    entity(db, "z")
    log = db.execute("SELECT role::text, step, iri FROM onto.access_log").fetchall()
    assert log == [("onto_reader", 1, X + "z")]
    db.execute("RESET ROLE")
    assert similarity(db, "a", "z")["access"] == 2 / 4


@pytest.mark.parametrize(
    "role, statement",
    [
        ("pg_monitor", "SELECT onto.entity('urn:x:e1')"),
        ("pg_monitor", "SELECT onto.similarity('urn:x:e1', 'urn:x:e2')"),
        ("pg_monitor", "SELECT onto.accesses()"),
        ("onto_reader", "SELECT onto.train_prefetch()"),
        ("onto_reader", "SELECT onto.prefetch_feedback('urn:x:e1', 'urn:x:e2', true)"),
        ("onto_writer", "SELECT onto.access_log_reset()"),
        ("onto_writer", "SET onto.wordnet_path = ''"),
        ("onto_writer", "SHOW onto.wordnet_path"),
    ],
)
def test_privileges(module_db, role, statement):
    visit(module_db, load_chain(module_db, 3))
    with pytest.raises(errors.InsufficientPrivilege), module_db.transaction():
        module_db.execute(f"SET LOCAL ROLE {role}; {statement}")


@pytest.mark.parametrize("threshold", [0.2, 0.35, 0.5, 0.65])
def test_measuring_lazily_gives_the_verdict_of_the_total(db, threshold):
    load(db, ":dog a :P ; :n 1 ; :knows :dogs, :cat, :rock .")
    load(db, ":dogs a :Q . :cat a :P ; :n 1 . :rock a :P, :R ; :knows :cat .")
    db.execute("SET onto.access_window = 0")
    set_model(db, hierarchy=0.4, properties=0.25, label=0.35, threshold=threshold)
    linked = {"dogs", "cat", "rock"}
    expected = {name for name in linked if similarity(db, "dog", name)["total"] > threshold}
    entity(db, "dog")
    assert cached(db) & linked == expected


def test_training_goes_by_access_where_that_is_enough(db):
    """Neighbours in the chain are alike in every other measure, and are never used together."""
    names = load_chain(db, 160)
    db.execute("SET onto.access_window = '1h'")
    visit(db, [name for _ in range(3) for start in range(10) for name in names[start::10]])
    *_, access, threshold, fitness, _, _ = train(db)
    assert fitness >= 0.99 and 1 - access <= threshold < 1
