/*
 * fingerprint.h
 *	  Quick hashes of the algebra.  They guide the cache, and never decide an
 *	  answer, so a collision is harmless.
 */
#ifndef ONTO_FINGERPRINT_H
#define ONTO_FINGERPRINT_H

#include "sparql/algebra/algebra.h"

/* The same for patterns that differ only in their variables. */
extern uint64 fingerprint_pattern(const TriplePattern *pattern);

/* Tells one query from another. */
extern uint64 fingerprint_algebra(const Algebra *node);

#endif /* ONTO_FINGERPRINT_H */
