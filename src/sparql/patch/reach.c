/*
 * reach.c
 *	  The keys of the solutions that some changed quads may have added or
 *	  removed.
 *
 * The leads of a node are a List of trees.  Each solution that the node has
 * more or less often than before extends a solution of one of them.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/algebra/analysis.h"
#include "sparql/patch/reach_state.h"
#include "sparql/plan/execution.h"
#include "sparql/plan/planner.h"

/* For each pair of variables, as ordering a join compares its parts. */
#define PLANNING_WORK 4

static List *leads_of(Reach *reach, const Algebra *node);

static bool
decode_change(GraphReader *reader, const ChangedQuad *quad,
			  ChangedTerms *decoded)
{
	Term *terms = palloc(QUAD_WIDTH * sizeof(Term));

	decoded->may_be_gone = quad->past != PAST_ABSENT;
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		TermId id = quad->change.id[i];
		bool is_default = i == QUAD_GRAPH && id == DEFAULT_GRAPH;

		decoded->term[i] = is_default ? NULL : &terms[i];
		if (!is_default && !patch_term(reader, id, &terms[i]))
			return false;
	}
	return true;
}

Reach *
reach_create(GraphReader *reader, const SparqlQuery *query, const Patch *patch)
{
	Reach *reach = palloc(sizeof(Reach));

	/* These read triples that no pattern names. */
	if (query->form == QUERY_DESCRIBE || query->has_search ||
		graph_options(reader)->inference)
		return NULL;
	*reach = (Reach){reader, query, patch,
					 palloc(patch->changes.count * sizeof(ChangedTerms))};
	for (int i = 0; i < patch->changes.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!decode_change(reader, &patch->changes.items[i],
						   &reach->changes[i]))
			return NULL;
	}
	return reach;
}

static TermRow
decode_row(GraphReader *reader, const TermId *ids, int width)
{
	TermRow row = palloc(width * sizeof(Term *));

	for (int i = 0; i < width; i++)
		row[i] =
			ids[i] != NO_TERM ? term_boxed(graph_term(reader, ids[i])) : NULL;
	return row;
}

bool
reach_solutions(Reach *reach, const Algebra *node, List *variables, List **rows)
{
	SparqlQuery query = *reach->query;
	Execution *execution;
	const TermId *ids;

	query.form = QUERY_SELECT;
	query.algebra = node;
	query.columns = variables;
	memo_add_work(reach->reader, (int64) query.variable_count *
									 query.variable_count * PLANNING_WORK);
	execution = execution_begin(reach->reader, &query, false);
	execution_limit_work(execution,
						 patch_work_left(reach->reader, reach->patch));
	*rows = NIL;
	while (!reach->has_failed && (ids = execution_next(execution)) != NULL)
	{
		*rows = lappend(*rows,
						decode_row(reach->reader, ids, list_length(variables)));
		reach->has_failed =
			!patch_affords(reach->reader, reach->patch, list_length(*rows));
	}
	reach->has_failed |= execution_has_given_up(execution);
	execution_end(execution);
	return !reach->has_failed;
}

/* With no columns, one solution tells all. */
static const Algebra *
distinct_solutions(const Algebra *lead, List *columns)
{
	Algebra *first;

	if (columns != NIL)
		return outline_distinct(lead, columns);
	first = algebra_create(ALGEBRA_SLICE);
	first->input = lead;
	first->limit = 1;
	return first;
}

/* The distinct values that the leads give the columns. */
static Algebra *
follow_leads(Reach *reach, List *leads, List *columns)
{
	Algebra *values = algebra_create(ALGEBRA_VALUES);
	RowNumbering seen =
		row_numbering_create(reach->reader, all_places(list_length(columns)));
	ListCell *lead;
	ListCell *row;

	values->variables = columns;
	foreach (lead, leads)
	{
		List *rows;
		bool added;

		if (reach->has_failed ||
			!reach_solutions(reach, distinct_solutions(lfirst(lead), columns),
							 columns, &rows))
			break;
		foreach (row, rows)
		{
			row_numbering_add(&seen, lfirst(row), &added);
			if (added)
				values->rows = lappend(values->rows, lfirst(row));
		}
	}
	return values;
}

/* As one lead that binds no other variables; or as none. */
static List *
cut_down(Reach *reach, List *leads, List *variables)
{
	Algebra *values;

	if (leads == NIL)
		return NIL;
	values = follow_leads(reach, leads, outline_columns(reach, variables));
	return values->rows != NIL ? list_make1(values) : NIL;
}

static List *
join_each(List *leads, List *others)
{
	ListCell *cell;

	foreach (cell, leads)
		lfirst(cell) = unconstify(
			Algebra *, outline_join(lcons(lfirst(cell), list_copy(others))));
	return leads;
}

