"""Random queries and updates against an independent evaluator, with the cache off and on."""

import pytest

from differential.trial import Extension, Trial
from support.environment import SEED, scaled


@pytest.mark.parametrize(("quads", "rounds"), [(12, 100), (45, 250), (160, 60)])
def test_queries_with_writes_between(db, quads, rounds):
    Trial(Extension(db), f"queries {quads} {SEED}").run_queries(quads, scaled(rounds))


def test_queries_while_the_cache_evicts(db, configure):
    configure("onto.cache_size", "64kB")
    Trial(Extension(db), f"evictions {SEED}").run_queries(45, scaled(60))


def test_updates(db):
    Trial(Extension(db), f"updates {SEED}").run_updates(40, scaled(200))
