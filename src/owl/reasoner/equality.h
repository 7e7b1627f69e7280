/*
 * equality.h
 *	  Individuals that owl:sameAs, stated or deduced, makes one.
 */
#ifndef ONTO_EQUALITY_H
#define ONTO_EQUALITY_H

#include "owl/world/idmap.h"
#include "owl/world/pairset.h"

/* Enough pairs to link all names of an individual, for the functions below. */
extern const Column *equality_get(World *world);

/* Adds the other names of the set's members. */
extern void equality_close(const Column *same, Bitmap *set);

/* Restates each pair under all the names of its two ends. */
extern void equality_expand(const Column *same, PairBuffer *pairs);

/* The lowest of an individual's names, which stands for them all. */
extern IdMap *equality_groups(const Column *same);
extern TermId equality_first_name(IdMap *groups, TermId id);

/* All the names but one of each individual that has several. */
extern Bitmap *equality_aliases(const Column *same);

#endif /* ONTO_EQUALITY_H */
