/*
 * automaton.h
 *	  The paths that imply a role, through transitivity and property chains.
 *
 * Following these keeps reasoning about a transitive role linear, where its
 * pairs are quadratic, and works among unnamed individuals too.
 */
#ifndef ONTO_AUTOMATON_H
#define ONTO_AUTOMATON_H

#include "owl/schema/schema.h"

#define START_STATE 0
#define FINAL_STATE 1

typedef enum StepKind
{
	STEP_EMPTY,
	STEP_EDGE, /* one pair of the role or of a subrole, without chains */

	/*
	 * Any entailed pair of the role.  This stands in where chains define a role
	 * through itself in a way that OWL forbids, and no automaton could follow.
	 */
	STEP_ENTAILED
} StepKind;

typedef struct Transition
{
	int from;
	int to;
	StepKind kind;
	int role;
} Transition;

typedef struct Automaton
{
	int state_count;
	List *transitions;
	bool regular; /* it has no STEP_ENTAILED */
} Automaton;

/* Whether no chain, and no transitivity, leads to the role. */
extern bool role_is_simple(const Schema *schema, int role);

extern Automaton *automaton_build(const Schema *schema, int role);

#endif /* ONTO_AUTOMATON_H */
