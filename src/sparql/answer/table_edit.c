/*
 * table_edit.c
 *	  Replaces some rows of a cached result, without copying the others.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/answer/table_edit.h"

/* A smaller base is not worth keeping beside a difference. */
#define LEAST_BASE_BYTES 2048

static EditedRow *
read_row(const AnswerTable *table, int64 number)
{
	EditedRow *row = palloc0(sizeof(EditedRow));
	Term *terms = palloc(table->width * sizeof(Term));

	CHECK_FOR_INTERRUPTS();
	row->terms = palloc(table->width * sizeof(Term *));
	for (int i = 0; i < table->width; i++)
		row->terms[table->places[i]] =
			answer_table_cell(table, number, i, &terms[i]);
	row->is_added = number >= table->rows;
	row->base_row =
		(int) (row->is_added ? table->difference.before[number - table->rows]
							 : number);
	return row;
}

void
table_edit_begin(TableEdit *edit)
{
	const AnswerTable *table = &edit->table;

	/* From the highest, so that the set is allocated once. */
	for (int i = table->difference.dropped_count - 1; i >= 0; i--)
		edit->dropped =
			bms_add_member(edit->dropped, (int) table->difference.dropped[i]);
	for (int i = 0; i < table->difference.added_count; i++)
		edit->added = lappend(edit->added, read_row(table, table->rows + i));
	edit->count = answer_table_count(table);
}

List *
table_edit_find(TableEdit *edit, List *probes)
{
	RowNumbering wanted = row_numbering_create(edit->reader, edit->keys.places);
	KeyFilter *filter = key_filter_create(&edit->keys, probes);
	List *candidates = NIL;
	List *found = NIL;
	ListCell *cell;
	bool added;

	foreach (cell, probes)
		row_numbering_add(&wanted, lfirst(cell), &added);
	foreach (cell, key_filter_base(filter, &edit->table))
	{
		if (!bms_is_member(lfirst_int(cell), edit->dropped))
			candidates =
				lappend(candidates, read_row(&edit->table, lfirst_int(cell)));
	}
	foreach (cell, edit->added)
	{
		if (key_filter_passes(filter, ((EditedRow *) lfirst(cell))->terms))
			candidates = lappend(candidates, lfirst(cell));
	}
	foreach (cell, candidates)
	{
		if (row_numbering_find(&wanted, ((EditedRow *) lfirst(cell))->terms) !=
			NO_ROW)
			found = lappend(found, lfirst(cell));
	}
	return found;
}

int
table_edit_compare(TableEdit *edit, EditedRow *a, EditedRow *b)
{
	if (a->order_key.data == NULL)
		a->order_key = row_order_key(edit->order, a->terms);
	if (b->order_key.data == NULL)
		b->order_key = row_order_key(edit->order, b->terms);
	return slice_compare(a->order_key, b->order_key);
}

