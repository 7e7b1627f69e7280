/*
 * pairset.c
 *	  Building columns of pairs, and following them from sets.
 */
#include "postgres.h"

#include "lib/qunique.h"
#include "miscadmin.h"

#include "owl/world/pairset.h"

/* Such a column takes 4 GB. */
#define MAX_PAIRS (INT64CONST(1) << 28)

static inline int
compare_pairs(const void *left, const void *right)
{
	const TermPair *a = left;
	const TermPair *b = right;
	uint64 x = (uint64) a->key << 32 | a->value;
	uint64 y = (uint64) b->key << 32 | b->value;

	return (x > y) - (x < y);
}

#define ST_SORT sort_pairs
#define ST_ELEMENT_TYPE TermPair
#define ST_COMPARE(a, b) compare_pairs(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static void
grow(PairBuffer *buffer)
{
	Size size;

	if (buffer->capacity >= MAX_PAIRS)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("a property has too many entailed pairs"),
				 errdetail("The limit is %lld.", (long long) MAX_PAIRS)));
	buffer->capacity = Max(buffer->capacity * 2, 64);
	size = buffer->capacity * sizeof(TermPair);
	buffer->pairs =
		buffer->pairs ? repalloc_huge(buffer->pairs, size) : palloc(size);
}

void
pair_buffer_add(PairBuffer *buffer, TermId key, TermId value)
{
	CHECK_FOR_INTERRUPTS();
	if (buffer->count == buffer->capacity)
		grow(buffer);
	buffer->pairs[buffer->count++] = (TermPair){key, value};
}

void
pair_buffer_add_column(PairBuffer *buffer, const Column *column)
{
	for (int64 i = 0; i < column->count; i++)
		pair_buffer_add(buffer, column->by_subject[i].key,
						column->by_subject[i].value);
}

void
pair_buffer_sort(PairBuffer *buffer)
{
	if (buffer->count == 0)
		return;
	sort_pairs(buffer->pairs, buffer->count);
	buffer->count = (int64) qunique(buffer->pairs, buffer->count,
									sizeof(TermPair), compare_pairs);
}

Column
pair_buffer_finish(PairBuffer *buffer)
{
	PairBuffer reverse = {0};

	pair_buffer_sort(buffer);
	for (int64 i = 0; i < buffer->count; i++)
		pair_buffer_add(&reverse, buffer->pairs[i].value, buffer->pairs[i].key);
	pair_buffer_sort(&reverse);
	return (Column){buffer->count, buffer->pairs, reverse.pairs};
}

char *
column_write(const Column *column, char *bytes)
{
	Size half = column->count * sizeof(TermPair);

	if (half > 0)
	{
		memcpy(bytes, column->by_subject, half);
		memcpy(bytes + half, column->by_object, half);
	}
	return bytes + 2 * half;
}

Column
column_read(const void *bytes, int64 count)
{
	return (Column){count, bytes, (const TermPair *) bytes + count};
}

void
column_pack(World *world, const Column *column, Memo *result)
{
	column_write(column, world_allocate(world, result,
										2 * column->count * sizeof(TermPair)));
	result->rows = column->count;
}

Column
column_unpack(const Memo *memo)
{
	return column_read(memo->data, memo->rows);
}

PairRange
column_successors(const Column *column, TermId subject)
{
	const TermPair *pairs = column->by_subject;
	int64 first = column_lower_bound(pairs, column->count, subject);
	int64 end = first;

	while (end < column->count && pairs[end].key == subject)
		end++;
	return (PairRange){end > first ? pairs + first : NULL, end - first};
}

bool
column_next_subject(const Column *column, int64 *position, PairRange *pairs)
{
	int64 first = *position;

	CHECK_FOR_INTERRUPTS();
	if (first == column->count)
		return false;
	while (*position < column->count &&
		   column->by_subject[*position].key == column->by_subject[first].key)
		++*position;
	*pairs = (PairRange){column->by_subject + first, *position - first};
	return true;
}

Bitmap *
column_loops(const Column *column)
{
	IdBuffer subjects = {0};

	for (int64 i = 0; i < column->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (column->by_subject[i].key == column->by_subject[i].value)
			id_buffer_add(&subjects, column->by_subject[i].key);
	}
	return id_buffer_finish(&subjects);
}

Bitmap *
column_subjects(const Column *column)
{
	const TermPair *pairs = column->by_subject;
	IdBuffer subjects = {0};

	for (int64 i = 0; i < column->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (i == 0 || pairs[i].key != pairs[i - 1].key)
			id_buffer_add(&subjects, pairs[i].key);
	}
	return id_buffer_finish(&subjects);
}

/* The lower bound from "start" on, in time that grows with its distance. */
static inline int64
gallop(const Column *column, int64 start, TermId key)
{
	const TermPair *pairs = column->by_subject;
	int64 stride = 1;

	while (start + stride < column->count && pairs[start + stride].key < key)
	{
		start += stride;
		stride *= 2;
	}
	return start + column_lower_bound(pairs + start,
									  Min(stride, column->count - start), key);
}

void
column_follow(const Column *column, const TermId *subjects, int64 count,
			  IdBuffer *successors)
{
	const TermPair *pairs = column->by_subject;
	int64 next = 0;

	for (int64 i = 0; i < count && next < column->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (pairs[next].key < subjects[i])
			next = gallop(column, next, subjects[i]);
		for (; next < column->count && pairs[next].key == subjects[i]; next++)
			id_buffer_add(successors, pairs[next].value);
	}
}

Bitmap *
column_image(const Column *column, const Bitmap *subjects)
{
	IdBuffer successors = {0};
	int64 count;
	TermId *ids = bitmap_to_array(subjects, &count);

	column_follow(column, ids, count, &successors);
	pfree(ids);
	return id_buffer_finish(&successors);
}
