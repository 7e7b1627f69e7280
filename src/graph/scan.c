/*
 * scan.c
 *	  The one way to read quads, served by the store or by cached columns.
 *
 * What is recorded is the probe, whichever serves it.  So an entry that looked
 * up a few subjects survives a write to any other.
 */
#include "postgres.h"

#include "lib/qunique.h"
#include "miscadmin.h"

#include "graph/confine.h"
#include "graph/state.h"

/* After this many probes, a scan depends on all that its constants match. */
#define MAX_RECORDED_PROBES 32

#define FIRST_BATCH 16
#define LARGEST_BATCH 1024

/* What the packs cost, in nanoseconds.  A first probe has no block in hand. */
#define FIRST_PROBE_COST 4000
#define PROBE_COST 700
#define QUAD_COST 10

/* The same for rows, in their B-trees. */
#define ROW_PROBE_COST 2000
#define ROW_COST 70

struct GraphScan
{
	GraphReader *reader;
	GraphScope scope; /* with the graphs in ascending order */
	Quad constants;
	bool is_plain;
	void *derived;	  /* the scan of the scope's derivation, if it has one */
	uint64 recording; /* the serial of the one that "probes" is counted for */
	int probes;
	bool has_probed;		   /* the store */
	ColumnState *column_state; /* NULL if no column can serve the scan */

	/* The current probe: on the store, on a column, or else finished. */
	Quad probe;
	QuadScan *tree;
	bool reads_rows;
	Quad previous;
	PairCursor pairs;

	int batch_size;
	int capacity;
	Quad *batch;
	Quad first_batch[FIRST_BATCH];
};

const GraphScope *
graph_default_scope(const GraphReader *reader)
{
	static const TermId default_graph = DEFAULT_GRAPH;
	static const GraphScope alone = {true, false, 1, &default_graph};
	static const GraphScope united = {true, true, 0, NULL};

	return reader->options.union_default_graph ? &united : &alone;
}

static GraphScope
sorted_scope(GraphReader *reader, GraphScope scope)
{
	TermId *graphs;

	if (scope.every || scope.count < 2)
		return scope;
	graphs = MemoryContextAlloc(reader->context, scope.count * sizeof(TermId));
	memcpy(graphs, scope.graphs, scope.count * sizeof(TermId));
	qsort(graphs, scope.count, sizeof(TermId), term_ids_compare);
	scope.count =
		(int) qunique(graphs, scope.count, sizeof(TermId), term_ids_compare);
	scope.graphs = graphs;
	return scope;
}

GraphScan *
graph_scan_open(GraphReader *reader, const GraphScope *scope,
				const Quad *constants)
{
	GraphScan *scan = MemoryContextAlloc(reader->context, sizeof(GraphScan));

	memset(scan, 0, offsetof(GraphScan, first_batch));
	scan->reader = reader;
	scan->scope = sorted_scope(reader, confine_scope(reader, *scope));
	scan->constants = *constants;
	scan->batch = scan->first_batch;
	scan->capacity = FIRST_BATCH;
	if (reader->past != NULL)
		scan->scope.derivation = past_derivation(reader, &scan->scope);
	if (scan->scope.derivation != NULL)
		scan->derived =
			scan->scope.derivation->open(scan->scope.derivation, constants);
	return scan;
}

GraphScan *
graph_scan_open_plain(GraphReader *reader, const GraphScope *scope)
{
	GraphScan *scan = graph_scan_open(reader, scope, &(Quad){0});

	scan->is_plain = true;
	return scan;
}

static void
finish_probe(GraphScan *scan)
{
	if (scan->tree != NULL)
		quad_scan_end(scan->tree);
	scan->tree = NULL;
	scan->pairs.next = NULL;
}

void
graph_scan_close(GraphScan *scan)
{
	if (scan->derived != NULL)
		scan->scope.derivation->close(scan->derived);
	finish_probe(scan);
	if (scan->batch != scan->first_batch)
		pfree(scan->batch);
	pfree(scan);
}

