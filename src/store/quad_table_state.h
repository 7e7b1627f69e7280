/*
 * quad_table_state.h
 *	  The inside of a QuadTable and its scans.
 */
#ifndef ONTO_QUAD_TABLE_STATE_H
#define ONTO_QUAD_TABLE_STATE_H

#include "store/graph_merge.h"
#include "store/pack/pack_list.h"
#include "store/pack/quad_pack.h"
#include "store/quad_table.h"
#include "store/row_cursor.h"

#define BUFFER_QUADS 48

struct QuadTable
{
	MemoryContext context;
	Snapshot snapshot;
	RowTable *rows;
	const GraphSet *graphs;
	bool is_surveyed; /* the next four are set */
	const GraphFilter *filter;
	const PackList *packs;
	bool has_rows;
	RowTable *deletions; /* NULL if there are none */
	List *scans;
	QuadScan *idle[ORDER_COUNT][QUAD_WIDTH + 1]; /* by the number of keys */
};

/* The rows, or a pack.  Rows come one at a time, to stay on the last one. */
typedef struct Source
{
	const Quad *next;
	const Quad *end;
	RowCursor *rows;
	PackCursor pack;
	Quad buffer[BUFFER_QUADS];
} Source;

struct QuadScan
{
	QuadTable *table;
	QuadRange range;
	QuadScan *next_idle;
	GraphMerge *merge; /* if not NULL, it serves the scan */
	RowCursor *deletions;
	bool has_deletion;
	Quad deletion; /* the next one */
	Quad previous; /* the last one given, in a transaction that has written */
	Source **sources; /* the rows, then the packs; each NULL until needed */
	int live_count;
	Source **live; /* those with more to give, in the same order */
};

/* A scan of the probe's range, none of whose sources has been sought. */
extern QuadScan *quad_scan_take(QuadTable *table, const Quad *probe,
								QuadMask bound);

/* NULL if it can have nothing in the range. */
extern Source *quad_scan_seek_source(QuadScan *scan, int number);

#endif /* ONTO_QUAD_TABLE_STATE_H */
