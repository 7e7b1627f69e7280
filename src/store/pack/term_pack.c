/*
 * term_pack.c
 *	  Writes and merges packs of terms.
 *
 * A pack is two runs: the places of its terms by id, and their ids by hash.
 * The text is most of the bytes, so it stays where it was first written, and a
 * merge rewrites only the runs.  A block of text is rewritten to erase a term.
 */
#include "postgres.h"

#include "utils/hsearch.h"
#include "utils/memutils.h"

#include "store/pack/term_lookup.h"
#include "store/pack/term_pack.h"
#include "store/pack/text_block.h"
#include "store/record_sorter.h"

struct TermPackWriter
{
	MemoryContext context;
	TableWriter *blocks;
	Pack pack;
	RecordSorter *runs[2];
	TextBlockBuilder text;
	StringInfoData buffer;
	int32 block_number; /* of the text being gathered */
	bool has_place;
	int32 place[PLACE_WIDTH]; /* which the next term may extend */
};

TermPackWriter *
term_pack_begin(PackKind kind)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache term pack", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	TermPackWriter *writer = palloc0(sizeof(TermPackWriter));

	writer->context = context;
	writer->blocks = table_writer_open(STORE_TERM_BLOCKS);
	writer->pack = pack_create(STORE_TERM_BLOCKS, kind);
	writer->runs[RUN_OF_PLACES] = record_sorter_begin(PLACE_WIDTH, 1);
	writer->runs[RUN_OF_HASHES] = record_sorter_begin(HASH_WIDTH, 1);
	text_block_begin(&writer->text);
	initStringInfo(&writer->buffer);
	MemoryContextSwitchTo(caller);
	return writer;
}

static void
close_place(TermPackWriter *writer)
{
	if (writer->has_place)
		record_sorter_add(writer->runs[RUN_OF_PLACES], writer->place);
	writer->has_place = false;
}

static void
close_text(TermPackWriter *writer)
{
	close_place(writer);
	block_begin(&writer->buffer);
	text_block_compress(&writer->text, &writer->buffer);
	block_write(writer->blocks,
				(BlockAddress){writer->pack.id, writer->block_number++,
							   PART_TEXT, STORE_TERM_BLOCKS},
				&writer->buffer);
}

static void
open_place(TermPackWriter *writer, TermId id)
{
	int32 *place = writer->place;

	close_place(writer);
	place[PLACE_FIRST_ID] = (int32) id;
	place[PLACE_PACK_HIGH] = (int32) (writer->pack.id >> 32);
	place[PLACE_PACK_LOW] = (int32) writer->pack.id;
	place[PLACE_BLOCK] = writer->block_number;
	place[PLACE_SLOT] = writer->text.count;
	writer->has_place = true;
}

static void
add_text(TermPackWriter *writer, TermId id, const Term *term)
{
	if (!text_block_has_room(&writer->text, term))
		close_text(writer);
	if (!writer->has_place ||
		(int64) writer->place[PLACE_LAST_ID] + 1 != (int32) id)
		open_place(writer, id);
	writer->place[PLACE_LAST_ID] = (int32) id;
	text_block_add(&writer->text, term);
}

static void
add_hash(TermPackWriter *writer, const int32 *record)
{
	TermId id = (TermId) record[HASH_ID];

	record_sorter_add(writer->runs[RUN_OF_HASHES], record);
	id_range_widen(&writer->pack.ranges[term_id_kind(id)], id);
	writer->pack.count++;
}

void
term_pack_add(TermPackWriter *writer, TermId id, const Term *term)
{
	add_text(writer, id, term);
	add_hash(writer, (int32[HASH_WIDTH]){text_hash(term->text), (int32) id});
}

static void
write_run(TermPackWriter *writer, int number)
{
	RunWriter *run =
		run_writer_begin(writer->blocks, pack_run(&writer->pack, number));
	const int32 *record;

	while ((record = record_sorter_next(writer->runs[number])) != NULL)
		run_writer_add(run, record);
	writer->pack.run_counts[number] = run_writer_finish(run);
	record_sorter_end(writer->runs[number]);
}

