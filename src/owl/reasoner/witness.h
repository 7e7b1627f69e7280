/*
 * witness.h
 *	  The unnamed individuals that "some" implies, or a question supposes.
 */
#ifndef ONTO_WITNESS_H
#define ONTO_WITNESS_H

#include "owl/reasoner/module.h"

/* Numbers of ClassNodes, plus one, in a table with open addressing. */
typedef struct Label
{
	int count;
	uint32 mask;
	uint32 *slots;
} Label;

typedef struct Witness
{
	Label label;
	List *gains;   /* the ClassNodes that it is in because of its successors */
	List *clashes; /* those of VERTEX_CLASH, its successors' too */

	/* The rest is for witness.c. */
	int *seed; /* numbers of ClassNodes, ascending */
	int seed_count;
	List *offers; /* RULE_SOME Inferences whose filler it is in */
	List *duties; /* those of RULE_VALUE_OF or RULE_CASES that apply to it */
	List *ranges; /* its ClassNodes of VERTEX_RANGE */
	int ranges_seen;
	List *links;
	List *faces;
	List *watchers; /* Witnesses that learn from it */
	int announced;	/* the size of its label when they were last told */
	bool is_used;
	bool is_queued;
} Witness;

/* From now on witnesses need not exist, and so add no members. */
extern void witnesses_suppose(Module *module);

/* The one that is in the ClassNodes, and in all that "base" is, if given. */
extern Witness *witness_for(Module *module, Witness *base, List *nodes);

/* Completes the labels of those that witness_for() has returned. */
extern void witnesses_saturate(Module *module);

/* A nominal's individual has turned out to be in the node. */
extern void witnesses_learn(Module *module, ClassNode *nominal,
							ClassNode *node);

static inline uint32 *
label_slot(const Label *label, int number)
{
	uint32 at = ((uint32) number * 0x9E3779B1) >> 7;

	while (label->slots[at & label->mask] != 0 &&
		   label->slots[at & label->mask] != (uint32) number + 1)
		at++;
	return &label->slots[at & label->mask];
}

static inline bool
witness_is_in(const Witness *witness, const ClassNode *node)
{
	return *label_slot(&witness->label, node->number) != 0;
}

/* The nodes of its label in turn, from position 0 on; NULL at the end. */
static inline ClassNode *
witness_next_node(const Module *module, const Witness *witness,
				  uint32 *position)
{
	while (*position <= witness->label.mask)
	{
		uint32 slot = witness->label.slots[(*position)++];

		if (slot != 0)
			return list_nth(module->nodes, (int) slot - 1);
	}
	return NULL;
}

#endif /* ONTO_WITNESS_H */
