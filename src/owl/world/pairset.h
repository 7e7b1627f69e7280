/*
 * pairset.h
 *	  Building columns of pairs, and following them from sets.
 */
#ifndef ONTO_PAIRSET_H
#define ONTO_PAIRSET_H

#include "owl/world/world.h"

/* Gathers pairs in any order, with repeats.  Starts zeroed. */
typedef struct PairBuffer
{
	TermPair *pairs;
	int64 count;
	int64 capacity;
} PairBuffer;

extern void pair_buffer_add(PairBuffer *buffer, TermId key, TermId value);

/* Also removes the repeats. */
extern void pair_buffer_sort(PairBuffer *buffer);

/* The column takes over the buffer's memory. */
extern Column pair_buffer_finish(PairBuffer *buffer);

extern void column_pack(World *world, const Column *column, Memo *result);
extern Column column_unpack(const Memo *memo);

static inline Column
column_inverse(const Column *column)
{
	return (Column){column->count, column->by_object, column->by_subject};
}

typedef struct PairRange
{
	const TermPair *pairs;
	int64 count;
} PairRange;

extern PairRange column_successors(const Column *column, TermId subject);

/* The distinct subjects. */
extern Bitmap *column_subjects(const Column *column);

/* Adds the successors of all the subjects, which ascend. */
extern void column_follow(const Column *column, const TermId *subjects,
						  int64 count, IdBuffer *successors);
extern Bitmap *column_image(const Column *column, const Bitmap *subjects);

#endif /* ONTO_PAIRSET_H */
