/*
 * estimate.c
 *	  Estimates how many solutions a part of a join has for each input row.
 */
#include "postgres.h"

#include <math.h>

#include "graph/statistics.h"
#include "sparql/algebra/analysis.h"
#include "sparql/plan/joins.h"

/* How many times more nodes a repeated path reaches than its first step. */
#define CLOSURE_GROWTH 4

/* How many input rows it may take to get one that the consumer wants. */
#define ROWS_PER_WANTED_ROW 10

/* For a group that is nested too deeply to look at. */
#define UNSEEN_ROWS 1000

/* The number of groups is guessed as this power of the number of rows. */
#define GROUPS_EXPONENT 0.75

/* Fan-outs above this are corrected, by so many of the parts before. */
#define LEAST_CORRECTED_FANOUT 4
#define RECENT_PARTS 16

#define BOTH_ENDS (QUAD_BIT(QUAD_SUBJECT) | QUAD_BIT(QUAD_OBJECT))

static JoinPart *
create_part(Bitmapset *variables)
{
	JoinPart *part = palloc0(sizeof(JoinPart));

	part->variables = variables;
	part->selectivity = FILTER_SELECTIVITY;
	part->columns = columns_from_sets(NULL, variables);
	return part;
}

JoinPart *
part_for_pattern(const Planner *planner, const TriplePattern *pattern)
{
	JoinPart *part = create_part(pattern_variables(pattern));

	part->pattern = pattern;
	part->constants = pattern_constants(planner->run->reader, pattern);
	return part;
}

JoinPart *
part_for_node(const Algebra *node)
{
	JoinPart *part = create_part(algebra_possible_variables(node));

	part->node = node;
	return part;
}

static QuadMask
bit_if_bound(Variable variable, QuadPosition position, const Bitmapset *bound)
{
	return variable != NO_VARIABLE && bms_is_member(variable, bound)
			   ? QUAD_BIT(position)
			   : 0;
}

static QuadMask
probed_positions(const Planner *planner, const TriplePattern *pattern,
				 const Bitmapset *bound)
{
	Variable predicate =
		pattern->path == NULL ? pattern->predicate.variable : NO_VARIABLE;

	return bit_if_bound(pattern->subject.variable, QUAD_SUBJECT, bound) |
		   bit_if_bound(predicate, QUAD_PREDICATE, bound) |
		   bit_if_bound(pattern->object.variable, QUAD_OBJECT, bound) |
		   bit_if_bound(planner->graph.variable, QUAD_GRAPH, bound);
}

static double
estimate_quads(const Planner *planner, Quad constants, QuadMask probed)
{
	const GraphScope *scope = planner->graph.scope;

	if (scope->derivation != NULL)
		return scope->derivation->estimate(scope->derivation, &constants,
										   probed);
	if (!scope->every && scope->count == 1)
	{
		constants.id[QUAD_GRAPH] = scope->graphs[0];
		probed &= ~QUAD_BIT(QUAD_GRAPH);
	}
	return graph_estimate(planner->run->reader, &constants, probed);
}

static double estimate_path(const Planner *planner, const PropertyPath *path,
							Quad ends, QuadMask probed);

static double
estimate_inverse(const Planner *planner, const PropertyPath *path, Quad ends,
				 QuadMask probed)
{
	Quad swapped = {{ends.id[QUAD_OBJECT], NO_TERM, ends.id[QUAD_SUBJECT]}};

	if ((probed & BOTH_ENDS) != 0 && (probed & BOTH_ENDS) != BOTH_ENDS)
		probed ^= BOTH_ENDS;
	return estimate_path(planner, path, swapped, probed);
}

static QuadMask
known_ends(Quad ends, QuadMask probed)
{
	return (probed & BOTH_ENDS) |
		   (ends.id[QUAD_SUBJECT] != NO_TERM ? QUAD_BIT(QUAD_SUBJECT) : 0) |
		   (ends.id[QUAD_OBJECT] != NO_TERM ? QUAD_BIT(QUAD_OBJECT) : 0);
}

