/*
 * column.c
 *	  Finds columns in the cache, and decides when to build one.
 *
 * A column is built once this backend has spent as much on probing its
 * predicate as building would cost.  Whatever follows, that at most doubles the
 * time.
 *
 * A column that small writes have outdated still serves the probes that they
 * did not touch.  The others go to the store, and pay towards patching it,
 * which copies the arrays.
 */
#include "postgres.h"

#include "executor/nodeHash.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "graph/column_build.h"
#include "graph/confine.h"
#include "graph/pair_index.h"
#include "graph/state.h"
#include "graph/statistics.h"
#include "graph/touched.h"

/* In nanoseconds: to build and store a column, and for each of its pairs. */
#define BASE_COST 200000
#define PAIR_COST 100

/* The same to patch it, and for each change. */
#define PATCH_BASE_COST 20000
#define PATCH_PAIR_COST 10
#define PATCH_CHANGE_COST 1000

/* To list the changes since a column was built, for each that touched it. */
#define CHANGE_COST 100

#define LEDGER_SIZE 1024

/* In both orders, with its share of the indexes. */
#define PAIR_BYTES (2 * (sizeof(TermPair) + sizeof(int64) / PAIRS_PER_BUCKET))

struct ColumnState
{
	GraphReader *reader;
	GraphScope scope;
	TermId predicate;
	CacheKey key; /* once it has been looked up */
	bool looked_up;
	bool looked_up_outdated;
	bool is_ready;	  /* the column is up to date */
	Touched *touched; /* or else outdated by these; NULL if there is none */
	ChangedQuads changes;
	Column column;
	const PairIndex *subject_index;
	const PairIndex *object_index;
	int64 *spent;	   /* in the ledger, or else the next field */
	int64 spent_alone; /* by this reader */
	int64 build_cost;  /* BASE_COST until it has been estimated */
	bool is_estimated;
};

typedef struct ColumnSlot
{
	Digest digest;
	ColumnState *state;
	char status;
} ColumnSlot;

#define SH_PREFIX columns
#define SH_ELEMENT_TYPE ColumnSlot
#define SH_KEY_TYPE Digest
#define SH_KEY digest
#define SH_HASH_KEY(table, key) ((uint32) (key).low)
#define SH_EQUAL(table, a, b) digest_equal(a, b)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

/* What earlier readers have spent, by hash.  A collision only builds early. */
static int64 ledger[LEDGER_SIZE];

ColumnState *
column_state(GraphReader *reader, const GraphScope *wanted, TermId predicate)
{
	GraphScope confined = confine_scope(reader, *wanted);
	const GraphScope *scope = &confined;
	int graph_count = scope->every ? 0 : scope->count;
	Digest digest = digest_of(slice_make((const char *) scope->graphs,
										 graph_count * (int) sizeof(TermId)),
							  (uint64) predicate << 1 | scope->every);
	ColumnSlot *slot;
	ColumnState *state;
	bool found;

	if (reader->columns == NULL)
		reader->columns = columns_create(reader->context, 16, NULL);
	slot = columns_insert(reader->columns, digest, &found);
	if (found)
		return slot->state;

	state = MemoryContextAllocZero(
		reader->context, sizeof(ColumnState) + graph_count * sizeof(TermId));
	state->reader = reader;
	state->scope = *scope;
	if (graph_count > 0)
		state->scope.graphs =
			memcpy(state + 1, scope->graphs, graph_count * sizeof(TermId));
	state->predicate = predicate;
	state->build_cost = BASE_COST;
	state->spent = reader->mode == CACHE_MODE_ON
					   ? &ledger[digest.high % LEDGER_SIZE]
					   : &state->spent_alone;
	return slot->state = state;
}

static void
append_term(StringInfo key, GraphReader *reader, TermId id)
{
	Term term = graph_term(reader, id);

	term_append_ntriples(key, &term);
}

