/*
 * data_relations.h
 *	  What follows for a literal of which only some data ranges are known.
 *
 * Both answers are "no" where we cannot tell.
 */
#ifndef ONTO_DATA_RELATIONS_H
#define ONTO_DATA_RELATIONS_H

#include "owl/reasoner/datarange.h"

/* Whether no literal is in all the Ranges. */
extern bool ranges_are_disjoint(List *ranges);

/* Whether those that are, are in the other too. */
extern bool ranges_imply(List *ranges, const Range *other);

#endif /* ONTO_DATA_RELATIONS_H */
