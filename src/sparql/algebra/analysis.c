/*
 * analysis.c
 *	  Which variables an algebra tree binds and mentions.
 *
 * Each walk adds to one set, so that a wide tree costs no set for each node.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/algebra/analysis.h"
#include "sparql/registry/registry.h"

/* A walk over every operator and expression, at any depth. */
typedef struct Survey
{
	bool scanned_only; /* collect only from patterns and graph names */
	Bitmapset *variables;
	bool is_volatile;
	bool has_exists;
} Survey;

static void survey_algebra(Survey *survey, const Algebra *algebra);

static Bitmapset *
add_slot(Bitmapset *set, Slot slot)
{
	if (slot.variable == NO_VARIABLE)
		return set;
	return bms_add_member(set, slot.variable);
}

static Bitmapset *
add_pattern(Bitmapset *set, const TriplePattern *pattern)
{
	if (pattern->path == NULL)
		set = add_slot(set, pattern->predicate);
	return add_slot(add_slot(set, pattern->subject), pattern->object);
}

static Bitmapset *
add_patterns(Bitmapset *set, List *patterns)
{
	ListCell *cell;

	foreach (cell, patterns)
		set = add_pattern(set, lfirst(cell));
	return set;
}

/* Only those that are also in "among". */
static Bitmapset *
add_listed(Bitmapset *set, List *variables, Bitmapset *among)
{
	ListCell *cell;

	foreach (cell, variables)
	{
		if (bms_is_member(lfirst_int(cell), among))
			set = bms_add_member(set, lfirst_int(cell));
	}
	bms_free(among);
	return set;
}

static bool
column_has_undef(List *rows, int column)
{
	ListCell *cell;

	foreach (cell, rows)
	{
		if (((const Term **) lfirst(cell))[column] == NULL)
			return true;
	}
	return false;
}

static Bitmapset *
add_columns(Bitmapset *set, const Algebra *values, bool certain)
{
	ListCell *cell;

	foreach (cell, values->variables)
	{
		if (!certain ||
			!column_has_undef(values->rows, foreach_current_index(cell)))
			set = bms_add_member(set, lfirst_int(cell));
	}
	return set;
}

/* Any aggregate but COUNT may end in error, and leave its variable unbound. */
static Bitmapset *
add_results(Bitmapset *set, List *aggregates, bool certain)
{
	ListCell *cell;

	foreach (cell, aggregates)
	{
		const Aggregate *aggregate = lfirst(cell);

		if (!certain || aggregate->kind == AGGREGATE_COUNT)
			set = bms_add_member(set, aggregate->result);
	}
	return set;
}

static Bitmapset *
certain_in_all(List *branches)
{
	Bitmapset *common = algebra_certain_variables(linitial(branches));
	ListCell *cell;

	for_each_from (cell, branches, 1)
	{
		Bitmapset *branch = algebra_certain_variables(lfirst(cell));

		common = bms_int_members(common, branch);
		bms_free(branch);
	}
	return common;
}

/* Adds the variables bound in every solution, or else those bound in some. */
static Bitmapset *
add_bound(Bitmapset *set, const Algebra *algebra, bool certain)
{
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	switch (algebra->kind)
	{
		case ALGEBRA_BGP:
			return add_patterns(set, algebra->patterns);
		case ALGEBRA_VALUES:
			return add_columns(set, algebra, certain);
		case ALGEBRA_UNION:
		case ALGEBRA_JOIN:
			if (certain && algebra->kind == ALGEBRA_UNION)
				return bms_join(set, certain_in_all(algebra->parts));
			foreach (cell, algebra->parts)
				set = add_bound(set, lfirst(cell), certain);
			return set;
		case ALGEBRA_GROUP:
		case ALGEBRA_PROJECT:
			return add_listed(add_results(set, algebra->aggregates, certain),
							  algebra->variables,
							  add_bound(NULL, algebra->input, certain));
		case ALGEBRA_LEFT_JOIN:
			if (!certain)
				set = add_bound(set, algebra->right, certain);
			break;
		case ALGEBRA_EXTEND:
			if (!certain || algebra->expression->kind == EXPRESSION_CONSTANT)
				set = bms_add_member(set, algebra->variable);
			break;
		case ALGEBRA_GRAPH:
			set = add_slot(set, algebra->graph);
			break;
		default:
			break;
	}
	return add_bound(set, algebra->input, certain);
}

