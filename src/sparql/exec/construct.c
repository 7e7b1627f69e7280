/*
 * construct.c
 *	  CONSTRUCT: fills in the templates for each solution.
 *
 * The templates' variables are stored ones, so that one term has one id
 * wherever it came from, and duplicate triples can be told by their ids.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "sparql/exec/constructors.h"
#include "sparql/exec/template.h"

typedef struct ConstructOperator
{
	Operator base;
	List *templates;
	Columns triple;
	Quad *constants; /* for each template, once it has needed them */
	MemoryContext scratch;

	const TermId *row;
	int64 solution; /* the number of that row */
	int templates_left;
} ConstructOperator;

static TermId
fresh_blank_id(ConstructOperator *construct, const Term *blank)
{
	Term node = template_fresh_blank(SLICE(PROVISIONAL_PREFIX),
									 construct->solution, blank);

	return graph_local_id(construct->base.run->reader, &node);
}

/* NO_TERM if the place is unbound, or cannot take its term. */
static TermId
fill_position(ConstructOperator *construct, int number, QuadPosition position)
{
	GraphReader *reader = construct->base.run->reader;
	const QuadTemplate *template = list_nth(construct->templates, number);
	Slot slot = template->slot[position];
	TermId *constant = &construct->constants[number].id[position];
	TermId id;

	if (slot.variable == NO_VARIABLE)
	{
		if (!template_position_takes(position, slot.term->kind))
			return NO_TERM;
		if (template->fresh[position])
			return fresh_blank_id(construct, slot.term);
		if (*constant == NO_TERM)
			*constant = graph_term_id(reader, slot.term);
		return *constant;
	}
	id = construct->row[slot.variable];
	if (id == NO_TERM || position == QUAD_OBJECT)
		return id;
	return template_position_takes(position, term_id_is_local(id)
												 ? graph_term(reader, id).kind
												 : term_id_kind(id))
			   ? id
			   : NO_TERM;
}

static void
fill_template(ConstructOperator *construct, int number)
{
	Operator *self = &construct->base;
	MemoryContext caller = MemoryContextSwitchTo(construct->scratch);
	Quad triple;
	bool complete = true;

	for (int position = 0; complete && position <= QUAD_OBJECT; position++)
	{
		triple.id[position] = fill_position(construct, number, position);
		complete = triple.id[position] != NO_TERM;
	}
	MemoryContextSwitchTo(caller);
	MemoryContextReset(construct->scratch);
	if (complete)
		output_merged(self, construct->row, triple.id, construct->triple);
}

static Batch
construct_next(Operator *self)
{
	ConstructOperator *construct = (ConstructOperator *) self;
	int count = list_length(construct->templates);

	output_begin(self);
	while (!output_is_full(self))
	{
		CHECK_FOR_INTERRUPTS();
		if (construct->templates_left > 0)
			fill_template(construct, count - construct->templates_left--);
		else if ((construct->row = input_row(self)) != NULL)
		{
			construct->solution++;
			construct->templates_left = count;
		}
		else
			break;
	}
	return self->output;
}

static void
construct_explain(Operator *self, StringInfo line, VariableNames names)
{
	appendStringInfoString(line, "Construct");
	explain_columns(line, ((ConstructOperator *) self)->triple, names);
}

Operator *
construct_operator(Operator *input, List *templates, Columns triple)
{
	static const OperatorMethods methods = {.next = construct_next,
											.explain = construct_explain};
	ConstructOperator *construct =
		operator_create(sizeof(ConstructOperator), &methods, input);

	construct->templates = templates;
	construct->triple = triple;
	construct->constants = palloc0(sizeof(Quad) * list_length(templates));
	construct->scratch = run_scratch_context(input->run);
	return &construct->base;
}
