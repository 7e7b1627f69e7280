/*
 * quad_table.h
 *	  Reads onto.quads through its B-trees, under one snapshot.
 */
#ifndef ONTO_QUAD_TABLE_H
#define ONTO_QUAD_TABLE_H

#include "storage/itemptr.h"
#include "utils/rel.h"
#include "utils/snapshot.h"

#include "store/quad.h"

typedef struct QuadTable QuadTable;
typedef struct QuadScan QuadScan;

/* Locks the table.  All later memory comes from the current context. */
extern QuadTable *quad_table_open(Snapshot snapshot);
extern void quad_table_close(QuadTable *table); /* and its scans */
extern Relation quad_table_relation(QuadTable *table);

/*
 * Scans the quads that agree with the probe in the bound positions.  Unless
 * the graph is bound, the quads of one triple come one after another.
 */
extern QuadScan *quad_scan_begin(QuadTable *table, const Quad *probe,
								 QuadMask bound);
extern bool quad_scan_next(QuadScan *scan, Quad *quad);
extern bool quad_scan_next_row(QuadScan *scan, Quad *quad, ItemPointer row);
extern void quad_scan_end(QuadScan *scan);

/* Many at once.  Fewer than there is room for means the end. */
extern int quad_scan_fill(QuadScan *scan, Quad *quads, int room);

/*
 * Moves past the quads that share the last one's value in the first unbound
 * position, which is the predicate or, if that is bound, the object.
 */
extern QuadScan *quad_scan_begin_skipping(QuadTable *table, TermId predicate);
extern void quad_scan_skip(QuadScan *scan);

/*
 * Counts index entries, visible or not, up to a limit.  If "sample" is given
 * it receives them.
 */
extern int quad_table_count(QuadTable *table, const Quad *probe, QuadMask bound,
							int limit, Quad *sample);

#endif /* ONTO_QUAD_TABLE_H */
