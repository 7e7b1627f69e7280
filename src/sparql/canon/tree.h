/*
 * tree.h
 *	  A query as one uniform tree, whose printed form is its key.
 *
 * The tree is built from the algebra (build.c, monotone.c), rid of redundant
 * patterns (core.c), hashed in a way that ignores how its variables are
 * numbered (colouring.c), and printed (key_text.c).  Only the first two steps
 * can change its meaning.  Hashes merely choose an order for operands whose
 * order does not matter, so a collision or an exhausted bound costs at most a
 * hit.
 */
#ifndef ONTO_CANON_TREE_H
#define ONTO_CANON_TREE_H

#include "sparql/canon/canonical.h"

typedef enum KeyKind
{
	KEY_VARIABLE,
	KEY_TERM,
	KEY_TEXT, /* the label, as it is */

	/* Operators whose children are in order */
	KEY_TUPLE,
	KEY_TRIPLE,
	KEY_PATH_TRIPLE,
	KEY_FILTER, /* a condition, an input */

	/* Operators whose children are a bag */
	KEY_BAG,
	KEY_BGP, /* of triples, with paths or without */
	KEY_JOIN,
	KEY_UNION
} KeyKind;

/* Whether it matters how often a solution occurs, below a node. */
typedef enum Duplicates
{
	DUPLICATES_AS_ABOVE,
	DUPLICATES_COUNT,
	DUPLICATES_IGNORED
} Duplicates;

/* Leaves and triples may have several parents. */
typedef struct KeyNode
{
	KeyKind kind;
	Duplicates duplicates;
	Variable variable;
	const char *label;
	const Term *term;
	List *children; /* of KeyNode */
	uint64 hash;	/* of a term from the start; of the rest, once coloured */
} KeyNode;

typedef struct KeyTree
{
	KeyNode *root;
	int variable_count; /* grows as variables are made up */
} KeyTree;

static inline KeyNode *
key_node(KeyKind kind, const char *label, List *children)
{
	KeyNode *node = palloc(sizeof(KeyNode));

	*node = (KeyNode){.kind = kind,
					  .variable = NO_VARIABLE,
					  .label = label,
					  .children = children};
	return node;
}

static inline KeyNode *
key_variable(Variable variable)
{
	KeyNode *node = key_node(KEY_VARIABLE, NULL, NIL);

	node->variable = variable;
	return node;
}

static inline KeyNode *
key_term(const Term *term)
{
	KeyNode *node = key_node(KEY_TERM, NULL, NIL);

	node->term = term;
	node->hash = term_digest(term).low;
	return node;
}

static inline KeyNode *
key_slot(Slot slot)
{
	return slot.variable != NO_VARIABLE ? key_variable(slot.variable)
										: key_term(slot.term);
}

static inline KeyNode *
key_child(const KeyNode *node, int index)
{
	return list_nth(node->children, index);
}

static inline bool
key_is_bag(const KeyNode *node)
{
	return node->kind >= KEY_BAG;
}

static inline KeyNode *
key_with_duplicates(KeyNode *node, Duplicates duplicates)
{
	node->duplicates = duplicates;
	return node;
}

/* build.c */
extern KeyNode *key_algebra(KeyTree *tree, const Algebra *algebra);

/* monotone.c */
extern List *key_terms(List *terms);
extern KeyNode *key_triple(const TriplePattern *pattern);
extern KeyNode *key_patterns(KeyTree *tree, List *patterns);
extern KeyNode *key_join(List *operands);
extern KeyNode *key_union(List *operands);
extern bool key_is_monotone(const KeyNode *node);

/* core.c */
extern void key_remove_redundancy(KeyTree *tree, bool is_volatile);

/* colouring.c */
extern void key_colour(KeyTree *tree);

/* key_text.c; the columns are all the variables, as the key numbers them. */
extern void key_append_term(StringInfo key, const Term *term);
extern CanonicalForm key_print(KeyTree *tree);

#endif /* ONTO_CANON_TREE_H */
