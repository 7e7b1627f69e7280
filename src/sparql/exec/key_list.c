/*
 * key_list.c
 *	  The different predicates, or objects of one, found by skipping the rest.
 */
#include "postgres.h"

#include "sparql/exec/constructors.h"

typedef struct KeyListOperator
{
	Operator base;
	const GraphScope *scope;
	TermId predicate;
	Variable variable;
	TermId *keys; /* NULL until it first runs */
	int count;
	int next;
} KeyListOperator;

static Batch
key_list_next(Operator *self)
{
	KeyListOperator *list = (KeyListOperator *) self;
	GraphReader *reader = self->run->reader;
	const TermId *outer = environment_row(self->environment);

	if (list->keys == NULL)
		list->keys = list->predicate == NO_TERM
						 ? graph_predicates(reader, list->scope, &list->count)
						 : graph_objects(reader, list->scope, list->predicate,
										 &list->count);
	if (!self->started)
		list->next = 0;
	output_begin(self);
	while (!output_is_full(self) && list->next < list->count)
	{
		output_draft(self, outer)[list->variable] = list->keys[list->next++];
		output_keep(self);
	}
	return self->output;
}

static void
key_list_explain(Operator *self, StringInfo line, VariableNames names)
{
	appendStringInfoString(line, "Each different ");
	explain_variable(line, ((KeyListOperator *) self)->variable, names);
}

Operator *
key_list_operator(Operator *start, const GraphScope *scope, TermId predicate,
				  Variable variable)
{
	static const OperatorMethods methods = {.next = key_list_next,
											.explain = key_list_explain};
	KeyListOperator *list =
		operator_create(sizeof(KeyListOperator), &methods, start);

	list->scope = scope;
	list->predicate = predicate;
	list->variable = variable;
	return &list->base;
}
