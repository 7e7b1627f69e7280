"""Breaks each rule of the cache's validity and of the packs, and checks that a test notices.

Run it as `make test-mutations`. It works on a copy of the checkout.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from support.environment import CHECKOUT, SHARED_DATA

CACHE_SUITES = [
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
CACHE_MUTATIONS = {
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
    "a hit respects TRUNCATE": ("cache/entry.c", "value->incarnation != view->incarnation", "0"),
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

PATCH_MUTATIONS = {
    "a patch has the reader's own writes": (
        "cache/outdated.c",
        "listing.is_complete && own_writes_exist()",
        "false",
    ),
    "a patch reaches back to an older reader": (
        "cache/outdated.c",
        "Min(pg_atomic_read_u64(&value->verified_at), view->tick)",
        "value->tick",
    ),
    "forgotten changes are not patched": ("cache/outdated.c", "since >= space->recent_since", "1"),
    "coarse changes are not patched": ("cache/outdated.c", "change->known == QUAD_ALL", "true"),
    "TRUNCATE is not patched": (
        "cache/outdated.c",
        "pin->value->incarnation != view->incarnation",
        "false",
    ),
    "a trigger's change has no sure past": (
        "cache/outdated.c",
        "change->effect != EFFECT_UNKNOWN",
        "true",
    ),
    "an own write has no sure past": ("cache/outdated.c", "change.effect = EFFECT_UNKNOWN;", ""),
    "a repeated effect spoils the count": (
        "store/own_writes.c",
        "*bucket != 0 && change.effect != EFFECT_UNKNOWN",
        "false",
    ),
    "a patch keeps the old patterns": (
        "graph/patch.c",
        "memo_depend_on(reader, &patch->memo);",
        "",
    ),
    "the past has a copy in another graph": (
        "graph/past.c",
        "has_unchanged_copy(scope, quad)",
        "(has_unchanged_copy(scope, quad) && false)",
    ),
    "a column is not built from the past": (
        "graph/scan.c",
        "create_scan(reader, scope, &(Quad){0})",
        "graph_scan_open(reader, scope, &(Quad){0})",
    ),
    "an outline has the lost quads": ("sparql/patch/outline.c", "if (lost == NULL)", "if (true)"),
    "an outline has the lost nodes": ("sparql/patch/matches.c", "if (has_lost_nodes)", "if (0)"),
    "a closure is not patched": ("sparql/patch/matches.c", "|= !is_whole", "|= false"),
    "the right side gives leads": ("sparql/patch/reach.c", "node->right != NULL", "false"),
    "EXISTS gives leads": ("sparql/patch/reach.c", "kind == EXPRESSION_EXISTS", "kind == 99"),
    "a cut result needs all its rows": (
        "sparql/answer/answer_patch.c",
        "if (horizon == NULL)",
        "if (true)",
    ),
    "a lost extreme is computed again": (
        "sparql/patch/totals.c",
        "term_equal(lost[place], whole[place])",
        "false",
    ),
    "a changed axiom is not patched over": (
        "owl/world/world.c",
        "!patch_touches_recording(world->reader, patch)",
        "true",
    ),
    "a filler's change reaches its predecessors": (
        "concept/retrieve/mend.c",
        "doubtful = column_subjects(&pairs);",
        "doubtful = bitmap_create();",
    ),
}

RIVAL_MUTATIONS = {
    "a row writer looks at running loads": (
        "store/stored_quads.c",
        "HEED_LOADS | HEED_REMOVALS",
        "HEED_REMOVALS",
    ),
    "a term writer looks at running loads": (
        "store/new_term_rows.c",
        "dictionary->latest_changes != insertion->checked_at",
        "false",
    ),
    "a writer waits for a deletion": (
        "store/stored_quads.c",
        "inquiry->awaits = version_awaits(scan, latest);",
        "",
    ),
    "a writer waits for a clearing": (
        "store/stored_quads.c",
        "(heeded & HEED_CLEARINGS) &&",
        "false &&",
    ),
    "a clearing waits for a deletion": (
        "store/bulk_clear.c",
        "!meet_deleter(*(TermId *) graph, false)",
        "true",
    ),
    "a load leaves rows to the row writer": (
        "store/sieve.c",
        "walk_meets(&sieve->walks[i], quad)",
        "false",
    ),
    "a load sieves again": ("store/bulk_load.c", "return quad != NULL;", "return false;"),
    "a load looks for its terms again": (
        "store/new_term_packs.c",
        "return !search_store(addition, term_pack_finish(writer));",
        "return term_pack_finish(writer);",
    ),
    "a removal follows its row into a pack": (
        "store/stored_quads.c",
        "result == TM_Deleted || place->is_packed",
        "place->is_packed",
    ),
    "an own deletion hides a row that has moved": (
        "store/quad_table.c",
        "row_is_own(row_cursor_row(scan->deletions))",
        "false",
    ),
    "a newer pack is a conflict": (
        "store/stored_quads.c",
        "!writes_heed_snapshot() || inquiry->is_own",
        "true",
    ),
    "SERIALIZABLE watches the markers": (
        "store/quad_table.c",
        "markers_watch(table->snapshot);",
        "",
    ),
    "a packer leaves what it could not delete": (
        "store/packer.c",
        "packing->skipped.len > 0",
        "false",
    ),
    "SERIALIZABLE sees across an erasure": ("store/writer.c", "markers_note_write();", ""),
}
ERASURE_MUTATIONS = {
    "an erasure empties the term cache": ("store/term_cache.c", "erasure != last_erasure", "0"),
    "an eraser puts back what was taken": (
        "store/eraser.c",
        "put_back(erasure->unused, find_used(erasure));",
        "",
    ),
    "an older snapshot's term keeps its id": ("store/new_term_rows.c", "wanted->id = seen;", ""),
}
OTHER_MUTATIONS = {
    "an erasure parts the entries": ("cache/catch_up.c", "(uint64) packs_erasure(snapshot)", "0"),
    "new ids pass the packs": (
        "store/numbering.c",
        "least = Max(least, (int64) pack->ranges[kind].last + 1);",
        "{}",
    ),
    "a block is checked": (
        "store/pack/block_table.c",
        "load64(data.data + covered) != checksum(address, data.data, covered)",
        "false",
    ),
    "a volatile function meets deferred quads": (
        "store/quad_table.c",
        "deferred_quads_meet(snapshot, false);",
        "",
    ),
}


def pack_tests(*names):
    return [["pytest", "-xq", *(f"test/store/pack/test_{name}.py" for name in names)]]


GROUPS = {
    "cache": (CACHE_MUTATIONS, CACHE_SUITES),
    "patches": (PATCH_MUTATIONS, [["pytest", "-xq", "test/patch"]]),
    "rivals": (RIVAL_MUTATIONS, pack_tests("pack_waits")),
    "erasure": (ERASURE_MUTATIONS, pack_tests("erasing")),
    "other": (OTHER_MUTATIONS, pack_tests("large_statements", "pack_copies", "packing")),
}


def some_test_fails(copy, suites):
    environment = {**os.environ, "ONTO_TEST_DATA": str(SHARED_DATA)}
    subprocess.run(["make", "-s", "-j2"], cwd=copy, check=True, capture_output=True)
    return any(
        subprocess.run(
            ["test/run.sh", *suite], cwd=copy, env=environment, capture_output=True, check=False
        ).returncode
        for suite in suites
    )


def is_noticed(copy, suites, name, piece, replacement):
    path = copy / "src" / name
    original = path.read_text()
    assert original.count(piece) == 1, f"{name} must have {piece!r} exactly once"
    path.write_text(original.replace(piece, replacement))
    try:
        return some_test_fails(copy, suites)
    finally:
        path.write_text(original)


def main(groups):
    outcomes = []
    with tempfile.TemporaryDirectory() as directory:
        copy = Path(directory, "copy")
        shutil.copytree(CHECKOUT, copy, ignore=shutil.ignore_patterns("build", ".git"))
        for mutations, suites in map(GROUPS.get, groups):
            assert not some_test_fails(copy, suites), "the tests fail without any mutation"
            for clause, mutation in mutations.items():
                outcomes.append(is_noticed(copy, suites, *mutation))
                print("noticed" if outcomes[-1] else "MISSED ", clause, flush=True)
    print(f"{sum(outcomes)} passed, {outcomes.count(False)} failed")
    return not all(outcomes)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or list(GROUPS)))
