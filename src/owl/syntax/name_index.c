/*
 * name_index.c
 *	  Finds resources by their local names and labels.
 *
 * Reading the dictionary is what costs, so the hashes of names are cached, a
 * block of ids at a time.  An id's term never changes, and a block is keyed by
 * its ids: it depends on nothing, and outlives the writes that add a name.
 */
#include "postgres.h"

#include "common/hashfn.h"

#include "owl/schema/hierarchy.h"
#include "owl/schema/individuals.h"
#include "owl/schema/schema.h"
#include "owl/syntax/concept_names.h"

#define BLOCK_IDS 4096

typedef struct Block
{
	const TermId *ids;
	int count;
} Block;

typedef struct Lookup
{
	const WrittenName *name;
	NameKind kind;
} Lookup;

static const Word label_words[] = {RDFS_LABEL, SKOS_PREF_LABEL};

Slice
name_of(World *world, TermId id)
{
	Term term = graph_term(world->reader, id);

	return term.kind == TERM_IRI ? iri_local_name(term.text) : term.text;
}

static uint32
hash_name(Slice name)
{
	return hash_bytes((const uint8 *) name.data, name.length);
}

/* Pairs of a hash and an id, in order. */
static void
produce_block(World *world, const void *argument, Memo *result)
{
	const Block *block = argument;
	PairBuffer pairs = {0};
	Size size = block->count * sizeof(TermPair);

	for (int i = 0; i < block->count; i++)
		pair_buffer_add(&pairs, hash_name(name_of(world, block->ids[i])),
						block->ids[i]);
	pair_buffer_sort(&pairs);
	memcpy(world_allocate(world, result, size), pairs.pairs, size);
}

static void
search_block(World *world, const Block *block, Slice name, Bitmap *found)
{
	Digest digest = digest_of(slice_make((const char *) block->ids,
										 block->count * (int) sizeof(TermId)),
							  0);
	char *key =
		psprintf("names %016llx%016llx", (unsigned long long) digest.high,
				 (unsigned long long) digest.low);
	Memo memo = world_recall(world, ENTRY_NOTE, slice_from_cstring(key),
							 produce_block, block);
	Column hashes = {block->count, (const TermPair *) memo.data};
	PairRange matches = column_successors(&hashes, hash_name(name));

	for (int64 i = 0; i < matches.count; i++)
	{
		if (slice_equal(name_of(world, matches.pairs[i].value), name))
			bitmap_add(found, matches.pairs[i].value);
	}
}

static Bitmap *
search(World *world, const Bitmap *among, Slice name)
{
	Bitmap *found = bitmap_create();
	int64 count;
	TermId *ids = bitmap_to_array(among, &count);

	for (int64 start = 0; start < count; start += BLOCK_IDS)
	{
		Block block = {ids + start, (int) Min(BLOCK_IDS, count - start)};

		search_block(world, &block, name, found);
	}
	return found;
}

static Bitmap *
follow_labels(World *world, const Bitmap *from, bool backwards)
{
	Bitmap *reached = bitmap_create();

	for (size_t i = 0; i < lengthof(label_words); i++)
	{
		Column labels = *graph_column(world->reader, world->scope,
									  world_word(world, label_words[i]));

		if (backwards)
			labels = column_inverse(&labels);
		bitmap_add_all(reached, column_image(&labels, from));
	}
	return reached;
}

Bitmap *
name_labels(World *world, const Bitmap *resources)
{
	return follow_labels(world, resources, false);
}

static int
label_rank(const Term *label)
{
	Slice tag = label->qualifier;

	if (label->datatype != DATATYPE_LANG_STRING)
		return 0;
	return tag.length >= 2 && pg_strncasecmp(tag.data, "en", 2) == 0 &&
				   (tag.length == 2 || tag.data[2] == '-')
			   ? 1
			   : 2;
}

static Term
best_label(World *world, TermId resource, Word predicate)
{
	QuadCursor cursor = {
		world_scan(world, resource, world_word(world, predicate), NO_TERM)};
	Term best = {0};
	const Quad *quad;

	while ((quad = quad_cursor_next(&cursor)) != NULL)
	{
		Term label = graph_term(world->reader, quad->id[QUAD_OBJECT]);
		int order = label_rank(&label) - label_rank(&best);

		if (label.kind == TERM_LITERAL &&
			(best.kind != TERM_LITERAL || order < 0 ||
			 (order == 0 && term_compare(&label, &best) < 0)))
			best = label;
	}
	return best;
}

bool
name_best_label(World *world, TermId resource, Slice *label)
{
	Term best = {0};

	for (size_t i = 0; best.kind != TERM_LITERAL && i < lengthof(label_words);
		 i++)
		best = best_label(world, resource, label_words[i]);
	*label = best.text;
	return best.kind == TERM_LITERAL;
}

static Bitmap *
search_labels(World *world, const Bitmap *among, Slice label)
{
	Bitmap *literals = search(world, name_labels(world, among), label);

	return bitmap_and(follow_labels(world, literals, true), among);
}

static Extent
produce_class_names(World *world, const void *unused)
{
	const Schema *schema = schema_get_whole(world);
	Bitmap *names = bitmap_copy(hierarchy_classes(world));

	for (int i = 0; i < schema->symbol_count; i++)
	{
		if (schema->symbols[i].flags & SYMBOL_DATATYPE)
			bitmap_add(names, schema->symbols[i].term);
	}
	bitmap_keep_below(names, FIRST_BLANK_ID);
	return (Extent){names, false};
}

const Bitmap *
names_in_use(World *world, NameKind kind)
{
	Bitmap *named;

	if (kind == NAME_OF_PROPERTY)
		return hierarchy_properties(world);
	if (kind == NAME_OF_CLASS)
		return world_recall_extent(world, ENTRY_NOTE,
								   SLICE("classes and datatypes"),
								   produce_class_names, NULL, NULL)
			.set;
	named = bitmap_copy(individuals_aside(world));
	bitmap_keep_below(named, FIRST_BLANK_ID);
	return named;
}

/* A bare name is a local name first, and a quoted one a label. */
static Extent
produce_candidates(World *world, const void *argument)
{
	const Lookup *lookup = argument;
	const Bitmap *among = names_in_use(world, lookup->kind);
	bool quoted = lookup->name->form == NAME_QUOTED;
	Bitmap *found =
		(quoted ? search_labels : search)(world, among, lookup->name->text);

	if (bitmap_is_empty(found))
		found =
			(quoted ? search : search_labels)(world, among, lookup->name->text);
	return (Extent){found, false};
}

const Bitmap *
name_candidates(World *world, const WrittenName *name, NameKind kind)
{
	Lookup lookup = {name, kind};
	StringInfoData key;

	initStringInfo(&key);
	appendStringInfo(&key, "name %d %d ", kind, name->form);
	term_append_quoted(&key, name->text);
	return world_recall_extent(world, ENTRY_NOTE, slice_from_buffer(&key),
							   produce_candidates, NULL, &lookup)
		.set;
}
