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

#define MANY_QUADS 1024
#define MAX_QUADS 32768
#define MAX_BYTES ((Size) 16 * 1024 * 1024)
#define NO_INDEX (-1)

/* The quads that gain a support, and those that only lose some. */
#define GAINS 0x01
#define LOSSES 0x02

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
	Support support;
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
quad_batch_add(QuadBatch *batch, const Term *const *terms, Support support)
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
	pending->support = support;
	for (int i = 0; i < QUAD_WIDTH; i++)
		pending->term[i] =
			terms[i] != NULL ? intern_term(batch, terms[i]) : NO_INDEX;
	MemoryContextSwitchTo(caller);

	return batch->quad_count == MAX_QUADS ||
		   MemoryContextMemAllocated(batch->context, false) > MAX_BYTES;
}

bool
quad_batch_is_large(const QuadBatch *batch)
{
	return batch->quad_count >= MANY_QUADS;
}

/* By graph first, so that each graph is registered once. */
static inline int
compare_pending(const PendingQuad *left, const PendingQuad *right)
{
	const Quad *a = &left->quad;
	const Quad *b = &right->quad;

	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		int position = (QUAD_GRAPH + i) % QUAD_WIDTH;

		if (a->id[position] != b->id[position])
			return (int32) a->id[position] < (int32) b->id[position] ? -1 : 1;
	}
	return 0;
}

#define ST_SORT sort_pending
#define ST_ELEMENT_TYPE PendingQuad
#define ST_COMPARE(a, b) compare_pending(a, b)
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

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
	sort_pending(batch->quads, batch->quad_count);
}

/* Returns whether one of the terms is new, so that no quad has it yet. */
static bool
describe_quad(const QuadBatch *batch, const PendingQuad *pending,
			  Change *change)
{
	bool has_new_term = false;

	*change = (Change){.topic = TOPIC_QUAD, .known = QUAD_ALL};
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		change->id[i] = pending->quad.id[i];
		if (pending->term[i] == NO_INDEX)
			continue;
		change->hash[i] = term_hash_of(batch->terms[pending->term[i]].digest);
		has_new_term |= batch->terms[pending->term[i]].fresh;
	}
	return has_new_term;
}

/* Gathers the supports of the quad at "first", and returns their number. */
static int
gather_supports(const QuadBatch *batch, int first, Support *supports,
				bool *gaining)
{
	int count = 0;

	*gaining = false;
	while (first + count < batch->quad_count &&
		   compare_pending(&batch->quads[first],
						   &batch->quads[first + count]) == 0)
	{
		supports[count] = batch->quads[first + count].support;
		*gaining |= supports[count++].rows > 0;
	}
	return count;
}

static int
write_quads(QuadBatch *batch, Supports *supports, Backlog *backlog,
			int directions)
{
	Support *gathered = palloc(sizeof(Support) * batch->quad_count);
	int registered = NO_INDEX;
	int added = 0;

	for (int row = 0, count; row < batch->quad_count; row += count)
	{
		const PendingQuad *pending = &batch->quads[row];
		Change quad;
		bool has_new_term = describe_quad(batch, pending, &quad);
		bool gaining;

		count = gather_supports(batch, row, gathered, &gaining);
		if (!(directions & (gaining ? GAINS : LOSSES)))
			continue;
		if (gaining && pending->term[QUAD_GRAPH] != registered)
		{
			registered = pending->term[QUAD_GRAPH];
			named_graphs_add(quad.id[QUAD_GRAPH], quad.hash[QUAD_GRAPH]);
		}
		if (backlog != NULL && has_new_term)
		{
			own_writes_add(&quad);
			backlog_add(backlog, &pending->quad);
		}
		else if (pending->support.source == BY_HAND)
			added += supports_add_by_hand(supports, &quad, has_new_term);
		else
			added += supports_adjust(supports, &quad, has_new_term, gathered,
									 count, gaining);
	}
	return added;
}

int
quad_batch_write(QuadBatch *batch, Dictionary *dictionary, Supports *supports,
				 Backlog *backlog)
{
	MemoryContext caller = MemoryContextSwitchTo(batch->context);
	int directions = GAINS | LOSSES;
	int added;

	resolve_and_sort(batch, dictionary);
	if (backlog != NULL)
		backlog_mark_fresh(backlog, batch->terms, batch->term_count);
	if (supports_must_lose_first(supports))
	{
		write_quads(batch, supports, backlog, LOSSES);
		directions = GAINS;
	}
	added = write_quads(batch, supports, backlog, directions);
	MemoryContextSwitchTo(caller);
	quad_batch_discard(batch);
	return added;
}

void
quad_batch_discard(QuadBatch *batch)
{
	MemoryContextDelete(batch->context);
}
