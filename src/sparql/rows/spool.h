/*
 * spool.h
 *	  Rows written in sequence and read back, in memory or in a temporary file.
 */
#ifndef ONTO_SPOOL_H
#define ONTO_SPOOL_H

#include "sparql/rows/row.h"

typedef struct Spool Spool;

/* Lives in the current memory context, and holds work_mem in memory. */
extern Spool *spool_create(int width);

extern void spool_add(Spool *spool, const TermId *row);
extern int64 spool_count(const Spool *spool);

/* Ends the writing, and starts to read from the first row. */
extern void spool_rewind(Spool *spool);

/* The next row, valid until the next call; NULL at the end. */
extern const TermId *spool_next(Spool *spool);

/*
 * Two spools make a queue: reads from the first, and swaps them once it is
 * spent, so that rows can be added to the second at any time.
 */
extern const TermId *spool_advance(Spool **reading, Spool **adding);

/* Both close the file.  After an error, the resource owner does. */
extern void spool_clear(Spool *spool);
extern void spool_free(Spool *spool);

/* Rows that do not fit in memory are divided among spools by their keys. */
#define PARTITION_COUNT 32

typedef struct Partitions
{
	int width;
	int depth; /* how often these rows were divided before */
	Spool *spools[PARTITION_COUNT]; /* NULL where empty */
} Partitions;

extern void partitions_add(Partitions *partitions, const TermId *row,
						   const TermId *key, int key_width);
extern void partitions_clear(Partitions *partitions);

/*
 * The rows that a hash table had no room for.  They are read back a partition
 * at a time, and any that again find no room are divided further.
 */
typedef struct Overflow
{
	Partitions filling;
	List *waiting; /* of the partitions not yet read */
	Spool *reading;
} Overflow;

static inline void
overflow_init(Overflow *overflow, int width)
{
	*overflow = (Overflow){.filling.width = width};
}

/* Sets "reading" to the next partition; false if there is none. */
extern bool overflow_advance(Overflow *overflow);
extern void overflow_clear(Overflow *overflow);

#endif /* ONTO_SPOOL_H */
