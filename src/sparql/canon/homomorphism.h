/*
 * homomorphism.h
 *	  Homomorphisms between lists of triples, within a bounded effort.
 */
#ifndef ONTO_HOMOMORPHISM_H
#define ONTO_HOMOMORPHISM_H

#include "sparql/canon/tree.h"

typedef struct VariableState
{
	int outside;	/* its occurrences outside the block in hand */
	KeyNode *image; /* what it is renamed or mapped to; NULL between uses */
} VariableState;

typedef struct Reducer
{
	KeyTree *tree;
	VariableState *variables;
	int capacity;
	bool is_volatile;
	int effort; /* left to spend; past it, no mapping is found */
} Reducer;

static inline bool
is_local(const Reducer *reducer, const KeyNode *node)
{
	return node->kind == KEY_VARIABLE &&
		   reducer->variables[node->variable].outside == 0;
}

static inline KeyNode **
image_of(const Reducer *reducer, const KeyNode *variable)
{
	return &reducer->variables[variable->variable].image;
}

/* Whether substituting for local variables puts the source in the target. */
extern bool maps_into(Reducer *reducer, List *source, List *target);

/* The same, from a list into itself less one triple. */
extern bool maps_into_rest(Reducer *reducer, List *triples, int removed,
						   bool may_substitute);

#endif /* ONTO_HOMOMORPHISM_H */
