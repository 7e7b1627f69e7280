/*
 * numeric.c
 *	  Arithmetic operators and the functions on numbers.
 */
#include "postgres.h"

#include "common/pg_prng.h"

#include "sparql/expr/function.h"

static Operand *
apply_arithmetic(Call *call)
{
	if (!xsd_apply((Arithmetic) call->function->variant,
				   operand_value(call->operands[0]),
				   operand_value(call->operands[1]), &call->result.value))
		return NULL;
	return operand_keep_value(&call->result);
}

static Operand *
apply_plus(Call *call)
{
	return yield_number(call, argument_value(call, 0)->number);
}

static Operand *
apply_minus(Call *call)
{
	return yield_number(call, number_negate(&argument_value(call, 0)->number));
}

static Operand *
apply_abs(Call *call)
{
	return yield_number(call,
						number_absolute(&argument_value(call, 0)->number));
}

static Operand *
apply_rounding(Call *call)
{
	Number rounded;

	if (!number_round(&argument_value(call, 0)->number,
					  (Rounding) call->function->variant, &rounded))
		return NULL;
	return yield_short_number(call, rounded);
}

static Operand *
apply_rand(Call *call)
{
	return yield_number(
		call,
		number_from_real(pg_prng_double(&pg_global_prng_state), NUMBER_DOUBLE));
}

const Function numeric_functions[] = {
	{BUILTIN_ADD, apply_arithmetic, ANY_TWO, ARITHMETIC_ADD},
	{BUILTIN_SUBTRACT, apply_arithmetic, ANY_TWO, ARITHMETIC_SUBTRACT},
	{BUILTIN_MULTIPLY, apply_arithmetic, ANY_TWO, ARITHMETIC_MULTIPLY},
	{BUILTIN_DIVIDE, apply_arithmetic, ANY_TWO, ARITHMETIC_DIVIDE},
	{BUILTIN_PLUS, apply_plus, PARAMETER_NUMBER},
	{BUILTIN_MINUS, apply_minus, PARAMETER_NUMBER},
	{BUILTIN_ABS, apply_abs, PARAMETER_NUMBER},
	{BUILTIN_ROUND, apply_rounding, PARAMETER_NUMBER,
	 .variant = ROUNDING_NEAREST},
	{BUILTIN_CEIL, apply_rounding, PARAMETER_NUMBER,
	 .variant = ROUNDING_CEILING},
	{BUILTIN_FLOOR, apply_rounding, PARAMETER_NUMBER,
	 .variant = ROUNDING_FLOOR},
	{BUILTIN_RAND, apply_rand, .is_volatile = true},
	{0},
};
