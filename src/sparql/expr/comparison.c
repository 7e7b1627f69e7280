/*
 * comparison.c
 *	  Equality, order, IN and sameTerm.
 */
#include "postgres.h"

#include "sparql/expr/function.h"

/* An operator's variant is the set of outcomes that make it true. */
#define OUTCOME(order) (1 << (order))
#define LESS OUTCOME(ORDER_LESS)
#define EQUAL OUTCOME(ORDER_EQUAL)
#define GREATER OUTCOME(ORDER_GREATER)
#define UNEQUAL (LESS | GREATER | OUTCOME(ORDER_NAN) | OUTCOME(ORDER_DIFFERENT))

/* The constants that one argument is compared with. */
typedef struct Candidates
{
	int count;
	Call *subject;	  /* that argument, if there are ids */
	TermId *ids;	  /* sorted; NULL unless they suffice */
	Operand **values; /* sorted; NULL unless they have a total order */
} Candidates;

static bool
is_same_term(Operand *a, Operand *b)
{
	if (a->id_is_key && b->id_is_key)
		return a->id == b->id;
	return operand_kind(a) == operand_kind(b) &&
		   term_equal(operand_term(a), operand_term(b));
}

/*
 * Two literals that are not the same term may yet have one value, unless both
 * values are known.  A tagged string's value is its own.
 */
static PartialOrder
test_equality(Operand *a, Operand *b)
{
	PartialOrder order;

	if (operand_kind(a) != TERM_LITERAL || operand_kind(b) != TERM_LITERAL)
		return is_same_term(a, b) ? ORDER_EQUAL : ORDER_DIFFERENT;
	order = xsd_compare(operand_value(a), operand_value(b));
	if (order != ORDER_UNKNOWN)
		return order;
	if (is_same_term(a, b))
		return ORDER_EQUAL;
	return a->value.datatype == DATATYPE_LANG_STRING ||
				   b->value.datatype == DATATYPE_LANG_STRING
			   ? ORDER_DIFFERENT
			   : ORDER_UNKNOWN;
}

static Operand *
yield_outcome(Call *call, PartialOrder order)
{
	if (order == ORDER_UNKNOWN)
		return NULL;
	return yield_boolean(call, (call->function->variant & OUTCOME(order)) != 0);
}

static Operand *
apply_equality(Call *call)
{
	return yield_outcome(call,
						 test_equality(call->operands[0], call->operands[1]));
}

/* Section 17.3.1 lets us order one language's strings, as ORDER BY does. */
static PartialOrder
compare_tagged(const Term *a, const Term *b)
{
	Term a_tag = term_lang_literal(SLICE(""), a->qualifier);
	Term b_tag = term_lang_literal(SLICE(""), b->qualifier);
	int order = slice_compare(a->text, b->text);

	return term_equal(&a_tag, &b_tag) ? ORDER_OF(order, 0) : ORDER_UNKNOWN;
}

static Operand *
apply_order(Call *call)
{
	Operand *a = call->operands[0];
	Operand *b = call->operands[1];
	PartialOrder order = xsd_compare(operand_value(a), operand_value(b));

	if (a->value.datatype == DATATYPE_LANG_STRING &&
		b->value.datatype == DATATYPE_LANG_STRING)
		order = compare_tagged(operand_term(a), operand_term(b));
	return order == ORDER_DIFFERENT ? NULL : yield_outcome(call, order);
}

static Operand *
apply_same_term(Call *call)
{
	return yield_boolean(call,
						 is_same_term(call->operands[0], call->operands[1]));
}

static int
compare_ids(const void *a, const void *b)
{
	TermId x = *(const TermId *) a;
	TermId y = *(const TermId *) b;

	return (x > y) - (x < y);
}

static bool
is_candidate(const Candidates *candidates, TermId id)
{
	return bsearch(&id, candidates->ids, candidates->count, sizeof(TermId),
				   compare_ids) != NULL;
}

static int
compare_values(const void *a, const void *b)
{
	PartialOrder order = xsd_compare(&(*(Operand *const *) a)->value,
									 &(*(Operand *const *) b)->value);

	CHECK_FOR_INTERRUPTS();
	return (order == ORDER_GREATER) - (order == ORDER_LESS);
}

/* Floats are left out, since rounding makes their equality intransitive. */
static bool
has_total_order(const XsdValue *value)
{
	return value->kind == XSD_STRING ||
		   (value->kind == XSD_NUMBER && number_is_exact(&value->number));
}