/* Judged by the first step that a search would take. */
static double
estimate_path(const Planner *planner, const PropertyPath *path, Quad ends,
			  QuadMask probed)
{
	QuadMask known = known_ends(ends, probed);
	double rows = 0;
	ListCell *cell;

	check_stack_depth();
	switch (path->kind)
	{
		case PATH_LINK:
			ends.id[QUAD_PREDICATE] =
				graph_term_id(planner->run->reader, path->iri);
			return estimate_quads(planner, ends, probed);
		case PATH_NEGATED:
			return estimate_quads(planner, ends, probed);
		case PATH_INVERSE:
			return estimate_inverse(planner, linitial(path->parts), ends,
									probed);
		case PATH_SEQUENCE:
			return estimate_path(planner,
								 known == QUAD_BIT(QUAD_OBJECT)
									 ? llast(path->parts)
									 : linitial(path->parts),
								 ends, probed);
		default:
			foreach (cell, path->parts)
				rows += estimate_path(planner, lfirst(cell), ends, probed);
	}
	if (path->kind == PATH_ZERO_OR_MORE || path->kind == PATH_ONE_OR_MORE)
		rows *= CLOSURE_GROWTH;
	if (known == BOTH_ENDS)
		return Min(rows, 1);
	if (path->kind == PATH_ZERO_OR_MORE || path->kind == PATH_ZERO_OR_ONE)
		rows += known != 0 ? 1 : estimate_quads(planner, ends, probed);
	return rows;
}

static double
estimate_pattern(const Planner *planner, const TriplePattern *pattern,
				 Quad constants, QuadMask probed)
{
	return pattern->path
			   ? estimate_path(planner, pattern->path, constants, probed)
			   : estimate_quads(planner, constants, probed);
}

double
estimate_groups(double rows)
{
	return pow(rows, GROUPS_EXPONENT);
}

static double estimate_node(const Planner *planner, const Algebra *node,
							const Bitmapset *bound, int depth);

/* A join is judged by its best start, which is what matters to the order. */
static double
estimate_conjunction(const Planner *planner, const Algebra *node,
					 const Bitmapset *bound, int depth)
{
	double least = node->patterns == NIL && node->parts == NIL ? 1 : ALL_ROWS;
	ListCell *cell;

	foreach (cell, node->patterns)
	{
		const TriplePattern *pattern = lfirst(cell);
		double rows = estimate_pattern(
			planner, pattern, pattern_constants(planner->run->reader, pattern),
			probed_positions(planner, pattern, bound));

		least = Min(least, rows);
	}
	foreach (cell, node->parts)
	{
		double rows = estimate_node(planner, lfirst(cell), bound, depth + 1);

		least = Min(least, rows);
	}
	return least;
}

/* The whole of a join, which a subquery will hand on as it is. */
static double
estimate_whole(const Planner *planner, const Algebra *node, int depth)
{
	Planner inner = planner_demanding(planner, DUPLICATES_KEPT, NULL);
	List *conditions = NIL;

	inner.depth = depth;
	for (; node->kind == ALGEBRA_FILTER || node->kind == ALGEBRA_EXTEND ||
		   node->kind == ALGEBRA_PROJECT;
		 node = node->input)
	{
		if (node->kind == ALGEBRA_FILTER)
			conditions =
				add_operands(conditions, node->expression, BUILTIN_AND);
	}
	if (depth > MAX_LOOKAHEAD ||
		(node->kind != ALGEBRA_BGP && node->kind != ALGEBRA_JOIN))
		return estimate_node(planner, node, NULL, depth) *
			   (conditions != NIL ? FILTER_SELECTIVITY : 1);
	return order_conjunction(&inner, node, NULL, 1, conditions).rows;
}

/* For a node that is evaluated on its own, and then looked up by hashing. */
static double
estimate_alone(const Planner *planner, const Algebra *node,
			   const Bitmapset *bound, int depth)
{
	double rows;

	if (bms_overlap(bound, algebra_possible_variables(node)) ||
		(node->kind == ALGEBRA_GROUP && node->single_group))
		return 1;
	if (node->kind == ALGEBRA_VALUES)
		return list_length(node->rows);
	rows = estimate_whole(planner, node->input, depth + 1);
	if (node->kind == ALGEBRA_GROUP || node->kind == ALGEBRA_DISTINCT)
		rows = estimate_groups(rows);
	if (node->kind == ALGEBRA_SLICE && node->limit != NO_LIMIT)
		rows = Min(rows, node->limit);
	return rows;
}

