/*
 * mend.h
 *	  Patches the entry of a class expression, by deciding anew about the
 *	  individuals near the changes.
 */
#ifndef ONTO_MEND_H
#define ONTO_MEND_H

#include "owl/world/world.h"

/* A Mender, whose argument is a Concept in normal form. */
extern bool concept_mend(World *world, const Patch *patch, const void *argument,
						 Extent *extent);

#endif /* ONTO_MEND_H */
