/*
 * triple_exec.c
 *	  The scan behind onto.triples.
 *
 * It is a foreign table's, since that gets conditions and joins pushed in with
 * no hook, and so in the first statement of a session too.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "lib/qunique.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "base/compat.h"
#include "store/catalog.h"
#include "store/dictionary.h"
#include "store/direct_reads.h"
#include "store/quad_table.h"
#include "view/triples/triple_plan.h"
#include "view/triples/triple_rights.h"

#include EXPLAIN_FORMAT_HEADER

#define QUADS_AT_ONCE 64

/* Lists are multiplied out up to so many probes, or if one is short. */
#define MAX_COMBINATIONS 10000
#define SHORT_LIST 16

PG_FUNCTION_INFO_V1(onto_triples_handler);

/* The ids that a position may have, and the one in hand. */
typedef struct Choices
{
	StringInfoData ids;
	int current;
} Choices;

typedef struct TripleScan
{
	List *plan; /* see triple_plan.h */
	List *keys; /* ExprStates */
	QuadTable *table;
	Dictionary *dictionary;
	Choices choices[QUAD_WIDTH];
	QuadMask probed; /* the keys that are looked up */
	QuadMask sifted; /* and those that each quad is checked against */
	bool is_started;
	QuadScan *scan; /* NULL between probes */
	int next;
	int count;
	Quad quads[QUADS_AT_ONCE];
} TripleScan;

static void
begin_scan(ForeignScanState *node, int flags)
{
	ForeignScan *plan = (ForeignScan *) node->ss.ps.plan;
	Snapshot snapshot = node->ss.ps.state->es_snapshot;
	TripleScan *state = node->fdw_state = palloc0(sizeof(TripleScan));

	/* The rights that count are those on this table, so allow no other. */
	if (!catalog_is(RelationGetRelid(node->ss.ss_currentRelation),
					STORE_TRIPLE_SCAN))
		ereport(ERROR,
				(errcode(ERRCODE_WRONG_OBJECT_TYPE),
				 errmsg("this foreign-data wrapper serves only onto.triples")));
	state->plan = linitial(plan->fdw_private);
	state->keys = ExecInitExprList(plan->fdw_exprs, &node->ss.ps);
	if (flags & EXEC_FLAG_EXPLAIN_ONLY)
		return;
	state->table = quad_table_open(snapshot);
	quad_table_confine(state->table,
					   triple_readable(lsecond(plan->fdw_private)));
	direct_reads_note();
	PushActiveSnapshot(snapshot);
	state->dictionary = dictionary_open();
	PopActiveSnapshot();
	for (int i = 0; i < QUAD_WIDTH; i++)
		initStringInfo(&state->choices[i].ids);
}

static void
add_choice(Choices *choices, TermId id)
{
	appendBinaryStringInfo(&choices->ids, (char *) &id, sizeof(id));
}

static inline int
count_choices(const Choices *choices)
{
	return choices->ids.len / (int) sizeof(TermId);
}

static void
add_term(TripleScan *state, Choices *choices, Datum datum)
{
	Term term = term_from_datum(datum);
	bool own;
	TermId id =
		dictionary_find(state->dictionary, &term, term_digest(&term), &own);

	CHECK_FOR_INTERRUPTS();
	if (id != NO_TERM)
		add_choice(choices, id);
}

static void
add_key(TripleScan *state, Choices *choices, ExprState *key,
		ExprContext *context)
{
	bool is_null;
	Datum value = ExecEvalExpr(key, context, &is_null);
	ArrayIterator elements;

	if (is_null)
		return;
	if (!type_is_array(exprType((Node *) key->expr)))
	{
		add_term(state, choices, value);
		return;
	}
	elements = array_create_iterator(DatumGetArrayTypeP(value), 0, NULL);
	while (array_iterate(elements, &value, &is_null))
	{
		if (!is_null)
			add_term(state, choices, value);
	}
}

/* The positions that tell most come first, and so are sure to be probed. */
static void
divide_keys(TripleScan *state, QuadMask bound)
{
	static const QuadPosition positions[] = {QUAD_SUBJECT, QUAD_OBJECT,
											 QUAD_PREDICATE, QUAD_GRAPH};
	double probes = 1;

	state->probed = bound;
	for (size_t i = 0; i < lengthof(positions); i++)
	{
		double count = count_choices(&state->choices[positions[i]]);

		if (probes * count > MAX_COMBINATIONS &&
			Min(probes, count) > SHORT_LIST)
			state->probed &= ~QUAD_BIT(positions[i]);
		else
			probes *= count;
	}
	state->sifted = bound & ~state->probed;
}

