/*
 * stored_context.c
 *	  The table onto.contexts, which stands in for the web.
 *
 * It is read with the caller's rights, and each row once in a load.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "utils/builtins.h"

#include "io/jsonld/stored_context.h"
#include "rdf/iri.h"
#include "store/catalog.h"

#define FIND_CONTEXT                                                           \
	"SELECT document FROM onto.contexts WHERE url OPERATOR(pg_catalog.=) $1"

#define LONGEST_URL_SHOWN 500

typedef struct StoredContext
{
	Slice url;
	const JsonValue *document;
} StoredContext;

/* In the current memory context; NULL if there is no such row. */
static char *
select_document(Slice url)
{
	MemoryContext caller = CurrentMemoryContext;
	Datum key = PointerGetDatum(cstring_to_text_with_len(url.data, url.length));
	Oid type = TEXTOID;
	char *text = NULL;

	SPI_connect();
	if (SPI_execute_with_args(FIND_CONTEXT, 1, &type, &key, NULL, true, 1) !=
		SPI_OK_SELECT)
		elog(ERROR, "could not look for a context");
	MemoryContextSwitchTo(caller);
	if (SPI_processed > 0)
		text = SPI_getvalue(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1);
	SPI_finish();
	return text;
}

static void refuse_missing(LdReader *reader, Slice url) pg_attribute_noreturn();

static void
refuse_missing(LdReader *reader, Slice url)
{
	bool is_fit = url.length <= LONGEST_URL_SHOWN && iri_fault(url) == NULL;

	json_refuse(
		&reader->guard, ERRCODE_UNDEFINED_OBJECT,
		psprintf("loading remote context failed: %s is not in onto.contexts",
				 document_quote(url)),
		psprintf("Contexts are never fetched. %s it with INSERT INTO "
				 "onto.contexts VALUES (%s, '{\"@context\": ...}').",
				 catalog_has_packs()
					 ? "Download this one, and add"
					 : "Run ALTER EXTENSION ontocache UPDATE, and then add",
				 is_fit ? quote_literal_cstr(slice_copy(url).data) : "url"));
}

static const JsonValue *
read_document(LdReader *reader, Slice url)
{
	/* The table came with the same update as the packs. */
	char *bytes = catalog_has_packs() ? select_document(url) : NULL;
	JsonText text;

	if (bytes == NULL)
		refuse_missing(reader, url);
	text = json_text_of(&reader->guard, slice_from_cstring(bytes));
	return json_parse(&text);
}

const JsonValue *
stored_context(LdReader *reader, Slice url)
{
	MemoryContext caller;
	StoredContext *stored;
	ListCell *cell;

	json_spend(&reader->guard,
			   (int64) url.length + list_length(reader->stored_contexts));
	foreach (cell, reader->stored_contexts)
	{
		stored = lfirst(cell);
		if (slice_equal(stored->url, url))
			return stored->document;
	}
	caller = MemoryContextSwitchTo(reader->guard.memory);
	stored = palloc(sizeof(StoredContext));
	*stored = (StoredContext){slice_copy(url), read_document(reader, url)};
	reader->stored_contexts = lappend(reader->stored_contexts, stored);
	MemoryContextSwitchTo(caller);
	return stored->document;
}
