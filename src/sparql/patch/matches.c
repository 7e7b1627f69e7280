/*
 * matches.c
 *	  Matches changed quads against a triple pattern.
 *
 * It may give too many solutions, and so takes little notice of the dataset.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/exec/path_automaton.h"
#include "sparql/patch/reach_state.h"
#include "sparql/plan/planner.h"

typedef struct Matcher
{
	Reach *reach;
	const Slot *slots[QUAD_WIDTH]; /* NULL where anything fits */
	Algebra *values;
} Matcher;

static Matcher
matcher_for(Reach *reach, const TriplePattern *pattern)
{
	Matcher matcher = {reach,
					   {&pattern->subject,
						pattern->path == NULL ? &pattern->predicate : NULL,
						&pattern->object, reach->graph},
					   algebra_create(ALGEBRA_VALUES)};

	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (matcher.slots[i] != NULL &&
			matcher.slots[i]->variable != NO_VARIABLE)
			matcher.values->variables = list_append_unique_int(
				matcher.values->variables, matcher.slots[i]->variable);
	}
	return matcher;
}

static bool
is_in_active_graph(const Reach *reach, const ChangedTerms *change)
{
	const Term *graph = change->term[QUAD_GRAPH];
	const Dataset *dataset = &reach->query->dataset;

	if (reach->graph != NULL)
		return graph != NULL && (reach->graph->variable != NO_VARIABLE ||
								 term_equal(reach->graph->term, graph));
	return graph == NULL || dataset->given || dataset->default_graphs != NIL ||
		   graph_options(reach->reader)->union_default_graph;
}

static bool
bind(const Matcher *matcher, const Slot *slot, const Term *term,
	 const Term **row)
{
	const Term **cell = row;
	ListCell *each;

	if (slot->variable == NO_VARIABLE)
		return term_equal(slot->term, term);
	foreach (each, matcher->values->variables)
	{
		if (lfirst_int(each) == slot->variable)
			cell = &row[foreach_current_index(each)];
	}
	if (*cell != NULL)
		return term_equal(*cell, term);
	*cell = term;
	return true;
}

static void
add_solution(Matcher *matcher, const ChangedTerms *change, const Term *subject,
			 const Term *object)
{
	const Term *terms[QUAD_WIDTH] = {subject, change->term[QUAD_PREDICATE],
									 object, change->term[QUAD_GRAPH]};
	const Term *row[QUAD_WIDTH] = {NULL};

	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (matcher->slots[i] != NULL &&
			!bind(matcher, matcher->slots[i], terms[i], row))
			return;
	}
	matcher->values->rows = lappend(
		matcher->values->rows, memcpy(palloc(sizeof(row)), row, sizeof(row)));
}

static bool
takes_predicate(const PropertyPath *step, const Term *predicate)
{
	ListCell *cell;

	if (step->kind == PATH_LINK)
		return term_equal(step->iri, predicate);
	foreach (cell, step->excluded)
	{
		if (term_equal(lfirst(cell), predicate))
			return false;
	}
	return true;
}

/* The ends of a path are known only if the change is its one step. */
static void
match_path(Matcher *matcher, const PropertyPath *path,
		   const ChangedTerms *change, bool is_inverse, bool is_whole)
{
	ListCell *cell;

	check_stack_depth();
	if (path->parts == NIL &&
		takes_predicate(path, change->term[QUAD_PREDICATE]))
	{
		matcher->reach->has_failed |= !is_whole;
		add_solution(matcher, change,
					 change->term[is_inverse ? QUAD_OBJECT : QUAD_SUBJECT],
					 change->term[is_inverse ? QUAD_SUBJECT : QUAD_OBJECT]);
	}
	foreach (cell, path->parts)
		match_path(matcher, lfirst(cell), change,
				   is_inverse != (path->kind == PATH_INVERSE),
				   is_whole && (path->kind == PATH_INVERSE ||
								path->kind == PATH_ALTERNATIVE));
}

/* Whether it may pair any node with itself, so that any quad matters. */
static bool
ranges_over_nodes(const TriplePattern *pattern)
{
	EmptyRoutes routes = pattern->path != NULL
							 ? path_empty_routes(pattern->path)
							 : EMPTY_NOWHERE;

	return routes != EMPTY_NOWHERE &&
		   (routes == EMPTY_AT_NODES ||
			pattern->path->kind == PATH_ALTERNATIVE ||
			(pattern->subject.variable != NO_VARIABLE &&
			 pattern->object.variable != NO_VARIABLE));
}

static bool
has_end(const TriplePattern *pattern, Slot end)
{
	return end.variable != NO_VARIABLE &&
		   (pattern->subject.variable == end.variable ||
			pattern->object.variable == end.variable);
}

/* If a node then comes or goes, so does a match of that other pattern. */
static bool
shares_end_with_plain_pattern(const Algebra *bgp, const TriplePattern *path)
{
	ListCell *cell;

	foreach (cell, bgp->patterns)
	{
		const TriplePattern *other = lfirst(cell);

		if (other->path == NULL &&
			(has_end(other, path->subject) || has_end(other, path->object)))
			return true;
	}
	return false;
}

static Keys *
find_solutions(Reach *reach, const TriplePattern *pattern, bool only_lost)
{
	Matcher matcher = matcher_for(reach, pattern);
	bool has_lost_nodes = only_lost && ranges_over_nodes(pattern);

	for (int i = 0; i < reach->patch->changes.count; i++)
	{
		const ChangedTerms *change = &reach->changes[i];
		const Term *subject = change->term[QUAD_SUBJECT];
		const Term *object = change->term[QUAD_OBJECT];

		CHECK_FOR_INTERRUPTS();
		if ((only_lost && !change->may_be_gone) ||
			!is_in_active_graph(reach, change))
			continue;
		if (pattern->path == NULL)
			add_solution(&matcher, change, subject, object);
		else
			match_path(&matcher, pattern->path, change, false, true);
		if (has_lost_nodes)
		{
			add_solution(&matcher, change, subject, subject);
			add_solution(&matcher, change, object, object);
		}
	}
	return matcher.values->rows != NIL ? matcher.values : NULL;
}

Keys *
changed_solutions(Reach *reach, const Algebra *bgp,
				  const TriplePattern *pattern)
{
	reach->has_failed |= ranges_over_nodes(pattern) &&
						 !shares_end_with_plain_pattern(bgp, pattern);
	return find_solutions(reach, pattern, false);
}

Keys *
lost_solutions(Reach *reach, const TriplePattern *pattern)
{
	return find_solutions(reach, pattern, true);
}
