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

/* The constants that one argument is compared with, if their ids suffice. */
typedef struct Candidates
{
	Call *subject;
	int count;
	TermId ids[FLEXIBLE_ARRAY_MEMBER]; /* sorted */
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

static Operand *
apply_order(Call *call)
{
	PartialOrder order = xsd_compare(operand_value(call->operands[0]),
									 operand_value(call->operands[1]));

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

static Operand *
apply_in(Call *call)
{
	Operand *subject = call_evaluate(call->arguments[0]);
	bool failed = false;

	if (call->state != NULL && subject != NULL && subject->id_is_key &&
		operand_kind(subject) != TERM_LITERAL)
		return yield_boolean(call, is_candidate(call->state, subject->id));
	for (int i = 1; i < call->count; i++)
	{
		Operand *item = call_evaluate(call->arguments[i]);
		PartialOrder order = subject != NULL && item != NULL
								 ? test_equality(subject, item)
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

	if (candidates != NULL)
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
	Candidates *candidates;

	if (call->arguments[subject]->expression->kind != EXPRESSION_VARIABLE)
		return;
	candidates =
		palloc0(offsetof(Candidates, ids) + call->count * sizeof(TermId));
	candidates->subject = call->arguments[subject];
	for (int i = 0; i < call->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (i == subject)
			continue;
		if (!identify_constant(call, call->arguments[i]))
			return;
		candidates->ids[candidates->count++] = call->arguments[i]->result.id;
	}
	qsort(candidates->ids, candidates->count, sizeof(TermId), compare_ids);
	call->state = candidates;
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
	{BUILTIN_IN, apply_in, .prepare = prepare_equality,
	 .holds = equality_holds},
	{0},
};
