/*
 * sql_call.c
 *	  Calls a registered SQL function, through the server's own executor.
 *
 * An argument that does not fit, and a data exception, are type errors.  The
 * planner may try a FILTER on rows that a join drops later, so an error for
 * them would depend on the plan.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "nodes/makefuncs.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"

#include "base/attempt.h"
#include "convert/convert.h"
#include "graph/memo.h"
#include "rdf/term_length.h"
#include "sparql/expr/function.h"
#include "sparql/registry/registry.h"

typedef struct SqlArgument
{
	Converter *converter;
	Oid base_type;
	ParamExternData *parameter;
	Term term;
	bool fits;
} SqlArgument;

typedef struct SqlCall
{
	Call *call;
	const SqlFunction *function;
	SqlArgument *arguments;
	ParamListInfo parameters;
	ExprState *state;
	ExprContext *expression_context;
	Operand *result;
} SqlCall;

static Oid
collation_of(Oid type)
{
	return type_is_collatable(type) ? DEFAULT_COLLATION_OID : InvalidOid;
}

static Param *
add_parameter(SqlCall *sql, int index, Oid type)
{
	Param *parameter = makeNode(Param);

	parameter->paramkind = PARAM_EXTERN;
	parameter->paramid = index + 1;
	parameter->paramtype = type;
	parameter->paramtypmod = -1;
	parameter->paramcollid = collation_of(type);
	parameter->location = -1;
	sql->parameters->params[index] = (ParamExternData){.ptype = type};
	sql->arguments[index] =
		(SqlArgument){converter_create(type, -1, NULL), getBaseType(type),
					  &sql->parameters->params[index]};
	return parameter;
}

/* The arguments from "first" on, as the array of a variadic parameter. */
static ArrayExpr *
add_variadic(SqlCall *sql, int first)
{
	ArrayExpr *array = makeNode(ArrayExpr);

	array->array_typeid = llast_oid(sql->function->parameter_types);
	array->element_typeid = sql->function->variadic_type;
	array->array_collid = collation_of(array->array_typeid);
	array->location = -1;
	for (int i = first; i < sql->call->count; i++)
		array->elements = lappend(array->elements,
								  add_parameter(sql, i, array->element_typeid));
	return array;
}

/* The planner adds the defaults, and inlines a simple function in SQL. */
static Expr *
plan_call(SqlCall *sql)
{
	const SqlFunction *function = sql->function;
	int declared = list_length(function->parameter_types);
	FuncExpr *call = makeFuncExpr(function->oid, function->result_type, NIL,
								  collation_of(function->result_type),
								  DEFAULT_COLLATION_OID, COERCE_EXPLICIT_CALL);

	for (int i = 0; i < Min(declared, sql->call->count); i++)
	{
		call->funcvariadic =
			i == declared - 1 && OidIsValid(function->variadic_type);
		call->args = lappend(
			call->args,
			call->funcvariadic
				? (Node *) add_variadic(sql, i)
				: (Node *) add_parameter(
					  sql, i, list_nth_oid(function->parameter_types, i)));
	}
	return expression_planner((Expr *) call);
}

/* Before version 17, a parallel query can start no subtransaction. */
static void
attempt_if_able(void (*work)(void *argument), void *argument,
				bool (*tolerated)(int sqlstate))
{
	if (PG_VERSION_NUM < 170000 && IsInParallelMode())
		work(argument);
	else
		attempt(work, argument, tolerated);
}

static bool
is_data_exception(int sqlstate)
{
	return ERRCODE_TO_CATEGORY(sqlstate) == ERRCODE_DATA_EXCEPTION;
}

/* Domains, regclass and PostGIS each refuse a value in their own way. */
static bool
is_misfit(int sqlstate)
{
	int category = ERRCODE_TO_CATEGORY(sqlstate);

	return is_data_exception(sqlstate) || sqlstate == ERRCODE_INTERNAL_ERROR ||
		   category == ERRCODE_INTEGRITY_CONSTRAINT_VIOLATION ||
		   (category == ERRCODE_SYNTAX_ERROR_OR_ACCESS_RULE_VIOLATION &&
			sqlstate != ERRCODE_INSUFFICIENT_PRIVILEGE);
}

