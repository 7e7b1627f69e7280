/*
 * answer_table.c
 *	  A result as a base and a difference.
 *
 * The bytes of a difference are the two counts, the dropped rows, the places
 * of the added ones, and a table.
 */
#include "postgres.h"

#include "graph/patch.h"
#include "sparql/answer/answer_table.h"

void
answer_table_read(AnswerTable *table, GraphReader *reader, const Memo *memo)
{
	table->difference = (TableDifference){0};
	if (memo_base(reader, memo, &table->memo))
		table->difference = difference_read(memo->data);
	else
		table->memo = *memo;
	table->cells = table->memo.data;
	table->rows = table->memo.rows;
}

void
answer_table_release(AnswerTable *table, Memo *memo)
{
	if (table->memo.pin != memo->pin)
		memo_release(&table->memo);
	memo_release(memo);
}

static int
compare_row_numbers(const void *left, const void *right)
{
	uint32 a = *(const uint32 *) left;
	uint32 b = *(const uint32 *) right;

	return (a > b) - (a < b);
}

bool
answer_table_has_dropped(const AnswerTable *table, uint32 row)
{
	const TableDifference *difference = &table->difference;

	return difference->dropped_count > 0 &&
		   bsearch(&row, difference->dropped, difference->dropped_count,
				   sizeof(uint32), compare_row_numbers) != NULL;
}

static void
append_numbers(StringInfo buffer, const void *numbers, int count)
{
	appendBinaryStringInfo(buffer, numbers, count * (int) sizeof(uint32));
}

void
difference_write(const TableDifference *difference, TableBuilder *added,
				 StringInfo buffer)
{
	append_numbers(buffer, &difference->dropped_count, 1);
	append_numbers(buffer, &difference->added_count, 1);
	append_numbers(buffer, difference->dropped, difference->dropped_count);
	append_numbers(buffer, difference->before, difference->added_count);
	table_builder_write(added, buffer);
}

TableDifference
difference_read(const char *bytes)
{
	const uint32 *numbers = (const uint32 *) bytes;
	TableDifference difference = {(int32) numbers[0], (int32) numbers[1],
								  numbers + 2};

	difference.before = difference.dropped + difference.dropped_count;
	difference.added =
		(const char *) (difference.before + difference.added_count);
	return difference;
}