int64
term_pack_finish(TermPackWriter *writer)
{
	int64 id = writer->pack.id;

	if (writer->text.count > 0)
		close_text(writer);
	write_run(writer, RUN_OF_PLACES);
	write_run(writer, RUN_OF_HASHES);
	if (writer->pack.count > 0)
		pack_write_header(writer->blocks, &writer->pack);
	table_writer_close(writer->blocks);
	MemoryContextDelete(writer->context);
	return id;
}

#define foreach_id(id, place)                                                  \
	for (int64 id = (place)[PLACE_FIRST_ID]; (id) <= (place)[PLACE_LAST_ID];   \
		 (id)++)

static bool
has_any(const int32 *place, const IdBitmap *ids)
{
	foreach_id (id, place)
	{
		if (id_bitmap_contains(ids, (TermId) id))
			return true;
	}
	return false;
}

/* The addresses of the blocks with an erased term. */
static HTAB *
find_doomed(const Pack *pack, const IdBitmap *erased)
{
	HASHCTL parameters = {.keysize = sizeof(BlockAddress),
						  .entrysize = sizeof(BlockAddress),
						  .hcxt = CurrentMemoryContext};
	HTAB *doomed = hash_create("ontocache doomed blocks", 64, &parameters,
							   HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	RunCursor *places = run_cursor_open(pack_run(pack, RUN_OF_PLACES));
	int32 place[PLACE_WIDTH];

	while (erased != NULL && run_next(places, place))
	{
		BlockAddress address = place_address(place);

		if (has_any(place, erased))
			hash_search(doomed, &address, HASH_ENTER, NULL);
	}
	run_cursor_close(places);
	return doomed;
}

static void
rewrite_text(TermPackWriter *writer, const int32 *place, const IdBitmap *erased)
{
	TextInHand text = {0};

	foreach_id (id, place)
	{
		Slice packed;
		Term term;

		if (id_bitmap_contains(erased, (TermId) id))
			continue;
		if (!place_read(place, (TermId) id, &text, &packed))
			block_report_missing(place_address(place));
		term = term_unpack(packed);
		add_text(writer, (TermId) id, &term);
		pfree(unconstify(char *, packed.data));
	}
	text_release(&text);
}

static void
absorb_places(TermPackWriter *writer, const Pack *pack, const IdBitmap *erased)
{
	HTAB *doomed = find_doomed(pack, erased);
	RunCursor *places = run_cursor_open(pack_run(pack, RUN_OF_PLACES));
	int32 place[PLACE_WIDTH];
	HASH_SEQ_STATUS status;
	BlockAddress *gone;

	while (run_next(places, place))
	{
		BlockAddress address = place_address(place);

		if (hash_search(doomed, &address, HASH_FIND, NULL) != NULL)
			rewrite_text(writer, place, erased);
		else
			record_sorter_add(writer->runs[RUN_OF_PLACES], place);
	}
	run_cursor_close(places);
	hash_seq_init(&status, doomed);
	while ((gone = hash_seq_search(&status)) != NULL)
		block_delete(writer->blocks, *gone, 1);
	hash_destroy(doomed);
}

static void
absorb_hashes(TermPackWriter *writer, const Pack *pack, const IdBitmap *erased)
{
	RunCursor *hashes = run_cursor_open(pack_run(pack, RUN_OF_HASHES));
	int32 record[HASH_WIDTH];

	while (run_next(hashes, record))
	{
		if (erased == NULL ||
			!id_bitmap_contains(erased, (TermId) record[HASH_ID]))
			add_hash(writer, record);
	}
	run_cursor_close(hashes);
}

void
term_pack_absorb(TermPackWriter *writer, const PackList *packs,
				 const IdBitmap *erased)
{
	foreach_pack (pack, packs)
	{
		absorb_places(writer, pack, erased);
		absorb_hashes(writer, pack, erased);
		pack_delete(writer->blocks, pack);
	}
}

bool
term_pack_list_unused(const Pack *pack, const IdBitmap *used, IdBitmap *unused)
{
	RunCursor *places = run_cursor_open(pack_run(pack, RUN_OF_PLACES));
	int32 place[PLACE_WIDTH];
	bool found = false;

	while (run_next(places, place))
	{
		foreach_id (id, place)
		{
			if (id_bitmap_contains(used, (TermId) id))
				continue;
			id_bitmap_add(unused, (TermId) id);
			found = true;
		}
	}
	run_cursor_close(places);
	return found;
}
