/*
 * analyze.h
 *	  The server's statistics on the store.
 */
#ifndef ONTO_ANALYZE_H
#define ONTO_ANALYZE_H

#include "store/quad_table.h"

extern void analyze_init(void);

/* Runs ANALYZE if that many new quads have made the statistics misleading. */
extern void analyze_after_adding(int64 added);

/* From the size of onto.quads or onto.deleted_quads. */
extern double analyzed_row_count(Relation table);

/* About how many quads agree with the probe in the bound positions. */
extern double analyzed_count(QuadTable *table, const Quad *probe,
							 QuadMask bound);

#endif /* ONTO_ANALYZE_H */