static CacheKey
column_key(const ColumnState *state)
{
	const GraphScope *scope = &state->scope;
	StringInfoData text;

	initStringInfo(&text);
	append_term(&text, state->reader, state->predicate);
	if (scope->every)
		appendStringInfoString(&text, " in all graphs");
	else if (scope->count != 1 || scope->graphs[0] != DEFAULT_GRAPH)
	{
		appendStringInfoString(&text, " in");
		for (int i = 0; i < scope->count; i++)
		{
			appendStringInfoChar(&text, ' ');
			if (scope->graphs[i] == DEFAULT_GRAPH)
				appendStringInfoString(&text, "DEFAULT");
			else
				append_term(&text, state->reader, scope->graphs[i]);
		}
	}

	/* The text has the scope, and no setting changes the rest. */
	return (CacheKey){ENTRY_COLUMN, InvalidOid, 0, slice_from_buffer(&text)};
}

/* The bytes are laid out as column_build() describes. */
static void
set_column(ColumnState *state, const void *bytes, int64 count)
{
	const TermPair *pairs = bytes;
	const char *indexes = (const char *) (pairs + 2 * count);

	state->column = (Column){count, pairs, pairs + count};
	state->subject_index = (const PairIndex *) indexes;
	state->object_index =
		(const PairIndex *) (indexes + pair_index_size(count));
}

/* Most predicates have no column, so only building one counts as a miss. */
const Column *
column_if_cached(ColumnState *state)
{
	GraphReader *reader = state->reader;

	if (!state->looked_up && !state->is_ready && reader->mode == CACHE_MODE_ON)
	{
		MemoryContext caller = MemoryContextSwitchTo(reader->context);
		CachePin *pin;

		state->key = column_key(state);
		pin = cache_lookup(&reader->view, &state->key,
						   reader_lookup(reader, LOOKUP_COUNTING_HITS));
		state->is_ready = pin != NULL;
		if (pin != NULL)
			set_column(state, pin->data, pin->rows);
		state->looked_up = true;
		MemoryContextSwitchTo(caller);
	}
	return state->is_ready ? &state->column : NULL;
}

static void
note_outdated(ColumnState *state, const CachePin *pin)
{
	int count = state->changes.count;

	set_column(state, pin->data, pin->rows);
	state->touched = palloc0(sizeof(Touched));
	for (int i = 0; i < count; i++)
		touched_add(state->touched, &state->changes.items[i].change);
	column_charge(state, count * CHANGE_COST);
	if (setting_cache_patch == PATCH_MODE_OFF)
		return;
	state->is_estimated = true;
	state->build_cost = setting_cache_patch == PATCH_MODE_ALWAYS
							? 0
							: PATCH_BASE_COST + pin->rows * PATCH_PAIR_COST +
								  (int64) count * PATCH_CHANGE_COST;
}

/* Returns whether the column is up to date. */
static bool
look_up(ColumnState *state)
{
	GraphReader *reader = state->reader;
	MemoryContext caller;
	CachePin *pin;

	if (column_if_cached(state) != NULL || state->looked_up_outdated ||
		reader->mode != CACHE_MODE_ON)
		return state->is_ready;
	state->looked_up_outdated = true;
	caller = MemoryContextSwitchTo(reader->context);
	pin = cache_lookup_any(&reader->view, &state->key);
	if (pin != NULL && confine_list_changes(reader, pin, &state->changes))
		note_outdated(state, pin);
	else if (pin != NULL)
		pin_release(pin);
	MemoryContextSwitchTo(caller);
	return false;
}

static bool
is_patchable(const ColumnState *state)
{
	return state->touched != NULL && setting_cache_patch != PATCH_MODE_OFF;
}

static void
offer_to_cache(ColumnState *state, void *bytes, double cost)
{
	GraphReader *reader = state->reader;
	int64 count = state->column.count;
	CacheContent content = {bytes, column_size(count), count, cost};
	Dependencies *dependencies = dependencies_create();
	CachePin *pin;

	cache_count_miss(&reader->view, ENTRY_COLUMN);
	depend_on_quads(reader, dependencies, &state->scope,
					&(Quad){.id[QUAD_PREDICATE] = state->predicate});
	content.speculative = reader->is_speculative;
	content.is_patched = is_patchable(state);
	if (content.is_patched)
		cache_count_patch(&reader->view, ENTRY_COLUMN);
	pin = cache_store(&reader->view, &state->key, &content, dependencies);
	dependencies_free(dependencies);
	if (pin != NULL)
	{
		set_column(state, pin->data, pin->rows);
		pfree(bytes);
	}
}

