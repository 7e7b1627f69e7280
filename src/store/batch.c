/*
 * batch.c
 *	  Quads waiting to be added, with each distinct term held once.
 *
 * A batch is written in sorted order, which visits each index page once and
 * makes concurrent writers take their locks in the same order.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "store/batch.h"
#include "store/named_graphs.h"
#include "store/own_writes.h"

#define MAX_QUADS 32768
#define MAX_BYTES ((Size) 16 * 1024 * 1024)
#define NO_INDEX (-1)

typedef struct TermIndex
{
	Digest digest;
	int index;
	char status;
} TermIndex;

#define SH_PREFIX term_index
#define SH_ELEMENT_TYPE TermIndex
#define SH_KEY_TYPE Digest
#define SH_KEY digest
#define SH_HASH_KEY(table, key) ((uint32) (key).low)
#define SH_EQUAL(table, a, b) digest_equal(a, b)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

typedef struct PendingQuad
{
	int term[QUAD_WIDTH]; /* into the batch's terms; NO_INDEX: default graph */
	Quad quad;
} PendingQuad;

struct QuadBatch
{
	MemoryContext context;
	term_index_hash *index;
	int capacity; /* in quads; there is room for four terms each */
	int term_count;
	WantedTerm *terms;
	int quad_count;
	PendingQuad *quads;
};

QuadBatch *
quad_batch_create(void)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache batch", ALLOCSET_DEFAULT_SIZES);
	QuadBatch *batch = MemoryContextAllocZero(context, sizeof(QuadBatch));

	batch->context = context;
	batch->index = term_index_create(context, 8, NULL);
	batch->capacity = 2;
	batch->terms = MemoryContextAlloc(context, sizeof(WantedTerm) * QUAD_WIDTH *
												   batch->capacity);
	batch->quads =
		MemoryContextAlloc(context, sizeof(PendingQuad) * batch->capacity);
	return batch;
}

static int
intern_term(QuadBatch *batch, const Term *term)
{
	Digest digest = term_digest(term);
	bool found;
	TermIndex *entry = term_index_insert(batch->index, digest, &found);

	/* Should two terms ever collide, the dictionary refuses the second. */
	if (found && term_equal(term, &batch->terms[entry->index].term))
		return entry->index;
	entry->index = batch->term_count++;
	batch->terms[entry->index] =
		(WantedTerm){.term = term_copy(term), .digest = digest};
	return entry->index;
}

bool
quad_batch_add(QuadBatch *batch, const Term *const *terms)
{
	MemoryContext caller = MemoryContextSwitchTo(batch->context);
	PendingQuad *pending;

	if (batch->quad_count == batch->capacity)
	{
		batch->capacity *= 4;
		batch->terms = repalloc(batch->terms, sizeof(WantedTerm) * QUAD_WIDTH *
												  batch->capacity);
		batch->quads =
			repalloc(batch->quads, sizeof(PendingQuad) * batch->capacity);
	}
	pending = &batch->quads[batch->quad_count++];
	for (int i = 0; i < QUAD_WIDTH; i++)
		pending->term[i] =
			terms[i] != NULL ? intern_term(batch, terms[i]) : NO_INDEX;
	MemoryContextSwitchTo(caller);

	return batch->quad_count == MAX_QUADS ||
		   MemoryContextMemAllocated(batch->context, false) > MAX_BYTES;
}

/* By graph first, so that each graph is registered once. */
static int
compare_pending(const void *left, const void *right)
{
	const Quad *a = &((const PendingQuad *) left)->quad;
	const Quad *b = &((const PendingQuad *) right)->quad;

	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		int position = (QUAD_GRAPH + i) % QUAD_WIDTH;

		if (a->id[position] != b->id[position])
			return (int32) a->id[position] < (int32) b->id[position] ? -1 : 1;
	}
	return 0;
}

static void
resolve_and_sort(QuadBatch *batch, Dictionary *dictionary)
{
	dictionary_add(dictionary, batch->terms, batch->term_count);
	for (int row = 0; row < batch->quad_count; row++)
	{
		PendingQuad *pending = &batch->quads[row];

		for (int i = 0; i < QUAD_WIDTH; i++)
			pending->quad.id[i] = pending->term[i] == NO_INDEX
									  ? DEFAULT_GRAPH
									  : batch->terms[pending->term[i]].id;
	}
	qsort(batch->quads, batch->quad_count, sizeof(PendingQuad),
		  compare_pending);
}

static bool
insert_quad(QuadBatch *batch, const PendingQuad *pending, TableWriter *quads)
{
	Change change = {.topic = TOPIC_QUAD, .known = QUAD_ALL};
	Datum values[QUAD_WIDTH];
	bool has_new_term = false;
	ItemPointerData rival;

	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		change.id[i] = pending->quad.id[i];
		values[i] = Int32GetDatum((int32) change.id[i]);
		if (pending->term[i] == NO_INDEX)
			continue;
		change.hash[i] = term_hash_of(batch->terms[pending->term[i]].digest);
		has_new_term |= batch->terms[pending->term[i]].added;
	}
	if (!table_writer_try_insert(quads, values, has_new_term, &rival))
		return false;
	own_writes_add(&change);
	return true;
}

int
quad_batch_write(QuadBatch *batch, Dictionary *dictionary, TableWriter *quads)
{
	MemoryContext caller = MemoryContextSwitchTo(batch->context);
	int registered = NO_INDEX;
	int added = 0;

	resolve_and_sort(batch, dictionary);
	for (int row = 0; row < batch->quad_count; row++)
	{
		const PendingQuad *pending = &batch->quads[row];

		if (row > 0 && compare_pending(pending - 1, pending) == 0)
			continue;
		if (pending->term[QUAD_GRAPH] != registered)
		{
			registered = pending->term[QUAD_GRAPH];
			named_graphs_add(batch->terms[registered].id,
							 term_hash_of(batch->terms[registered].digest));
		}
		added += insert_quad(batch, pending, quads);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(batch->context);
	return added;
}
