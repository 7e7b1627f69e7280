/*
 * pairs.h
 *	  What the axioms entail about named properties.  Ids may be local.
 */
#ifndef ONTO_PAIRS_H
#define ONTO_PAIRS_H

#include "owl/world/pairset.h"

/*
 * Cached.  Where the inverse of a property with literal values implies this
 * one, which OWL forbids, some subjects are literals.
 */
extern Column property_pairs(World *world, TermId property);

/*
 * Whether the asserted pairs are all, so that plain scans will do.  Depends on
 * the axioms that would change that, and not on the pairs.
 */
extern bool property_is_plain(World *world, TermId property);

/* Whether transitivity or a chain leads to it. */
extern bool property_is_composite(World *world, TermId property);

/* For those: what the sources lead to, at less cost than listing the pairs. */
extern Bitmap *property_image(World *world, TermId property, bool inverse,
							  Extent sources);

#endif /* ONTO_PAIRS_H */
