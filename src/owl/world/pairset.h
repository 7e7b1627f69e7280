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
extern void pair_buffer_add_column(PairBuffer *buffer, const Column *column);

/* Also removes the repeats. */
extern void pair_buffer_sort(PairBuffer *buffer);

/* The column takes over the buffer's memory. */
extern Column pair_buffer_finish(PairBuffer *buffer);

/* As its two arrays.  Returns where they end. */
extern char *column_write(const Column *column, char *bytes);
extern Column column_read(const void *bytes, int64 count);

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

/* Each subject's pairs in turn, from position 0 on.  False at the end. */
extern bool column_next_subject(const Column *column, int64 *position,
								PairRange *pairs);

/* The subjects that are their own successors. */
extern Bitmap *column_loops(const Column *column);

/* The distinct subjects. */
extern Bitmap *column_subjects(const Column *column);

/* Adds the successors of all the subjects, which ascend. */
extern void column_follow(const Column *column, const TermId *subjects,
						  int64 count, IdBuffer *successors);
extern Bitmap *column_image(const Column *column, const Bitmap *subjects);

#endif /* ONTO_PAIRSET_H */
