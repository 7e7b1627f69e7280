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

/* About how many quads there are, in all graphs even if it is confined. */
extern double analyzed_size(QuadTable *table);

/*
 * About how many quads agree with the probe in the bound positions.  Those that
 * a confined table hides have no bearing on it.
 */
extern double analyzed_count(QuadTable *table, const Quad *probe,
							 QuadMask bound);

#endif /* ONTO_ANALYZE_H */