/* From the leads of what only tests, or optionally extends, its solutions. */
static List *
lead_into(Reach *reach, List *leads, const Algebra *node)
{
	const Algebra *outline;
	Bitmapset *certain;
	List *variables = NIL;

	if (leads == NIL)
		return NIL;
	outline = outline_of(reach, node);
	certain = algebra_certain_variables(outline);
	for (Variable each = -1; (each = bms_next_member(certain, each)) >= 0;)
		variables = lappend_int(variables, each);
	return cut_down(
		reach, join_each(leads, list_make1(unconstify(Algebra *, outline))),
		variables);
}

/* Those of the patterns under EXISTS. */
static List *
leads_of_expression(Reach *reach, const Expression *expression)
{
	List *leads = NIL;
	ListCell *cell;

	check_stack_depth();
	if (expression == NULL)
		return NIL;
	if (expression->kind == EXPRESSION_EXISTS)
		return leads_of(reach, expression->pattern);
	foreach (cell, expression->arguments)
		leads = list_concat(leads, leads_of_expression(reach, lfirst(cell)));
	return leads;
}

/* Of all but its input: the right side, and the node's expressions. */
static List *
leads_beside_input(Reach *reach, const Algebra *node)
{
	List *leads = leads_of_expression(reach, node->expression);
	ListCell *cell;

	if (node->right != NULL)
		leads = list_concat(leads, leads_of(reach, node->right));
	foreach (cell, node->aggregates)
		leads = list_concat(
			leads,
			leads_of_expression(reach, ((Aggregate *) lfirst(cell))->argument));
	foreach (cell, node->order)
		leads = list_concat(
			leads, leads_of_expression(
					   reach, ((OrderKey *) lfirst(cell))->expression));
	return lead_into(reach, leads, node->input);
}

static List *
leads_of_parts(Reach *reach, const Algebra *node)
{
	bool is_bgp = node->kind == ALGEBRA_BGP;
	List *all = NIL;
	ListCell *cell;

	foreach (cell, is_bgp ? node->patterns : node->parts)
	{
		Keys *matches =
			is_bgp ? changed_solutions(reach, node, lfirst(cell)) : NULL;
		List *leads = matches != NULL
						  ? list_make1(unconstify(Algebra *, matches))
					  : is_bgp ? NIL
							   : leads_of(reach, lfirst(cell));

		if (leads != NIL && node->kind != ALGEBRA_UNION)
			leads = join_each(
				leads,
				outline_of_others(reach, node, foreach_current_index(cell)));
		all = list_concat(all, leads);
	}
	return all;
}

/* Inside, the graph's variable is another one, but for a BGP. */
static List *
leads_of_graph(Reach *reach, const Algebra *node)
{
	const Slot *outer = reach->graph;
	List *leads;

	reach->has_failed |=
		node->graph.variable != NO_VARIABLE &&
		node->input->kind != ALGEBRA_BGP &&
		bms_is_member(node->graph.variable,
					  algebra_mentioned_variables(node->input));
	reach->graph = &node->graph;
	leads = leads_of(reach, node->input);
	reach->graph = outer;
	return leads;
}

/*
 * Whether SPARQL leaves its solutions to the plan.  Rows that were computed at
 * different times might then not fit together.
 */
static bool
makes_a_choice(const Reach *reach, const Algebra *node)
{
	ListCell *cell;

	if (node->kind == ALGEBRA_SLICE)
		return spine_find(node->input, ALGEBRA_ORDER) == NULL;
	foreach (cell, node->aggregates)
	{
		AggregateKind kind = ((Aggregate *) lfirst(cell))->kind;

		if (kind == AGGREGATE_SAMPLE || kind == AGGREGATE_GROUP_CONCAT)
			return node !=
				   spine_find(query_without_slice(reach->query), ALGEBRA_GROUP);
	}
	return false;
}

static List *
leads_of(Reach *reach, const Algebra *node)
{
	List *leads;
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	if (node->kind == ALGEBRA_GRAPH)
		return leads_of_graph(reach, node);
	if (node->input == NULL)
		return leads_of_parts(reach, node);

	reach->has_failed |= makes_a_choice(reach, node);
	reach->has_met_order |= node->kind == ALGEBRA_ORDER;
	leads = leads_of(reach, node->input);
	leads = list_concat(leads, leads_beside_input(reach, node));
	if (node->kind == ALGEBRA_FILTER || node->kind == ALGEBRA_EXTEND)
	{
		foreach (cell, leads)
			lfirst(cell) =
				unconstify(Algebra *, outline_through(node, lfirst(cell)));
	}
	else if (node->kind == ALGEBRA_GROUP)
		leads = cut_down(reach, leads, node->variables);
	else if (node->kind == ALGEBRA_SLICE)
		reach->has_failed |= cut_down(reach, leads, NIL) != NIL;
	return leads;
}

Keys *
reach_keys(Reach *reach, const Algebra *node, List *variables)
{
	Keys *keys;

	reach->has_failed = false;
	keys = follow_leads(reach, leads_of(reach, node), variables);
	reach->has_failed |= bms_num_members(algebra_certain_variables(keys)) <
						 list_length(variables);
	return reach->has_failed ? NULL : keys;
}

bool
reach_has_met_order(const Reach *reach)
{
	return reach->has_met_order;
}
