/*
 * deduce.h
 *	  The facts that no module derives on its way.
 *
 * Those are the heads of SWRL rules, and the equalities from functional
 * properties, keys and "max 1".
 *
 * They are one note.  Where no such axiom is stated, it depends only on that.
 */
#ifndef ONTO_DEDUCE_H
#define ONTO_DEDUCE_H

#include "owl/world/pairset.h"

/* In place of a property, since these terms need not be stored. */
#define DEDUCED_SAME PG_UINT32_MAX /* with the stated pairs */
#define DEDUCED_TYPE (PG_UINT32_MAX - 1)

/* NULL if nothing is deduced for the property. */
extern const Column *deduced_column(World *world, TermId property);

/* The properties for which something is, with those two. */
extern const Bitmap *deduced_properties(World *world);

static inline Column
deduced_pairs(World *world, TermId property)
{
	const Column *column = deduced_column(world, property);

	return column != NULL ? *column : (Column){0};
}

#endif /* ONTO_DEDUCE_H */
