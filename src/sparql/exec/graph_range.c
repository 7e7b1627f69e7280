/*
 * graph_range.c
 *	  Ranges over the named graphs, where no triple pattern does that.
 */
#include "postgres.h"

#include "sparql/exec/constructors.h"

typedef struct GraphsOperator
{
	Operator base;
	const GraphScope *named;
	Variable variable;
	const Term *name;
	TermId name_id;

	const TermId *row;	  /* being joined */
	const TermId *graphs; /* NULL until they are needed */
	int count;
	int remaining; /* for that row */
} GraphsOperator;

bool
scope_lists_graph(const GraphScope *scope, TermId graph)
{
	for (int i = 0; i < scope->count; i++)
		if (scope->graphs[i] == graph)
			return true;
	return false;
}

static void
list_graphs(GraphsOperator *graphs)
{
	graphs->graphs = graphs->named->graphs;
	graphs->count = graphs->named->count;
	if (graphs->named->every)
		graphs->graphs = graph_names(graphs->base.run->reader, &graphs->count);
}

static void
start_row(GraphsOperator *graphs)
{
	Operator *self = &graphs->base;
	TermId graph =
		graphs->name ? graphs->name_id : graphs->row[graphs->variable];

	if (graph == NO_TERM)
	{
		if (graphs->graphs == NULL)
			list_graphs(graphs);
		graphs->remaining = graphs->count;
	}
	else if (graphs->named->every ? graph_exists(self->run->reader, graph)
								  : scope_lists_graph(graphs->named, graph))
	{
		output_draft(self, graphs->row);
		output_keep(self);
	}
}

static Batch
graphs_next(Operator *self)
{
	GraphsOperator *graphs = (GraphsOperator *) self;

	output_begin(self);
	while (!output_is_full(self))
	{
		if (graphs->remaining > 0)
			output_merged(self, graphs->row,
						  &graphs->graphs[graphs->count - graphs->remaining--],
						  (Columns){1, &graphs->variable});
		else if ((graphs->row = input_row(self)) != NULL)
			start_row(graphs);
		else
			break;
	}
	return self->output;
}

static void
graphs_rescan(Operator *self)
{
	((GraphsOperator *) self)->remaining = 0;
}

static void
graphs_explain(Operator *self, StringInfo line, VariableNames names)
{
	GraphsOperator *graphs = (GraphsOperator *) self;

	appendStringInfoString(line, "Named graph ");
	if (graphs->name != NULL)
		term_append_ntriples(line, graphs->name);
	else
		explain_variable(line, graphs->variable, names);
}

Operator *
graphs_operator(Operator *input, const GraphScope *named, Variable variable,
				const Term *name)
{
	static const OperatorMethods methods = {.next = graphs_next,
											.rescan = graphs_rescan,
											.explain = graphs_explain};
	GraphsOperator *graphs =
		operator_create(sizeof(GraphsOperator), &methods, input);

	graphs->named = named;
	graphs->variable = variable;
	graphs->name = name;
	if (name != NULL)
		graphs->name_id = graph_term_id(input->run->reader, name);
	return &graphs->base;
}
