/*
 * synopsis.c
 *	  All that a hit needs to know of a query's text, so that it skips parsing.
 */
#include "postgres.h"

#include "sparql/algebra/column_restriction.h"
#include "sparql/answer/synopsis.h"
#include "sparql/canon/canonical.h"
#include "sparql/parse/parse.h"
#include "sparql/plan/pitfalls.h"

#define TRIPLE_WIDTH 3

/*
 * Then the places, the flags, the key, the pitfalls, and a SELECT's names as C
 * strings.
 */
typedef struct SynopsisHeader
{
	int32 size;
	int32 form;
	int32 is_volatile;
	int32 width;
	int32 key_length;
	int32 pitfalls_length;
} SynopsisHeader;

static void
place_canonically(const SparqlQuery *query, const CanonicalForm *form,
				  int32 *places)
{
	int32 *place_of = palloc(query->variable_count * sizeof(int32));
	ListCell *cell;

	for (int i = 0; i < form->width; i++)
		place_of[form->columns[i]] = i;
	foreach (cell, query->columns)
		places[foreach_current_index(cell)] = place_of[lfirst_int(cell)];
	pfree(place_of);
}

static bool *
find_restrictable(const SparqlQuery *query, int width)
{
	bool *flags = palloc0(width * sizeof(bool));
	Bitmapset *variables;

	if (query->form != QUERY_SELECT || query->is_volatile)
		return flags;
	variables = restrictable_variables(query->algebra);
	for (int i = 0; i < width; i++)
		flags[i] = bms_is_member(list_nth_int(query->columns, i), variables);
	return flags;
}

Synopsis
synopsis_of_query(const SparqlQuery *query, bool canonical)
{
	Synopsis synopsis = {{query->form}, query->is_volatile, .key = SLICE("")};
	int width = query->form == QUERY_SELECT ? list_length(query->columns)
				: query->form == QUERY_ASK	? 0
											: TRIPLE_WIDTH;
	int32 *places = palloc(width * sizeof(int32));

	synopsis.shape.width = width;
	synopsis.shape.names = palloc0(width * sizeof(char *));
	synopsis.places = places;
	synopsis.pitfalls = pitfalls_of_query(query);
	synopsis.restrictable = find_restrictable(query, width);
	for (int i = 0; i < width; i++)
	{
		places[i] = i;
		if (query->form == QUERY_SELECT)
			synopsis.shape.names[i] =
				query->variable_names[list_nth_int(query->columns, i)];
	}
	if (canonical && !query->is_volatile)
	{
		CanonicalForm form = canonical_query(query);

		synopsis.key = form.key;
		if (query->form == QUERY_SELECT)
			place_canonically(query, &form, places);
	}
	return synopsis;
}

void
synopsis_write(const Synopsis *synopsis, StringInfo buffer)
{
	const AnswerShape *shape = &synopsis->shape;
	SynopsisHeader header = {0,
							 shape->form,
							 synopsis->is_volatile,
							 shape->width,
							 synopsis->key.length,
							 synopsis->pitfalls.length};
	int start = buffer->len;

	appendBinaryStringInfo(buffer, (char *) &header, sizeof(header));
	appendBinaryStringInfo(buffer, (const char *) synopsis->places,
						   shape->width * (int) sizeof(int32));
	appendBinaryStringInfo(buffer, (const char *) synopsis->restrictable,
						   shape->width * (int) sizeof(bool));
	slice_append(buffer, synopsis->key);
	slice_append(buffer, synopsis->pitfalls);
	for (int i = 0; i < shape->width && shape->form == QUERY_SELECT; i++)
	{
		appendStringInfoString(buffer, shape->names[i]);
		appendStringInfoChar(buffer, '\0');
	}
	while (buffer->len % sizeof(int32) != 0)
		appendStringInfoChar(buffer, '\0');
	((SynopsisHeader *) (buffer->data + start))->size = buffer->len - start;
}

Synopsis
synopsis_read(const char *bytes, const char **end)
{
	const SynopsisHeader *header = (const SynopsisHeader *) bytes;
	Synopsis synopsis = {{(QueryForm) header->form, header->width},
						 header->is_volatile,
						 (const int32 *) (header + 1)};
	const char *name;

	synopsis.restrictable = (const bool *) (synopsis.places + header->width);
	synopsis.key =
		slice_make((const char *) (synopsis.restrictable + header->width),
				   header->key_length);
	synopsis.pitfalls = slice_make(synopsis.key.data + synopsis.key.length,
								   header->pitfalls_length);
	synopsis.shape.names = palloc0(header->width * sizeof(char *));
	name = synopsis.pitfalls.data + synopsis.pitfalls.length;
	for (int i = 0; i < header->width && header->form == QUERY_SELECT; i++)
	{
		synopsis.shape.names[i] = name;
		name += strlen(name) + 1;
	}
	*end = bytes + header->size;
	return synopsis;
}

static void
append_value(StringInfo key, const Binding *binding)
{
	ListCell *cell;

	appendStringInfoChar(key, binding->is_list		  ? '*'
							  : binding->any_spelling ? '~'
													  : '=');
	if (!binding->is_list)
		term_append_ntriples(key, &binding->term);
	foreach (cell, binding->items)
	{
		appendStringInfoChar(key, '\0');
		append_value(key, lfirst(cell));
	}
}

Slice
synopsis_text_key(Slice text, List *bindings)
{
	StringInfoData key;
	ListCell *cell;

	if (bindings == NIL)
		return text;
	initStringInfo(&key);
	slice_append(&key, text);
	foreach (cell, bindings)
	{
		const Binding *binding = lfirst(cell);

		appendStringInfoChar(&key, '\0');
		term_append_quoted(&key, slice_from_cstring(binding->name));
		append_value(&key, binding);
	}
	return slice_from_buffer(&key);
}

static void
append_clause(StringInfo key, const char *keyword, const Term *iri)
{
	appendStringInfoChar(key, '\0');
	appendStringInfoString(key, keyword);
	term_append_ntriples(key, iri);
}

Slice
synopsis_protocol_key(Slice text, const Protocol *protocol)
{
	StringInfoData key;
	ListCell *cell;

	initStringInfo(&key);
	slice_append(&key, text);
	if (protocol->base != NULL)
		append_clause(&key, "BASE ", protocol->base);
	foreach (cell, protocol->dataset.default_graphs)
		append_clause(&key, "FROM ", lfirst(cell));
	foreach (cell, protocol->dataset.named_graphs)
		append_clause(&key, "FROM NAMED ", lfirst(cell));
	return slice_from_buffer(&key);
}
