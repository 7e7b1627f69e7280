/*
 * text_table.c
 *	  Prints TSV results as a table for people, on standard output.
 *
 * The first piece of a document is its first megabyte.  That sets the widths,
 * and a longer cell further on pushes its neighbours aside.
 */
#include "postgres_fe.h"

#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"

#include "cli/text_table.h"

/* One long text must not widen every row. */
#define MAX_COLUMN_WIDTH 80

#define LOCAL_NAME_CHARACTERS                                                  \
	"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-"

struct TextTable
{
	const PGresult *prefixes;
	int *widths; /* NULL until the first piece */
	int column_count;
	int64 line_count;
	StringInfoData cell;
};

TextTable *
text_table_begin(const PGresult *prefixes)
{
	TextTable *table = palloc0(sizeof(TextTable));

	table->prefixes = prefixes;
	initStringInfo(&table->cell);
	return table;
}

/* Shortens an IRI that ends the cell: the term itself, or its datatype. */
static void
abbreviate(TextTable *table)
{
	StringInfo cell = &table->cell;
	const char *start = strrchr(cell->data, '<');

	if (start == NULL || cell->data[cell->len - 1] != '>')
		return;
	for (int i = 0; i < PQntuples(table->prefixes); i++)
	{
		int length = PQgetlength(table->prefixes, i, 1);
		const char *local;
		char *name;

		if (strncmp(start + 1, PQgetvalue(table->prefixes, i, 1), length) != 0)
			continue;
		local = start + 1 + length;
		length = (int) strspn(local, LOCAL_NAME_CHARACTERS);
		if (local[length] != '>')
			continue;
		name = psprintf("%s:%.*s", PQgetvalue(table->prefixes, i, 0), length,
						local);
		cell->len = (int) (start - cell->data);
		appendStringInfoString(cell, name);
		pfree(name);
		return;
	}
}

/* Takes the next cell, and returns its width.  Controls become "?". */
static int
take_cell(TextTable *table, const char **text)
{
	int length = (int) strcspn(*text, "\t\n");
	int width = 0;

	resetStringInfo(&table->cell);
	appendBinaryStringInfo(&table->cell, *text, length);
	*text += length + ((*text)[length] != '\0');
	abbreviate(table);
	for (char *c = table->cell.data; *c != '\0';
		 c += PQmblenBounded(c, PG_UTF8))
	{
		if (PQdsplen(c, PG_UTF8) < 0)
			memset(c, '?', PQmblenBounded(c, PG_UTF8));
		width += PQdsplen(c, PG_UTF8);
	}
	return width;
}

static void
measure(TextTable *table, const char *lines)
{
	table->column_count = 1;
	for (const char *c = lines; *c != '\n' && *c != '\0'; c++)
		table->column_count += *c == '\t';
	table->widths = palloc0(table->column_count * sizeof(int));
	for (int i = 0; *lines != '\0'; i = (i + 1) % table->column_count)
	{
		int width = take_cell(table, &lines);

		table->widths[i] = Max(table->widths[i], Min(width, MAX_COLUMN_WIDTH));
	}
}

static void
print_rule(const TextTable *table)
{
	for (int i = 0; i < table->column_count; i++)
	{
		for (int dashes = table->widths[i] + 2; dashes > 0; dashes--)
			putchar('-');
		putchar(i + 1 < table->column_count ? '+' : '\n');
	}
}

static void
print_line(TextTable *table, const char **text)
{
	for (int i = 0; i < table->column_count; i++)
	{
		int padding = table->widths[i] - take_cell(table, text);

		if (i + 1 < table->column_count)
			printf(" %s%*s |", table->cell.data, Max(padding, 0), "");
		else
			printf(" %s\n", table->cell.data);
	}
	if (table->line_count++ == 0)
		print_rule(table);
}

void
text_table_add(TextTable *table, const char *lines)
{
	if (table->widths == NULL)
		measure(table, lines);
	while (*lines != '\0')
		print_line(table, &lines);
}

void
text_table_end(TextTable *table, bool is_complete)
{
	long long rows = table->line_count - 1;

	if (is_complete)
		printf("(%lld %s)\n", rows, rows == 1 ? "row" : "rows");
	free(table->widths);
	pfree(table->cell.data);
	pfree(table);
}
