/*
 * row.c
 *	  Lists of the columns of a row.
 */
#include "postgres.h"

#include "sparql/rows/row.h"

Columns
columns_from_list(const List *variables)
{
	Columns columns = {0, palloc(sizeof(Variable) * list_length(variables))};
	ListCell *cell;

	foreach (cell, variables)
		columns.variables[columns.count++] = lfirst_int(cell);
	return columns;
}

Columns
columns_from_sets(const Bitmapset *first, const Bitmapset *all)
{
	int most = bms_num_members(first) + bms_num_members(all);
	Columns columns = {0, palloc(sizeof(Variable) * most)};
	Variable variable = -1;

	while ((variable = bms_next_member(first, variable)) >= 0)
		columns.variables[columns.count++] = variable;
	variable = -1;
	while ((variable = bms_next_member(all, variable)) >= 0)
		if (!bms_is_member(variable, first))
			columns.variables[columns.count++] = variable;
	return columns;
}

Bitmapset *
columns_to_set(Columns columns)
{
	Bitmapset *set = NULL;

	for (int i = 0; i < columns.count; i++)
		set = bms_add_member(set, columns.variables[i]);
	return set;
}
