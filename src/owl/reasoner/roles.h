/*
 * roles.h
 *	  The pairs of the schema's roles.  Outside the reasoner, see pairs.h.
 */
#ifndef ONTO_ROLES_H
#define ONTO_ROLES_H

#include "owl/reasoner/module.h"

/* The subroles' asserted pairs, as Columns that are not empty. */
extern List *role_columns(World *world, int role, bool annotations);

/*
 * The pairs that need no chain, and all of them.  Those that "value" implies
 * are for the members that a running module has so far; or, given NULL, for
 * the final ones.
 */
extern Column role_edges(World *world, int role, Module *running);
extern Column role_pairs(World *world, int role, Module *running);

/* All of them, by whichever of those will do. */
extern Column role_all_pairs(World *world, int role, Module *running);

/* What the individuals in "sources" lead to, without listing the pairs. */
extern Bitmap *role_image(World *world, int role, Extent sources);

#endif /* ONTO_ROLES_H */
