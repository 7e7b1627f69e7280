/*
 * retrieve.c
 *	  From the text of a class expression to its instances.
 *
 * What a text means depends on the names in use, which most writes could
 * change.  That is kept in a note of its own, from the text to the key of its
 * normal form, so that the result depends on none of it.
 */
#include "postgres.h"

#include "concept/retrieve/evaluate.h"
#include "owl/schema/individuals.h"
#include "owl/syntax/concept_parse.h"
#include "owl/syntax/normal.h"

typedef struct Request
{
	Slice text;
	const Concept **parsed; /* where to leave the tree */
} Request;

static const Concept *
parse_normal(World *world, Slice text)
{
	MemoryContext caller = MemoryContextSwitchTo(world->context);
	const Concept *concept = concept_normalize(concept_parse(world, text));

	MemoryContextSwitchTo(caller);
	return concept;
}

static Slice
text_key(Slice text)
{
	StringInfoData key;

	initStringInfo(&key);
	slice_append(&key, SLICE("class expression "));
	slice_append(&key, text);
	return slice_from_buffer(&key);
}

static void
produce_key(World *world, const void *argument, Memo *result)
{
	const Request *request = argument;
	Slice key;

	*request->parsed = parse_normal(world, request->text);
	key = (*request->parsed)->key;
	memcpy(world_allocate(world, result, key.length), key.data, key.length);
}

static Extent
retrieve_by_meaning(World *world, Slice text)
{
	const Concept *concept = NULL;
	Request request = {text, &concept};
	Memo note =
		world_recall(world, ENTRY_NOTE, text_key(text), produce_key, &request);
	Slice key = slice_make(note.data, (int) note.size);
	Memo memo;

	if (!world_lookup(world, ENTRY_CONCEPT, key, &memo))
		memo = world_produce(world, ENTRY_CONCEPT, key, concept_produce,
							 concept ? concept : parse_normal(world, text));
	return world_unpack_extent(&memo);
}

static Extent
retrieve_by_text(World *world, Slice text)
{
	Extent extent;
	Memo memo;

	if (memo_recall(world->reader, ENTRY_CONCEPT, text, &memo))
		return world_unpack_extent(&memo);
	memo_begin(world->reader);
	extent = concept_evaluate(world, parse_normal(world, text));
	extent = (Extent){extent_members(world, extent), false};
	world_pack_extent(world, extent, &memo);
	memo_store(world->reader, ENTRY_CONCEPT, text, memo.data, memo.size,
			   memo.rows);
	return extent;
}

Extent
concept_retrieve(World *world, Slice text)
{
	return world->mode == CACHE_MODE_EXACT ? retrieve_by_text(world, text)
										   : retrieve_by_meaning(world, text);
}

bool
concept_is_cached(World *world, Slice text)
{
	Memo note;

	if (world->mode == CACHE_MODE_EXACT)
		return memo_peek(world->reader, ENTRY_CONCEPT, text, NULL);
	return world_lookup(world, ENTRY_NOTE, text_key(text), &note) &&
		   memo_peek(world->reader, ENTRY_CONCEPT,
					 slice_make(note.data, (int) note.size), NULL);
}
