/*
 * outdated.h
 *	  The quads in which a reader's store may differ from that of a value.
 */
#ifndef ONTO_OUTDATED_H
#define ONTO_OUTDATED_H

#include "cache/cache.h"

/* Whether a quad was there when the value was computed. */
typedef enum Past
{
	PAST_UNKNOWN,
	PAST_ABSENT,
	PAST_PRESENT
} Past;

typedef struct ChangedQuad
{
	Change change; /* with all its ids, and with hashes if it was ever added */
	Past past;
} ChangedQuad;

/*
 * Distinct quads, in the memcmp() order of their ids.  They are only those that
 * the value depends on, which is enough: see README.
 */
typedef struct ChangedQuads
{
	int count;
	ChangedQuad *items;
	bool is_value_ahead; /* its snapshot was newer than the reader's */
} ChangedQuads;

/*
 * Returns false if the changes are too old to be known, were too many to be
 * logged one by one, or are not to quads alone.
 */
extern bool cache_list_changes(const CacheView *view, const CachePin *pin,
							   ChangedQuads *quads);

#endif /* ONTO_OUTDATED_H */
