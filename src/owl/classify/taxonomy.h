/*
 * taxonomy.h
 *	  The entailed hierarchy of the named classes.
 *
 * It is one cache entry, which depends on every axiom.  Classes that no axiom
 * mentions are not in it: they lie directly below owl:Thing.
 */
#ifndef ONTO_TAXONOMY_H
#define ONTO_TAXONOMY_H

#include "owl/world/pairset.h"

/*
 * Equivalent classes are represented by the lowest of them, so that the size is
 * linear.  In place of a representative, an unsatisfiable class has NO_TERM.
 */
typedef struct Taxonomy
{
	Column representatives; /* (class, representative) */
	Column parents;			/* (representative, one directly above) */
} Taxonomy;

extern Taxonomy taxonomy_get(World *world);

/* Whether the class is in it, and can have members. */
extern bool taxonomy_has(const Taxonomy *taxonomy, TermId class);
extern Bitmap *taxonomy_unsatisfiable(const Taxonomy *taxonomy);

/* These give classes, not just representatives. */
extern Bitmap *taxonomy_equivalents(const Taxonomy *taxonomy,
									const Bitmap *classes);

/* Those strictly above, or below, any of the classes. */
extern Bitmap *taxonomy_follow(const Taxonomy *taxonomy, const Bitmap *classes,
							   bool upwards, bool direct);

#endif /* ONTO_TAXONOMY_H */
