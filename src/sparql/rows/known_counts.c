/*
 * known_counts.c
 *	  Remembers a number for the values that rows have in some columns.
 */
#include "postgres.h"

#include "sparql/rows/known_counts.h"
#include "sparql/rows/weight.h"

void
known_counts_init(KnownCounts *known, Columns columns)
{
	known->columns = columns;
	known->key = row_create(columns.count);
	known->has_last = false;
	row_table_init(&known->table, columns.count, columns.count + WEIGHT_WIDTH);
}

void
known_counts_clear(KnownCounts *known)
{
	known->has_last = false;
	row_table_clear(&known->table);
}

static bool
find_key(KnownCounts *known)
{
	RowTable *table = &known->table;
	uint32 number =
		table->count > 0 ? row_table_find(table, known->key) : NO_ROW;

	if (number != NO_ROW)
		known->last =
			row_weight(row_table_row(table, number), table->key_width);
	return number != NO_ROW;
}

bool
known_counts_find(KnownCounts *known, const TermId *row, int64 *count)
{
	for (int i = 0; i < known->columns.count; i++)
	{
		TermId id = row[known->columns.variables[i]];

		known->has_last &= known->key[i] == id;
		known->key[i] = id;
	}
	known->has_last = known->has_last || find_key(known);
	*count = known->last;
	return known->has_last;
}

void
known_counts_add(KnownCounts *known, int64 count, bool is_dear)
{
	RowTable *table = &known->table;
	uint32 number;
	bool added;

	known->has_last = true;
	known->last = count;
	if (!is_dear)
		return;
	if (row_table_size(table) >= row_hash_memory())
		row_table_clear(table);
	number = row_table_insert(table, known->key, &added);
	row_set_weight(row_table_row(table, number), table->key_width, count);
}
