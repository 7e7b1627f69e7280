/*
 * solution_results.c
 *	  The answer of a SELECT or ASK in the SPARQL 1.1 result formats.
 */
#include "postgres.h"

#include "io/write/row_loop.h"
#include "io/write/terse.h"
#include "io/write/xml_text.h"

#define XML_OPENING                                                            \
	XML_DECLARATION                                                            \
	"<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">\n"

typedef struct Table
{
	StringInfo output;
	int width;
	const char *const *names;
	int64 rows_written;
} Table;

typedef struct ResultFormat
{
	const char *name;
	void (*head)(const Table *table);
	void (*row)(const Table *table, const Term *const *row);
	const char *tail;
} ResultFormat;

static const char *const kind_names[] = {
	[TERM_BLANK] = "bnode", [TERM_IRI] = "uri", [TERM_LITERAL] = "literal"};

static void
separate(StringInfo output, int64 position, const char *separator)
{
	if (position > 0)
		appendStringInfoString(output, separator);
}

/* N-Triples escapes are JSON's too; escape_json would stop at U+0000. */
static inline void
json_string(StringInfo output, Slice before, Slice string)
{
	slice_append(output, before);
	term_append_quoted(output, string);
}

static void
json_head(const Table *table)
{
	appendStringInfoString(table->output, "{\"head\": {\"vars\": [");
	for (int i = 0; i < table->width; i++)
		json_string(table->output, i > 0 ? SLICE(", ") : SLICE(""),
					slice_from_cstring(table->names[i]));
	appendStringInfoString(table->output, "]}, \"results\": {\"bindings\": [");
}

#define JSON_OPENING(type) SLICE(": {\"type\": \"" type "\", \"value\": ")

static void
json_term(StringInfo output, const Term *term)
{
	if (term->kind == TERM_LITERAL)
		json_string(output, JSON_OPENING("literal"), term->text);
	else if (term->kind == TERM_IRI)
		json_string(output, JSON_OPENING("uri"), term->text);
	else
		json_string(output, JSON_OPENING("bnode"), term->text);
	if (term->datatype == DATATYPE_LANG_STRING)
		json_string(output, SLICE(", \"xml:lang\": "), term->qualifier);
	else if (term->kind == TERM_LITERAL && term->datatype != DATATYPE_STRING)
		json_string(output, SLICE(", \"datatype\": "), term_datatype_iri(term));
	slice_append(output, SLICE("}"));
}

static void
json_row(const Table *table, const Term *const *row)
{
	int bound = 0;

	separate(table->output, table->rows_written, ",");
	slice_append(table->output, SLICE("\n{"));
	for (int i = 0; i < table->width; i++)
	{
		if (row[i] == NULL)
			continue;
		json_string(table->output, bound++ > 0 ? SLICE(", ") : SLICE(""),
					slice_from_cstring(table->names[i]));
		json_term(table->output, row[i]);
	}
	slice_append(table->output, SLICE("}"));
}

static void
xml_head(const Table *table)
{
	appendStringInfoString(table->output, XML_OPENING "  <head>\n");
	for (int i = 0; i < table->width; i++)
	{
		appendStringInfoString(table->output, "    <variable");
		xml_write_attribute(table->output, "name",
							slice_from_cstring(table->names[i]));
		appendStringInfoString(table->output, "/>\n");
	}
	appendStringInfoString(table->output, "  </head>\n  <results>\n");
}

static void
xml_binding(StringInfo output, const char *name, const Term *term)
{
	appendStringInfoString(output, "      <binding");
	xml_write_attribute(output, "name", slice_from_cstring(name));
	appendStringInfo(output, "><%s", kind_names[term->kind]);
	if (term->kind == TERM_LITERAL)
		xml_write_literal(output, term, "datatype");
	else
	{
		appendStringInfoChar(output, '>');
		xml_write_text(output, term->text);
	}
	appendStringInfo(output, "</%s></binding>\n", kind_names[term->kind]);
}

