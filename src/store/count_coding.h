/*
 * count_coding.h
 *	  Lists of counts, and their bytes in onto.mapped_blocks.
 */
#ifndef ONTO_COUNT_CODING_H
#define ONTO_COUNT_CODING_H

#include "store/count_blocks.h"

/* Under the size from which the server would try to compress a row. */
#define COUNT_BLOCK_BYTES 1900

/* Subjects that were numbered together share their blocks. */
static inline int32
bucket_of(const Quad *quad)
{
	return (int32) (quad->id[QUAD_SUBJECT] / 64);
}

/* Starts zeroed, and grows in the memory context of its first item. */
typedef struct Counts
{
	QuadCount *items;
	Size count;
	Size capacity;
} Counts;

/* A CountVisitor, whose argument is the list. */
extern void counts_append(const QuadCount *count, void *argument);
extern void counts_free(Counts *counts);

/* Sorts by bucket, then source, and leaves one sum for each quad of these. */
extern void counts_sum(Counts *counts);
extern void counts_drop_zeros(Counts *counts);
extern int quad_counts_compare(const void *left, const void *right);

/* As many from "next" on as fit in a block, which moves "next" past them. */
extern bytea *counts_encode(const Counts *counts, Size *next);

/* Visits them all, or only those of one quad. */
extern void counts_decode(Slice bytes, Oid source, const Quad *only,
						  CountVisitor visit, void *argument);

#endif /* ONTO_COUNT_CODING_H */
