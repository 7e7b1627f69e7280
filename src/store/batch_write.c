/*
 * batch_write.c
 *	  Stores a batch: its terms, its graphs and its quads.
 *
 * Rows are written in sorted order, which visits each index page once and
 * makes concurrent writers take their locks in the same order.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "store/batch_write.h"
#include "store/named_graphs.h"
#include "store/own_writes.h"

/* The quads that gain a support, and those that only lose some. */
#define GAINS 0x01
#define LOSSES 0x02

typedef struct SortedQuad
{
	Quad quad;
	int number; /* in the batch */
} SortedQuad;

/* By graph first, so that each graph is registered once. */
static inline int
compare_sorted(const SortedQuad *a, const SortedQuad *b)
{
	TermId left = a->quad.id[QUAD_GRAPH];
	TermId right = b->quad.id[QUAD_GRAPH];

	if (left != right)
		return left < right ? -1 : 1;
	return quad_compare(&a->quad, &b->quad, ORDER_SPOG);
}

#define ST_SORT sort_quads
#define ST_ELEMENT_TYPE SortedQuad
#define ST_COMPARE(a, b) compare_sorted(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static SortedQuad *
sort_batch(const QuadBatch *batch)
{
	SortedQuad *sorted = palloc(batch->quad_count * sizeof(SortedQuad));

	for (int number = 0; number < batch->quad_count; number++)
		sorted[number] = (SortedQuad){quad_batch_ids(batch, number), number};
	sort_quads(sorted, batch->quad_count);
	return sorted;
}

/* Returns whether one of the terms is new, so that no quad has it yet. */
static bool
describe_quad(const QuadBatch *batch, const SortedQuad *sorted, Change *change)
{
	bool has_new_term = false;

	*change = (Change){.topic = TOPIC_QUAD, .known = QUAD_ALL};
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		int32 index = batch->quads[sorted->number][i];

		change->id[i] = sorted->quad.id[i];
		if (index == NO_TERM_INDEX)
			continue;
		change->hash[i] = term_hash_of(batch->terms[index].digest);
		has_new_term |= batch->terms[index].fresh;
	}
	return has_new_term;
}

/* Gathers the supports of the first quad, and returns their number. */
static int
gather_supports(const QuadBatch *batch, const SortedQuad *first,
				const SortedQuad *end, Support *supports, bool *gaining)
{
	int count = 0;

	*gaining = false;
	while (first + count < end && compare_sorted(first, first + count) == 0)
	{
		supports[count] = batch->supports != NULL
							  ? batch->supports[first[count].number]
							  : (Support){BY_HAND, 1};
		*gaining |= supports[count++].rows > 0;
	}
	return count;
}

static int
write_sorted(const QuadBatch *batch, const SortedQuad *sorted,
			 const Destination *to, int directions)
{
	const SortedQuad *end = sorted + batch->quad_count;
	Support *gathered = palloc(sizeof(Support) * batch->quad_count);
	TermId registered = DEFAULT_GRAPH;
	int added = 0;

	for (int count; sorted < end; sorted += count)
	{
		Change quad;
		bool has_new_term = describe_quad(batch, sorted, &quad);
		bool gaining;

		count = gather_supports(batch, sorted, end, gathered, &gaining);
		if (!(directions & (gaining ? GAINS : LOSSES)))
			continue;
		if (gaining && quad.id[QUAD_GRAPH] != registered)
		{
			registered = quad.id[QUAD_GRAPH];
			named_graphs_add(registered, quad.hash[QUAD_GRAPH]);
		}
		if (to->backlog != NULL && has_new_term)
		{
			own_writes_add_quad(quad, EFFECT_ADDED);
			backlog_add(to->backlog, &sorted->quad);
		}
		else if (batch->supports == NULL)
			added += supports_add_by_hand(to->supports, &quad, has_new_term);
		else if (to->bulk == NULL || !has_new_term || !gaining)
			added += supports_adjust(to->supports, &quad, has_new_term,
									 gathered, count, gaining);
		else if (supports_begin(to->supports, &quad, gathered, count))
			bulk_load_add(to->bulk, &sorted->quad);
	}
	return added;
}

static int
write_in_order(const QuadBatch *batch, const Destination *to)
{
	SortedQuad *sorted = sort_batch(batch);

	if (!supports_must_lose_first(to->supports))
		return write_sorted(batch, sorted, to, GAINS | LOSSES);
	write_sorted(batch, sorted, to, LOSSES);
	return write_sorted(batch, sorted, to, GAINS);
}

static void
write_in_bulk(const QuadBatch *batch, BulkLoad *bulk)
{
	bool *is_registered = palloc0(batch->term_count * sizeof(bool));

	for (int number = 0; number < batch->quad_count; number++)
	{
		int32 graph = batch->quads[number][QUAD_GRAPH];
		Quad quad = quad_batch_ids(batch, number);

		CHECK_FOR_INTERRUPTS();
		if (graph != NO_TERM_INDEX && !is_registered[graph])
		{
			named_graphs_add(batch->terms[graph].id,
							 term_hash_of(batch->terms[graph].digest));
			is_registered[graph] = true;
		}
		bulk_load_add(bulk, &quad);
	}
}

int
batch_write(QuadBatch *batch, const Destination *to)
{
	MemoryContext context = AllocSetContextCreate(
		batch->context, "ontocache batch write", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	int added = 0;

	if (to->bulk != NULL)
		dictionary_add_packed(to->dictionary, batch->terms, batch->term_count);
	else
		dictionary_add(to->dictionary, batch->terms, batch->term_count);
	if (to->backlog != NULL)
		backlog_mark_fresh(to->backlog, batch->terms, batch->term_count);
	if (to->bulk != NULL && batch->supports == NULL)
		write_in_bulk(batch, to->bulk);
	else
		added = write_in_order(batch, to);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
	return added;
}
