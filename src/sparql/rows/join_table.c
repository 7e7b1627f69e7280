/*
 * join_table.c
 *	  The right side of a hash join, in memory or in partitions.
 *
 * Beyond work_mem, both sides are divided by their keys.  A right partition
 * that is still too large, as when its rows share one key, is loaded a part at
 * a time, and the left partition is read once for each part.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "sparql/rows/join_table.h"
#include "sparql/rows/row_table.h"
#include "sparql/rows/spool.h"

#define FIRST_CAPACITY 16

struct JoinTable
{
	int key_width;
	int width;
	bool loose;

	/* The rows in memory.  Every chain ends with those whose key is loose. */
	TermId *rows;
	uint32 count;
	uint32 capacity;
	uint32 limit;
	uint32 *links; /* the next row of each row's chain, then the buckets */
	uint32 bucket_mask;

	uint32 cursor;
	bool reads_all; /* the cursor counts, instead of following a chain */

	bool spilled;
	Partitions right;
	Partitions left;
	int partition;		/* being joined, or -1 */
	int64 right_unread; /* rows of that partition not yet loaded */
	int64 left_number;	/* of the current row in its partition */
	bits8 *matched;		/* by left_number */
};

JoinTable *
join_table_create(int key_width, int width, int left_width, bool loose)
{
	JoinTable *table = palloc0(sizeof(JoinTable));

	table->key_width = key_width;
	table->width = table->right.width = width;
	table->left.width = left_width;
	table->loose = loose;
	table->limit = Max(row_hash_memory() / (sizeof(TermId) * (width + 3)), 1);
	table->capacity = FIRST_CAPACITY;
	table->rows = row_create(width * FIRST_CAPACITY);
	table->links = palloc(sizeof(uint32));
	table->matched = palloc(1);
	table->partition = -1;
	return table;
}

void
join_table_forget_deferred(JoinTable *table)
{
	if (table->spilled)
		partitions_clear(&table->left);
	table->partition = -1;
}

void
join_table_clear(JoinTable *table)
{
	join_table_forget_deferred(table);
	if (table->spilled)
		partitions_clear(&table->right);
	table->spilled = false;
	table->count = 0;
}

static inline TermId *
row_at(const JoinTable *table, uint32 number)
{
	return table->rows + (Size) number * table->width;
}

static void
keep_row(JoinTable *table, const TermId *row)
{
	if (table->count == table->capacity)
	{
		table->capacity = Min(table->capacity * 2, table->limit);
		table->rows = repalloc_huge(table->rows, sizeof(TermId) * table->width *
													 table->capacity);
	}
	row_copy(row_at(table, table->count++), row, table->width);
}

/* A loose key says nothing about where its matches are. */
static inline void
divide_row(JoinTable *table, Partitions *side, const TermId *row,
		   const TermId *key)
{
	partitions_add(side, row, key, table->loose ? 0 : table->key_width);
}

void
join_table_add(JoinTable *table, const TermId *row)
{
	if (!table->spilled && table->count == table->limit)
	{
		table->spilled = true;
		for (uint32 i = 0; i < table->count; i++)
		{
			CHECK_FOR_INTERRUPTS();
			divide_row(table, &table->right, row_at(table, i),
					   row_at(table, i));
		}
	}
	if (table->spilled)
		divide_row(table, &table->right, row, row);
	else
		keep_row(table, row);
}

static inline bool
key_is_loose(const JoinTable *table, const TermId *key)
{
	for (int i = 0; table->loose && i < table->key_width; i++)
		if (key[i] == NO_TERM)
			return true;
	return false;
}

static inline uint32 *
bucket_of(const JoinTable *table, const TermId *key)
{
	return &table->links[table->count + (row_hash(key, table->key_width) &
										 table->bucket_mask)];
}

/* Goes backwards, so that each chain is in the order of arrival. */
static void
link_rows(JoinTable *table)
{
	uint32 buckets = pg_nextpower2_32(table->count + 1);
	uint32 loose_chain = NO_ROW;

	table->bucket_mask = buckets - 1;
	table->links = repalloc_huge(
		table->links, sizeof(uint32) * ((Size) table->count + buckets));
	for (uint32 i = table->count; table->loose && i-- > 0;)
		if (key_is_loose(table, row_at(table, i)))
		{
			table->links[i] = loose_chain;
			loose_chain = i;
		}
	for (uint32 i = 0; i < buckets; i++)
		table->links[table->count + i] = loose_chain;
	for (uint32 i = table->count; i-- > 0;)
	{
		uint32 *bucket = bucket_of(table, row_at(table, i));

		CHECK_FOR_INTERRUPTS();
		if (key_is_loose(table, row_at(table, i)))
			continue;
		table->links[i] = *bucket;
		*bucket = i;
	}
}

bool
join_table_finish(JoinTable *table)
{
	if (!table->spilled)
		link_rows(table);
	return !table->spilled;
}

void
join_table_seek(JoinTable *table, const TermId *key)
{
	table->reads_all = key_is_loose(table, key);
	table->cursor = table->reads_all ? 0 : *bucket_of(table, key);
}

const TermId *
join_table_next(JoinTable *table)
{
	uint32 number = table->cursor;

	if (number >= table->count)
		return NULL;
	table->cursor = table->reads_all ? number + 1 : table->links[number];
	return row_at(table, number);
}

void
join_table_defer(JoinTable *table, const TermId *left, const TermId *key)
{
	divide_row(table, &table->left, left, key);
}

/* Loads as much more of the right partition as fits, and rewinds the left. */
static void
load_part(JoinTable *table)
{
	table->count = 0;
	for (; table->right_unread > 0 && table->count < table->limit;
		 table->right_unread--)
		keep_row(table, spool_next(table->right.spools[table->partition]));
	link_rows(table);
	spool_rewind(table->left.spools[table->partition]);
	table->left_number = -1;
}

static bool
start_next_partition(JoinTable *table)
{
	int next = table->partition + 1;
	Spool *right;
	Size bytes;

	while (next < PARTITION_COUNT && table->left.spools[next] == NULL)
		next++;
	if (next == PARTITION_COUNT)
		return false;

	table->partition = next;
	right = table->right.spools[next];
	table->right_unread = right ? spool_count(right) : 0;
	if (right != NULL)
		spool_rewind(right);
	bytes = spool_count(table->left.spools[next]) / BITS_PER_BYTE + 1;
	table->matched = repalloc_huge(table->matched, bytes);
	memset(table->matched, 0, bytes);
	return true;
}

static inline bits8
matched_bit(const JoinTable *table)
{
	return 1 << (table->left_number % BITS_PER_BYTE);
}

bool
join_table_next_deferred(JoinTable *table, DeferredRow *deferred)
{
	while (table->partition < 0 ||
		   (deferred->row = spool_next(table->left.spools[table->partition])) ==
			   NULL)
	{
		if ((table->partition < 0 || table->right_unread == 0) &&
			!start_next_partition(table))
			return false;
		load_part(table);
	}
	table->left_number++;
	deferred->matched = (table->matched[table->left_number / BITS_PER_BYTE] &
						 matched_bit(table)) != 0;
	deferred->last_turn = table->right_unread == 0;
	return true;
}

void
join_table_note_match(JoinTable *table)
{
	table->matched[table->left_number / BITS_PER_BYTE] |= matched_bit(table);
}
