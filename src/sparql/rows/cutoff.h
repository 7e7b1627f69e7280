/*
 * cutoff.h
 *	  Tells from the start of its key that a row is not among the first few.
 */
#ifndef ONTO_CUTOFF_H
#define ONTO_CUTOFF_H

#include "sparql/rows/row.h"

typedef struct Cutoff Cutoff;

/* One allocation; NULL if so many rows are wanted that it would not pay. */
extern Cutoff *cutoff_create(int64 wanted);

/* A whole key.  None may be a prefix of another. */
extern void cutoff_add(Cutoff *cutoff, Slice key);

/* True only if the wanted number of keys precede all that start like this. */
extern bool cutoff_excludes(const Cutoff *cutoff, Slice start);

#endif /* ONTO_CUTOFF_H */
