/*
 * obo.c
 *	  The triples of an OBO flat file, of version 1.2 or 1.4.
 *
 * The document is read a stanza at a time.  What a relation's id stands for is
 * said by its Typedef, and those usually come last.  So the text of a stanza
 * that names a relation waits in a tuplestore, to be parsed again at the end.
 */
#include "postgres.h"

#include "catalog/pg_type_d.h"
#include "executor/tuptable.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/tuplestore.h"

#include "io/obo/obo.h"
#include "io/obo/obo_mapping.h"
#include "io/turtle/window.h"

/* The columns of a waiting stanza. */
enum
{
	WAITING_LINE,
	WAITING_TEXT,
	WAITING_COLUMNS
};

typedef struct Reader
{
	Document *document;
	OboBuilder builder;
	Window window;
	int next_offset; /* of the next stanza */
	int64 next_line;
	Tuplestorestate *waiting;
	TupleTableSlot *slot;

	/* The stanza in hand. */
	Slice text;
	int64 line;

	/* The latest place found, which all the faults of one clause may share. */
	int64 found_line; /* of its stanza */
	int found_offset;
	Place found;
} Reader;

static bool
is_within(Slice part, Slice whole)
{
	return (uintptr_t) part.data >= (uintptr_t) whole.data &&
		   (uintptr_t) part.data <= (uintptr_t) whole.data + whole.length;
}

/* A text that had escapes is a copy, and gets the place of its clause. */
static Place
locate(void *argument, Slice text)
{
	Reader *reader = argument;
	int offset;
	Window stanza = {.bytes.data = (char *) reader->text.data,
					 .origin = {reader->line, 1}};

	if (!is_within(text, reader->text))
		text = reader->builder.position;
	offset = is_within(text, reader->text)
				 ? (int) (text.data - reader->text.data)
				 : 0;
	if (reader->found_line != reader->line || reader->found_offset != offset)
		reader->found = window_place(&stanza, offset);
	reader->found_line = reader->line;
	reader->found_offset = offset;
	return reader->found;
}

/* All up to the next line like "[Term]".  The header may be empty. */
static void
take_stanza(Reader *reader, bool is_header)
{
	Window *window = &reader->window;
	int start = window_release(window, reader->next_offset);
	int offset = start;

	reader->line = reader->next_line;
	while (window_at(window, offset) != EOF)
	{
		int end = window_find(window, offset, "\r\n");

		if ((offset > start || is_header) &&
			obo_starts_stanza(window_slice(window, offset, end)))
			break;
		offset = end + (window_at(window, end) != EOF);
		if (window_at(window, end) == '\r' && window_at(window, offset) == '\n')
			offset++;
		reader->next_line++;
	}
	reader->next_offset = offset;
	reader->text = window_slice(window, start, offset);
}

/* False if the whole stanza is lost. */
static bool
report_faults(Reader *reader, const OboStanza *stanza)
{
	bool has_id = stanza->kind == STANZA_HEADER || stanza->id != NULL;
	ListCell *cell;

	if (stanza->kind == STANZA_UNKNOWN)
	{
		document_reject(reader->document, FAULT_SYNTAX, reader->text,
						psprintf("unknown type of stanza %s",
								 document_quote(stanza->title)));
		return false;
	}
	foreach (cell, stanza->clauses)
	{
		const OboClause *clause = lfirst(cell);

		if (clause->fault != NULL)
			document_reject(reader->document, clause->fault_kind,
							slice_make(clause->fault_position, 0),
							clause->fault);
	}
	if (!has_id)
		document_reject(reader->document, FAULT_SYNTAX, reader->text,
						"stanza has no id");
	return has_id;
}

static void
put_off_stanza(Reader *reader)
{
	Datum values[] = {[WAITING_LINE] = Int64GetDatum(reader->line),
					  [WAITING_TEXT] = PointerGetDatum(cstring_to_text_with_len(
						  reader->text.data, reader->text.length))};
	bool nulls[WAITING_COLUMNS] = {false};

	tuplestore_putvalues(reader->waiting, reader->slot->tts_tupleDescriptor,
						 values, nulls);
}

static void
read_stanza(Reader *reader, bool is_header)
{
	OboStanza *stanza;

	take_stanza(reader, is_header);
	reader->builder.position = reader->text;
	stanza = obo_parse_stanza(reader->document, reader->text);
	if (!report_faults(reader, stanza))
		return;
	if (stanza->kind == STANZA_HEADER)
		obo_learn_header(reader->builder.ids, stanza);
	else if (stanza->kind == STANZA_TYPEDEF)
		obo_learn_typedef(reader->builder.ids, stanza);
	if (obo_needs_typedefs(stanza))
		put_off_stanza(reader);
	else
		obo_map_stanza(&reader->builder, stanza);
}

/* False if there is none left. */
static bool
map_waiting_stanza(Reader *reader)
{
	TupleTableSlot *slot = reader->slot;

	if (!tuplestore_gettupleslot(reader->waiting, true, false, slot))
		return false;
	slot_getallattrs(slot);
	reader->line = DatumGetInt64(slot->tts_values[WAITING_LINE]);
	reader->text = slice_copy(
		slice_from_varlena(DatumGetByteaPP(slot->tts_values[WAITING_TEXT])));
	ExecClearTuple(slot);
	obo_map_stanza(&reader->builder,
				   obo_parse_stanza(reader->document, reader->text));
	return true;
}

static Reader *
create_reader(Document *document)
{
	Reader *reader = palloc(sizeof(Reader));
	TupleDesc columns = CreateTemplateTupleDesc(WAITING_COLUMNS);

	TupleDescInitEntry(columns, WAITING_LINE + 1, NULL, INT8OID, -1, 0);
	TupleDescInitEntry(columns, WAITING_TEXT + 1, NULL, BYTEAOID, -1, 0);
	*reader = (Reader){
		document,
		{obo_ids_create(document), name_table_create()},
		.next_line = 1,
		.waiting = tuplestore_begin_heap(false, false, work_mem),
		.slot = MakeSingleTupleTableSlot(columns, &TTSOpsMinimalTuple)};
	window_init(&reader->window, document->input);
	document->locate = locate;
	document->reader = reader;
	return reader;
}

void
obo_read_document(Document *document)
{
	Reader *reader = create_reader(document);
	MemoryContext stanza_context =
		AllocSetContextCreate(CurrentMemoryContext, "ontocache stanza",
							  64 * 1024, 64 * 1024, ALLOCSET_DEFAULT_MAXSIZE);
	MemoryContext caller = MemoryContextSwitchTo(stanza_context);

	for (bool is_header = true;
		 window_at(&reader->window, reader->next_offset) != EOF;
		 is_header = false)
	{
		read_stanza(reader, is_header);
		MemoryContextReset(stanza_context);
	}
	while (map_waiting_stanza(reader))
		MemoryContextReset(stanza_context);
	MemoryContextSwitchTo(caller);
	tuplestore_end(reader->waiting);
}
