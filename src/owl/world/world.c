/*
 * world.c
 *	  One call's view of the ontology and its individuals.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "graph/report.h"
#include "owl/world/cache_label.h"
#include "owl/world/pairset.h"

/* A result computed in this world that the cache did not take. */
typedef struct KeptResult
{
	Slice key;
	Memo memo;
	const struct Dependencies *reads;
	uint32 hash;
	char status;
} KeptResult;

#define SH_PREFIX results
#define SH_ELEMENT_TYPE KeptResult
#define SH_KEY_TYPE Slice
#define SH_KEY key
#define SH_HASH_KEY(table, key)                                                \
	hash_bytes((const uint8 *) (key).data, (key).length)
#define SH_EQUAL(table, a, b) slice_equal(a, b)
#define SH_STORE_HASH
#define SH_GET_HASH(table, entry) (entry)->hash
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

typedef struct ExtentRequest
{
	EntryKind kind;
	Slice key;
	ExtentProducer produce;
	Mender mend;
	const void *argument;
} ExtentRequest;

void (*world_prepare_hook)(World *world) = NULL;

World *
world_open(GraphReader *reader)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache world", ALLOCSET_DEFAULT_SIZES);
	World *world = MemoryContextAllocZero(context, sizeof(World));

	world->reader = reader;
	world->scope = graph_default_scope(reader);
	world->mode = memo_mode(reader);
	world->context = context;
	return world;
}

void
world_close(World *world)
{
	MemoryContextDelete(world->context);
}

World *
world_fork(const World *world)
{
	World *fork = world_open(world->reader);

	fork->scope = world->scope;
	fork->mode = CACHE_MODE_OFF;
	fork->schema = world->schema;
	memcpy(fork->words, world->words, sizeof(world->words));
	return fork;
}

World *
world_begin(void)
{
	World *world = world_open(graph_open());

	MemoryContextSwitchTo(world->context);
	return world;
}

void
world_end(World *world)
{
	GraphReader *reader = world->reader;

	MemoryContextSwitchTo(MemoryContextGetParent(world->context));
	world_close(world);
	graph_close(reader);
}

TermId
world_word(World *world, Word word)
{
	if (world->words[word] == NO_TERM)
	{
		Term term = word_term(word);

		world->words[word] = graph_term_id(world->reader, &term);
	}
	return world->words[word];
}

GraphScan *
world_scan(World *world, TermId subject, TermId predicate, TermId object)
{
	Quad pattern = {{subject, predicate, object, NO_TERM}};
	GraphScan *scan = graph_scan_open(world->reader, world->scope, &pattern);

	graph_scan_seek(scan, &pattern);
	return scan;
}

Bitmap *
world_subjects(World *world, TermId predicate, TermId object)
{
	QuadCursor cursor = {world_scan(world, NO_TERM, predicate, object)};
	IdBuffer subjects = {0};
	const Quad *quad;

	while ((quad = quad_cursor_next(&cursor)) != NULL)
		id_buffer_add(&subjects, quad->id[QUAD_SUBJECT]);
	return id_buffer_finish(&subjects);
}

static PairBuffer
scan_pairs(World *world, TermId predicate, QuadPosition key)
{
	QuadCursor cursor = {world_scan(world, NO_TERM, predicate, NO_TERM)};
	PairBuffer pairs = {0};
	const Quad *quad;

	while ((quad = quad_cursor_next(&cursor)) != NULL)
		pair_buffer_add(&pairs, quad->id[key], quad->id[QUAD_OBJECT]);
	return pairs;
}

const Column *
world_column(World *world, TermId predicate)
{
	MemoryContext caller;
	PairBuffer pairs;
	Column *column;

	if (world->scope->derivation == NULL)
		return graph_column(world->reader, world->scope, predicate);
	caller = MemoryContextSwitchTo(world->context);
	pairs = scan_pairs(world, predicate, QUAD_SUBJECT);
	column = palloc(sizeof(Column));
	*column = pair_buffer_finish(&pairs);
	MemoryContextSwitchTo(caller);
	return column;
}

TermId *
world_predicates(World *world, int *count)
{
	PairBuffer pairs;
	Column uses;
	TermId *predicates;
	int64 found;

	if (world->scope->derivation == NULL)
		return graph_predicates(world->reader, world->scope, count);
	pairs = scan_pairs(world, NO_TERM, QUAD_PREDICATE);
	uses = pair_buffer_finish(&pairs);
	predicates = bitmap_to_array(column_subjects(&uses), &found);
	*count = (int) found;
	return predicates;
}

TermId
world_object(World *world, TermId subject, Word predicate)
{
	QuadCursor cursor = {
		world_scan(world, subject, world_word(world, predicate), NO_TERM)};
	TermId lowest = NO_TERM;
	const Quad *quad;

	while ((quad = quad_cursor_next(&cursor)) != NULL)
	{
		if (lowest == NO_TERM || quad->id[QUAD_OBJECT] < lowest)
			lowest = quad->id[QUAD_OBJECT];
	}
	return lowest;
}

bool
world_has(World *world, TermId subject, TermId predicate, TermId object)
{
	GraphScan *scan = world_scan(world, subject, predicate, object);
	const Quad *quads;
	bool found = graph_scan_next(scan, &quads) > 0;

	graph_scan_close(scan);
	return found;
}

bool
world_has_type(World *world, TermId subject, Word type)
{
	return world_has(world, subject, world_word(world, RDF_TYPE),
					 world_word(world, type));
}

void
world_watch(World *world, TermId subject, TermId predicate, TermId object)
{
	if (world->mode != CACHE_MODE_OFF)
		graph_scan_close(world_scan(world, subject, predicate, object));
}