/* Returns false if some position is left with no choice. */
static bool
choose_ids(TripleScan *state, ExprContext *context)
{
	QuadMask bound = list_nth_int(state->plan, PLAN_BOUND);
	bool has_choice = true;
	ListCell *cell;

	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		state->choices[i].current = state->choices[i].ids.len = 0;
		if (!(bound & QUAD_BIT(i)) ||
			(i == QUAD_GRAPH && list_nth_int(state->plan, PLAN_DEFAULT_GRAPH)))
			add_choice(&state->choices[i], DEFAULT_GRAPH);
	}
	foreach (cell, state->keys)
	{
		int position = list_nth_int(
			state->plan, PLAN_POSITIONS + foreach_current_index(cell));

		add_key(state, &state->choices[position], lfirst(cell), context);
	}
	for (Choices *choices = state->choices;
		 choices < state->choices + QUAD_WIDTH; choices++)
	{
		size_t count = count_choices(choices);

		qsort(choices->ids.data, count, sizeof(TermId), term_ids_compare);
		count =
			qunique(choices->ids.data, count, sizeof(TermId), term_ids_compare);
		choices->ids.len = (int) (count * sizeof(TermId));
		has_choice &= count > 0;
	}
	divide_keys(state, bound);
	return has_choice;
}

static bool
next_combination(TripleScan *state)
{
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		Choices *choices = &state->choices[i];

		if ((state->probed & QUAD_BIT(i)) &&
			++choices->current < count_choices(choices))
			return true;
		choices->current = 0;
	}
	return false;
}

static void
end_probe(TripleScan *state)
{
	if (state->scan != NULL)
		quad_scan_end(state->scan);
	state->scan = NULL;
}

/* Leaves no scan if there is no further probe. */
static void
begin_probe(TripleScan *state, ExprContext *context)
{
	bool has_probe = state->is_started ? next_combination(state)
									   : choose_ids(state, context);
	Quad probe;

	end_probe(state);
	state->is_started = true;
	if (!has_probe)
		return;
	for (int i = 0; i < QUAD_WIDTH; i++)
		probe.id[i] =
			((TermId *) state->choices[i].ids.data)[state->choices[i].current];
	state->scan = quad_scan_begin(state->table, &probe, state->probed);
}

static const Quad *
next_quad(TripleScan *state, ExprContext *context)
{
	while (state->next == state->count)
	{
		CHECK_FOR_INTERRUPTS();
		if (!state->is_started ||
			(state->scan != NULL && state->count < QUADS_AT_ONCE))
			begin_probe(state, context);
		if (state->scan == NULL)
			return NULL;
		state->count = quad_scan_fill(state->scan, state->quads, QUADS_AT_ONCE);
		state->next = 0;
	}
	return &state->quads[state->next++];
}

static bool
is_sifted_out(const TripleScan *state, const Quad *quad)
{
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		const Choices *choices = &state->choices[i];

		if ((state->sifted & QUAD_BIT(i)) &&
			bsearch(&quad->id[i], choices->ids.data, count_choices(choices),
					sizeof(TermId), term_ids_compare) == NULL)
			return true;
	}
	return false;
}

/* A term that a restore has yet to bring is null. */
static TupleTableSlot *
next_row(ForeignScanState *node)
{
	TripleScan *state = node->fdw_state;
	TupleTableSlot *row = ExecClearTuple(node->ss.ss_ScanTupleSlot);
	QuadMask decoded = list_nth_int(state->plan, PLAN_DECODED);
	const Quad *quad;

	do
		quad = next_quad(state, node->ss.ps.ps_ExprContext);
	while (quad != NULL && is_sifted_out(state, quad));
	if (quad == NULL)
		return row;
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		Term term;

		row->tts_isnull[i] =
			!(decoded & QUAD_BIT(i)) || quad->id[i] == NO_TERM ||
			!dictionary_try_term(state->dictionary, quad->id[i], &term);
		if (!row->tts_isnull[i])
			row->tts_values[i] = term_to_datum(&term);
	}
	return ExecStoreVirtualTuple(row);
}

static void
rescan(ForeignScanState *node)
{
	TripleScan *state = node->fdw_state;

	state->is_started = false;
	state->next = state->count = 0;
}

static void
end_scan(ForeignScanState *node)
{
	TripleScan *state = node->fdw_state;

	if (state->table == NULL)
		return;
	dictionary_close(state->dictionary);
	quad_table_close(state->table);
}

static void
explain_scan(ForeignScanState *node, struct ExplainState *explain)
{
	const TripleScan *state = node->fdw_state;
	List *columns = NIL;

	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (list_nth_int(state->plan, PLAN_BOUND) & QUAD_BIT(i))
			columns =
				lappend(columns, unconstify(char *, quad_position_name(i)));
	}
	if (columns != NIL)
		ExplainPropertyList("Index Keys", columns, explain);
}

Datum
onto_triples_handler(PG_FUNCTION_ARGS)
{
	FdwRoutine *methods = makeNode(FdwRoutine);

	triple_plan_methods(methods);
	methods->BeginForeignScan = begin_scan;
	methods->IterateForeignScan = next_row;
	methods->ReScanForeignScan = rescan;
	methods->EndForeignScan = end_scan;
	methods->ExplainForeignScan = explain_scan;
	PG_RETURN_POINTER(methods);
}
