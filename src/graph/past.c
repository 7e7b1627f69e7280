/*
 * past.c
 *	  Reads the store as it was when an outdated memo was computed.
 *
 * The old snapshot is gone, so this undoes the changes: a scan passes over the
 * triples that they touch, and then gives those of them that were there.
 */
#include "postgres.h"

#include "graph/patch.h"
#include "graph/state.h"

typedef struct PastScope
{
	Derivation methods;
	GraphReader *reader;
	GraphScope present;
	const ChangedQuads *changes;
} PastScope;

typedef struct PastScan
{
	const PastScope *scope;
	GraphScan *present;
	Quad probe;
	const Quad *next; /* of the present's batch */
	const Quad *end;
	bool is_restoring;
	int position; /* among the changes, while it is */
	Quad restored;
} PastScan;

static const TermId *
changed_ids(const PastScope *scope, int position)
{
	return scope->changes->items[position].change.id;
}

/* In a merged scope, a triple stands for all its quads. */
static int
compare_in_scope(const PastScope *scope, const TermId *a, const TermId *b)
{
	return memcmp(a, b,
				  (scope->present.merged ? QUAD_GRAPH : QUAD_WIDTH) *
					  sizeof(TermId));
}

/* The first change that is not before the quad. */
static int
find_change(const PastScope *scope, const Quad *quad)
{
	int low = 0;

	for (int high = scope->changes->count; low < high;)
	{
		int middle = low + (high - low) / 2;

		if (compare_in_scope(scope, changed_ids(scope, middle), quad->id) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static bool
is_change_of(const PastScope *scope, int position, const Quad *quad)
{
	return position < scope->changes->count &&
		   compare_in_scope(scope, changed_ids(scope, position), quad->id) == 0;
}

static bool
is_changed(const PastScope *scope, const Quad *quad)
{
	return is_change_of(scope, find_change(scope, quad), quad);
}

/* Whether a graph of the scope has the triple, and has had it all along. */
static bool
has_unchanged_copy(const PastScope *scope, const Quad *triple)
{
	PastScope by_quad = {.changes = scope->changes};
	QuadScan *scan = quad_scan_begin(scope->reader->quads, triple,
									 QUAD_ALL & ~QUAD_BIT(QUAD_GRAPH));
	bool found = false;
	Quad quad;

	while (!found && quad_scan_next(scan, &quad))
		found = scope_contains(&scope->present, quad.id[QUAD_GRAPH]) &&
				!is_changed(&by_quad, &quad);
	quad_scan_end(scan);
	return found;
}

static bool
matches(const Quad *probe, const TermId *ids)
{
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (probe->id[i] != NO_TERM && probe->id[i] != ids[i])
			return false;
	}
	return true;
}

/* Moves past the changes of one quad, and returns whether that was there. */
static bool
restore(PastScan *scan)
{
	const PastScope *scope = scan->scope;
	Quad *quad = &scan->restored;
	bool was_present = false;

	memcpy(quad->id, changed_ids(scope, scan->position), sizeof(quad->id));
	for (; is_change_of(scope, scan->position, quad); scan->position++)
	{
		const ChangedQuad *changed = &scope->changes->items[scan->position];

		was_present |=
			changed->past == PAST_PRESENT &&
			scope_contains(&scope->present, changed->change.id[QUAD_GRAPH]);
	}
	if (scope->present.merged)
		quad->id[QUAD_GRAPH] = NO_TERM;
	return matches(&scan->probe, quad->id) &&
		   (was_present ||
			(scope->present.merged && has_unchanged_copy(scope, quad)));
}

static void *
past_open(Derivation *methods, const Quad *constants)
{
	const PastScope *scope = (const PastScope *) methods;
	GraphReader *reader = scope->reader;
	PastScan *scan = MemoryContextAllocZero(reader->context, sizeof(PastScan));

	scan->scope = scope;
	reader->past = NULL;
	scan->present = graph_scan_open(reader, &scope->present, constants);
	reader->past = scope->changes;
	return scan;
}

/* The changes are ordered by subject first. */
static void
past_seek(void *state, const Quad *probe)
{
	PastScan *scan = state;

	graph_scan_seek(scan->present, probe);
	scan->probe = *probe;
	scan->next = scan->end = NULL;
	scan->is_restoring = false;
	scan->position =
		find_change(scan->scope, &(Quad){{probe->id[QUAD_SUBJECT]}});
}

static int
next_unchanged(PastScan *scan, const Quad **quads)
{
	for (;;)
	{
		int count;

		while (scan->next < scan->end && is_changed(scan->scope, scan->next))
			scan->next++;
		*quads = scan->next;
		while (scan->next < scan->end && !is_changed(scan->scope, scan->next))
			scan->next++;
		if (scan->next != *quads)
			return (int) (scan->next - *quads);
		if ((count = graph_scan_next(scan->present, &scan->next)) == 0)
			return 0;
		scan->end = scan->next + count;
	}
}

static int
past_next(void *state, const Quad **quads)
{
	PastScan *scan = state;
	TermId subject = scan->probe.id[QUAD_SUBJECT];
	int count = scan->is_restoring ? 0 : next_unchanged(scan, quads);

	if (count > 0)
		return count;
	scan->is_restoring = true;
	*quads = &scan->restored;
	while (scan->position < scan->scope->changes->count &&
		   (subject == NO_TERM ||
			changed_ids(scan->scope, scan->position)[QUAD_SUBJECT] == subject))
	{
		scan->scope->reader->work++;
		if (restore(scan))
			return 1;
	}
	return 0;
}

static void
past_close(void *state)
{
	PastScan *scan = state;

	graph_scan_close(scan->present);
	pfree(unconstify(PastScope *, scan->scope));
	pfree(scan);
}

Derivation *
past_derivation(GraphReader *reader, const GraphScope *present)
{
	PastScope *scope = MemoryContextAlloc(reader->context, sizeof(PastScope));

	*scope = (PastScope){{past_open, past_seek, past_next, past_close},
						 reader,
						 *present,
						 reader->past};
	return &scope->methods;
}

bool
patch_changes_triple(const Patch *patch, const Quad *triple)
{
	return is_changed(
		&(PastScope){.present.merged = true, .changes = &patch->changes},
		triple);
}

bool
patch_knows_past(const Patch *patch)
{
	for (int i = 0; i < patch->changes.count; i++)
	{
		if (patch->changes.items[i].past == PAST_UNKNOWN)
			return false;
	}
	return true;
}

void
patch_enter_past(GraphReader *reader, const Patch *patch)
{
	Assert(reader->mode == CACHE_MODE_ON && patch_knows_past(patch));
	reader->past = &patch->changes;
	reader->mode = CACHE_MODE_OFF;
}

void
patch_leave_past(GraphReader *reader)
{
	reader->past = NULL;
	reader->mode = CACHE_MODE_ON;
}
