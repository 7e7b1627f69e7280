/*
 * stream.c
 *	  Keeps track of a growing plan.  Sets of variables are shared, not changed.
 */
#include "postgres.h"

#include "sparql/plan/planner.h"

Stream
stream_start(const Planner *planner)
{
	return (Stream){
		.top = start_operator(planner->environment, planner->wanted < ALL_ROWS),
		.certain = planner->environment->certain,
		.rows = 1};
}

/* The same solutions, at the leaf of a subplan. */
Stream
stream_feed(Stream source)
{
	return stream_add(source, feed_operator(source.top), source.rows);
}

Stream
stream_add(Stream stream, Operator *top, double rows)
{
	stream.top = top;
	stream.rows = top->estimate = Max(Min(rows, ALL_ROWS), 1);
	return stream;
}

Stream
stream_bind(Stream stream, const Bitmapset *possible, const Bitmapset *certain)
{
	if (!bms_is_subset(possible, stream.possible))
		stream.possible = bms_union(stream.possible, possible);
	if (!bms_is_subset(certain, stream.certain))
		stream.certain = bms_union(stream.certain, certain);
	return stream;
}

Stream
stream_bind_variable(Stream stream, Variable variable, bool certain)
{
	Bitmapset *set =
		variable == NO_VARIABLE ? NULL : bms_make_singleton(variable);

	stream = stream_bind(stream, set, certain ? set : NULL);
	bms_free(set);
	return stream;
}

Bitmapset *
stream_bound(Stream stream)
{
	return bms_union(stream.possible, stream.top->environment->variables);
}

Stream
stream_keep_only(Stream stream, const Bitmapset *variables)
{
	stream.possible = bms_intersect(stream.possible, variables);
	stream.certain = bms_add_members(bms_intersect(stream.certain, variables),
									 stream.top->environment->certain);
	return stream;
}

Variable
planner_add_variable(const Planner *planner)
{
	Run *run = planner->run;

	run->stored = bms_add_member(run->stored, run->width);
	return run->width++;
}

Planner
planner_wanting(const Planner *planner, double rows)
{
	Planner inner = *planner;

	inner.wanted = rows;
	return inner;
}

Algebra *
algebra_create(AlgebraKind kind)
{
	Algebra *node = palloc0(sizeof(Algebra));

	node->kind = kind;
	return node;
}

Expression *
expression_call(Builtin builtin, List *arguments)
{
	Expression *call = palloc0(sizeof(Expression));

	call->kind = EXPRESSION_BUILTIN;
	call->builtin = builtin;
	call->arguments = arguments;
	return call;
}

Expression *
expression_of_variable(Variable variable)
{
	Expression *expression = palloc0(sizeof(Expression));

	expression->kind = EXPRESSION_VARIABLE;
	expression->variable = variable;
	return expression;
}

Expression *
expression_of_term(const Term *term)
{
	Expression *expression = palloc0(sizeof(Expression));

	expression->kind = EXPRESSION_CONSTANT;
	expression->term = term;
	return expression;
}
