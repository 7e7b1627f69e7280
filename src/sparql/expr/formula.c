/*
 * formula.c
 *	  Compiles expressions into trees of calls, and runs them on rows.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "sparql/expr/function.h"

/*
 * A test of one variable remembers its verdicts by id, once it has seen enough
 * rows to repay the table.
 */
#define VERDICT_SLOTS 4096
#define ROWS_BEFORE_VERDICTS 256

typedef struct Verdict
{
	TermId id;
	bool holds;
} Verdict;

struct Formula
{
	Evaluator *evaluator;
	Call *root;
	List *variables; /* of Call: one a variable, so that it is decoded once */
	MemoryContext scratch;
	Verdict *verdicts;
	int rows_seen;

	/* Of the evaluation under way */
	const TermId *row;
	MemoryContext caller;
};

typedef struct ExistsTest
{
	Formula *formula;
	bool (*test)(void *prepared, const TermId *row);
	void *prepared;
} ExistsTest;

static const Function *const families[] = {
	logic_functions,  comparison_functions, numeric_functions,	term_functions,
	string_functions, regex_functions,		temporal_functions, hash_functions};

static Call *compile(Formula *formula, const Expression *expression,
					 const ExistsHooks *hooks);

static Operand *
evaluate_constant(Call *call)
{
	return &call->result;
}

static Operand *
evaluate_error(Call *call)
{
	return NULL;
}

static Operand *
evaluate_variable(Call *call)
{
	return call->result.id != NO_TERM ? &call->result : NULL;
}

/* What the executor allocates must outlive our scratch memory. */
static Operand *
evaluate_exists(Call *call)
{
	ExistsTest *exists = call->state;
	MemoryContext scratch = MemoryContextSwitchTo(exists->formula->caller);
	bool found = exists->test(exists->prepared, exists->formula->row);

	MemoryContextSwitchTo(scratch);
	return yield_boolean(call, found);
}

static inline bool
accepts(Parameter parameter, Operand *operand)
{
	switch (parameter)
	{
		case PARAMETER_IRI:
			return operand_term(operand)->kind == TERM_IRI;
		case PARAMETER_LITERAL:
			return operand_term(operand)->kind == TERM_LITERAL;
		case PARAMETER_STRING:
			return operand_term(operand)->datatype == DATATYPE_STRING ||
				   operand->term.datatype == DATATYPE_LANG_STRING;
		case PARAMETER_SIMPLE:
			return operand_term(operand)->datatype == DATATYPE_STRING;
		case PARAMETER_NUMBER:
			return operand_value(operand)->kind == XSD_NUMBER;
		case PARAMETER_MOMENT:
			return operand_value(operand)->kind == XSD_MOMENT;
		default:
			return true;
	}
}

static Operand *
evaluate_function(Call *call)
{
	const Function *function = call->function;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (function->first == PARAMETER_DEFERRED)
		return function->apply(call);
	for (int i = 0; i < call->count; i++)
	{
		Operand *operand = call_evaluate(call->arguments[i]);

		if (operand == NULL ||
			!accepts(i == 0 ? function->first : function->others, operand))
			return NULL;
		call->operands[i] = operand;
	}
	return function->apply(call);
}

/*
 * For a call with one variable below it, such as "?limit + 10": a join often
 * repeats that value in row after row.
 */
static Operand *
evaluate_unless_repeated(Call *call)
{
	TermId id = call->source->result.id;
	Operand *result;

	if (id != NO_TERM && id == call->source_id)
		return operand_keep_value(&call->result);
	result = evaluate_function(call);
	call->source_id = result == &call->result && !result->has_term &&
							  value_is_self_contained(&result->value)
						  ? id
						  : NO_TERM;
	return result;
}

/* The variable that alone decides the result, or NULL. */
static Call *
find_source(const Call *call)
{
	Call *source = NULL;

	for (int i = 0; i < call->count && !call->function->is_volatile; i++)
	{
		const Call *argument = call->arguments[i];

		if (argument->is_constant)
			continue;
		if (argument->source == NULL ||
			(source != NULL && source != argument->source))
			return NULL;
		source = argument->source;
	}
	return source;
}

static Call *
make_call(Formula *formula, const Expression *expression, Evaluate evaluate)
{
	Call *call = palloc0(sizeof(Call));

	call->evaluate = evaluate;
	call->evaluator = formula->evaluator;
	call->expression = expression;
	call->result.reader = formula->evaluator->reader;
	return call;
}

/* Every form is worked out now, since later it would go to scratch memory. */
static Call *
make_constant(Call *call, const Term *term)
{
	call->is_constant = true;
	call->function = NULL;
	call->evaluate = term != NULL ? evaluate_constant : evaluate_error;
	if (term != NULL)
		operand_value(operand_set_term(&call->result, *term));
	return call;
}

static Call *
compile_variable(Formula *formula, const Expression *expression)
{
	Call *variable;
	ListCell *cell;

	foreach (cell, formula->variables)
	{
		Call *call = lfirst(cell);

		if (call->expression->variable == expression->variable)
			return call;
	}
	variable = make_call(formula, expression, evaluate_variable);
	formula->variables = lappend(formula->variables, variable);
	variable->source = variable;
	return variable;
}

static Call *
compile_exists(Formula *formula, const Expression *expression,
			   const ExistsHooks *hooks)
{
	Call *call = make_call(formula, expression, evaluate_exists);
	ExistsTest *exists = palloc(sizeof(ExistsTest));

	*exists = (ExistsTest){formula, hooks->test,
						   hooks->prepare(hooks->planner, expression->pattern)};
	call->state = exists;
	return call;
}

