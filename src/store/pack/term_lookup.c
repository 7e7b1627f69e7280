/*
 * term_lookup.c
 *	  Finds terms in packs, by their ids or by their text.
 */
#include "postgres.h"

#include "store/pack/block_cache.h"
#include "store/pack/term_lookup.h"
#include "store/pack/term_pack.h"
#include "store/pack/text_block.h"

typedef struct OpenPack
{
	RunCursor *runs[2]; /* NULL until needed */
	bool has_place;
	int32 place[PLACE_WIDTH]; /* the last one used */
} OpenPack;

struct TermLookup
{
	MemoryContext context;
	PackList *list;
	TextInHand text;
	OpenPack packs[FLEXIBLE_ARRAY_MEMBER];
};

static bool
copy_cached(BlockAddress address, int slot, Slice *packed)
{
	CachedBlock cached;

	if (!block_cache_find(address, &cached) ||
		!text_block_term(cached.bytes, slot, packed))
		return false;
	*packed = slice_copy(*packed);
	if (cached_block_was_intact(&cached))
		return true;
	pfree(unconstify(char *, packed->data));
	return false;
}

void
text_release(TextInHand *text)
{
	if (text->block.data != NULL)
		pfree(unconstify(char *, text->block.data));
	text->block.data = NULL;
}

static bool
take_in_hand(TextInHand *text, BlockAddress address)
{
	Slice compressed;
	Slice block;

	text_release(text);
	if (block_read(address, 1, &compressed) == 0)
		return false;
	if (!text_block_decompress(compressed, &block))
		block_report_damage(address);
	pfree(unconstify(char *, compressed.data));
	*text = (TextInHand){address, block};
	block_cache_add(address, block);
	return true;
}

/* The block in hand goes in "keeper", which may outlast the current context. */
static bool
read_term(const int32 *place, TermId id, TextInHand *text, MemoryContext keeper,
		  Slice *packed)
{
	BlockAddress address = place_address(place);
	int slot = (int) (place[PLACE_SLOT] + (id - place[PLACE_FIRST_ID]));

	if (text->block.data == NULL ||
		memcmp(&text->address, &address, sizeof(address)) != 0)
	{
		MemoryContext caller;
		bool found;

		if (copy_cached(address, slot, packed))
			return true;
		caller = MemoryContextSwitchTo(keeper);
		found = take_in_hand(text, address);
		MemoryContextSwitchTo(caller);
		if (!found)
			return false;
	}
	if (!text_block_term(text->block, slot, packed))
		block_report_damage(address);
	*packed = slice_copy(*packed);
	return true;
}

bool
place_read(const int32 *place, TermId id, TextInHand *text, Slice *packed)
{
	return read_term(place, id, text, CurrentMemoryContext, packed);
}

TermLookup *
term_lookup_open(PackList *packs)
{
	TermLookup *lookup =
		palloc0(offsetof(TermLookup, packs) + packs->count * sizeof(OpenPack));

	lookup->context = CurrentMemoryContext;
	lookup->list = packs;
	return lookup;
}

void
term_lookup_close(TermLookup *lookup)
{
	for (int i = 0; i < lookup->list->count; i++)
	{
		for (int run = RUN_OF_PLACES; run <= RUN_OF_HASHES; run++)
		{
			if (lookup->packs[i].runs[run] != NULL)
				run_cursor_close(lookup->packs[i].runs[run]);
		}
	}
	text_release(&lookup->text);
	pfree(lookup->list);
	pfree(lookup);
}

const PackList *
term_lookup_packs(const TermLookup *lookup)
{
	return lookup->list;
}

static inline OpenPack *
state_of(TermLookup *lookup, const Pack *pack)
{
	return &lookup->packs[pack - lookup->list->packs];
}

static RunCursor *
cursor_of(TermLookup *lookup, const Pack *pack, int run)
{
	RunCursor **cursor = &state_of(lookup, pack)->runs[run];

	if (*cursor == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(lookup->context);

		*cursor = run_cursor_open(pack_run(pack, run));
		MemoryContextSwitchTo(caller);
	}
	return *cursor;
}

static inline bool
place_has(const OpenPack *open, TermId id)
{
	return open->has_place &&
		   id_range_contains((IdRange){open->place[PLACE_FIRST_ID],
									   open->place[PLACE_LAST_ID]},
							 id);
}

static bool
read_by_id(TermLookup *lookup, const Pack *pack, TermId id, Slice *packed)
{
	OpenPack *open = state_of(lookup, pack);

	if (!place_has(open, id))
	{
		RunCursor *places = cursor_of(lookup, pack, RUN_OF_PLACES);

		run_seek(places, (int32 *) &id, 1, 0);
		open->has_place = run_next(places, open->place);
		if (!place_has(open, id))
			return false;
	}
	if (read_term(open->place, id, &lookup->text, lookup->context, packed))
		return true;
	if (!pack->may_vanish)
		block_report_missing(place_address(open->place));
	return false;
}

const Pack *
term_lookup_id(TermLookup *lookup, TermId id, Slice *packed)
{
	if (id == NO_TERM || term_id_is_local(id))
		return NULL;
	foreach_pack (pack, lookup->list)
	{
		if (id_range_contains(pack->ranges[term_id_kind(id)], id) &&
			read_by_id(lookup, pack, id, packed))
			return pack;
	}
	return NULL;
}

static RunCursor *
seek_hash(TermLookup *lookup, const Pack *pack, int32 hash)
{
	RunCursor *hashes = cursor_of(lookup, pack, RUN_OF_HASHES);

	run_seek(hashes, &hash, 1, 1);
	return hashes;
}

/* The next term with the hash that was sought. */
static bool
next_candidate(TermLookup *lookup, const Pack *pack, RunCursor *hashes,
			   TermId *id, Slice *packed)
{
	int32 record[HASH_WIDTH];

	if (!run_next(hashes, record))
		return false;
	*id = (TermId) record[HASH_ID];
	return read_by_id(lookup, pack, *id, packed);
}

const Pack *
term_lookup_term(TermLookup *lookup, const Term *term, TermId *id,
				 Slice *packed)
{
	int32 hash = lookup->list->count > 0 ? text_hash(term->text) : 0;

	foreach_pack (pack, lookup->list)
	{
		RunCursor *hashes = seek_hash(lookup, pack, hash);

		while (next_candidate(lookup, pack, hashes, id, packed))
		{
			Term stored = term_unpack(*packed);

			if (term_equal(term, &stored))
				return pack;
			pfree(unconstify(char *, packed->data));
		}
	}
	return NULL;
}

List *
term_lookup_text(TermLookup *lookup, Slice text, List *found)
{
	foreach_pack (pack, lookup->list)
	{
		RunCursor *hashes = seek_hash(lookup, pack, text_hash(text));
		Slice packed;
		TermId id;

		while (next_candidate(lookup, pack, hashes, &id, &packed))
		{
			Term stored = term_unpack(packed);

			if (slice_equal(stored.text, text))
				found = lappend(found, term_boxed(stored));
		}
	}
	return found;
}
