/*
 * join_key.c
 *	  Gives rows a key on which "=" or sameTerm can be joined by hashing.
 *
 * Equal terms get one key, and so may others: the filter still decides.  A key
 * is a number that stands for no term.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "utils/memutils.h"

#include "rdf/xsd.h"
#include "sparql/algebra/analysis.h"
#include "sparql/exec/constructors.h"

typedef struct JoinKeyOperator
{
	Operator base;
	JoinKey key;
	MemoryContext scratch;
	TermId last_input; /* if there is only one */
	TermId last_key;
} JoinKeyOperator;

static TermId
key_of_bytes(const void *bytes, int length)
{
	return Max(hash_bytes(bytes, length), 1);
}

/*
 * Numbers are compared as floats at the coarsest.  A decimal that rounds to one
 * float directly, and to another as a double, gets no key and meets every row.
 */
static TermId
key_of_number(const Number *number)
{
	Number wide;
	Number narrow;
	double rounded;

	number_cast(number, NUMBER_DOUBLE, &wide);
	number_cast(number, NUMBER_FLOAT, &narrow);
	if (number_is_exact(number) &&
		number_from_real(wide.real, NUMBER_FLOAT).real != narrow.real)
		return NO_TERM;
	rounded = narrow.real == 0 ? 0 : narrow.real; /* without a sign */
	return key_of_bytes(&rounded, sizeof(rounded));
}

static TermId
key_of_value(const XsdValue *value)
{
	Seconds instant;

	switch (value->kind)
	{
		case XSD_STRING:
			return key_of_bytes(value->string.data, value->string.length);
		case XSD_NUMBER:
			return key_of_number(&value->number);
		case XSD_MOMENT:
			instant = moment_instant(&value->moment);
			return key_of_bytes(&instant, sizeof(instant));
		default:
			return (TermId) value->kind;
	}
}

static TermId
key_of_row(Run *run, const JoinKey *key, const TermId *row)
{
	TermId first = row[key->inputs.variables[0]];
	XsdValue value;
	Term term;

	for (int i = 0; i < key->inputs.count; i++)
		if (row[key->inputs.variables[i]] == NO_TERM)
			return NO_TERM;
	if (key->ids_are_unique && (!key->by_value || first < FIRST_LITERAL_ID))
		return first;

	/* An error equals nothing, so any key will do that few other rows have. */
	if (!calculation_term(run, &key->value, row, &term))
		return first;
	if (key->by_value && xsd_parse(&term, &value))
		return key_of_value(&value);
	return Max((TermId) term_digest(&term).low, 1);
}

static Batch
join_key_next(Operator *self)
{
	JoinKeyOperator *keyer = (JoinKeyOperator *) self;
	const JoinKey *key = &keyer->key;
	Batch batch = operator_next(self->input);
	MemoryContext caller = MemoryContextSwitchTo(keyer->scratch);

	for (int i = 0; i < batch.count; i++)
	{
		TermId *row = batch_row(self, batch, i);
		TermId input = row[key->inputs.variables[0]];

		CHECK_FOR_INTERRUPTS();
		if (key->inputs.count > 1 || input != keyer->last_input)
			keyer->last_key = key_of_row(self->run, key, row);
		keyer->last_input = input;
		row[key->variable] = keyer->last_key;
		MemoryContextReset(keyer->scratch);
	}
	MemoryContextSwitchTo(caller);
	return batch;
}

static void
join_key_explain(Operator *self, StringInfo line, VariableNames names)
{
	const JoinKey *key = &((JoinKeyOperator *) self)->key;

	appendStringInfoString(line, "Key of ");
	expression_append(line, key->value.expression, names);
	appendStringInfoString(line, " as ");
	explain_variable(line, key->variable, names);
}

Operator *
join_key_operator(Operator *input, JoinKey key)
{
	static const OperatorMethods methods = {.next = join_key_next,
											.explain = join_key_explain};
	JoinKeyOperator *keyer =
		operator_create(sizeof(JoinKeyOperator), &methods, input);

	keyer->key = key;
	keyer->scratch = run_scratch_context(input->run);
	return &keyer->base;
}