/* False if the subject must be compared with each of them after all. */
static bool
search_candidates(const Candidates *candidates, Operand *subject,
				  PartialOrder *order)
{
	bool found;

	if (candidates->ids != NULL && subject->id_is_key &&
		operand_kind(subject) != TERM_LITERAL)
		found = is_candidate(candidates, subject->id);
	else if (candidates->values == NULL)
		return false;
	else if (operand_value(subject)->kind != candidates->values[0]->value.kind)
	{
		*order = test_equality(subject, candidates->values[0]);
		return true;
	}
	else if (has_total_order(&subject->value))
		found = bsearch(&subject, candidates->values, candidates->count,
						sizeof(Operand *), compare_values) != NULL;
	else
		return false;
	*order = found ? ORDER_EQUAL : ORDER_DIFFERENT;
	return true;
}

static Operand *
apply_in(Call *call)
{
	Operand *subject = call_evaluate(call->arguments[0]);
	bool failed = false;
	PartialOrder order;

	if (subject != NULL && search_candidates(call->state, subject, &order))
		return yield_outcome(call, order);
	for (int i = 1; i < call->count; i++)
	{
		Operand *item = call_evaluate(call->arguments[i]);

		order = subject != NULL && item != NULL ? test_equality(subject, item)
												: ORDER_UNKNOWN;
		if (order == ORDER_EQUAL)
			return yield_boolean(call, true);
		failed |= order == ORDER_UNKNOWN;
	}
	return failed ? NULL : yield_boolean(call, false);
}

static bool
equality_holds(Call *call)
{
	Candidates *candidates = call->state;
	Operand *operand;

	if (candidates->ids != NULL)
	{
		operand = call_evaluate(candidates->subject);
		if (operand != NULL && operand->id_is_key)
			return is_candidate(candidates, operand->id);
	}
	operand = call_evaluate(call);
	return operand != NULL && operand->value.boolean;
}

/* Gives a constant its id, if no other term can be equal to it. */
static bool
identify_constant(const Call *call, Call *argument)
{
	Operand *operand = argument->is_constant ? call_evaluate(argument) : NULL;

	if (operand == NULL ||
		(operand->value.kind != XSD_NONE && operand->value.kind != XSD_STRING &&
		 call->function->builtin != BUILTIN_SAME_TERM))
		return false;
	operand->id = graph_term_id(operand->reader, &operand->term);
	operand->id_is_key = true;
	return true;
}

/* Where a variable is compared with such constants alone, ids decide. */
static void
prepare_equality(Call *call)
{
	int subject = call->function->builtin != BUILTIN_IN &&
				  call->arguments[0]->is_constant;
	Candidates *candidates = call->state = palloc0(sizeof(Candidates));
	TermId *ids;

	candidates->count = call->count - 1;
	if (call->arguments[subject]->expression->kind != EXPRESSION_VARIABLE)
		return;
	ids = palloc(candidates->count * sizeof(TermId));
	for (int i = 0; i < candidates->count; i++)
	{
		Call *constant = call->arguments[i < subject ? i : i + 1];

		CHECK_FOR_INTERRUPTS();
		if (!identify_constant(call, constant))
			return;
		ids[i] = constant->result.id;
	}
	qsort(ids, candidates->count, sizeof(TermId), compare_ids);
	candidates->subject = call->arguments[subject];
	candidates->ids = ids;
}

/* A list of strings, or of exact numbers, can be searched by value. */
static void
prepare_in(Call *call)
{
	int count = call->count - 1;
	Operand **values = palloc(count * sizeof(Operand *));

	prepare_equality(call);
	for (int i = 0; i < count; i++)
	{
		Call *item = call->arguments[i + 1];

		values[i] = item->is_constant ? call_evaluate(item) : NULL;
		if (values[i] == NULL || !has_total_order(&values[i]->value) ||
			values[i]->value.kind != values[0]->value.kind)
			return;
	}
	qsort(values, count, sizeof(Operand *), compare_values);
	((Candidates *) call->state)->values = count > 0 ? values : NULL;
}

const Function comparison_functions[] = {
	{BUILTIN_EQUAL, apply_equality, ANY_TWO, EQUAL, .prepare = prepare_equality,
	 .holds = equality_holds},
	{BUILTIN_NOT_EQUAL, apply_equality, ANY_TWO, UNEQUAL,
	 .prepare = prepare_equality},
	{BUILTIN_LESS, apply_order, ANY_TWO, LESS},
	{BUILTIN_LESS_EQUAL, apply_order, ANY_TWO, LESS | EQUAL},
	{BUILTIN_GREATER, apply_order, ANY_TWO, GREATER},
	{BUILTIN_GREATER_EQUAL, apply_order, ANY_TWO, GREATER | EQUAL},
	{BUILTIN_SAME_TERM, apply_same_term, ANY_TWO, .prepare = prepare_equality},
	{BUILTIN_IN, apply_in, .variant = EQUAL, .prepare = prepare_in,
	 .holds = equality_holds},
	{0},
};
