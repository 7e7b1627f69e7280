/*
 * answer_table.c
 *	  The bytes of a difference from a table.
 *
 * The two counts, the dropped rows, the places of the added ones, and a table.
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
