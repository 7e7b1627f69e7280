/*
 * query.c
 *	  Plans a whole query: its dataset and its form.
 */
#include "postgres.h"

#include "owl/entail/entailment.h"
#include "sparql/algebra/analysis.h"
#include "sparql/plan/joins.h"
#include "sparql/rows/row_table.h"

#define TRIPLE_WIDTH 3

/* A graph that is listed twice is in the scope once. */
static const GraphScope *
listed_scope(GraphReader *reader, List *names, bool merged)
{
	GraphScope *scope = palloc0(sizeof(GraphScope));
	RowTable graphs;
	ListCell *cell;

	row_table_init(&graphs, 1, 1);
	foreach (cell, names)
	{
		TermId graph = graph_term_id(reader, lfirst(cell));
		bool added;

		row_table_insert(&graphs, &graph, &added);
	}
	scope->merged = merged;
	scope->count = (int) graphs.count;
	scope->graphs = graphs.rows;
	return scope;
}

static void
set_dataset(Planner *planner, const Dataset *dataset)
{
	static const GraphScope all_named = {.every = true};
	GraphReader *reader = planner->run->reader;

	planner->graph.variable = NO_VARIABLE;
	planner->graph.scope =
		dataset->given || dataset->default_graphs != NIL
			? listed_scope(reader, dataset->default_graphs, true)
		: graph_options(reader)->inference ? entailment_scope(reader)
										   : graph_default_scope(reader);
	planner->named = dataset->given
						 ? listed_scope(reader, dataset->named_graphs, false)
						 : &all_named;
}

static void
mark_stored(Run *run, const Slot *slot)
{
	if (slot->variable != NO_VARIABLE)
		run->stored = bms_add_member(run->stored, slot->variable);
}

static Columns
add_triple_variables(const Planner *planner)
{
	Columns triple = {TRIPLE_WIDTH, palloc(sizeof(Variable) * TRIPLE_WIDTH)};

	for (int i = 0; i < TRIPLE_WIDTH; i++)
		triple.variables[i] = planner_add_variable(planner);
	return triple;
}

static Stream
plan_construct(const Planner *planner, Stream stream, Columns triple)
{
	List *templates = planner->query->templates;
	ListCell *cell;

	foreach (cell, templates)
		for (int i = 0; i < TRIPLE_WIDTH; i++)
			mark_stored(planner->run,
						&((QuadTemplate *) lfirst(cell))->slot[i]);
	stream =
		stream_add(stream, construct_operator(stream.top, templates, triple),
				   stream.rows * list_length(templates));
	return stream_add(stream, distinct_operator(stream.top, triple, false),
					  stream.rows);
}

static Stream
plan_describe(const Planner *planner, Stream stream, Columns triple)
{
	List *described = planner->query->described;
	ListCell *cell;

	foreach (cell, described)
		mark_stored(planner->run, lfirst(cell));
	return stream_add(
		stream,
		describe_operator(stream.top, planner->graph.scope, described, triple),
		stream.rows * list_length(described));
}

static Bitmapset *
add_slot(Bitmapset *variables, const Slot *slot)
{
	return slot->variable == NO_VARIABLE
			   ? variables
			   : bms_add_member(variables, slot->variable);
}

/* Only SELECT shows duplicates; and CONSTRUCT, if it makes blank nodes. */
static Planner
planner_for_form(const Planner *planner, const SparqlQuery *query)
{
	bool shows_duplicates = query->form == QUERY_SELECT;
	Bitmapset *needed = NULL;
	ListCell *cell;

	foreach (cell, query->described)
		needed = add_slot(needed, lfirst(cell));
	foreach (cell, query->templates)
	{
		const QuadTemplate *template = lfirst(cell);

		for (int i = 0; i < TRIPLE_WIDTH; i++)
		{
			needed = add_slot(needed, &template->slot[i]);
			shows_duplicates |= template->fresh[i];
		}
	}
	return planner_demanding(
		planner, shows_duplicates ? DUPLICATES_KEPT : DUPLICATES_IGNORED,
		needed);
}

Operator *
plan_query(Run *run, const SparqlQuery *query, Evidence *evidence,
		   Columns *columns)
{
	uint32 asker = 0;
	Planner planner = {.run = run,
					   .query = query,
					   .runs = 1,
					   .asker = &asker,
					   .evidence = evidence};
	Stream stream;

	run->stored = algebra_scanned_variables(query->algebra);
	planner.root = planner.environment = environment_create(run, NULL, NULL);
	planner.wanted = query->form == QUERY_ASK ? 1 : ALL_ROWS;
	set_dataset(&planner, &query->dataset);
	planner = planner_for_form(&planner, query);
	stream = plan_join(&planner, stream_start(&planner), query->algebra);

	*columns = query->form == QUERY_SELECT || query->form == QUERY_ASK
				   ? columns_from_list(query->columns)
				   : add_triple_variables(&planner);
	switch (query->form)
	{
		case QUERY_SELECT:
			break;
		case QUERY_ASK:
			stream = stream_add(stream, slice_operator(stream.top, 0, 1), 1);
			break;
		case QUERY_CONSTRUCT:
			stream = plan_construct(&planner, stream, *columns);
			break;
		case QUERY_DESCRIBE:
			stream = plan_describe(&planner, stream, *columns);
			break;
	}
	return stream.top;
}
