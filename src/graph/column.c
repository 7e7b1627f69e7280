/*
 * column.c
 *	  Finds columns in the cache, and decides when to build one.
 *
 * A column is built once this backend has spent as much on probing its
 * predicate as building would cost.  Whatever follows, that at most doubles the
 * time: a predicate that keeps changing is simply left to the B-trees.
 */
#include "postgres.h"

#include "executor/nodeHash.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "graph/column_build.h"
#include "graph/state.h"
#include "graph/statistics.h"

/* In nanoseconds: to build and store a column, and for each of its pairs. */
#define BASE_COST 200000
#define PAIR_COST 100

#define LEDGER_SIZE 1024
#define PAIR_BYTES (2 * sizeof(TermPair))

struct ColumnState
{
	GraphReader *reader;
	GraphScope scope;
	TermId predicate;
	bool looked_up;
	bool is_ready;
	Column column;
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
column_state(GraphReader *reader, const GraphScope *scope, TermId predicate)
{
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

static void
set_column(ColumnState *state, const void *pairs, int64 count)
{
	state->column.count = count;
	state->column.by_subject = pairs;
	state->column.by_object = state->column.by_subject + count;
	state->is_ready = true;
}

/* Most predicates have no column, so only building one counts as a miss. */
const Column *
column_if_cached(ColumnState *state)
{
	GraphReader *reader = state->reader;

	if (!state->looked_up && reader->mode == CACHE_MODE_ON)
	{
		MemoryContext caller = MemoryContextSwitchTo(reader->context);
		CacheKey key = column_key(state);
		CachePin *pin = cache_lookup(
			&reader->view, &key, reader_lookup(reader, LOOKUP_COUNTING_HITS));

		if (pin != NULL)
			set_column(state, pin->data, pin->rows);
		pfree(unconstify(char *, key.text.data));
		MemoryContextSwitchTo(caller);
	}
	state->looked_up = true;
	return state->is_ready ? &state->column : NULL;
}

static void
offer_to_cache(ColumnState *state, TermPair *pairs, double cost)
{
	GraphReader *reader = state->reader;
	int64 count = state->column.count;
	CacheKey key = column_key(state);
	CacheContent content = {pairs, count * PAIR_BYTES, count, cost};
	Dependencies *dependencies = dependencies_create();
	CachePin *pin;

	cache_count_miss(&reader->view, ENTRY_COLUMN);
	depend_on_quads(reader, dependencies, &state->scope,
					&(Quad){.id[QUAD_PREDICATE] = state->predicate});
	content.speculative = reader->is_speculative;
	pin = cache_store(&reader->view, &key, &content, dependencies);
	dependencies_free(dependencies);
	if (pin != NULL)
	{
		set_column(state, pin->data, pin->rows);
		pfree(pairs);
	}
}

static void
build(ColumnState *state, int64 limit)
{
	GraphReader *reader = state->reader;
	MemoryContext caller = MemoryContextSwitchTo(reader->context);
	instr_time started;
	TermPair *pairs;
	int64 count;

	INSTR_TIME_SET_CURRENT(started);
	pairs =
		column_build(reader, &state->scope, state->predicate, limit, &count);
	*state->spent = 0;
	if (pairs == NULL)
		state->build_cost = PG_INT64_MAX;
	else
	{
		set_column(state, pairs, count);
		if (reader->mode == CACHE_MODE_ON && !reader->has_uncommitted_id)
			offer_to_cache(state, pairs, microseconds_since(started));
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

const Column *
column_if_worthwhile(ColumnState *state)
{
	if (state->is_ready || column_if_cached(state) != NULL)
		return &state->column;
	if (*state->spent >= state->build_cost && !state->is_estimated)
		estimate_build(state);
	if (*state->spent >= state->build_cost)
		build(state, pair_limit(state->reader));
	return state->is_ready ? &state->column : NULL;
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
	if (column_if_cached(state) == NULL)
		build(state, PG_INT64_MAX);
	return &state->column;
}
