/*
 * datarange.h
 *	  Which literals lie in a data range.
 */
#ifndef ONTO_DATARANGE_H
#define ONTO_DATARANGE_H

#include "owl/tree/concept.h"
#include "owl/world/world.h"

/*
 * The literals among the stored ids that lie in the range.  Numbers compare by
 * value; if "strict", as in OWL, a float or a double equals only its own kind.
 */
extern Bitmap *datarange_select(World *world, const Concept *range,
								const Bitmap *ids, bool strict);

/* Whether the literal equals no other than itself. */
extern bool literal_has_one_spelling(const Term *literal);

#endif /* ONTO_DATARANGE_H */
