"""Random queries and updates against an independent evaluator, with the cache off and on."""

import pytest

from support.differential.shortcuts import ShortcutTrial
from support.differential.trial import Extension, Trial
from support.environment import SEED, scaled


def trial(db, name):
    return Trial(Extension(db), f"{name} {SEED}")


@pytest.mark.parametrize(("quads", "rounds"), [(12, 60), (45, 150)])
def test_queries_with_writes_between(db, quads, rounds):
    trial(db, f"queries {quads}").run_queries(quads, scaled(rounds))


def test_queries_that_have_shortcuts(db):
    ShortcutTrial(Extension(db), f"shortcuts {SEED}").run_queries(36, scaled(80))


def test_queries_with_little_work_mem(db):
    db.execute("SET work_mem = '64kB'")
    trial(db, "work_mem").run_queries(160, scaled(30))


def test_queries_while_the_cache_evicts(db, configure):
    configure("onto.cache_size", "64kB")
    trial(db, "evictions").run_queries(45, scaled(40))


def test_queries_in_and_after_a_transaction_that_rolls_back(db):
    run = trial(db, "rollbacks")
    for _ in range(scaled(10)):
        run.run_queries(45, 2)
        committed = dict(run.graphs)
        with db.transaction(force_rollback=True):
            run.run_queries(45, 2)
        run.graphs = committed
        run.check_recent_queries(8)


def test_updates(db):
    trial(db, "updates").run_updates(40, scaled(150))
