/*
 * row_numbering.c
 *	  Numbers rows of terms, so that those that agree in some places get one.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/patch/row_numbering.h"

RowNumbering
row_numbering_create(GraphReader *reader, List *places)
{
	RowNumbering rows = {reader, places,
						 .ids = row_create(list_length(places))};

	row_table_init(&rows.table, list_length(places), list_length(places));
	return rows;
}

List *
all_places(int width)
{
	List *places = NIL;

	for (int i = 0; i < width; i++)
		places = lappend_int(places, i);
	return places;
}

static const TermId *
ids_of(RowNumbering *rows, TermRow row)
{
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	foreach (cell, rows->places)
	{
		const Term *term = row[lfirst_int(cell)];

		rows->ids[foreach_current_index(cell)] =
			term != NULL ? graph_local_id(rows->reader, term) : NO_TERM;
	}
	return rows->ids;
}

uint32
row_numbering_add(RowNumbering *rows, TermRow row, bool *added)
{
	return row_table_insert(&rows->table, ids_of(rows, row), added);
}

uint32
row_numbering_find(RowNumbering *rows, TermRow row)
{
	return row_table_find(&rows->table, ids_of(rows, row));
}