char *
world_allocate(World *world, Memo *result, Size size)
{
	char *space =
		MemoryContextAllocHuge(world->context, size + ENTRY_ALIGNMENT);

	space += TYPEALIGN(ENTRY_ALIGNMENT, space) - (uintptr_t) space;
	result->data = space;
	result->size = size;
	return space;
}

static KeptResult *
find_kept(World *world, Slice key)
{
	return world->results != NULL ? results_lookup(world->results, key) : NULL;
}

static void
keep_result(World *world, Slice key, const Memo *memo)
{
	MemoryContext caller = MemoryContextSwitchTo(world->context);
	const struct Dependencies *reads = memo_keep(world->reader);
	KeptResult *kept;
	bool found;

	if (world->results == NULL)
		world->results = results_create(world->context, 32, NULL);
	kept = results_insert(world->results, slice_copy(key), &found);
	kept->memo = *memo;
	kept->reads = reads;
	MemoryContextSwitchTo(caller);
}

static Memo
run_producer(World *world, Producer produce, const void *argument)
{
	MemoryContext scratch = AllocSetContextCreate(
		world->context, "ontocache concept scratch", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Memo memo = {0};

	produce(world, argument, &memo);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return memo;
}

bool
world_lookup(World *world, EntryKind kind, Slice key, Memo *memo)
{
	KeptResult *kept = find_kept(world, key);

	CHECK_FOR_INTERRUPTS();
	if (kept != NULL)
	{
		memo_replay(world->reader, kept->reads);
		*memo = kept->memo;
		return true;
	}
	if (world->mode != CACHE_MODE_ON)
		return false;
	if (world->nested_classes == 0 && label_applies(kind, key))
		graph_tally_query(world->reader, key);
	return memo_recall(world->reader, kind, key, memo);
}

Memo
world_produce(World *world, EntryKind kind, Slice key, Producer produce,
			  const void *argument)
{
	bool shared = world->mode == CACHE_MODE_ON &&
				  label_of_entry(kind, key) != LABEL_DERIVE;
	Memo memo;

	check_stack_depth();

	if (kind != ENTRY_NOTE)
		world_prepare_hook(world);

	/* The outer recording still has the reads after a refused store. */
	memo_begin(world->reader);
	if (shared)
		memo_begin(world->reader);
	memo = run_producer(world, produce, argument);
	if (!shared ||
		!memo_store(world->reader, kind, key, memo.data, memo.size, memo.rows))
		keep_result(world, key, &memo);
	memo_abandon(world->reader);
	return memo;
}

Memo
world_recall(World *world, EntryKind kind, Slice key, Producer produce,
			 const void *argument)
{
	Memo memo;

	if (world_lookup(world, kind, key, &memo))
		return memo;
	return world_produce(world, kind, key, produce, argument);
}

bool
world_knows(World *world, EntryKind kind, Slice key, int64 *rows)
{
	KeptResult *kept = find_kept(world, key);

	if (kept != NULL)
		*rows = kept->memo.rows;
	return kept != NULL || (world->mode == CACHE_MODE_ON &&
							memo_peek(world->reader, kind, key, rows));
}

/* The frozen bitmap, then a byte for the flag. */
void
world_pack_extent(World *world, Extent extent, Memo *result)
{
	Size size = bitmap_frozen_size(extent.set);
	char *bytes = world_allocate(world, result, size + 1);

	bitmap_freeze(extent.set, bytes);
	bytes[size] = (char) extent.complement;
	result->rows = bitmap_count_iris(extent.set);
}

Extent
world_unpack_extent(const Memo *memo)
{
	Size size = memo->size - 1;

	return (Extent){bitmap_view(memo->data, size), memo->data[size] != 0};
}

bool
world_mend_extent(World *world, EntryKind kind, Slice key, Mender mend,
				  const void *argument, Extent *extent)
{
	Patch patch;

	if (world->mode != CACHE_MODE_ON ||
		!patch_open(world->reader, kind, key, &patch))
		return false;
	*extent = world_unpack_extent(&patch.memo);

	/* A newer value may rest on a term that this reader has taken for absent.
	 */
	if (patch.changes.is_value_ahead || !mend(world, &patch, argument, extent))
		return false;
	patch_accept(world->reader, &patch, false);
	return true;
}

void
extent_revise(Extent *extent, const Bitmap *doubtful, const Bitmap *members)
{
	Bitmap *set = bitmap_minus(extent->set, doubtful);

	bitmap_add_all(set, members);
	extent->set = set;
}

bool
world_held_throughout(World *world, const Patch *patch,
					  bool (*test)(World *world))
{
	struct Recording *suspended = memo_suspend(world->reader);
	bool has_held;

	memo_begin(world->reader);
	has_held = test(world) && !patch_touches_recording(world->reader, patch);
	memo_abandon(world->reader);
	memo_resume(world->reader, suspended);
	return has_held;
}

static void
produce_extent(World *world, const void *argument, Memo *result)
{
	const ExtentRequest *request = argument;
	Extent extent;

	if (request->mend == NULL ||
		!world_mend_extent(world, request->kind, request->key, request->mend,
						   request->argument, &extent))
		extent = request->produce(world, request->argument);
	world_pack_extent(world, extent, result);
}

Extent
world_recall_extent(World *world, EntryKind kind, Slice key,
					ExtentProducer produce, Mender mend, const void *argument)
{
	ExtentRequest request = {kind, key, produce, mend, argument};
	Memo memo = world_recall(world, kind, key, produce_extent, &request);

	return world_unpack_extent(&memo);
}

Slice
world_key(World *world, const char *words, TermId iri)
{
	Term term = graph_term(world->reader, iri);
	StringInfoData key;

	initStringInfo(&key);
	appendStringInfoString(&key, words);
	term_append_ntriples(&key, &term);
	return slice_from_buffer(&key);
}
