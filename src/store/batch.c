/*
 * batch.c
 *	  Quads waiting to be added, with each distinct term held once.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "store/batch.h"
#include "store/packing.h"

#define MEGABYTE ((Size) 1024 * 1024)

/* For rows, and for packs. */
#define FULL_QUADS 32768
#define FULL_BYTES (16 * MEGABYTE)
#define FULL_BYTES_FOR_PACKING (192 * MEGABYTE)

#define LARGEST_BLOCK ((Size) 256 * 1024)

typedef struct TermIndex
{
	int32 index;
	uint32 hash;
	char status;
} TermIndex;

/* A key is an index, so a term is put after the last to be looked up. */
#define TERM_AT(table, index)                                                  \
	(&((QuadBatch *) (table)->private_data)->terms[index])

#define SH_PREFIX term_index
#define SH_ELEMENT_TYPE TermIndex
#define SH_KEY_TYPE int32
#define SH_KEY index
#define SH_HASH_KEY(table, key) ((uint32) TERM_AT(table, key)->digest.low)
#define SH_EQUAL(table, a, b)                                                  \
	term_equal(&TERM_AT(table, a)->term, &TERM_AT(table, b)->term)
#define SH_STORE_HASH
#define SH_GET_HASH(table, entry) ((entry)->hash)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

QuadBatch *
quad_batch_create(void)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache batch", ALLOCSET_DEFAULT_SIZES);
	QuadBatch *batch = MemoryContextAllocZero(context, sizeof(QuadBatch));

	batch->context = context;
	batch->index = term_index_create(context, 8, batch);
	batch->term_capacity = 8;
	batch->terms =
		MemoryContextAlloc(context, sizeof(WantedTerm) * batch->term_capacity);
	batch->quad_capacity = 2;
	batch->quads = MemoryContextAlloc(context, sizeof(*batch->quads) *
												   batch->quad_capacity);
	return batch;
}

static Term
copy_term(QuadBatch *batch, const Term *term)
{
	int size = term_packed_size(term);
	char *packed;

	if (size > batch->unused_size)
	{
		Size block = Min((Size) batch->term_capacity * 32, LARGEST_BLOCK);

		batch->unused_size = Max(block, size);
		batch->unused = MemoryContextAlloc(batch->context, batch->unused_size);
	}
	packed = batch->unused;
	batch->unused += size;
	batch->unused_size -= size;
	term_pack(term, packed);
	return term_unpack(slice_make(packed, size));
}

static int32
intern_term(QuadBatch *batch, const Term *term)
{
	int32 index = batch->term_count;
	bool found;

	if (index == batch->term_capacity)
	{
		batch->term_capacity *= 2;
		batch->terms =
			repalloc(batch->terms, sizeof(WantedTerm) * batch->term_capacity);
	}
	batch->terms[index] = (WantedTerm){*term, term_digest(term)};
	index = term_index_insert(batch->index, index, &found)->index;
	if (!found)
		batch->terms[batch->term_count++].term = copy_term(batch, term);
	return index;
}

/* Documents tend to repeat the last quad's subject and graph. */
static int32
index_of(QuadBatch *batch, const Term *term, QuadPosition position)
{
	if (term == NULL)
		return NO_TERM_INDEX;
	if (batch->quad_count > 0 &&
		(position == QUAD_SUBJECT || position == QUAD_GRAPH))
	{
		int32 last = batch->quads[batch->quad_count - 1][position];

		if (last != NO_TERM_INDEX && term_equal(term, &batch->terms[last].term))
			return last;
	}
	return intern_term(batch, term);
}

static void
make_room(QuadBatch *batch, Support support)
{
	if (batch->supports == NULL && support.source != BY_HAND)
		batch->supports = MemoryContextAlloc(
			batch->context, sizeof(Support) * batch->quad_capacity);
	if (batch->quad_count < batch->quad_capacity)
		return;
	batch->quad_capacity *= 2;
	batch->quads =
		repalloc(batch->quads, sizeof(*batch->quads) * batch->quad_capacity);
	if (batch->supports != NULL)
		batch->supports =
			repalloc(batch->supports, sizeof(Support) * batch->quad_capacity);
}

static bool
is_full(QuadBatch *batch)
{
	Size bytes = batch->context->mem_allocated;

	if (batch->is_for_packing)
		return bytes > FULL_BYTES_FOR_PACKING;
	if (batch->quad_count + batch->taken_back.count < FULL_QUADS &&
		bytes <= FULL_BYTES)
		return false;
	batch->is_for_packing = packing_suits(PG_INT64_MAX);
	return !batch->is_for_packing;
}

void
require_resource(const Term *term, const char *position)
{
	if (term != NULL && term->kind == TERM_LITERAL)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("%s must be an IRI or a blank node, not %s",
							   position, term_describe(term))));
}

bool
quad_batch_add(QuadBatch *batch, const Term *const *terms, Support support)
{
	require_resource(terms[QUAD_SUBJECT], "subject");
	require_resource(terms[QUAD_GRAPH], "graph");
	if (terms[QUAD_PREDICATE]->kind != TERM_IRI)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("predicate must be an IRI, not %s",
							   term_describe(terms[QUAD_PREDICATE]))));

	make_room(batch, support);
	for (int i = 0; i < QUAD_WIDTH; i++)
		batch->quads[batch->quad_count][i] = index_of(batch, terms[i], i);
	if (batch->supports != NULL)
		batch->supports[batch->quad_count] = support;
	batch->quad_count++;
	return is_full(batch);
}

bool
quad_batch_take_back(QuadBatch *batch, const QuadCount *stored)
{
	MemoryContext caller = MemoryContextSwitchTo(batch->context);

	counts_append(stored, &batch->taken_back);
	MemoryContextSwitchTo(caller);
	return is_full(batch);
}

void
quad_batch_discard(QuadBatch *batch)
{
	MemoryContextDelete(batch->context);
}
