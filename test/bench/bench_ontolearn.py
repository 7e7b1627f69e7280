"""Ontolearn's learners on their own reasoner, and on ours with the cache off and on.

Each makes the same search three times, which is checked. ONTO_TEST_SCALE makes the searches longer.
"""

import json
import os
import subprocess
import sys
import warnings

from common import database, load, print_table, seconds, shared_file
from support import learners
from support.environment import CHECKOUT, scaled

# The sizes of the searches of CELOE, OCEL and EvoLearner: what their own reasoner does in seconds.
SUITES = [
    ("family", "Aunt", (2000, 600, 3200)),
    ("mutagenesis", "NotKnown", (100, 40, 3200)),
    ("carcinogenesis", "NOTKNOWN", (100, 40, 3200)),
]


def timed(action):
    results = []
    return seconds(lambda: results.append(action())), results[0]


def compare(connection, path, examples, sizes):
    """Yields the rows for one ontology."""
    from ontolearn.knowledge_base import KnowledgeBase

    import pyontocache
    from support import same_search

    their_start, theirs = timed(lambda: KnowledgeBase(path=str(path)))
    our_start, ours = timed(lambda: pyontocache.KnowledgeBase(connection))
    yield f"{path.stem}, opening", "", "", f"{their_start:.2f}", "", f"{our_start:.2f}", "", ""
    same_search.share_hierarchies(ours, theirs)
    problem = same_search.problem(*examples)

    def run(name, size, base, cache):
        theirs.reasoner.reset()
        pyontocache.terms.make_individual.cache_clear()
        connection.execute(f"SET onto.cache = {cache}; SELECT onto.cache_reset()")
        time, learner = timed(lambda: same_search.fit(name, base, problem, scaled(size)))
        return time, same_search.outcome(learner, theirs, problem)

    for name, size in zip(learners.MODULES, sizes, strict=True):
        runs = [run(name, size, *way) for way in [(theirs, "off"), (ours, "off"), (ours, "on")]]
        (own, off, on), (outcome, *others) = zip(*runs, strict=True)
        assert others == [outcome, outcome], f"{name} searched differently: {runs}"
        times = (f"{time:.2f}" for time in (own, off, on))
        ratios = (f"{own / time:.1f}x" for time in (off, on))
        yield f"  {name}", outcome.tested, f"{outcome.f1:.3f}", *times, *ratios


def measure(ontology, title, sizes):
    path = shared_file(f"owl/{ontology}.owl")
    problem = json.loads(shared_file(f"owl/{ontology}-problems.json").read_text())["problems"][
        title
    ]
    examples = problem["positive_examples"], problem["negative_examples"]
    with database() as connection:
        load(connection, path)
        return list(compare(connection, path, examples, sizes))


def main():
    shared_file("owl")
    if sys.prefix != str(learners.VENV):
        if learners.install():
            paths = f"{CHECKOUT / 'python'}:{CHECKOUT / 'test'}"
            environment = os.environ | {"PYTHONPATH": paths, "PYTHONHASHSEED": "0"}
            subprocess.run([learners.PYTHON, "-u", __file__], env=environment, check=True)
        return
    warnings.simplefilter("ignore", DeprecationWarning)
    learners.import_learners()
    print_table(
        "Seconds for the same search, from empty caches; then the speed-up over its own reasoner",
        ("learner", "tested", "F1", "own", "cache off", "cache on", "off", "on"),
        [row for suite in SUITES for row in measure(*suite)],
    )


if __name__ == "__main__":
    main()