/* The first row of the base that comes after it.  Dropped ones serve too. */
static int
place_in_base(TableEdit *edit, EditedRow *row)
{
	int low = 0;

	for (int high = (int) edit->table.rows; low < high;)
	{
		int middle = low + (high - low) / 2;

		if (table_edit_compare(edit, read_row(&edit->table, middle), row) <= 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static int
place_among_added(TableEdit *edit, EditedRow *row)
{
	int low = 0;

	for (int high = list_length(edit->added); low < high;)
	{
		int middle = low + (high - low) / 2;
		EditedRow *other = list_nth(edit->added, middle);

		if (other->base_row != row->base_row
				? other->base_row < row->base_row
				: table_edit_compare(edit, other, row) <= 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static void
add_row(TableEdit *edit, TermRow terms)
{
	EditedRow *row = palloc(sizeof(EditedRow));
	int place = list_length(edit->added);

	*row = (EditedRow){terms, true, .base_row = (int) edit->table.rows};
	if (edit->order != NULL)
	{
		row->base_row = place_in_base(edit, row);
		place = place_among_added(edit, row);
	}
	edit->added = list_insert_nth(edit->added, place, row);
	edit->count++;
}

void
table_edit_drop(TableEdit *edit, EditedRow *row)
{
	if (row->is_added)
		edit->added = row == llast(edit->added)
						  ? list_delete_last(edit->added)
						  : list_delete_ptr(edit->added, row);
	else
		edit->dropped = bms_add_member(edit->dropped, row->base_row);
	edit->count--;
}

void
table_edit_replace(TableEdit *edit, List *old, List *new)
{
	RowNumbering numbers =
		row_numbering_create(edit->reader, all_places(edit->table.width));
	int *unmatched = palloc0(list_length(new) * sizeof(int));
	ListCell *cell;
	bool added;

	foreach (cell, new)
		unmatched[row_numbering_add(&numbers, lfirst(cell), &added)]++;
	foreach (cell, old)
	{
		uint32 number =
			row_numbering_find(&numbers, ((EditedRow *) lfirst(cell))->terms);

		if (number != NO_ROW && unmatched[number] > 0)
			unmatched[number]--;
		else
			table_edit_drop(edit, lfirst(cell));
	}
	foreach (cell, new)
	{
		if (unmatched[row_numbering_find(&numbers, lfirst(cell))]-- > 0)
			add_row(edit, lfirst(cell));
	}
}

EditedRow *
table_edit_last(TableEdit *edit)
{
	EditedRow *added = edit->added != NIL ? llast(edit->added) : NULL;
	int last = (int) edit->table.rows - 1;

	while (last >= 0 && bms_is_member(last, edit->dropped))
		last--;
	if (last < 0 || (added != NULL && added->base_row > last))
		return added;
	return read_row(&edit->table, last);
}

/* Folding costs the base's rows, and each patch until then the difference's. */
bool
table_edit_should_fold(const TableEdit *edit)
{
	int64 size = bms_num_members(edit->dropped) + list_length(edit->added);

	return edit->table.memo.size < LEAST_BASE_BYTES ||
		   size * size > 4 * edit->table.rows;
}

bool
table_edit_write_difference(TableEdit *edit, Size limit, StringInfo buffer)
{
	TableBuilder *builder = table_builder_create(limit);
	uint32 *dropped = palloc(bms_num_members(edit->dropped) * sizeof(uint32));
	uint32 *before = palloc(list_length(edit->added) * sizeof(uint32));
	TableDifference difference = {0, list_length(edit->added), dropped, before};
	TermId serial = NO_TERM;

	for (int row = -1; (row = bms_next_member(edit->dropped, row)) >= 0;)
		dropped[difference.dropped_count++] = row;
	for (int i = 0; i < difference.added_count; i++)
	{
		const EditedRow *row = list_nth(edit->added, i);

		CHECK_FOR_INTERRUPTS();
		before[i] = row->base_row;
		for (int place = 0; place < edit->table.width; place++)
		{
			const Term *term = row->terms[place];

			if (!table_builder_add(builder, term != NULL ? ++serial : NO_TERM,
								   term))
				return false;
		}
	}
	difference_write(&difference, builder, buffer);
	return true;
}

/* A term is told from the others by where it lies. */
static bool
copy_cell(const AnswerTable *table, int64 row, int place, TableBuilder *builder)
{
	int64 cell;
	const char *cells = answer_table_locate(table, row, place, &cell);
	Term term;

	if (!result_table_cell(cells, cell, &term))
		return table_builder_add(builder, NO_TERM, NULL);
	return table_builder_add(
		builder,
		(TermId) (term.text.data - cells) * 2 + (cells == table->cells), &term);
}

bool
table_write_folded(const AnswerTable *table, Size limit, StringInfo buffer)
{
	TableBuilder *builder = table_builder_create(limit);
	TableCursor cursor = {0};
	bool fits = true;

	for (int64 row; fits && (row = answer_table_next(table, &cursor)) >= 0;)
	{
		CHECK_FOR_INTERRUPTS();
		for (int place = 0; fits && place < table->width; place++)
			fits = copy_cell(table, row, place, builder);
	}
	if (fits)
		table_builder_write(builder, buffer);
	table_builder_free(builder);
	return fits;
}