static double
estimate_node(const Planner *planner, const Algebra *node,
			  const Bitmapset *bound, int depth)
{
	Planner inner = *planner;
	double rows = 0;
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	if (depth > MAX_LOOKAHEAD)
		return UNSEEN_ROWS;
	if (node->kind == ALGEBRA_VALUES || node_is_blocking(node))
		return estimate_alone(planner, node, bound, depth);
	switch (node->kind)
	{
		case ALGEBRA_BGP:
		case ALGEBRA_JOIN:
			return estimate_conjunction(planner, node, bound, depth);
		case ALGEBRA_SEARCH:
			return estimate_search(node->search, bound);
		case ALGEBRA_UNION:
			foreach (cell, node->parts)
				rows += estimate_node(planner, lfirst(cell), bound, depth + 1);
			return rows;
		case ALGEBRA_FILTER:
			if (depth == 0 &&
				!bms_overlap(bound, algebra_possible_variables(node)))
				return estimate_whole(planner, node, depth + 1);
			return estimate_node(planner, node->input, bound, depth);
		case ALGEBRA_SERVICE:
			return estimate_service(node, bound);
		case ALGEBRA_GRAPH:
			inner.graph = planner_graph_for(planner, node->graph);
			return estimate_node(&inner, node->input, bound, depth);
		default:
			return estimate_node(planner, node->input, bound, depth);
	}
}

int
part_estimate_number(const Planner *planner, const JoinPart *part,
					 const Bitmapset *bound)
{
	int count = 0;

	if (part->pattern != NULL)
		return probed_positions(planner, part->pattern, bound);
	if (part->node->kind == ALGEBRA_SEARCH)
		return search_estimate_number(part->node->search, bound);
	for (int i = 0; i < part->columns.count; i++)
		count += bms_is_member(part->columns.variables[i], bound);
	return Min(count, ESTIMATE_COUNT - 1);
}

static double
estimate_part(const Planner *planner, const JoinPart *part,
			  const Bitmapset *bound, int number)
{
	double rows;

	if (part->pattern == NULL)
		return estimate_node(planner, part->node, bound, planner->depth);
	if (evidence_find(planner->evidence, part->pattern, number, &rows))
		return rows;
	return estimate_pattern(planner, part->pattern, part->constants, number);
}

double
part_fanout(const Planner *planner, JoinPart *part, const Bitmapset *bound)
{
	int number = part_estimate_number(planner, part, bound);

	if ((part->estimated & (1 << number)) == 0)
	{
		part->estimates[number] = estimate_part(planner, part, bound, number);
		part->estimated |= 1 << number;
	}
	return part->estimates[number];
}

/* The values from which the estimates take a pattern's variable to be drawn. */
static double
part_domain(const Planner *planner, JoinPart *part, Variable variable)
{
	int column = 0;

	while (part->columns.variables[column] != variable)
		column++;
	if (part->domains[column] == 0)
	{
		Bitmapset *bound = bms_make_singleton(variable);
		double each = part_fanout(planner, part, bound);

		part->domains[column] =
			each > 0 ? Max(part_fanout(planner, part, NULL) / each, 1) : 1;
		bms_free(bound);
	}
	return part->domains[column];
}

double
part_values(const Planner *planner, JoinPart *part, Variable variable)
{
	return Max(Min(part_domain(planner, part, variable),
				   part_fanout(planner, part, NULL)),
			   1);
}

static double
least_values(const Planner *planner, List *parts, Variable variable)
{
	double least = 0;
	ListCell *cell;

	for_each_from (cell, parts, Max(list_length(parts) - RECENT_PARTS, 0))
	{
		JoinPart *part = lfirst(cell);
		double values;

		if (part->pattern == NULL || !bms_is_member(variable, part->variables))
			continue;
		values = part_values(planner, part, variable);
		least = least > 0 ? Min(least, values) : values;
	}
	return least;
}

/* Of two sets of values, the smaller is taken to lie within the larger. */
double
part_fanout_after(const Planner *planner, JoinPart *part, List *earlier,
				  const Bitmapset *bound)
{
	double fanout = part_fanout(planner, part, bound);
	double seen;

	if (earlier == NIL || part->pattern == NULL ||
		part->pattern->path != NULL || fanout <= LEAST_CORRECTED_FANOUT ||
		evidence_find(planner->evidence, part->pattern,
					  part_estimate_number(planner, part, bound), &seen))
		return fanout;
	for (int i = 0; i < part->columns.count; i++)
	{
		Variable variable = part->columns.variables[i];
		double values = least_values(planner, earlier, variable);

		if (values > 0)
			fanout *= Min(part_domain(planner, part, variable) / values, 1);
	}
	return fanout;
}

double
planner_rows_needed(const Planner *planner, Stream stream)
{
	return Min(stream.rows, planner->wanted * ROWS_PER_WANTED_ROW);
}
