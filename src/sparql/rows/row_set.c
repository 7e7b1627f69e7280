/*
 * row_set.c
 *	  Removes duplicates from any number of rows, in bounded memory.
 */
#include "postgres.h"

#include "sparql/rows/row_set.h"
#include "sparql/rows/row_table.h"
#include "sparql/rows/spool.h"

struct RowSet
{
	RowTable seen;
	Size memory;
	Overflow overflow;
};

RowSet *
row_set_create(int key_width, int width)
{
	RowSet *set = palloc(sizeof(RowSet));

	row_table_init(&set->seen, key_width, key_width);
	set->memory = row_hash_memory();
	overflow_init(&set->overflow, width);
	return set;
}

bool
row_set_add(RowSet *set, const TermId *row)
{
	bool added = false;

	if (row_table_size(&set->seen) < set->memory)
		row_table_insert(&set->seen, row, &added);
	else if (row_table_find(&set->seen, row) == NO_ROW)
		partitions_add(&set->overflow.filling, row, row, set->seen.key_width);
	return added;
}

const TermId *
row_set_next_deferred(RowSet *set)
{
	for (;;)
	{
		Spool *partition = set->overflow.reading;
		const TermId *row = partition ? spool_next(partition) : NULL;

		if (row == NULL)
		{
			if (!overflow_advance(&set->overflow))
				return NULL;
			row_table_clear(&set->seen);
		}
		else if (row_set_add(set, row))
			return row;
	}
}

void
row_set_clear(RowSet *set)
{
	row_table_clear(&set->seen);
	overflow_clear(&set->overflow);
}
