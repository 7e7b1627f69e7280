/*
 * spine.h
 *	  The operators at the top of a tree that treat each key's rows apart.
 *
 * They lead down to the "core", where a join with some values of a variable
 * does what a filter on that variable would do above them.
 */
#ifndef ONTO_SPINE_H
#define ONTO_SPINE_H

#include "sparql/algebra/algebra.h"

/* Some values for each of some variables, as a VALUES. */
typedef const Algebra Keys;

/* The first operator of that kind above the core; or NULL. */
extern const Algebra *spine_find(const Algebra *node, AlgebraKind kind);

/* The variable of which this one is a mere copy, above any grouping. */
extern Variable spine_original(const Algebra *node, Variable variable);

/*
 * The variable of the core that always has the same value, and takes it from a
 * triple pattern; or NO_VARIABLE.
 */
extern Variable spine_key(const Algebra *node, Variable variable);

/* All the keys that the node's solutions show, as an integer List. */
extern List *spine_keys(const Algebra *node);

/* Only the rows that have one of the keys.  The spine is copied. */
extern const Algebra *spine_restrict(const Algebra *node, Keys *keys);

#endif /* ONTO_SPINE_H */
