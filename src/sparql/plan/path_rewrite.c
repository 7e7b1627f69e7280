/*
 * path_rewrite.c
 *	  Rewrites the paths that count each route, as the standard defines them.
 *
 * Only *, + and ? give a pair of nodes once, and need a search.  A sequence is
 * a join, and an alternative a union.
 */
#include "postgres.h"

#include "sparql/plan/planner.h"

static Algebra *expand(const Planner *planner, Slot subject,
					   const PropertyPath *path, Slot object);

bool
path_is_searched(const PropertyPath *path)
{
	return path->kind == PATH_ZERO_OR_ONE || path->kind == PATH_ZERO_OR_MORE ||
		   path->kind == PATH_ONE_OR_MORE;
}

static Algebra *
single_pattern(TriplePattern pattern)
{
	Algebra *node = algebra_create(ALGEBRA_BGP);
	TriplePattern *copy = palloc(sizeof(TriplePattern));

	*copy = pattern;
	node->patterns = list_make1(copy);
	return node;
}

/* subject ?p object FILTER(!(?p IN (...))) */
static Algebra *
expand_negated(const Planner *planner, Slot subject, List *excluded,
			   Slot object)
{
	Slot predicate = {planner_add_variable(planner), NULL};
	Algebra *filter = algebra_create(ALGEBRA_FILTER);
	Expression *in = expression_call(BUILTIN_IN, NIL);
	ListCell *cell;

	in->arguments = list_make1(expression_of_variable(predicate.variable));
	foreach (cell, excluded)
		in->arguments =
			lappend(in->arguments, expression_of_term(lfirst(cell)));
	filter->input = single_pattern((TriplePattern){subject, predicate, object});
	filter->expression = expression_call(BUILTIN_NOT, list_make1(in));
	return filter;
}

static Algebra *
expand_parts(const Planner *planner, Slot subject, const PropertyPath *path,
			 Slot object)
{
	bool is_sequence = path->kind == PATH_SEQUENCE;
	Algebra *node = algebra_create(is_sequence ? ALGEBRA_JOIN : ALGEBRA_UNION);
	ListCell *cell;

	foreach (cell, path->parts)
	{
		Slot end = object;

		if (is_sequence && lnext(path->parts, cell) != NULL)
			end = (Slot){planner_add_variable(planner), NULL};
		node->parts =
			lappend(node->parts, expand(planner, subject, lfirst(cell), end));
		if (is_sequence)
			subject = end;
	}
	return node;
}

static Algebra *
expand(const Planner *planner, Slot subject, const PropertyPath *path,
	   Slot object)
{
	Slot predicate = {NO_VARIABLE, path->iri};

	check_stack_depth();
	switch (path->kind)
	{
		case PATH_LINK:
			return single_pattern((TriplePattern){subject, predicate, object});
		case PATH_NEGATED:
			return expand_negated(planner, subject, path->excluded, object);
		case PATH_INVERSE:
			return expand(planner, object, linitial(path->parts), subject);
		case PATH_SEQUENCE:
		case PATH_ALTERNATIVE:
			return expand_parts(planner, subject, path, object);
		default:
			return single_pattern(
				(TriplePattern){subject, predicate, object, path});
	}
}

const Algebra *
path_expand(const Planner *planner, const TriplePattern *pattern)
{
	return expand(planner, pattern->subject, pattern->path, pattern->object);
}
