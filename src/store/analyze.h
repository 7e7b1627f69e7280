/*
 * analyze.h
 *	  The server's statistics on the store.
 */
#ifndef ONTO_ANALYZE_H
#define ONTO_ANALYZE_H

#include "utils/rel.h"

#include "store/quad.h"

extern void analyze_init(void);

/* Runs ANALYZE if that many new quads have made the statistics misleading. */
extern void analyze_after_adding(int64 added);

/* From the table's size. */
extern double analyzed_quad_count(Relation quads);

/* The share of quads with that id in that position; 0 if it is not common. */
extern double analyzed_frequency(QuadPosition position, TermId id);

#endif /* ONTO_ANALYZE_H */
