/*
 * count_coding.c
 *	  Lists of counts, and their bytes in onto.mapped_blocks.
 *
 * A count has five fields: the ids of its quad, and its rows.  It is stored as
 * a byte with a bit for each field that differs from the count before, and then
 * those differences: zigzag, in groups of seven bits from the lowest.  Sorted
 * by predicate, most counts take three bytes.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "base/compat.h"
#include "store/count_coding.h"

#define FIELD_COUNT (QUAD_WIDTH + 1)
#define LONGEST_COUNT (1 + FIELD_COUNT * 10)
#define MORE 0x80

void
counts_append(const QuadCount *count, void *argument)
{
	Counts *counts = argument;

	if (counts->items == NULL)
	{
		counts->capacity = 16;
		counts->items = palloc(counts->capacity * sizeof(QuadCount));
	}
	else if (counts->count == counts->capacity)
	{
		counts->items = repalloc_huge(counts->items,
									  2 * counts->capacity * sizeof(QuadCount));
		counts->capacity *= 2;
	}
	counts->items[counts->count++] = *count;
}

void
counts_free(Counts *counts)
{
	if (counts->items != NULL)
		pfree(counts->items);
	*counts = (Counts){0};
}

static inline int
compare_counts(const QuadCount *a, const QuadCount *b)
{
	static const QuadPosition order[] = {QUAD_PREDICATE, QUAD_GRAPH,
										 QUAD_SUBJECT, QUAD_OBJECT};

	if (bucket_of(&a->quad) != bucket_of(&b->quad))
		return bucket_of(&a->quad) < bucket_of(&b->quad) ? -1 : 1;
	if (a->source != b->source)
		return a->source < b->source ? -1 : 1;
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (a->quad.id[order[i]] != b->quad.id[order[i]])
			return a->quad.id[order[i]] < b->quad.id[order[i]] ? -1 : 1;
	}
	return 0;
}

int
quad_counts_compare(const void *left, const void *right)
{
	return compare_counts(left, right);
}

#define ST_SORT sort_counts
#define ST_ELEMENT_TYPE QuadCount
#define ST_COMPARE(a, b) compare_counts(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

void
counts_sum(Counts *counts)
{
	QuadCount *items = counts->items;
	Size kept = 0;

	if (counts->count > 1)
		sort_counts(items, counts->count);
	for (Size i = 0; i < counts->count; i++)
	{
		if (kept > 0 && compare_counts(&items[kept - 1], &items[i]) == 0)
			items[kept - 1].rows += items[i].rows;
		else
			items[kept++] = items[i];
	}
	counts->count = kept;
}

void
counts_drop_zeros(Counts *counts)
{
	Size kept = 0;

	for (Size i = 0; i < counts->count; i++)
	{
		if (counts->items[i].rows != 0)
			counts->items[kept++] = counts->items[i];
	}
	counts->count = kept;
}

static uint8 *
put_difference(uint8 *next, uint64 difference)
{
	uint64 bits = (difference << 1) ^ (0 - (difference >> 63));

	for (; bits >= MORE; bits >>= 7)
		*next++ = (uint8) (bits | MORE);
	*next++ = (uint8) bits;
	return next;
}

static uint8 *
put_count(uint8 *start, const QuadCount *count, uint64 *fields)
{
	uint8 *next = start + 1;

	*start = 0;
	for (int i = 0; i < FIELD_COUNT; i++)
	{
		uint64 value =
			i < QUAD_WIDTH ? count->quad.id[i] : (uint64) count->rows;

		if (value == fields[i])
			continue;
		*start |= 1 << i;
		next = put_difference(next, value - fields[i]);
		fields[i] = value;
	}
	return next;
}

bytea *
counts_encode(const Counts *counts, Size *next)
{
	bytea *block = palloc(VARHDRSZ + COUNT_BLOCK_BYTES);
	uint8 *start = (uint8 *) VARDATA(block);
	uint8 *end = start;
	uint64 fields[FIELD_COUNT] = {0};

	while (*next < counts->count &&
		   end - start <= COUNT_BLOCK_BYTES - LONGEST_COUNT)
		end = put_count(end, &counts->items[(*next)++], fields);
	SET_VARSIZE(block, VARHDRSZ + (end - start));
	return block;
}

static inline const uint8 *
add_difference(const uint8 *next, const uint8 *end, uint64 *field)
{
	uint64 bits = 0;

	for (int shift = 0; next < end && shift < 64; shift += 7)
	{
		bits |= (uint64) (*next & ~MORE) << shift;
		if (!(*next++ & MORE))
		{
			*field += (bits >> 1) ^ (0 - (bits & 1));
			return next;
		}
	}
	ereport(ERROR, (errcode(ERRCODE_DATA_CORRUPTED),
					errmsg("a row of onto.mapped_blocks is damaged")));
}

void
counts_decode(Slice bytes, Oid source, const Quad *only, CountVisitor visit,
			  void *argument)
{
	const uint8 *next = (const uint8 *) bytes.data;
	const uint8 *end = next + bytes.length;
	uint64 fields[FIELD_COUNT] = {0};

	while (next < end)
	{
		uint8 differing = *next++;
		QuadCount count = {.source = source};

		for (int i = 0; i < FIELD_COUNT; i++)
		{
			if (differing & (1 << i))
				next = add_difference(next, end, &fields[i]);
		}
		if (only != NULL && fields[QUAD_SUBJECT] != only->id[QUAD_SUBJECT])
			continue;
		for (int i = 0; i < QUAD_WIDTH; i++)
			count.quad.id[i] = (TermId) fields[i];
		count.rows = (int64) fields[QUAD_WIDTH];
		if (only == NULL || memcmp(only, &count.quad, sizeof(Quad)) == 0)
			visit(&count, argument);
	}
}
