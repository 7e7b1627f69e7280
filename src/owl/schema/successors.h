/*
 * successors.h
 *	  Rules for implied successors that are the same as others.
 */
#ifndef ONTO_SUCCESSORS_H
#define ONTO_SUCCESSORS_H

#include "owl/schema/draft.h"

/* All in "body" have as a successor the term of a nominal, or of a range. */
extern void successor_rules_for_value(Draft *draft, int body, int role,
									  int filler);

/* Given the draft as it stands.  Returns whether that has changed. */
extern bool successor_rules_add(Draft *draft, const Schema *schema);

#endif /* ONTO_SUCCESSORS_H */
