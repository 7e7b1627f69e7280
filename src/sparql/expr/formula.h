/*
 * formula.h
 *	  Evaluates expressions on rows of ids, indexed by Variable.
 *
 * A SPARQL type error is a result here, never an ereport.  Two ids in a row may
 * differ and yet be one term, if either is local.
 */
#ifndef ONTO_FORMULA_H
#define ONTO_FORMULA_H

#include "graph/reader.h"
#include "rdf/xsd.h"
#include "sparql/algebra/algebra.h"

/* What one execution's formulas share: NOW, blank nodes, scratch memory. */
typedef struct Evaluator Evaluator;
typedef struct Formula Formula;

/* How the executor answers EXISTS.  Its tests may evaluate other formulas. */
typedef struct ExistsHooks
{
	void *(*prepare)(void *planner, const Algebra *pattern);
	bool (*test)(void *prepared, const TermId *row);
	void *planner; /* used only during formula_compile() */
} ExistsHooks;

/* Both live in the current memory context. */
extern Evaluator *evaluator_create(GraphReader *reader);
extern Formula *formula_compile(Evaluator *evaluator,
								const Expression *expression,
								const ExistsHooks *hooks);

/* BNODE("label") gives new nodes from here on. */
extern void evaluator_next_solution(Evaluator *evaluator);

/* A hint of the rows that it will be asked about next. */
extern void formula_expect(Formula *formula, const TermId *rows, int width,
						   int count);

/* The effective boolean value; false after a type error. */
extern bool formula_holds(Formula *formula, const TermId *row);

/* False after a type error.  The term is valid until the formula's next use. */
extern bool formula_term(Formula *formula, const TermId *row, Term *result);

/* The same as a value, which spares spelling it.  XSD_NONE after an error. */
extern XsdValue formula_value(Formula *formula, const TermId *row);

/*
 * Appends bytes whose memcmp() order is that of ORDER BY, and of which none is
 * a prefix of another.  NULL is unbound.  May allocate in the current context.
 */
extern void order_key_append(StringInfo key, const Term *term, bool descending);

#endif /* ONTO_FORMULA_H */
