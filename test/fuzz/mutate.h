/*
 * mutate.h
 *	  Makes new inputs from old ones.
 */
#ifndef ONTO_FUZZ_MUTATE_H
#define ONTO_FUZZ_MUTATE_H

#include "nodes/pg_list.h"

#include "base/slice.h"

#define LONGEST_INPUT 16384

extern void mutate_seed(uint64 seed);

/* The corpus is a List of bytea.  The result lasts until the next call. */
extern Slice mutate(List *corpus, bool as_text);

#endif /* ONTO_FUZZ_MUTATE_H */
