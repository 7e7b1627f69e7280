/*
 * operand.h
 *	  What an expression yields: a term, known by its id, its text or its value.
 */
#ifndef ONTO_OPERAND_H
#define ONTO_OPERAND_H

#include "graph/reader.h"
#include "graph/value_cache.h"

/*
 * Each form is worked out from another when it is first asked for, in the
 * current memory context.  A NULL operand is a type error.
 */
typedef struct Operand
{
	TermId id;		/* or NO_TERM */
	bool id_is_key; /* among such operands, only the same term has this id */
	bool has_term;
	bool has_value;
	GraphReader *reader;
	Term term;
	XsdValue value;
} Operand;

static inline const Term *
operand_term(Operand *operand)
{
	if (!operand->has_term)
	{
		operand->term = operand->id != NO_TERM
							? graph_term(operand->reader, operand->id)
							: xsd_term(&operand->value);
		operand->has_term = true;
	}
	return &operand->term;
}

static inline TermKind
operand_kind(Operand *operand)
{
	if (operand->has_term)
		return operand->term.kind;
	if (operand->id == NO_TERM)
		return TERM_LITERAL;
	return term_id_is_local(operand->id) ? operand_term(operand)->kind
										 : term_id_kind(operand->id);
}

static inline const XsdValue *
operand_value(Operand *operand)
{
	if (!operand->has_value)
	{
		if (operand_kind(operand) != TERM_LITERAL)
			operand->value = (XsdValue){XSD_NONE, DATATYPE_NONE};
		else if (operand->has_term)
			xsd_parse(&operand->term, &operand->value);
		else
			graph_value(operand->reader, operand->id, &operand->value);
		operand->has_value = true;
	}
	return &operand->value;
}

static inline Operand *
operand_set_term(Operand *operand, Term term)
{
	operand->term = term;
	operand->has_term = true;
	operand->has_value = false;
	return operand;
}

/* After "value" has been filled in. */
static inline Operand *
operand_keep_value(Operand *operand)
{
	operand->has_value = true;
	operand->has_term = false;
	return operand;
}

#endif /* ONTO_OPERAND_H */
