/*
 * expression_rules.h
 *	  The rules of class expressions.
 *
 * An expression has two vertices.  Members of its "conclusion" are known to be
 * in the class, and rules draw what follows from that.  Rules derive into its
 * "condition" whatever satisfies it.  A form for which one direction is not
 * supported has no rules in that direction, so that whatever is derived is
 * still true.  coverage.c reports these gaps.
 */
#ifndef ONTO_EXPRESSION_RULES_H
#define ONTO_EXPRESSION_RULES_H

#include "owl/schema/form.h"

/* These take terms that have passed form_check(). */
extern int conclusion_vertex(Draft *draft, TermId class);
extern int condition_vertex(Draft *draft, TermId class);

/* "inverse p" is a blank property, which its owl:inverseOf triple defines. */
extern int role_vertex(Draft *draft, TermId property);
extern int nominal_vertex(Draft *draft, TermId individual);

/* The successors by the role that are in a class, a data range or a literal. */
extern int filler_vertex(Draft *draft, int role, TermId filler);

/* A new one, for the triple that is being compiled. */
extern int clash_vertex(Draft *draft);

extern void rule_imply(Draft *draft, int sub, int super);

/* These return a new vertex for what is in both, or has such a successor. */
extern int rule_both(Draft *draft, int a, int b);
extern int rule_some(Draft *draft, int role, int filler);

/* Nothing is in both. */
extern void rule_exclude(Draft *draft, int a, int b);

/* That all in "body" have the form; and that all who have it are in "head". */
extern void conclude_form(Draft *draft, int body, const Form *form);
extern void recognize_form(Draft *draft, const Form *form, int head);

/* The same as conclude_form(), for single restrictions. */
extern void conclude_only(Draft *draft, int body, int role, TermId filler);
extern void conclude_at_most(Draft *draft, int body, int role, int number,
							 int filler);
extern void conclude_loop(Draft *draft, int body, int role);

/* Gives the conditions their rules, and adds those of successors.c. */
extern Schema *rules_finish(Draft *draft);

#endif /* ONTO_EXPRESSION_RULES_H */
