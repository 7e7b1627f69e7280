/*
 * pack.c
 *	  A pack's header, which says what the pack holds and who sees it.
 *
 * It has the kind in four bytes, the count in eight, the count of each run in
 * eight, and the first and last id of each range in four each.
 */
#include "postgres.h"

#include "store/pack/pack.h"
#include "store/pack/pack_list.h"
#include "store/pack/term_pack.h"

#define HEADER_BYTES (4 + 8 + PACK_RUNS * 8 + QUAD_WIDTH * 8)

Pack
pack_create(StoreRelation table, PackKind kind)
{
	Pack pack = {.table = table, .kind = kind, .is_own = true};

	if (!pg_strong_random(&pack.id, sizeof(pack.id)))
		elog(ERROR, "could not generate the id of a pack");
	pack.id = (pack.id & PG_INT64_MAX) | 1;
	for (int i = 0; i < QUAD_WIDTH; i++)
		pack.ranges[i] = (IdRange){PG_INT32_MAX, PG_INT32_MIN};
	return pack;
}

Run
pack_run(const Pack *pack, int number)
{
	int width = QUAD_WIDTH;

	if (pack->table == STORE_TERM_BLOCKS)
		width = number == RUN_OF_PLACES ? PLACE_WIDTH : HASH_WIDTH;
	return (Run){
		pack->table,	 pack->id, number, width, pack->run_counts[number],
		pack->may_vanish};
}

static BlockAddress
header_of(const Pack *pack)
{
	return (BlockAddress){pack->id, 0, PART_HEADER, (int16) pack->table};
}

void
pack_write_header(TableWriter *blocks, const Pack *pack)
{
	StringInfoData buffer;

	initStringInfo(&buffer);
	block_begin(&buffer);
	append32(&buffer, pack->kind);
	append64(&buffer, pack->count);
	for (int i = 0; i < PACK_RUNS; i++)
		append64(&buffer, pack->run_counts[i]);
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		append32(&buffer, pack->ranges[i].first);
		append32(&buffer, pack->ranges[i].last);
	}
	pack_list_note_write();
	block_write(blocks, header_of(pack), &buffer);
	pfree(buffer.data);
}

static bool
take_count(const char **next, int64 *count)
{
	*count = (int64) load64(*next);
	*next += sizeof(uint64);
	return *count >= 0 && *count <= MAX_RUN_RECORDS;
}

bool
pack_decode_header(Pack *pack, Slice bytes)
{
	const char *next = bytes.data + sizeof(uint32);
	bool is_sound;

	if (bytes.length != HEADER_BYTES)
		return false;
	pack->kind = (PackKind) load32(bytes.data);
	is_sound = take_count(&next, &pack->count);
	for (int i = 0; i < PACK_RUNS; i++)
		is_sound &= take_count(&next, &pack->run_counts[i]);
	for (int i = 0; i < QUAD_WIDTH; i++, next += 2 * sizeof(uint32))
		pack->ranges[i] = (IdRange){(int32) load32(next),
									(int32) load32(next + sizeof(uint32))};
	return is_sound && pack->kind >= PACK_LOADED && pack->kind <= PACK_ERASURE;
}

Pack
pack_of_row(StoreRelation table, TupleTableSlot *row)
{
	BlockAddress address = block_address_of(table, row);
	Slice bytes = block_content_of(address, row);
	Pack pack = {.table = table, .id = address.pack};

	if (!pack_decode_header(&pack, bytes))
		block_report_damage(address);
	pfree(unconstify(char *, bytes.data));
	return pack;
}

bool
pack_try_delete(TableWriter *blocks, const Pack *pack)
{
	pack_list_note_write();
	if (block_delete(blocks, header_of(pack), 1) == 0)
		return false;
	for (int i = 0; i < PACK_RUNS; i++)
		run_delete(blocks, pack_run(pack, i));
	return true;
}

void
pack_delete(TableWriter *blocks, const Pack *pack)
{
	if (!pack_try_delete(blocks, pack))
		report_write_conflict();
}
