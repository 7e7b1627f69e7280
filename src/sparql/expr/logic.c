/*
 * logic.c
 *	  The effective boolean value, and the forms that can survive an error.
 */
#include "postgres.h"

#include "sparql/expr/function.h"

typedef enum Truth
{
	TRUTH_FALSE = false,
	TRUTH_TRUE = true,
	TRUTH_ERROR
} Truth;

static Truth
truth_of(Call *call)
{
	Operand *operand = call_evaluate(call);
	const XsdValue *value;

	if (operand == NULL)
		return TRUTH_ERROR;
	value = operand_value(operand);
	if (value->kind == XSD_BOOLEAN)
		return (Truth) value->boolean;
	if (value->kind == XSD_NUMBER)
		return (Truth) number_is_true(&value->number);
	if (value->kind == XSD_STRING || value->datatype == DATATYPE_LANG_STRING)
		return (Truth) (operand_term(operand)->text.length > 0);

	/* An ill-typed boolean or number is false. */
	return value->datatype == DATATYPE_BOOLEAN ||
				   xsd_kind(value->datatype) == XSD_NUMBER
			   ? TRUTH_FALSE
			   : TRUTH_ERROR;
}

bool
call_holds(Call *call)
{
	if (call->function != NULL && call->function->holds != NULL)
		return call->function->holds(call);
	return truth_of(call) == TRUTH_TRUE;
}

/* The variant is the truth value that settles the result. */
static Operand *
apply_connective(Call *call)
{
	Truth decisive = (Truth) call->function->variant;
	bool failed = false;

	for (int i = 0; i < call->count; i++)
	{
		Truth truth = truth_of(call->arguments[i]);

		if (truth == decisive)
			return yield_boolean(call, decisive == TRUTH_TRUE);
		failed |= truth == TRUTH_ERROR;
	}
	return failed ? NULL : yield_boolean(call, decisive != TRUTH_TRUE);
}

static bool
connective_holds(Call *call)
{
	bool decisive = call->function->variant == TRUTH_TRUE;

	check_stack_depth();
	for (int i = 0; i < call->count; i++)
	{
		if (call_holds(call->arguments[i]) == decisive)
			return decisive;
	}
	return !decisive;
}

static Operand *
apply_not(Call *call)
{
	Truth truth = truth_of(call->arguments[0]);

	return truth == TRUTH_ERROR ? NULL
								: yield_boolean(call, truth == TRUTH_FALSE);
}

static Operand *
apply_bound(Call *call)
{
	return yield_boolean(call, call_evaluate(call->arguments[0]) != NULL);
}

static Operand *
apply_if(Call *call)
{
	Truth truth = truth_of(call->arguments[0]);

	if (truth == TRUTH_ERROR)
		return NULL;
	return call_evaluate(call->arguments[truth == TRUTH_TRUE ? 1 : 2]);
}

static Operand *
apply_coalesce(Call *call)
{
	Operand *operand = NULL;

	for (int i = 0; i < call->count && operand == NULL; i++)
		operand = call_evaluate(call->arguments[i]);
	return operand;
}

const Function logic_functions[] = {
	{BUILTIN_OR, apply_connective, .variant = TRUTH_TRUE,
	 .holds = connective_holds},
	{BUILTIN_AND, apply_connective, .variant = TRUTH_FALSE,
	 .holds = connective_holds},
	{BUILTIN_NOT, apply_not},
	{BUILTIN_BOUND, apply_bound},
	{BUILTIN_IF, apply_if},
	{BUILTIN_COALESCE, apply_coalesce},
	{0},
};