static void
record_probe(GraphScan *scan)
{
	Recording *recording = scan->reader->recording;

	if (recording == NULL || scan->is_plain)
		return;
	if (scan->recording != recording->serial)
	{
		scan->recording = recording->serial;
		scan->probes = 0;
	}
	if (scan->probes > MAX_RECORDED_PROBES)
		return;
	depend_on_quads(scan->reader, recording->dependencies, &scan->scope,
					++scan->probes > MAX_RECORDED_PROBES ? &scan->constants
														 : &scan->probe);
}

static bool
can_match(const GraphScan *scan)
{
	TermId graph = scan->probe.id[QUAD_GRAPH];

	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (term_id_is_local(scan->probe.id[i]))
			return false;
	}
	if (graph != NO_TERM)
		return scope_contains(&scan->scope, graph);
	return scan->scope.every || scan->scope.count > 0;
}

static bool
seek_column(GraphScan *scan)
{
	TermId predicate = scan->constants.id[QUAD_PREDICATE];

	if (predicate == NO_TERM || !scan->scope.merged)
		return false;

	/* One block has all of a subject, and is nearer than each column. */
	if (scan->constants.id[QUAD_SUBJECT] != NO_TERM &&
		quad_table_is_packed(scan->reader->quads))
		return false;
	if (scan->column_state == NULL)
		scan->column_state =
			column_state(scan->reader, &scan->scope, predicate);
	return column_seek(scan->column_state, &scan->probe, &scan->pairs);
}

static void
seek_tree(GraphScan *scan)
{
	Quad probe = scan->probe;
	QuadMask bound = 0;

	for (int i = 0; i < QUAD_WIDTH; i++)
		bound |= probe.id[i] != NO_TERM ? QUAD_BIT(i) : 0;
	if (!scan->scope.every && scan->scope.count == 1)
	{
		probe.id[QUAD_GRAPH] = scan->scope.graphs[0];
		bound |= QUAD_BIT(QUAD_GRAPH);
	}
	scan->previous = (Quad){0};
	scan->tree = quad_scan_begin(scan->reader->quads, &probe, bound);
	scan->reads_rows = quad_scan_has_rows(scan->tree);
	if (scan->column_state != NULL)
		column_charge(scan->column_state, !scan->has_probed	 ? FIRST_PROBE_COST
										  : scan->reads_rows ? ROW_PROBE_COST
															 : PROBE_COST);
	scan->has_probed = true;
}

void
graph_scan_seek(GraphScan *scan, const Quad *probe)
{
	if (scan->derived != NULL)
	{
		scan->scope.derivation->seek(scan->derived, probe);
		return;
	}
	finish_probe(scan);
	scan->probe = *probe;
	scan->batch_size = 0;
	record_probe(scan);
	if (can_match(scan) && !seek_column(scan))
		seek_tree(scan);
}

void
graph_scan_expect(GraphScan *scan, QuadPosition position, IdSeries ids)
{
	if (scan->column_state != NULL)
		column_expect(scan->column_state, position == QUAD_OBJECT, ids);
}

static int
read_column(GraphScan *scan)
{
	QuadPosition key = scan->pairs.by_object ? QUAD_OBJECT : QUAD_SUBJECT;
	QuadPosition value = scan->pairs.by_object ? QUAD_SUBJECT : QUAD_OBJECT;
	TermId wanted_key = scan->probe.id[key];
	TermId wanted_value = scan->probe.id[value];
	const TermPair *pair = scan->pairs.next;
	int count = 0;

	for (; count < scan->batch_size && pair < scan->pairs.end; count++, pair++)
	{
		if ((wanted_key != NO_TERM && pair->key != wanted_key) ||
			(wanted_value != NO_TERM && pair->value != wanted_value))
			break;
		scan->batch[count] = scan->probe;
		scan->batch[count].id[key] = pair->key;
		scan->batch[count].id[value] = pair->value;
	}
	scan->pairs.next = pair;
	return count;
}

/* Then a probe has the graph, which is also what merging would give. */
static inline bool
is_default_graph_alone(const GraphScope *scope)
{
	return !scope->every && scope->count == 1 &&
		   scope->graphs[0] == DEFAULT_GRAPH;
}