static void
build(ColumnState *state, int64 limit)
{
	GraphReader *reader = state->reader;
	MemoryContext caller = MemoryContextSwitchTo(reader->context);
	instr_time started;
	void *bytes;
	int64 count;

	INSTR_TIME_SET_CURRENT(started);
	bytes = is_patchable(state)
				? column_patch(reader, &state->scope, &state->column,
							   &state->changes, &count)
				: column_build(reader, &state->scope, state->predicate, limit,
							   &count);
	*state->spent = 0;
	if (bytes == NULL)
		state->build_cost = PG_INT64_MAX;
	else
	{
		set_column(state, bytes, count);
		state->is_ready = true;
		if (reader->mode == CACHE_MODE_ON && !reader->has_uncommitted_id)
			offer_to_cache(state, bytes, microseconds_since(started));
	}
	MemoryContextSwitchTo(caller);
}

/* A column that no one asked for must fit in the cache, or in work_mem. */
static int64
pair_limit(const GraphReader *reader)
{
	Size bytes = get_hash_memory_limit();

	if (reader->mode == CACHE_MODE_ON)
		bytes = Max(bytes, cache_entry_limit());
	return (int64) (bytes / PAIR_BYTES);
}

static void
estimate_build(ColumnState *state)
{
	double pairs = graph_estimate(
		state->reader, &(Quad){.id[QUAD_PREDICATE] = state->predicate}, 0);

	state->is_estimated = true;
	state->build_cost = pairs > (double) pair_limit(state->reader)
							? PG_INT64_MAX
							: BASE_COST + (int64) pairs * PAIR_COST;
}

static void
build_if_worthwhile(ColumnState *state)
{
	if (*state->spent >= state->build_cost && !state->is_estimated)
		estimate_build(state);
	if (*state->spent >= state->build_cost)
		build(state, pair_limit(state->reader));
}

static bool
can_serve(ColumnState *state, TermId subject, TermId object)
{
	if (!look_up(state))
		build_if_worthwhile(state);
	if (state->is_ready)
		return true;
	return state->touched != NULL &&
		   (touched_spares(state->touched, QUAD_SUBJECT, subject) ||
			touched_spares(state->touched, QUAD_OBJECT, object));
}

bool
column_seek(ColumnState *state, const Quad *probe, PairCursor *cursor)
{
	const Column *column = &state->column;
	TermId subject = probe->id[QUAD_SUBJECT];
	TermId object = probe->id[QUAD_OBJECT];

	if (!state->is_ready && !can_serve(state, subject, object))
		return false;
	cursor->by_object = subject == NO_TERM && object != NO_TERM;
	cursor->next = cursor->by_object ? column->by_object : column->by_subject;
	cursor->end = cursor->next + column->count;
	if (cursor->by_object)
		cursor->next = pair_index_find(state->object_index, cursor->next,
									   (TermPair){object, NO_TERM});
	else if (subject != NO_TERM)
		cursor->next = pair_index_find(state->subject_index, cursor->next,
									   (TermPair){subject, object});
	return true;
}

void
column_expect(ColumnState *state, bool by_object, IdSeries keys)
{
	if (state->is_ready && by_object)
		pair_index_prefetch(state->object_index, state->column.by_object, keys);
	else if (state->is_ready)
		pair_index_prefetch(state->subject_index, state->column.by_subject,
							keys);
}

void
column_charge(ColumnState *state, int cost)
{
	*state->spent += cost;
}

const Column *
graph_column(GraphReader *reader, const GraphScope *scope, TermId predicate)
{
	static const Column empty = {0};
	ColumnState *state;

	Assert(scope->merged && predicate != NO_TERM);
	depend_on_quads(reader, reader_dependencies(reader), scope,
					&(Quad){.id[QUAD_PREDICATE] = predicate});
	if (term_id_is_local(predicate))
		return &empty;
	state = column_state(reader, scope, predicate);
	if (!look_up(state))
		build(state, PG_INT64_MAX);
	reader->work += state->column.count;
	return &state->column;
}