static const Function *
builtin_function(Builtin builtin)
{
	for (size_t i = 0; i < lengthof(families); i++)
	{
		for (const Function *entry = families[i]; entry->apply != NULL; entry++)
		{
			if (entry->builtin == builtin)
				return entry;
		}
	}
	elog(ERROR, "unrecognized SPARQL function: %d", (int) builtin);
}

static Call *
compile_call(Formula *formula, const Expression *expression,
			 const Function *function, const ExistsHooks *hooks)
{
	Call *call = make_call(formula, expression, evaluate_function);
	bool is_constant = !function->is_volatile;
	Operand *folded;

	call->function = function;
	call->count = list_length(expression->arguments);
	call->arguments = palloc(call->count * sizeof(Call *));
	call->operands = palloc(call->count * sizeof(Operand *));
	for (int i = 0; i < call->count; i++)
	{
		call->arguments[i] =
			compile(formula, list_nth(expression->arguments, i), hooks);
		is_constant &= call->arguments[i]->is_constant;
	}
	if (function->prepare != NULL)
		function->prepare(call);
	if ((call->source = find_source(call)) != NULL)
		call->evaluate = evaluate_unless_repeated;
	if (!is_constant)
		return call;
	folded = call_evaluate(call);
	return make_constant(call, folded != NULL ? operand_term(folded) : NULL);
}

static Call *
compile(Formula *formula, const Expression *expression,
		const ExistsHooks *hooks)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	switch (expression->kind)
	{
		case EXPRESSION_VARIABLE:
			return compile_variable(formula, expression);
		case EXPRESSION_CONSTANT:
			return make_constant(make_call(formula, expression, NULL),
								 expression->term);
		case EXPRESSION_BUILTIN:
			return compile_call(formula, expression,
								builtin_function(expression->builtin), hooks);
		case EXPRESSION_FUNCTION:
			return compile_call(formula, expression,
								expression->function != NULL
									? sql_call_function(expression)
									: cast_function(expression),
								hooks);
		case EXPRESSION_EXISTS:
			break;
	}
	return compile_exists(formula, expression, hooks);
}

Evaluator *
evaluator_create(GraphReader *reader)
{
	Evaluator *evaluator = palloc0(sizeof(Evaluator));

	evaluator->reader = reader;
	evaluator->context = CurrentMemoryContext;
	return evaluator;
}

void
evaluator_next_solution(Evaluator *evaluator)
{
	evaluator->solution++;
}

Formula *
formula_compile(Evaluator *evaluator, const Expression *expression,
				const ExistsHooks *hooks)
{
	Formula *formula = palloc0(sizeof(Formula));

	formula->evaluator = evaluator;
	formula->scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache formula", ALLOCSET_DEFAULT_SIZES);
	formula->root = compile(formula, expression, hooks);
	return formula;
}

/* Switches to the scratch memory; the caller switches back. */
static inline void
enter_row(Formula *formula, const TermId *row)
{
	ListCell *cell;

	foreach (cell, formula->variables)
	{
		Call *call = lfirst(cell);
		Operand *operand = &call->result;
		TermId id = row[call->expression->variable];

		operand->has_value &=
			id == operand->id && value_is_self_contained(&operand->value);
		operand->has_term = false;
		operand->id = id;
		operand->id_is_key = !term_id_is_local(id);
	}
	formula->row = row;
	MemoryContextReset(formula->scratch);
	formula->caller = MemoryContextSwitchTo(formula->scratch);
}

static bool
test_row(Formula *formula, const TermId *row)
{
	bool holds;

	enter_row(formula, row);
	holds = call_holds(formula->root);
	MemoryContextSwitchTo(formula->caller);
	return holds;
}

/* The id that decides the result; NO_TERM if there is none. */
static inline TermId
deciding_id(const Formula *formula, const TermId *row)
{
	const Call *source = formula->root->source;

	return source != NULL ? row[source->expression->variable] : NO_TERM;
}

static bool
remembers_verdicts(Formula *formula)
{
	if (formula->verdicts == NULL &&
		++formula->rows_seen > ROWS_BEFORE_VERDICTS)
		formula->verdicts = MemoryContextAllocZero(
			GetMemoryChunkContext(formula), VERDICT_SLOTS * sizeof(Verdict));
	return formula->verdicts != NULL;
}

/* Only for the variables whose values the last row needed. */
void
formula_expect(Formula *formula, const TermId *rows, int width, int count)
{
	ListCell *cell;

	foreach (cell, formula->variables)
	{
		const Call *call = lfirst(cell);

		if (call->result.has_value)
			graph_values_expect(
				(IdSeries){rows + call->expression->variable, width, count});
	}
}

bool
formula_holds(Formula *formula, const TermId *row)
{
	TermId id = deciding_id(formula, row);
	Verdict *verdict;

	if (id == NO_TERM || !remembers_verdicts(formula))
		return test_row(formula, row);
	verdict = &formula->verdicts[id % VERDICT_SLOTS];
	if (verdict->id != id)
		*verdict = (Verdict){id, test_row(formula, row)};
	return verdict->holds;
}

bool
formula_term(Formula *formula, const TermId *row, Term *result)
{
	Operand *operand;

	enter_row(formula, row);
	operand = call_evaluate(formula->root);
	if (operand != NULL)
		*result = *operand_term(operand);
	MemoryContextSwitchTo(formula->caller);
	return operand != NULL;
}

XsdValue
formula_value(Formula *formula, const TermId *row)
{
	XsdValue value = {XSD_NONE};
	Operand *operand;

	enter_row(formula, row);
	operand = call_evaluate(formula->root);
	if (operand != NULL)
		value = *operand_value(operand);
	MemoryContextSwitchTo(formula->caller);
	return value;
}
