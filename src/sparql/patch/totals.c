/*
 * totals.c
 *	  Corrects a group's aggregates by those of the solutions that have changed.
 */
#include "postgres.h"

#include "rdf/vocabulary.h"
#include "sparql/algebra/analysis.h"
#include "sparql/expr/accumulator.h"
#include "sparql/patch/reach_state.h"
#include "sparql/patch/totals.h"
#include "sparql/plan/planner.h"

static bool
is_correctable(const Aggregate *aggregate)
{
	if (aggregate->argument != NULL && !expression_is_pure(aggregate->argument))
		return false;
	if (aggregate->kind == AGGREGATE_MIN || aggregate->kind == AGGREGATE_MAX)
		return true;
	return !aggregate->distinct && (aggregate->kind == AGGREGATE_COUNT ||
									aggregate->kind == AGGREGATE_SUM);
}

static Aggregate *
aggregate_into(const Algebra *group, Variable variable)
{
	ListCell *cell;

	foreach (cell, group->aggregates)
	{
		if (((Aggregate *) lfirst(cell))->result == variable)
			return lfirst(cell);
	}
	return NULL;
}

bool
totals_find(Reach *reach, const Algebra *node, List *columns, Totals *totals)
{
	const Algebra *group = node;
	ListCell *cell;

	while (group->kind == ALGEBRA_PROJECT || group->kind == ALGEBRA_ORDER ||
		   group->kind == ALGEBRA_EXTEND)
		group = group->input;
	if (group->kind != ALGEBRA_GROUP)
		return false;
	*totals = (Totals){reach, group};
	foreach (cell, columns)
	{
		Variable variable = spine_original(node, lfirst_int(cell));
		Aggregate *aggregate = aggregate_into(group, variable);

		totals->aggregates = lappend(totals->aggregates, aggregate);
		if (aggregate != NULL ? !is_correctable(aggregate)
							  : !list_member_int(group->variables, variable))
			return false;
		if (aggregate != NULL)
			continue;
		totals->key_variables = lappend_int(totals->key_variables, variable);
		totals->key_places =
			lappend_int(totals->key_places, foreach_current_index(cell));
	}
	return list_difference_int(group->variables, totals->key_variables) == NIL;
}

const Algebra *
totals_restrict(const Algebra *node, Keys *keys)
{
	const Algebra *copy = spine_restrict(node, keys);

	unconstify(Algebra *, spine_find(copy, ALGEBRA_GROUP))->single_group =
		false;
	return copy;
}

/* Floating-point sums depend on the order of their terms. */
static bool
read_exact(TermRow row, int place, Number *number)
{
	XsdValue value = xsd_from_number(number_from_int64(0));

	if (row != NULL && (row[place] == NULL || !xsd_parse(row[place], &value)))
		return false;
	*number = value.number;
	return value.kind == XSD_NUMBER && number_is_exact(number);
}

static Expression *
call(Builtin builtin, List *arguments)
{
	Expression *expression = palloc(sizeof(Expression));

	*expression = (Expression){EXPRESSION_BUILTIN, NO_VARIABLE,
							   .builtin = builtin, .arguments = arguments};
	return expression;
}

/* The solutions of a row's group.  NULL if one of its keys is unbound. */
static const Algebra *
solutions_of(const Totals *totals, TermRow row)
{
	Algebra *keys = algebra_create(ALGEBRA_VALUES);
	TermRow terms = palloc(list_length(totals->key_places) * sizeof(Term *));
	ListCell *cell;

	foreach (cell, totals->key_places)
	{
		if ((terms[foreach_current_index(cell)] = row[lfirst_int(cell)]) ==
			NULL)
			return NULL;
	}
	keys->variables = totals->key_variables;
	keys->rows = list_make1(terms);
	return outline_join(
		list_make2(keys, unconstify(Algebra *, totals->group->input)));
}

static bool
finds_a_decimal(const Totals *totals, const Aggregate *sum, TermRow row)
{
	Expression decimal = {EXPRESSION_CONSTANT, NO_VARIABLE,
						  term_boxed(term_iri(SLICE(XSD_NS "decimal")))};
	Expression *datatype = call(
		BUILTIN_DATATYPE, list_make1(unconstify(Expression *, sum->argument)));
	Algebra filter = {
		ALGEBRA_FILTER, solutions_of(totals, row),
		.expression = call(BUILTIN_SAME_TERM, list_make2(datatype, &decimal))};
	List *found;

	return filter.input != NULL &&
		   reach_solutions(totals->reach,
						   &(Algebra){ALGEBRA_SLICE, &filter, .limit = 1}, NIL,
						   &found) &&
		   found != NIL;
}

/* A whole sum may have lost its last decimal, and so its datatype. */
static bool
has_sure_datatype(const Number *sum, const Number *lost, const Number *gained)
{
	Number whole;

	return lost->type == NUMBER_INTEGER || gained->type == NUMBER_DECIMAL ||
		   (number_round(sum, ROUNDING_FLOOR, &whole) &&
			number_compare(sum, &whole) != ORDER_EQUAL);
}

static const Term *
correct_sum(const Totals *totals, int place, TermRow whole, TermRow lost,
			TermRow gained)
{
	Number sum;
	Number minus;
	Number plus;
	XsdValue value;

	if (!read_exact(whole, place, &sum) || !read_exact(lost, place, &minus) ||
		!read_exact(gained, place, &plus) ||
		!number_apply(ARITHMETIC_SUBTRACT, &sum, &minus, &sum) ||
		!number_apply(ARITHMETIC_ADD, &sum, &plus, &sum) ||
		!(has_sure_datatype(&sum, &minus, &plus) ||
		  finds_a_decimal(totals, list_nth(totals->aggregates, place), whole)))
		return NULL;
	value = xsd_from_number(sum);
	return term_boxed(xsd_term(&value));
}

static const Term *
correct_extreme(const Aggregate *aggregate, int place, TermRow whole,
				TermRow lost, TermRow gained)
{
	Accumulator *accumulator = accumulator_create(aggregate);
	Term extreme;

	if (whole[place] == NULL || (lost != NULL && lost[place] == NULL) ||
		(gained != NULL && gained[place] == NULL))
		return NULL;
	accumulator_add(accumulator, whole[place]);
	if (gained != NULL)
		accumulator_add(accumulator, gained[place]);
	accumulator_result(accumulator, &extreme);

	/* If the old extreme may be gone, only what is as good can succeed it. */
	if (lost != NULL && term_equal(lost[place], whole[place]) &&
		(gained == NULL || !term_equal(&extreme, gained[place])))
		return NULL;
	return term_boxed(extreme);
}

TermRow
totals_correct(const Totals *totals, TermRow whole, TermRow lost,
			   TermRow gained)
{
	TermRow row = palloc(list_length(totals->aggregates) * sizeof(Term *));
	bool remains = gained != NULL || totals->group->single_group;
	ListCell *cell;

	foreach (cell, totals->aggregates)
	{
		const Aggregate *aggregate = lfirst(cell);
		int place = foreach_current_index(cell);

		row[place] = whole[place];
		if (aggregate == NULL)
			continue;
		row[place] =
			aggregate->kind == AGGREGATE_MIN || aggregate->kind == AGGREGATE_MAX
				? correct_extreme(aggregate, place, whole, lost, gained)
				: correct_sum(totals, place, whole, lost, gained);
		if (row[place] == NULL)
			return NULL;
		remains = remains || !term_equal(whole[place], lost[place]);
	}
	return remains ? row : NULL;
}
