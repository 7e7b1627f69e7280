/*
 * quad_pack.c
 *	  Writes and reads one pack of quads.
 *
 * It has a run for each index of onto.quads, in the same order.  That for
 * ORDER_GPOS is left out if all the quads are of one graph.
 */
#include "postgres.h"

#include "store/pack/quad_pack.h"

struct QuadPackWriter
{
	TableWriter *blocks;
	Pack pack;
	int order;
	RunWriter *run; /* NULL between orders */
};

struct PackReader
{
	PackCursor cursor;
	int next;
	int count;
	Quad quads[RECORDS_PER_BLOCK];
};

static inline bool
is_constant(const Pack *pack, int position)
{
	return pack->ranges[position].first == pack->ranges[position].last;
}

QuadPackWriter *
quad_pack_begin(PackKind kind)
{
	QuadPackWriter *writer = palloc0(sizeof(QuadPackWriter));

	writer->blocks = table_writer_open(STORE_QUAD_BLOCKS);
	writer->pack = pack_create(STORE_QUAD_BLOCKS, kind);
	return writer;
}

bool
quad_pack_next_order(QuadPackWriter *writer, QuadOrder *order)
{
	Pack *pack = &writer->pack;

	if (writer->run != NULL)
	{
		pack->run_counts[writer->order++] = run_writer_finish(writer->run);
		pack->count = pack->run_counts[ORDER_SPOG];
		writer->run = NULL;
		if (pack->count == 0 || writer->order == ORDER_COUNT ||
			(writer->order == ORDER_GPOS && is_constant(pack, QUAD_GRAPH)))
			return false;
	}
	*order = (QuadOrder) writer->order;
	writer->run = run_writer_begin(writer->blocks, pack_run(pack, *order));
	return true;
}

void
quad_pack_add(QuadPackWriter *writer, const Quad *quad)
{
	int32 record[QUAD_WIDTH];

	if (writer->order == ORDER_GPOS && quad->id[QUAD_GRAPH] == DEFAULT_GRAPH)
		return;
	for (int i = 0; writer->order == ORDER_SPOG && i < QUAD_WIDTH; i++)
		id_range_widen(&writer->pack.ranges[i], quad->id[i]);
	quad_to_record(quad, (QuadOrder) writer->order, record);
	run_writer_add(writer->run, record);
}

Pack
quad_pack_finish(QuadPackWriter *writer)
{
	Pack pack = writer->pack;

	if (pack.count > 0)
		pack_write_header(writer->blocks, &pack);
	table_writer_close(writer->blocks);
	pfree(writer);
	return pack;
}

void
pack_cursor_open(PackCursor *cursor, const Pack *pack, QuadOrder order)
{
	cursor->pack = pack;
	cursor->range = NULL;
	cursor->skips_graph = order == ORDER_GPOS && is_constant(pack, QUAD_GRAPH);
	cursor->order = cursor->skips_graph ? ORDER_POSG : order;
	cursor->run = run_cursor_open(pack_run(pack, cursor->order));
}

bool
pack_may_match(const Pack *pack, const QuadRange *range)
{
	QuadMask bound = range->unchecked;

	for (int i = 0; i < range->fixed_count; i++)
		bound |= QUAD_BIT(order_columns[range->order][i]);
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if ((bound & QUAD_BIT(i)) &&
			!id_range_contains(pack->ranges[i], range->probe.id[i]))
			return false;
	}
	return range->order != ORDER_GPOS ||
		   pack->ranges[QUAD_GRAPH].last != DEFAULT_GRAPH;
}

void
pack_cursor_seek(PackCursor *cursor, const QuadRange *range)
{
	int skipped = cursor->skips_graph && range->key_count > 0;
	int32 key[QUAD_WIDTH];

	cursor->range = NULL;
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if ((range->unchecked & QUAD_BIT(i)) && !is_constant(cursor->pack, i))
			cursor->range = range;
	}
	quad_to_record(&range->probe, cursor->order, key);
	run_seek(cursor->run, key, range->key_count - skipped,
			 range->fixed_count - skipped);
}

int
pack_cursor_read(PackCursor *cursor, Quad *quads, int room)
{
	int count;
	int kept = 0;

	while (kept == 0 &&
		   (count = run_read(cursor->run, order_columns[cursor->order],
							 (int32 *) quads, room)) > 0)
	{
		if (cursor->range == NULL)
			return count;
		for (int i = 0; i < count; i++)
		{
			if (quad_range_admits(cursor->range, &quads[i]))
				quads[kept++] = quads[i];
		}
	}
	return kept;
}

bool
pack_cursor_finds(PackCursor *cursor, const Quad *quad)
{
	int32 found[QUAD_WIDTH];

	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (!id_range_contains(cursor->pack->ranges[i], quad->id[i]))
			return false;
	}
	run_seek(cursor->run, (const int32 *) quad->id, QUAD_WIDTH, QUAD_WIDTH);
	return run_next(cursor->run, found);
}

PackReader *
pack_reader_open(const Pack *pack, QuadOrder order)
{
	PackReader *reader = palloc0(sizeof(PackReader));

	pack_cursor_open(&reader->cursor, pack, order);
	return reader;
}

const Quad *
pack_reader_next(PackReader *reader)
{
	if (reader->next == reader->count)
	{
		reader->next = 0;
		reader->count =
			pack_cursor_read(&reader->cursor, reader->quads, RECORDS_PER_BLOCK);
	}
	return reader->count > 0 ? &reader->quads[reader->next++] : NULL;
}

void
pack_reader_close(PackReader *reader)
{
	run_cursor_close(reader->cursor.run);
	pfree(reader);
}

int64
pack_count_graph(const Pack *pack, TermId graph)
{
	PackCursor cursor;
	int64 count;

	if (!id_range_contains(pack->ranges[QUAD_GRAPH], graph))
		return 0;
	if (is_constant(pack, QUAD_GRAPH) || graph == DEFAULT_GRAPH)
		return pack->count - pack->run_counts[ORDER_GPOS];
	pack_cursor_open(&cursor, pack, ORDER_GPOS);
	pack_cursor_seek(&cursor,
					 &(QuadRange){ORDER_GPOS, {.id[QUAD_GRAPH] = graph}, 1, 1});
	count = run_count_remaining(cursor.run);
	run_cursor_close(cursor.run);
	return count;
}