/* The copies of a triple in several graphs come one after another. */
static int
keep_in_scope(GraphScan *scan, Quad *quads, int count)
{
	int kept = 0;

	if (is_default_graph_alone(&scan->scope))
		return count;
	for (int i = 0; i < count; i++)
	{
		if (!scope_contains(&scan->scope, quads[i].id[QUAD_GRAPH]))
			continue;
		if (scan->scope.merged && memcmp(&quads[i], &scan->previous,
										 QUAD_GRAPH * sizeof(TermId)) == 0)
			continue;
		quads[kept] = scan->previous = quads[i];
		if (scan->scope.merged)
			quads[kept].id[QUAD_GRAPH] = NO_TERM;
		kept++;
	}
	return kept;
}

static int
read_tree(GraphScan *scan)
{
	int count = 0;
	int room;
	int found;

	do
	{
		room = scan->batch_size - count;
		found = quad_scan_fill(scan->tree, scan->batch + count, room);
		count += keep_in_scope(scan, scan->batch + count, found);
	} while (found == room && count < scan->batch_size);
	if (scan->column_state != NULL)
		column_charge(scan->column_state,
					  count * (scan->reads_rows ? ROW_COST : QUAD_COST));
	return count;
}

int
graph_scan_next(GraphScan *scan, const Quad **quads)
{
	int count;

	CHECK_FOR_INTERRUPTS();
	if (scan->derived != NULL)
		return scan->scope.derivation->next(scan->derived, quads);
	if (scan->tree == NULL && scan->pairs.next == NULL)
		return 0;

	scan->batch_size =
		Min(Max(4 * scan->batch_size, FIRST_BATCH), LARGEST_BATCH);
	if (scan->batch_size > scan->capacity)
	{
		scan->batch = MemoryContextAlloc(scan->reader->context,
										 LARGEST_BATCH * sizeof(Quad));
		scan->capacity = LARGEST_BATCH;
	}
	count = scan->tree != NULL ? read_tree(scan) : read_column(scan);
	if (count < scan->batch_size)
		finish_probe(scan);
	scan->reader->work += count + 1;
	*quads = scan->batch;
	return count;
}

int64
graph_scan_count(GraphScan *scan)
{
	int64 count = scan->tree != NULL && is_default_graph_alone(&scan->scope)
					  ? quad_scan_size(scan->tree)
					  : -1;
	const Quad *quads;
	int found;

	if (count >= 0)
	{
		finish_probe(scan);
		return count;
	}
	for (count = 0; (found = graph_scan_next(scan, &quads)) > 0;)
		count += found;
	return count;
}

static TermId *
distinct_values(GraphReader *reader, const GraphScope *scope, TermId predicate,
				int *count)
{
	QuadPosition position = predicate == NO_TERM ? QUAD_PREDICATE : QUAD_OBJECT;
	GraphScope sorted = sorted_scope(reader, *scope);
	QuadScan *tree = quad_scan_begin_skipping(reader->quads, predicate);
	StringInfoData values;
	Quad quad;
	bool found;

	depend_on_quads(reader, reader_dependencies(reader), scope,
					&(Quad){.id[QUAD_PREDICATE] = predicate});
	initStringInfo(&values);
	found = quad_scan_next(tree, &quad);
	while (found)
	{
		bool is_in_scope = scope_contains(&sorted, quad.id[QUAD_GRAPH]);

		if (is_in_scope)
			appendBinaryStringInfo(&values, (char *) &quad.id[position],
								   sizeof(TermId));
		found = is_in_scope ? quad_scan_skip(tree, &quad)
							: quad_scan_next(tree, &quad);
	}
	quad_scan_end(tree);
	*count = values.len / (int) sizeof(TermId);
	return (TermId *) values.data;
}

bool
graph_can_list(const GraphReader *reader, const GraphScope *scope)
{
	return scope->merged && scope->derivation == NULL && reader->past == NULL;
}

TermId *
graph_predicates(GraphReader *reader, const GraphScope *scope, int *count)
{
	return distinct_values(reader, scope, NO_TERM, count);
}

TermId *
graph_objects(GraphReader *reader, const GraphScope *scope, TermId predicate,
			  int *count)
{
	Assert(predicate != NO_TERM);
	return distinct_values(reader, scope, predicate, count);
}
