/*
 * column_build.c
 *	  Reads one predicate from the store, and sorts its pairs both ways.
 */
#include "postgres.h"

#include "lib/qunique.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "graph/column_build.h"
#include "graph/pair_index.h"
#include "graph/state.h"

#define DIGIT_BITS 11
#define DIGIT_COUNT (1 << DIGIT_BITS)

/* One stable pass.  Does nothing, and returns false, if all digits are one. */
static bool
distribute(const TermPair *from, TermPair *to, int64 count, int shift)
{
	int64 places[DIGIT_COUNT] = {0};
	int64 total = 0;

	CHECK_FOR_INTERRUPTS();
	for (int64 i = 0; i < count; i++)
		places[(from[i].key >> shift) % DIGIT_COUNT]++;
	for (int digit = 0; digit < DIGIT_COUNT; digit++)
	{
		int64 occurrences = places[digit];

		if (occurrences == count)
			return false;
		places[digit] = total;
		total += occurrences;
	}
	for (int64 i = 0; i < count; i++)
		to[places[(from[i].key >> shift) % DIGIT_COUNT]++] = from[i];
	return true;
}

/* A radix sort: it is stable, and several times faster than comparing. */
static void
sort_by_key(TermPair *pairs, TermPair *spare, int64 count)
{
	TermPair *from = pairs;
	TermPair *to = spare;

	for (int shift = 0; shift < 32; shift += DIGIT_BITS)
	{
		if (distribute(from, to, count, shift))
		{
			TermPair *filled = to;

			to = from;
			from = filled;
		}
	}
	if (from != pairs)
		memcpy(pairs, from, count * sizeof(TermPair));
}

/* As (object, subject), with each object's subjects in ascending order. */
static TermPair *
read_pairs(GraphScan *scan, int64 limit, int64 *count)
{
	int64 capacity = 1024;
	TermPair *pairs = palloc(capacity * sizeof(TermPair));
	const Quad *quads;
	int found;

	*count = 0;
	while (*count <= limit && (found = graph_scan_next(scan, &quads)) > 0)
	{
		while (*count + found > capacity)
		{
			capacity *= 2;
			pairs = repalloc_huge(pairs, capacity * sizeof(TermPair));
		}
		for (int i = 0; i < found; i++)
			pairs[(*count)++] =
				(TermPair){quads[i].id[QUAD_OBJECT], quads[i].id[QUAD_SUBJECT]};
	}
	return pairs;
}

Size
column_size(int64 count)
{
	return 2 * (count * sizeof(TermPair) + pair_index_size(count));
}

static void
add_indexes(TermPair *both, int64 count)
{
	char *indexes = (char *) (both + 2 * count);

	pair_index_build((PairIndex *) indexes, both, count);
	pair_index_build((PairIndex *) (indexes + pair_index_size(count)),
					 both + count, count);
}

void *
column_build(GraphReader *reader, const GraphScope *scope, TermId predicate,
			 int64 limit, int64 *count)
{
	GraphScan *scan = graph_scan_open_plain(reader, scope);
	TermPair *read;
	TermPair *both = NULL;

	graph_scan_seek(scan, &(Quad){.id[QUAD_PREDICATE] = predicate});
	read = read_pairs(scan, limit, count);
	graph_scan_close(scan);
	if (*count <= limit)
	{
		both = palloc_extended(column_size(*count), MCXT_ALLOC_HUGE);

		/* The index orders ids as signed, which puts the literals first. */
		sort_by_key(read, both, *count);
		memcpy(both + *count, read, *count * sizeof(TermPair));
		for (int64 i = 0; i < *count; i++)
			both[i] = (TermPair){read[i].value, read[i].key};
		sort_by_key(both, read, *count);
		add_indexes(both, *count);
	}
	pfree(read);
	return both;
}

/* A pair that a column lacks, or should not have. */
typedef struct Edit
{
	TermPair pair;
	bool is_added;
} Edit;

static int
compare_edits(const void *a, const void *b)
{
	const TermPair *left = &((const Edit *) a)->pair;
	const TermPair *right = &((const Edit *) b)->pair;

	return left->key != right->key
			   ? term_ids_compare(&left->key, &right->key)
			   : term_ids_compare(&left->value, &right->value);
}

/* By subject.  A triple may have changed in several graphs. */
static Edit *
find_edits(GraphScan *scan, const Column *old, const ChangedQuads *changes,
		   size_t *count)
{
	Edit *edits = palloc(changes->count * sizeof(Edit));

	*count = 0;
	for (int i = 0; i < changes->count; i++)
	{
		const TermId *ids = changes->items[i].change.id;
		TermPair pair = {ids[QUAD_SUBJECT], ids[QUAD_OBJECT]};
		const Quad *found;
		bool is_present;

		graph_scan_seek(scan,
						&(Quad){{pair.key, ids[QUAD_PREDICATE], pair.value}});
		is_present = graph_scan_next(scan, &found) > 0;
		if (is_present != column_has(old, pair.key, pair.value))
			edits[(*count)++] = (Edit){pair, is_present};
	}
	qsort(edits, *count, sizeof(Edit), compare_edits);
	*count = qunique(edits, *count, sizeof(Edit), compare_edits);
	return edits;
}

static void
copy_with_edits(TermPair *to, const TermPair *from, int64 count,
				const Edit *edits, size_t edit_count)
{
	const TermPair *end = from + count;

	for (size_t i = 0; i < edit_count; i++)
	{
		TermPair pair = edits[i].pair;
		const TermPair *place =
			column_find_pair(from, end - from, pair.key, pair.value);

		memcpy(to, from, (place - from) * sizeof(TermPair));
		to += place - from;
		from = edits[i].is_added ? place : place + 1;
		if (edits[i].is_added)
			*to++ = pair;
	}
	memcpy(to, from, (end - from) * sizeof(TermPair));
}

void *
column_patch(GraphReader *reader, const GraphScope *scope, const Column *old,
			 const ChangedQuads *changes, int64 *count)
{
	GraphScan *scan = graph_scan_open_plain(reader, scope);
	size_t edit_count;
	Edit *edits = find_edits(scan, old, changes, &edit_count);
	TermPair *both;

	graph_scan_close(scan);
	*count = old->count;
	for (size_t i = 0; i < edit_count; i++)
		*count += edits[i].is_added ? 1 : -1;
	both = palloc_extended(column_size(*count), MCXT_ALLOC_HUGE);
	copy_with_edits(both, old->by_subject, old->count, edits, edit_count);
	for (size_t i = 0; i < edit_count; i++)
		edits[i].pair = (TermPair){edits[i].pair.value, edits[i].pair.key};
	qsort(edits, edit_count, sizeof(Edit), compare_edits);
	copy_with_edits(both + *count, old->by_object, old->count, edits,
					edit_count);
	add_indexes(both, *count);
	pfree(edits);
	return both;
}
