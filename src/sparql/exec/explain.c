/*
 * explain.c
 *	  Shows a plan as indented lines.
 *
 * Under each operator come its input and then its subplans.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/exec/operator.h"

/* Deeper lines are indented no further, or the text would be quadratic. */
#define MAX_INDENT 200

void
explain_variable(StringInfo line, Variable variable, VariableNames names)
{
	Expression expression = {.kind = EXPRESSION_VARIABLE, .variable = variable};

	expression_append(line, &expression, names);
}

void
explain_columns(StringInfo line, Columns columns, VariableNames names)
{
	for (int i = 0; i < columns.count; i++)
	{
		appendStringInfoChar(line, ' ');
		explain_variable(line, columns.variables[i], names);
	}
}

static void
append_figures(StringInfo line, const Operator *self)
{
	appendStringInfo(line, "  (estimate=%.0f", self->estimate);
	if (self->run->timed && self->loops == 0)
		appendStringInfoString(line, " never run");
	else if (self->run->timed)
	{
		appendStringInfo(line, " rows=" INT64_FORMAT, self->rows);
		if (self->loops > 1)
			appendStringInfo(line, " loops=" INT64_FORMAT, self->loops);
		appendStringInfo(line, " time=%.3f ms",
						 INSTR_TIME_GET_MILLISEC(self->time));
	}
	appendStringInfoChar(line, ')');
}

static List *
add_lines(List *lines, Operator *self, int indent, VariableNames names)
{
	StringInfoData line;
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	initStringInfo(&line);
	appendStringInfoSpaces(&line, Min(indent, MAX_INDENT));
	if (self->methods->explain != NULL)
		self->methods->explain(self, &line, names);
	else
		appendStringInfoString(&line, "Empty pattern");
	append_figures(&line, self);
	lines = lappend(lines, line.data);

	/* A leaf that only starts a pipeline is not worth a line. */
	if (self->input != NULL && self->input->methods->explain != NULL)
		lines = add_lines(lines, self->input, indent + 2, names);
	foreach (cell, self->subplans)
		lines = add_lines(lines, lfirst(cell), indent + 2, names);
	return lines;
}

List *
explain_plan(Operator *root, const SparqlQuery *query)
{
	const char **names = palloc0(sizeof(char *) * root->run->width);

	for (int i = 0; i < query->variable_count; i++)
		names[i] = query->variable_names[i];
	return add_lines(NIL, root, 0, names);
}
