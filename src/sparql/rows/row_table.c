/*
 * row_table.c
 *	  A hash table of rows in memory, with linear probing.
 */
#include "postgres.h"

#include "sparql/rows/row_table.h"

#define FIRST_CAPACITY 16
#define BITS_PER_WORD 32

static inline Size
slot_count(const RowTable *table)
{
	return (Size) table->capacity * 2;
}

/* The slot that holds the key, or the empty one where it belongs. */
static inline uint32 *
find_slot(const RowTable *table, const TermId *key)
{
	Size mask = slot_count(table) - 1;
	Size at = row_hash(key, table->key_width) & mask;

	while (table->slots[at] != NO_ROW &&
		   !row_equal(row_table_row(table, table->slots[at]), key,
					  table->key_width))
		at = (at + 1) & mask;
	return &table->slots[at];
}

static void
resize(RowTable *table, uint32 capacity)
{
	table->capacity = capacity;
	table->rows =
		repalloc_huge(table->rows, sizeof(TermId) * table->width * capacity);
	table->slots =
		repalloc_huge(table->slots, sizeof(uint32) * slot_count(table));
	memset(table->slots, 0xFF, sizeof(uint32) * slot_count(table));
	for (uint32 number = 0; number < table->count; number++)
	{
		CHECK_FOR_INTERRUPTS();
		*find_slot(table, row_table_row(table, number)) = number;
	}
}

void
row_table_init(RowTable *table, int key_width, int width)
{
	table->key_width = key_width;
	table->width = width;
	table->count = 0;
	table->capacity = FIRST_CAPACITY;
	table->rows = palloc(sizeof(TermId) * width * FIRST_CAPACITY);
	table->slots = palloc(sizeof(uint32) * slot_count(table));
	memset(table->slots, 0xFF, sizeof(uint32) * slot_count(table));
}

void
row_table_clear(RowTable *table)
{
	/* One large use must not make every later clearing slow. */
	bool oversized = table->count < table->capacity / 8;

	table->count = 0;
	if (oversized && table->capacity > FIRST_CAPACITY)
		resize(table, FIRST_CAPACITY);
	else
		memset(table->slots, 0xFF, sizeof(uint32) * slot_count(table));
}

uint32
row_table_find(const RowTable *table, const TermId *key)
{
	return *find_slot(table, key);
}

uint32
row_table_insert(RowTable *table, const TermId *key, bool *added)
{
	uint32 *slot = find_slot(table, key);
	TermId *row;

	*added = *slot == NO_ROW;
	if (!*added)
		return *slot;
	if (table->count == table->capacity)
	{
		if (table->capacity > PG_UINT32_MAX / 4)
			ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
							errmsg("too many rows in a SPARQL hash table")));
		resize(table, table->capacity * 2);
		slot = find_slot(table, key);
	}
	*slot = table->count++;
	row = row_table_row(table, *slot);
	for (int i = 0; i < table->width; i++)
		row[i] = i < table->key_width ? key[i] : NO_TERM;
	return *slot;
}

/* A row is a layer, the number of a word, and that word's bits. */
void
id_set_init(RowTable *set)
{
	row_table_init(set, 2, 3);
}

bool
id_set_add(RowTable *set, uint32 layer, TermId id)
{
	TermId key[3] = {layer, id / BITS_PER_WORD};
	uint32 bit = (uint32) 1 << (id % BITS_PER_WORD);
	bool added;
	uint32 number = row_table_insert(set, key, &added);
	uint32 *word = &row_table_row(set, number)[2];

	added = (*word & bit) == 0;
	*word |= bit;
	return added;
}

bool
id_set_has(const RowTable *set, uint32 layer, TermId id)
{
	TermId key[3] = {layer, id / BITS_PER_WORD};
	uint32 number = row_table_find(set, key);

	return number != NO_ROW &&
		   (row_table_row(set, number)[2] >> (id % BITS_PER_WORD) & 1) != 0;
}
