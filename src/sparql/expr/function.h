/*
 * function.h
 *	  The nodes of a compiled formula, and the tables of functions.
 */
#ifndef ONTO_FUNCTION_H
#define ONTO_FUNCTION_H

#include "miscadmin.h"

#include "sparql/expr/formula.h"
#include "sparql/expr/operand.h"

struct Evaluator
{
	GraphReader *reader;
	MemoryContext context;
	Slice blank_prefix; /* empty until BNODE needs it */
	uint64 blank_count;
	uint64 solution;
};

/*
 * A node keeps its own result.  That is safe because no formula occurs inside
 * itself, not even through EXISTS.
 */
typedef struct Call Call;

typedef Operand *(*Evaluate)(Call *call);

/* What is checked and decoded of an argument; anything else is a type error. */
typedef enum Parameter
{
	PARAMETER_DEFERRED, /* the function evaluates its arguments itself */
	PARAMETER_ANY,
	PARAMETER_IRI,	   /* term */
	PARAMETER_LITERAL, /* term */
	PARAMETER_STRING,  /* term: an xsd:string, or text with a language tag */
	PARAMETER_SIMPLE,  /* term: an xsd:string */
	PARAMETER_NUMBER,  /* value */
	PARAMETER_MOMENT   /* value */
} Parameter;

#define ANY_TWO PARAMETER_ANY, PARAMETER_ANY

typedef struct Function
{
	Builtin builtin;
	Evaluate apply;
	Parameter first;
	Parameter others;
	int variant; /* tells apart the functions that share their code */
	bool is_volatile;

	/* Optional: runs once, in the formula's own memory context. */
	void (*prepare)(Call *call);

	/* Optional: a quicker test, for where an error is as good as false. */
	bool (*holds)(Call *call);
} Function;

struct Call
{
	Evaluate evaluate;
	const Function *function; /* NULL for a leaf */
	Evaluator *evaluator;
	const Expression *expression;
	bool is_constant; /* its result, if it has one, is known in every form */
	int count;
	Call **arguments;
	Operand **operands; /* the arguments' results, unless they are deferred */
	void *state;		/* the function's own */
	Call *source;		/* the variable that alone decides it, or NULL */
	TermId source_id;	/* for which "result" still has the value */
	Operand result;
};

/* One table a family, each ended by an entry without "apply". */
extern const Function logic_functions[];
extern const Function comparison_functions[];
extern const Function numeric_functions[];
extern const Function term_functions[];
extern const Function string_functions[];
extern const Function regex_functions[];
extern const Function temporal_functions[];
extern const Function hash_functions[];

/* Each gives the function that an IRI names, or raises an error. */
extern const Function *cast_function(const Expression *expression);
extern const Function *sql_call_function(const Expression *expression);

/* Whether the effective boolean value is true. */
extern bool call_holds(Call *call);

static inline Operand *
call_evaluate(Call *call)
{
	return call->evaluate(call);
}

/* An argument, in the form that its Parameter promises. */
static inline const Term *
argument_term(const Call *call, int index)
{
	return &call->operands[index]->term;
}

static inline Slice
argument_text(const Call *call, int index)
{
	return argument_term(call, index)->text;
}

static inline const XsdValue *
argument_value(const Call *call, int index)
{
	return &call->operands[index]->value;
}

static inline Operand *
yield_term(Call *call, Term term)
{
	return operand_set_term(&call->result, term);
}

static inline Operand *
yield_string(Call *call, Slice text)
{
	return yield_term(call, term_literal(text, DATATYPE_STRING));
}

/* With the language tag, if any, of the first argument. */
static inline Operand *
yield_like_first(Call *call, Slice text)
{
	Term term = *argument_term(call, 0);

	term.text = text;
	return yield_term(call, term);
}

static inline Operand *
yield_boolean(Call *call, bool boolean)
{
	call->result.value.kind = XSD_BOOLEAN;
	call->result.value.datatype = DATATYPE_BOOLEAN;
	call->result.value.boolean = boolean;
	return operand_keep_value(&call->result);
}

static inline Operand *
yield_number(Call *call, Number number)
{
	call->result.value = xsd_from_number(number);
	return operand_keep_value(&call->result);
}

/* A whole decimal is spelled without a point, as in the standard's examples. */
static inline Operand *
yield_short_number(Call *call, Number number)
{
	if (number.type != NUMBER_DECIMAL)
		return yield_number(call, number);
	return yield_term(call,
					  term_literal(number_string(&number), DATATYPE_DECIMAL));
}

#endif /* ONTO_FUNCTION_H */
