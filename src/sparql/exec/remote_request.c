/*
 * remote_request.c
 *	  The query that asks an endpoint for some keys of a remote table.
 *
 * It joins the pattern with a VALUES of the columns that all those keys bind.
 * The pattern always binds them too, and the rows are distinct, so the answer
 * is a part of the pattern's solutions, each as often as it occurs.
 */
#include "postgres.h"

#include "sparql/exec/remote_request.h"

/* Among the key's values for these variables; or NULL. */
static const Term *
find_unsendable(const RemoteTable *table, uint32 key,
				const Bitmapset *variables)
{
	for (int i = 0; i < table->key_count; i++)
	{
		TermId id = remote_key(table, key)[i];
		Term term;

		if (id == NO_TERM ||
			!bms_is_member(table->columns.variables[i], variables))
			continue;
		term = graph_term(table->run->reader, id);
		if (!term_is_sendable(&term))
			return term_boxed(term);
	}
	return NULL;
}

bool
remote_key_may_match(const RemoteTable *table, uint32 key)
{
	return find_unsendable(table, key, table->service->remote->certain) == NULL;
}

const Term *
remote_request_obstacle(const RemoteTable *table, List *keys)
{
	const Term *term = table->service->remote->unsendable;

	for (int i = 0; term == NULL && i < list_length(keys); i++)
		term =
			find_unsendable(table, list_nth_int(keys, i), table->substituted);
	return term;
}

static bool
all_bind(const RemoteTable *table, List *keys, int column)
{
	ListCell *cell;

	foreach (cell, keys)
	{
		if (remote_key(table, lfirst_int(cell))[column] == NO_TERM)
			return false;
	}
	return true;
}

static List *
distinct_rows(const RemoteTable *table, List *keys, Columns columns)
{
	TermId *ids = row_create(columns.count);
	List *rows = NIL;
	RowTable seen;
	ListCell *cell;

	row_table_init(&seen, columns.count, columns.count);
	foreach (cell, keys)
	{
		const Term **row;
		bool added;

		CHECK_FOR_INTERRUPTS();
		row_gather(ids, remote_key(table, lfirst_int(cell)), columns);
		row_table_insert(&seen, ids, &added);
		if (!added)
			continue;
		row = palloc(sizeof(Term *) * columns.count);
		for (int i = 0; i < columns.count; i++)
			row[i] = term_boxed(graph_term(table->run->reader, ids[i]));
		rows = lappend(rows, row);
	}
	return rows;
}

/* Nothing, if the keys have no values to send. */
static Slice
values_text(const RemoteTable *table, List *keys, bool substituted_only)
{
	List *columns = NIL;
	List *names = NIL;
	StringInfoData text;

	for (int i = 0; i < table->key_count; i++)
	{
		if ((substituted_only &&
			 !bms_is_member(table->columns.variables[i], table->substituted)) ||
			!all_bind(table, keys, i))
			continue;
		columns = lappend_int(columns, i);
		names = lappend(names, unconstify(char *, table->names[i]));
	}
	initStringInfo(&text);
	if (columns != NIL)
		values_append(&text, names,
					  distinct_rows(table, keys, columns_from_list(columns)));
	return slice_from_buffer(&text);
}

static void
append_pattern(StringInfo text, const RemoteTable *table, List *keys)
{
	const RemotePattern *remote = table->service->remote;
	Slice values = values_text(table, keys, true);
	int next = 0;
	ListCell *cell;

	foreach (cell, remote->openings)
	{
		const Opening *opening = lfirst(cell);

		if (!bms_overlap(opening->variables, table->substituted))
			continue;
		slice_append(
			text, slice_make(remote->text.data + next, opening->offset - next));
		slice_append(text, values);
		next = opening->offset;
	}
	slice_append(
		text, slice_make(remote->text.data + next, remote->text.length - next));
}

Slice
remote_request_text(const RemoteTable *table, List *keys)
{
	Slice values = values_text(table, keys, false);
	StringInfoData text;

	initStringInfo(&text);
	slice_append(&text, table->service->remote->prologue);
	appendStringInfoString(&text, "SELECT * WHERE ");
	if (values.length > 0)
		appendStringInfoChar(&text, '{');
	slice_append(&text, values);
	append_pattern(&text, table, keys);
	if (values.length > 0)
		appendStringInfoString(&text, "\n}");
	return with_portable_escapes(&text);
}
