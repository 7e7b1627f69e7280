"""Breaks each clause of the cache's validity rule in turn, and checks that a test notices.

Run it as `make test-mutations`. It works on a copy of the checkout.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from support.environment import CHECKOUT, SHARED_DATA

SUITES = [
    ["isolation", "transactions"],
    [
        "pytest",
        "-xq",
        "test/cache/test_invalidation.py",
        "test/graph/test_objects.py",
        "test/cache/test_cache_sharing.py",
    ],
]

# What is broken: the file under src/, a piece of it, and what takes its place.
MUTATIONS = {
    "a commit is logged": ("store/own_writes.c", "case XACT_EVENT_PRE_COMMIT:", ""),
    "a prepare is logged": ("store/own_writes.c", "case XACT_EVENT_PRE_PREPARE:", ""),
    "a hit respects the entry's tick": ("cache/entry.c", "newest > value->tick", "false"),
    "a hit respects the reader's tick": ("cache/entry.c", "newest <= view->tick", "true"),
    "a hit respects a batch seen in part": (
        "cache/entry.c",
        "now <= pg_atomic_read_u64",
        "view->tick <= pg_atomic_read_u64",
    ),
    "a hit respects own writes": ("cache/entry.c", "if (!own_writes_exist())", "if (true)"),
    "a hit respects TRUNCATE": ("cache/entry.c", "value->file_number != view->file_number", "0"),
    "a store respects own writes": ("cache/admission.c", "own_writes_exist()", "false"),
    "a store respects the tick of the read": (
        "cache/admission.c",
        "Min(read_at, admission->view->tick)",
        "admission->view->tick",
    ),
    "the reader's tick is of batches it sees": (
        "cache/catch_up.c",
        "frontier_covers(seen, space_frontier(space, tick))",
        "true",
    ),
    "the reader stays out of the frontier": (
        "cache/frontier.c",
        "FullTransactionIdIsValid(own)",
        "false",
    ),
    "running transactions are read later": (
        "cache/catch_up.c",
        "known->running, finished)",
        "known->running, 0)",
    ),
    "a standby's snapshot is read rightly": (
        "cache/frontier.c",
        "snapshot->takenDuringRecovery",
        "false",
    ),
    "a new pattern starts late": (
        "cache/pattern_index.c",
        "starting_tick(space, dependency));",
        "0);",
    ),
    "a coarse change matches widely": ("cache/pattern_index.c", "coarse != NIL", "false"),
    "missed pruned rows invalidate": (
        "cache/catch_up.c",
        "frontier_contains(applied, record->pruned[i])",
        "true",
    ),
    "an unknown term goes by its hash": ("graph/depend.c", "if (has_local)", "if (false)"),
    "an uncommitted id is not kept": (
        "graph/reader_ids.c",
        "has_uncommitted_id |= own",
        "mode += 0",
    ),
    "many probes depend on their pattern": ("graph/scan.c", "? &scan->constants", "? &scan->probe"),
    "a hit passes on its patterns": (
        "cache/dependencies.c",
        "pin->value->pattern_count == 0",
        "true",
    ),
    "SERIALIZABLE goes uncached": ("cache/catch_up.c", "IsolationIsSerializable()", "false"),
}


def some_test_fails(copy):
    environment = {**os.environ, "ONTO_TEST_DATA": str(SHARED_DATA)}
    subprocess.run(["make", "-s", "-j2"], cwd=copy, check=True, capture_output=True)
    return any(
        subprocess.run(
            ["test/run.sh", *suite], cwd=copy, env=environment, capture_output=True, check=False
        ).returncode
        for suite in SUITES
    )


def is_noticed(copy, name, piece, replacement):
    path = copy / "src" / name
    original = path.read_text()
    assert original.count(piece) == 1, f"{name} must have {piece!r} exactly once"
    path.write_text(original.replace(piece, replacement))
    try:
        return some_test_fails(copy)
    finally:
        path.write_text(original)


def main():
    with tempfile.TemporaryDirectory() as directory:
        copy = Path(directory, "copy")
        shutil.copytree(CHECKOUT, copy, ignore=shutil.ignore_patterns("build", ".git"))
        assert not some_test_fails(copy), "the tests fail without any mutation"
        missed = 0
        for clause, mutation in MUTATIONS.items():
            noticed = is_noticed(copy, *mutation)
            missed += not noticed
            print("noticed" if noticed else "MISSED ", clause, flush=True)
    print(f"{len(MUTATIONS) - missed} passed, {missed} failed")
    return missed > 0


if __name__ == "__main__":
    sys.exit(main())
