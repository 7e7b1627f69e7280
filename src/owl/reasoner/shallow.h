/*
 * shallow.h
 *	  Classes and properties that a changed assertion affects only at its ends.
 *
 * A property is shallow if its pairs are those of its subproperties.  A class
 * is if its members follow from subclasses, intersections, and the domains and
 * ranges of shallow properties.  Their entries can be patched.
 */
#ifndef ONTO_SHALLOW_H
#define ONTO_SHALLOW_H

#include "owl/world/pairset.h"

/* Stored triples, read from one end. */
typedef struct Link
{
	TermId predicate;
	bool is_inverse;
} Link;

/*
 * Whether the changes leave the axioms alone, and no individual has two names
 * and nothing is deduced, before them or after.  All below take that for given.
 */
extern bool patch_is_of_assertions(World *world, const Patch *patch);

/* A List of the Links that make up a property; NIL unless it is shallow. */
extern List *shallow_links(World *world, TermId property, bool is_inverse);

/* Adds the near ends of the changed triples. */
extern void links_add_changed(List *links, const Patch *patch, Bitmap *ends);

/* From those near ends; or else to those far ends. */
extern Column links_follow(World *world, List *links, const Bitmap *ends,
						   bool backwards);

/* Those who may have joined the class, or left it; NULL unless it is shallow.
 */
extern Bitmap *class_in_doubt(World *world, const Patch *patch, TermId class);

/* A Mender, whose argument is a TermId. */
extern bool class_mend(World *world, const Patch *patch, const void *class,
					   Extent *extent);

#endif /* ONTO_SHALLOW_H */