static void
survey_variable(Survey *survey, Variable variable)
{
	if (!survey->scanned_only)
		survey->variables = bms_add_member(survey->variables, variable);
}

static void
survey_expression(Survey *survey, const Expression *expression)
{
	ListCell *cell;

	if (expression == NULL)
		return;
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (expression->kind == EXPRESSION_VARIABLE)
		survey_variable(survey, expression->variable);
	else if (expression->kind == EXPRESSION_BUILTIN)
		survey->is_volatile |= builtin_is_volatile(expression->builtin);
	else if (expression->function != NULL)
		survey->is_volatile |= expression->function->is_volatile;
	else if (expression->kind == EXPRESSION_EXISTS)
	{
		survey->has_exists = true;
		survey_algebra(survey, expression->pattern);
	}
	foreach (cell, expression->arguments)
		survey_expression(survey, lfirst(cell));
}

static void
survey_aggregate(Survey *survey, const Aggregate *aggregate)
{
	ListCell *cell;

	survey_variable(survey, aggregate->result);
	survey_expression(survey, aggregate->argument);
	foreach (cell, aggregate->row)
		survey_variable(survey, lfirst_int(cell));
}

static void
survey_algebra(Survey *survey, const Algebra *algebra)
{
	ListCell *cell;

	if (algebra == NULL)
		return;
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	survey->variables = add_patterns(survey->variables, algebra->patterns);
	if (algebra->kind == ALGEBRA_GRAPH)
		survey->variables = add_slot(survey->variables, algebra->graph);
	else if (algebra->kind == ALGEBRA_EXTEND)
		survey_variable(survey, algebra->variable);
	foreach (cell, algebra->variables)
		survey_variable(survey, lfirst_int(cell));
	foreach (cell, algebra->aggregates)
		survey_aggregate(survey, lfirst(cell));
	foreach (cell, algebra->order)
		survey_expression(survey, ((OrderKey *) lfirst(cell))->expression);
	foreach (cell, algebra->parts)
		survey_algebra(survey, lfirst(cell));
	survey_expression(survey, algebra->expression);
	survey_algebra(survey, algebra->right);
	survey_algebra(survey, algebra->input);
}

static Survey
survey_of(const Expression *expression)
{
	Survey survey = {0};

	survey_expression(&survey, expression);
	return survey;
}

Bitmapset *
algebra_possible_variables(const Algebra *algebra)
{
	return add_bound(NULL, algebra, false);
}

Bitmapset *
algebra_certain_variables(const Algebra *algebra)
{
	return add_bound(NULL, algebra, true);
}

Bitmapset *
algebra_mentioned_variables(const Algebra *algebra)
{
	Survey survey = {0};

	survey_algebra(&survey, algebra);
	return survey.variables;
}

Bitmapset *
algebra_scanned_variables(const Algebra *algebra)
{
	Survey survey = {.scanned_only = true};

	survey_algebra(&survey, algebra);
	return survey.variables;
}

Bitmapset *
expression_variables(const Expression *expression)
{
	return survey_of(expression).variables;
}

Bitmapset *
pattern_variables(const TriplePattern *pattern)
{
	return add_pattern(NULL, pattern);
}

bool
expression_is_volatile(const Expression *expression)
{
	return survey_of(expression).is_volatile;
}

bool
expression_has_exists(const Expression *expression)
{
	return survey_of(expression).has_exists;
}

bool
expression_is_pure(const Expression *expression)
{
	Survey survey = survey_of(expression);

	return !survey.is_volatile && !survey.has_exists;
}
