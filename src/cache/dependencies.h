/*
 * dependencies.h
 *	  What a computation has read.
 */
#ifndef ONTO_DEPENDENCIES_H
#define ONTO_DEPENDENCIES_H

#include "cache/pin.h"
#include "store/change.h"

/* Numbers the batches of committed changes, from FIRST_TICK. */
typedef uint64 Tick;

#define FIRST_TICK ((Tick) 1)

typedef struct Dependency
{
	Pattern pattern;
	Tick read_at;

	/* For the views: the hashed terms, each an int32 length and packed bytes.
	 */
	Slice label;
} Dependency;

typedef struct Dependencies Dependencies;

/* The set grows in the memory context in which it was made. */
extern Dependencies *dependencies_create(void);
extern void dependencies_free(Dependencies *set);

extern void dependencies_add(Dependencies *set, const Dependency *dependency);

/* Those of a cached value, which was valid at that tick. */
extern void dependencies_add_value(Dependencies *set, const CachePin *pin,
								   Tick tick);

/* Those of a set that no longer changes, and outlives this one. */
extern void dependencies_borrow(Dependencies *set, const Dependencies *other);

extern void dependencies_merge(Dependencies *set, const Dependencies *other);

/* Merges so that nothing is pinned or borrowed, for a set that lives long. */
extern void dependencies_absorb(Dependencies *set, const Dependencies *other);

/* Whatever depends on the set must not be stored. */
extern void dependencies_forbid(Dependencies *set);
extern bool dependencies_are_forbidden(const Dependencies *set);

/* For a set that only has absorbed. */
extern bool dependencies_match(const Dependencies *set, const Change *change);

extern bool dependencies_touched_by_own_writes(const Dependencies *set);

/* A set as it is stored.  The nodes are kept by the set's pins. */
typedef struct FlatDependencies
{
	int pattern_count;
	Dependency *patterns;
	int node_count;
	uint64 *nodes; /* dsa_pointers of PatternNodes, distinct */
	Tick nodes_read_at;
} FlatDependencies;

/* Coarsens, if it must, to at most "limit" in all or to one for each topic. */
extern FlatDependencies dependencies_flatten(const Dependencies *set,
											 int limit);

#endif /* ONTO_DEPENDENCIES_H */
