/*
 * quad_table.h
 *	  Reads the stored quads under one snapshot: rows, and packs less deletions.
 */
#ifndef ONTO_QUAD_TABLE_H
#define ONTO_QUAD_TABLE_H

#include "storage/itemptr.h"
#include "utils/rel.h"
#include "utils/snapshot.h"

#include "store/graph_filter.h"
#include "store/quad_order.h"

typedef struct QuadTable QuadTable;
typedef struct QuadScan QuadScan;
struct PackList;

/*
 * Locks the table.  All later memory comes from the current context.  The
 * snapshot is an MVCC one.
 */
extern QuadTable *quad_table_open(Snapshot snapshot);
extern void quad_table_close(QuadTable *table);		   /* and its scans */
extern Relation quad_table_relation(QuadTable *table); /* onto.quads */

/*
 * Before the first scan: no scan gives a quad of another graph.  The set must
 * last as long as the table.  Whatever reads packs or rows without a scan must
 * heed the filter, which is NULL if the set is.
 */
extern void quad_table_confine(QuadTable *table, const GraphSet *graphs);
extern const GraphFilter *quad_table_filter(QuadTable *table);

/* Whether packs alone have the quads, so that no probe needs a B-tree. */
extern bool quad_table_is_packed(QuadTable *table);

#define WITH_ROWS 0x01
#define WITH_DELETIONS 0x02

/* For rewriting: these packs alone, or with what "options" names. */
extern QuadTable *quad_table_open_part(Snapshot snapshot,
									   const struct PackList *packs,
									   int options);

/*
 * Scans the quads that agree with the probe in the bound positions.  Unless
 * the graph is bound, the quads of one triple come one after another.
 */
extern QuadScan *quad_scan_begin(QuadTable *table, const Quad *probe,
								 QuadMask bound);
extern QuadScan *quad_scan_begin_ordered(QuadTable *table, QuadOrder order);
extern bool quad_scan_next(QuadScan *scan, Quad *quad);
extern void quad_scan_end(QuadScan *scan);

/* Many at once.  Fewer than there is room for means the end. */
extern int quad_scan_fill(QuadScan *scan, Quad *quads, int room);

/* Whether a scan that has just begun reads rows, which cost more than packs. */
extern bool quad_scan_has_rows(const QuadScan *scan);

/* The size of a scan that has just begun, or -1 if it must be read for that. */
extern int64 quad_scan_size(QuadScan *scan);

/* A quad is in both only if SQL has put it there. */
typedef struct QuadPlace
{
	ItemPointerData row; /* invalid if there is none */
	bool is_packed;
} QuadPlace;

/* Not for a confined table. */
extern bool quad_scan_next_place(QuadScan *scan, Quad *quad, QuadPlace *place);

/*
 * Skipping goes from the quad given to the next with another value in the first
 * unbound position, which is the predicate or, if that is bound, the object.
 */
extern QuadScan *quad_scan_begin_skipping(QuadTable *table, TermId predicate);
extern bool quad_scan_skip(QuadScan *scan, Quad *quad);

/*
 * For estimates.  These include quads that are deleted or not visible, and the
 * last also those that differ in a position which the order does not serve.
 * The counts are not confined: see analyzed_count().
 * A sample is spread evenly over the packs and the first rows; in a confined
 * table it is the first quads.
 */
extern int quad_table_sample(QuadTable *table, const Quad *probe,
							 QuadMask bound, Quad *sample, int limit);
extern int quad_table_count_rows(QuadTable *table, const Quad *probe,
								 QuadMask bound, int limit);
extern int64 quad_table_count_packed(QuadTable *table, const Quad *probe,
									 QuadMask bound);

#endif /* ONTO_QUAD_TABLE_H */
