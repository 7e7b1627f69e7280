/*
 * read_ahead.h
 *	  Fills the term cache with an id's neighbours, in one scan of the index.
 */
#ifndef ONTO_READ_AHEAD_H
#define ONTO_READ_AHEAD_H

#include "access/genam.h"
#include "executor/tuptable.h"

#include "store/quad.h"

/* A descent of the index costs as much as reading a dozen neighbouring rows. */
#define MISSES_BEFORE_READING_AHEAD 6

#define READ_AHEAD_KEYS 2

/* The scan is of the index by id, with so many keys.  Long terms are left. */
extern void read_ahead(IndexScanDesc scan, TupleTableSlot *row, TermId id);

#endif /* ONTO_READ_AHEAD_H */