/*
 * SQL would read "today", or go by DateStyle and TimeZone.  So only XSD's
 * values pass, with UTC for a zone that is needed and missing.
 */
static bool
temporal_term(Operand *operand, Oid type, Term *term)
{
	XsdValue value = *operand_value(operand);

	if (type == INTERVALOID)
		return value.kind == XSD_DURATION;
	if (value.kind != XSD_MOMENT ||
		(type == TIMEOID || type == TIMETZOID
			 ? value.datatype != DATATYPE_TIME
			 : !(moment_parts(value.datatype) & MOMENT_DAY)))
		return false;
	if (!value.moment.has_zone && (type == TIMESTAMPTZOID || type == TIMETZOID))
	{
		value.moment.has_zone = true;
		value.moment.zone = 0;
		*term = xsd_term(&value);
	}
	return true;
}

static void
run_input_function(void *state)
{
	SqlArgument *argument = state;

	argument->parameter->value = converter_apply(
		argument->converter, &argument->term, &argument->parameter->isnull);
	argument->fits = true;
}

static void
convert_argument(SqlArgument *argument, Operand *operand)
{
	Oid type = argument->base_type;

	argument->fits = false;
	argument->term = *operand_term(operand);
	if (sql_type_is_temporal(type) &&
		!temporal_term(operand, type, &argument->term))
		return;
	argument->fits = type == argument->parameter->ptype &&
					 converter_try(argument->converter, &argument->term,
								   &argument->parameter->value);
	if (!argument->fits)
		attempt_if_able(run_input_function, argument, is_misfit);
}

static void
prepare_sql_call(Call *call)
{
	SqlCall *sql = palloc0(sizeof(SqlCall));

	sql->call = call;
	sql->function = call->expression->function;
	sql->arguments = palloc(call->count * sizeof(SqlArgument));
	sql->parameters = makeParamList(call->count);
	sql->state = ExecInitExpr(plan_call(sql), NULL);
	sql->expression_context = CreateStandaloneExprContext();
	sql->expression_context->ecxt_param_list_info = sql->parameters;
	call->state = sql;
	for (int i = 0; i < call->count; i++)
	{
		Operand *constant = call->arguments[i]->is_constant
								? call_evaluate(call->arguments[i])
								: NULL;

		if (constant != NULL)
			convert_argument(&sql->arguments[i], constant);
	}
}

static void
run_function(void *state)
{
	SqlCall *sql = state;
	bool isnull;
	Datum datum;
	Term term;

	ResetExprContext(sql->expression_context);
	datum =
		ExecEvalExprSwitchContext(sql->state, sql->expression_context, &isnull);
	if (isnull)
		return;
	term = convert_from_datum(datum, sql->function->result_type);
	term_check_length(term.text.length);
	sql->result = yield_term(sql->call, term);
}

static Operand *
apply_sql_call(Call *call)
{
	SqlCall *sql = call->state;

	for (int i = 0; i < call->count; i++)
	{
		if (!call->arguments[i]->is_constant)
			convert_argument(&sql->arguments[i], call->operands[i]);
		if (!sql->arguments[i].fits)
			return NULL;
	}
	sql->result = NULL;
	attempt_if_able(run_function, sql, is_data_exception);

	/* Anything can happen between two fetches of a cursor, and be undone. */
	if (!sql->function->is_volatile &&
		!function_version_holds(&sql->function->version))
		memo_forbid(call->evaluator->reader);
	return sql->result;
}

const Function *
sql_call_function(const Expression *expression)
{
	const SqlFunction *target = expression->function;
	int declared = list_length(target->parameter_types);
	int given = list_length(expression->arguments);
	Function *function = palloc(sizeof(Function));

	if (given < declared - target->optional_count ||
		(given > declared && !OidIsValid(target->variadic_type)))
		ereport(ERROR,
				(errcode(ERRCODE_UNDEFINED_FUNCTION),
				 errmsg_plural("SPARQL function %s does not take %d argument",
							   "SPARQL function %s does not take %d arguments",
							   given, term_describe(expression->term), given),
				 errdetail("It is the SQL function %s.",
						   format_procedure(target->oid))));
	*function = (Function){.apply = apply_sql_call,
						   ANY_TWO,
						   .is_volatile = target->is_volatile,
						   .prepare = prepare_sql_call};
	return function;
}
