/*
 * deduction_round.h
 *	  One round of deduce.c: applies each of its rules to what is known so far.
 */
#ifndef ONTO_DEDUCTION_ROUND_H
#define ONTO_DEDUCTION_ROUND_H

#include "owl/reasoner/difference.h"
#include "owl/reasoner/module.h"

typedef struct Round
{
	World *world;
	IdMap *facts;	  /* PairBuffers, by property */
	List *properties; /* that have one */
	Module *module;	  /* of the rules' classes; NULL until needed */
	Differences *differences;
} Round;

extern void round_apply_rules(Round *round);

/* The members of a class that one of the rules has as an operand. */
extern const Bitmap *round_members(Round *round, int vertex);

/* In deduce.c. */
extern void round_add(Round *round, TermId property, TermId subject,
					  TermId object);

/* In swrl_join.c. */
extern void round_apply_swrl(Round *round, const Rule *rule);

#endif /* ONTO_DEDUCTION_ROUND_H */
