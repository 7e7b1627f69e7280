/*
 * mapped_quads.h
 *	  Supports: how many rows of which table give a quad.
 */
#ifndef ONTO_MAPPED_QUADS_H
#define ONTO_MAPPED_QUADS_H

#include "store/change.h"
#include "store/count_blocks.h"
#include "store/stored_quads.h"

/* The source of a quad that was stored in its own right. */
#define BY_HAND InvalidOid

/* So many rows of a table give the quad; or so many more, or fewer. */
typedef struct Support
{
	Oid source;
	int64 rows;
} Support;

typedef struct Supports Supports;

/* Allocates in the current memory context.  Opens tables only when needed. */
extern Supports *supports_open(StoredQuads *quads);
extern void supports_close(Supports *supports);

/* Stores a quad that is to outlast any row.  Returns whether it was absent. */
extern bool supports_add_by_hand(Supports *supports, const Change *quad);

/*
 * Counts the differences in, which are in the order of their sources, and adds
 * or removes the quad to suit; but one that was deleted by hand comes back only
 * if it is "gaining" a row.  Returns whether it was added.
 */
extern bool supports_adjust(Supports *supports, const Change *quad,
							const Support *differences, int count,
							bool gaining);

/*
 * Counts the rows of a quad with a fresh term, which the caller is to store if
 * this returns true.
 */
extern bool supports_begin(Supports *supports, const Change *quad,
						   const Support *differences, int count);

/* Whether a constraint of the owner's may forbid an old quad beside a new. */
extern bool supports_must_lose_first(Supports *supports);

/* Ends a batch, in which each quad is counted once and which is one command. */
extern void supports_finish(Supports *supports);

/* Of one table, or with InvalidOid of all.  A support may come in two parts. */
extern void supports_walk(Oid source, Snapshot snapshot, CountVisitor visit,
						  void *argument);
extern bool supports_exist(void);

#endif /* ONTO_MAPPED_QUADS_H */
