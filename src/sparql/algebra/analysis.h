/*
 * analysis.h
 *	  Facts about an algebra tree, and its readable form.
 */
#ifndef ONTO_ANALYSIS_H
#define ONTO_ANALYSIS_H

#include "sparql/algebra/algebra.h"

/* The variables bound in some solution, and those bound in every solution. */
extern Bitmapset *algebra_possible_variables(const Algebra *algebra);
extern Bitmapset *algebra_certain_variables(const Algebra *algebra);

/* Every variable that occurs, in EXISTS and in subqueries too. */
extern Bitmapset *algebra_mentioned_variables(const Algebra *algebra);
extern Bitmapset *expression_variables(const Expression *expression);
extern Bitmapset *pattern_variables(const TriplePattern *pattern);

/*
 * The variables that occur, at any depth, in a triple pattern or as a graph;
 * and the copies that BIND and SAMPLE make of them.
 */
extern Bitmapset *algebra_scanned_variables(const Algebra *algebra);

/* The SERVICE nodes, at any depth.  The argument may be NULL. */
extern List *algebra_services(const Algebra *algebra);
extern List *expression_services(const Expression *expression);

extern bool expression_is_volatile(const Expression *expression);
extern bool expression_has_exists(const Expression *expression);

/* Whether it calls a volatile SQL function, so that each call may show. */
extern bool expression_has_effects(const Expression *expression);

/* Whether its variables alone decide its value, wherever it is evaluated. */
extern bool expression_is_pure(const Expression *expression);

/* Much as SPARQL spells them.  Variables without a name are numbered. */
extern void pattern_append(StringInfo buffer, const TriplePattern *pattern,
						   const char *const *names);
extern void search_append(StringInfo buffer, const TextSearch *search,
						  const char *const *names);
extern void expression_append(StringInfo buffer, const Expression *expression,
							  const char *const *names);
extern const char *aggregate_name(AggregateKind kind);

#endif /* ONTO_ANALYSIS_H */