static void
xml_row(const Table *table, const Term *const *row)
{
	appendStringInfoString(table->output, "    <result>\n");
	for (int i = 0; i < table->width; i++)
	{
		if (row[i] != NULL)
			xml_binding(table->output, table->names[i], row[i]);
	}
	appendStringInfoString(table->output, "    </result>\n");
}

static void
csv_head(const Table *table)
{
	for (int i = 0; i < table->width; i++)
		appendStringInfo(table->output, "%s%s", i > 0 ? "," : "",
						 table->names[i]);
	appendStringInfoString(table->output, "\r\n");
}

/* U+0000 is spelled out, as wherever SQL text would have to hold it. */
static void
csv_field(StringInfo output, const Term *term)
{
	Slice text = term->text;
	bool quoted = false;

	for (const char *c = "\",\r\n"; *c != '\0'; c++)
		quoted |= memchr(text.data, *c, text.length) != NULL;
	appendStringInfoString(output, quoted ? "\"" : "");
	if (term->kind == TERM_BLANK)
		appendStringInfoString(output, "_:");
	for (int i = 0; i < text.length; i++)
	{
		if (text.data[i] == '\0')
			appendStringInfoString(output, "\\u0000");
		else if (text.data[i] == '"')
			appendStringInfoString(output, "\"\"");
		else
			appendStringInfoCharMacro(output, text.data[i]);
	}
	appendStringInfoString(output, quoted ? "\"" : "");
}

static void
csv_row(const Table *table, const Term *const *row)
{
	for (int i = 0; i < table->width; i++)
	{
		separate(table->output, i, ",");
		if (row[i] != NULL)
			csv_field(table->output, row[i]);
	}
	appendStringInfoString(table->output, "\r\n");
}

static void
tsv_head(const Table *table)
{
	for (int i = 0; i < table->width; i++)
		appendStringInfo(table->output, "%s?%s", i > 0 ? "\t" : "",
						 table->names[i]);
	appendStringInfoChar(table->output, '\n');
}

static void
tsv_row(const Table *table, const Term *const *row)
{
	for (int i = 0; i < table->width; i++)
	{
		separate(table->output, i, "\t");
		if (row[i] != NULL)
			terse_append(table->output, row[i], NIL);
	}
	appendStringInfoChar(table->output, '\n');
}

static const ResultFormat formats[] = {
	{"json", json_head, json_row, "\n]}}\n"},
	{"xml", xml_head, xml_row, "  </results>\n</sparql>\n"},
	{"csv", csv_head, csv_row, ""},
	{"tsv", tsv_head, tsv_row, ""}};

static const ResultFormat *
find_format(const char *name)
{
	for (int i = 0; i < lengthof(formats); i++)
	{
		if (name == NULL || pg_strcasecmp(name, formats[i].name) == 0)
			return &formats[i];
	}
	ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("\"%s\" is not a format for a SELECT query", name),
					errhint("The formats are json, xml, csv and tsv.")));
}

void
results_write_solutions(StringInfo output, const char *format, int width,
						const char *const *names, RowSource next, void *source)
{
	const ResultFormat *chosen = find_format(format);
	Table table = {output, width, names, 0};
	RowLoop loop = row_loop_begin(next, source);
	const Term *const *row;

	chosen->head(&table);
	for (; (row = row_loop_next(&loop)) != NULL; table.rows_written++)
		chosen->row(&table, row);
	appendStringInfoString(output, chosen->tail);
}

/* The standard for CSV and TSV defines no form for a boolean. */
void
results_write_boolean(StringInfo output, const char *format, bool answer)
{
	const char *word = answer ? "true" : "false";

	if (format == NULL || pg_strcasecmp(format, "json") == 0)
		appendStringInfo(output, "{\"head\": {}, \"boolean\": %s}\n", word);
	else if (pg_strcasecmp(format, "xml") == 0)
		appendStringInfo(output,
						 XML_OPENING
						 "  <head/>\n  <boolean>%s</boolean>\n</sparql>\n",
						 word);
	else
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("\"%s\" is not a format for an ASK query", format),
				 errhint("The formats are json and xml.")));
}
