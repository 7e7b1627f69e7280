/*
 * quad_pack.h
 *	  Writes and reads one pack of quads.
 */
#ifndef ONTO_QUAD_PACK_H
#define ONTO_QUAD_PACK_H

#include "store/pack/pack.h"
#include "store/quad_order.h"

typedef struct QuadPackWriter QuadPackWriter;

/*
 * Takes all the quads in each order that it asks for, from ORDER_SPOG on.  It
 * ignores those of the default graph in ORDER_GPOS.
 */
extern QuadPackWriter *quad_pack_begin(PackKind kind);
extern bool quad_pack_next_order(QuadPackWriter *writer, QuadOrder *order);
extern void quad_pack_add(QuadPackWriter *writer, const Quad *quad);

/* An empty pack is not written. */
extern Pack quad_pack_finish(QuadPackWriter *writer);

/* Reads in one order.  It holds only memory, of the context of its opening. */
typedef struct PackCursor
{
	const Pack *pack;
	QuadOrder order;  /* of the run that it reads */
	bool skips_graph; /* as ORDER_POSG stands in for ORDER_GPOS */
	RunCursor *run;
	const QuadRange *range; /* NULL unless each quad must be checked */
} PackCursor;

extern void pack_cursor_open(PackCursor *cursor, const Pack *pack,
							 QuadOrder order);

/* False if the header shows that no quad can match. */
extern bool pack_may_match(const Pack *pack, const QuadRange *range);

/*
 * For a range that the pack may match, which must last while it is read.
 * Reading gives no quad only at the end.
 */
extern void pack_cursor_seek(PackCursor *cursor, const QuadRange *range);
extern int pack_cursor_read(PackCursor *cursor, Quad *quads, int room);

/* For a cursor in ORDER_SPOG. */
extern bool pack_cursor_finds(PackCursor *cursor, const Quad *quad);

/* Reads a whole pack.  A quad is valid until the next; NULL is the end. */
typedef struct PackReader PackReader;

extern PackReader *pack_reader_open(const Pack *pack, QuadOrder order);
extern const Quad *pack_reader_next(PackReader *reader);
extern void pack_reader_close(PackReader *reader);

extern int64 pack_count_graph(const Pack *pack, TermId graph);

#endif /* ONTO_QUAD_PACK_H */
