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
#include "store/text/word_table.h"

/* The quads that gain a support, and those that only lose some. */
#define GAINS 0x01
#define LOSSES 0x02

/* In place of a number, for a support that is taken back. */
#define NO_TERMS (-1)

typedef struct SortedQuad
{
	Quad quad;
	int number; /* in the batch */
	Support support;
} SortedQuad;

/* By graph first, so that each graph is registered once. */
static inline int
compare_quads(const SortedQuad *a, const SortedQuad *b)
{
	TermId left = a->quad.id[QUAD_GRAPH];
	TermId right = b->quad.id[QUAD_GRAPH];

	if (left != right)
		return left < right ? -1 : 1;
	return quad_compare(&a->quad, &b->quad, ORDER_SPOG);
}

static inline int
compare_sorted(const SortedQuad *a, const SortedQuad *b)
{
	int order = compare_quads(a, b);

	if (order != 0 || a->support.source == b->support.source)
		return order;
	return a->support.source < b->support.source ? -1 : 1;
}

#define ST_SORT sort_quads
#define ST_ELEMENT_TYPE SortedQuad
#define ST_COMPARE(a, b) compare_sorted(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static int
count_quads(const QuadBatch *batch)
{
	return batch->quad_count + (int) batch->taken_back.count;
}

static SortedQuad *
sort_batch(const QuadBatch *batch)
{
	SortedQuad *sorted = palloc(count_quads(batch) * sizeof(SortedQuad));
	SortedQuad *next = sorted;

	for (int number = 0; number < batch->quad_count; number++)
		*next++ = (SortedQuad){quad_batch_ids(batch, number), number,
							   batch->supports != NULL ? batch->supports[number]
													   : (Support){BY_HAND, 1}};
	for (Size i = 0; i < batch->taken_back.count; i++)
	{
		const QuadCount *stored = &batch->taken_back.items[i];

		*next++ = (SortedQuad){
			stored->quad, NO_TERMS, {stored->source, -stored->rows}};
	}
	sort_quads(sorted, count_quads(batch));
	return sorted;
}

/* All that a batch says of one quad. */
typedef struct Gathered
{
	Change quad;	   /* with its hashes only if it is gaining */
	bool gaining;	   /* a support, though it may lose others */
	bool has_new_term; /* and is gaining, so no stored quad is the same */
	Support *supports;
	int count;
} Gathered;

static void
describe_gain(const QuadBatch *batch, int number, Gathered *gathered)
{
	gathered->gaining = true;
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		int32 index = batch->quads[number][i];

		if (index == NO_TERM_INDEX)
			continue;
		gathered->quad.hash[i] = term_hash_of(batch->terms[index].digest);
		gathered->has_new_term |= batch->terms[index].fresh;
	}
}

static void
gather(const QuadBatch *batch, const SortedQuad *first, const SortedQuad *end,
	   Gathered *gathered)
{
	*gathered = (Gathered){.quad = {.topic = TOPIC_QUAD, .known = QUAD_ALL},
						   .supports = gathered->supports};
	memcpy(gathered->quad.id, first->quad.id, sizeof(Quad));
	for (const SortedQuad *same = first;
		 same < end && compare_quads(first, same) == 0; same++)
	{
		gathered->supports[gathered->count++] = same->support;
		if (!gathered->gaining && same->support.rows > 0 &&
			same->number != NO_TERMS)
			describe_gain(batch, same->number, gathered);
	}
}

/* Returns whether it has been added, rather than left for later. */
static bool
write_new(const Change *change, const Destination *to)
{
	const Quad *quad = (const Quad *) change->id;

	if (to->bulk != NULL)
	{
		bulk_load_add(to->bulk, quad);
		return false;
	}
	own_writes_add_quad(*change, EFFECT_ADDED);
	if (to->backlog != NULL)
		backlog_add(to->backlog, quad);
	else
		stored_quad_add_fresh(to->quads, quad);
	return to->backlog == NULL;
}

static bool
write_gathered(const Gathered *gathered, bool by_hand, const Destination *to)
{
	const Change *quad = &gathered->quad;

	if (gathered->has_new_term)
		return (by_hand ||
				supports_begin(to->supports, quad, gathered->supports,
							   gathered->count)) &&
			   write_new(quad, to);
	return by_hand ? supports_add_by_hand(to->supports, quad)
				   : supports_adjust(to->supports, quad, gathered->supports,
									 gathered->count, gathered->gaining);
}

static int
write_sorted(const QuadBatch *batch, const SortedQuad *sorted,
			 const Destination *to, int directions)
{
	const SortedQuad *end = sorted + count_quads(batch);
	Gathered gathered = {.supports =
							 palloc(sizeof(Support) * count_quads(batch))};
	TermId registered = DEFAULT_GRAPH;
	int added = 0;

	for (; sorted < end; sorted += gathered.count)
	{
		CHECK_FOR_INTERRUPTS();
		gather(batch, sorted, end, &gathered);
		if (!(directions & (gathered.gaining ? GAINS : LOSSES)))
			continue;
		if (gathered.gaining && sorted->quad.id[QUAD_GRAPH] != registered)
		{
			registered = sorted->quad.id[QUAD_GRAPH];
			named_graphs_add(registered, gathered.quad.hash[QUAD_GRAPH]);
		}
		added += write_gathered(&gathered, quad_batch_is_by_hand(batch), to);
	}
	return added;
}

static int
write_in_order(const QuadBatch *batch, const Destination *to)
{
	SortedQuad *sorted = sort_batch(batch);
	int directions = GAINS | LOSSES;
	int added;

	if (supports_must_lose_first(to->supports))
	{
		write_sorted(batch, sorted, to, LOSSES);
		directions = GAINS;
	}
	added = write_sorted(batch, sorted, to, directions);
	supports_finish(to->supports);
	return added;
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
	text_words_add_batch(batch);
	if (to->backlog != NULL)
		backlog_mark_fresh(to->backlog, batch->terms, batch->term_count);
	if (to->bulk != NULL && quad_batch_is_by_hand(batch))
		write_in_bulk(batch, to->bulk);
	else
		added = write_in_order(batch, to);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
	return added;
}
