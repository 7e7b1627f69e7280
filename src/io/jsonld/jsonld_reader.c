/*
 * jsonld_reader.c
 *	  What the parts of the JSON-LD reader share, and how they report.
 */
#include "postgres.h"

#include "io/jsonld/jsonld_reader.h"

#define EXAMPLES_SHOWN 10

static const struct
{
	const char *one;
	const char *many;
	const char *hint;
} loss_kinds[] = {
	[LOSS_KEY] = {"key that maps to no IRI", "keys that map to no IRI",
				  "Define the keys in the context, or give it an @vocab."},
	[LOSS_NAME] = {"@id or @type that maps to no IRI",
				   "values of @id or @type that map to no IRI"},
	[LOSS_VALUE] = {"value that belongs to no property",
					"values that belong to no property"},
	[LOSS_DIRECTION] = {"@direction, which RDF 1.1 lacks",
						"uses of @direction, which RDF 1.1 lacks"},
};

static Place
locate(void *argument, Slice text)
{
	LdReader *reader = argument;

	return json_text_place(&reader->text, reader->guard.at);
}

static int
percent_read(void *argument)
{
	const LdReader *reader = argument;

	return (int) (100 * reader->guard.at / Max(reader->text.length, 1));
}

static void
raise_error(JsonGuard *guard, int sqlstate, const char *message,
			const char *hint)
{
	LdReader *reader = (LdReader *) guard;

	document_fail(reader->document, sqlstate, locate(reader, SLICE("")),
				  message, hint);
}

LdReader *
ld_reader_begin(Document *document)
{
	LdReader *reader = palloc0(sizeof(LdReader));

	reader->guard = (JsonGuard){raise_error, CurrentMemoryContext};
	reader->document = document;
	reader->text = json_text_read(&reader->guard, document->input);
	document->reader = reader;
	document->locate = locate;
	document->percent_read = percent_read;
	return reader;
}

bool
ld_reject(LdReader *reader, const JsonValue *value, const char *message)
{
	json_point_at(&reader->guard, value->offset);
	document_reject(reader->document, FAULT_SYNTAX, SLICE(""), message);
	return false;
}

void
ld_note_loss(LdReader *reader, LdLoss loss, int64 offset, Slice example)
{
	LdLosses *losses = &reader->losses[loss];
	MemoryContext caller;
	ListCell *cell;
	Slice *copy;

	if (losses->count++ == 0 || offset < losses->first_offset)
		losses->first_offset = offset;
	if (example.length == 0 || list_length(losses->examples) > EXAMPLES_SHOWN)
		return;
	foreach (cell, losses->examples)
	{
		if (slice_equal(*(Slice *) lfirst(cell), example))
			return;
	}
	caller = MemoryContextSwitchTo(reader->guard.memory);
	copy = palloc(sizeof(Slice));
	*copy = slice_copy(example);
	losses->examples = lappend(losses->examples, copy);
	MemoryContextSwitchTo(caller);
}

static char *
list_examples(List *examples)
{
	StringInfoData text;

	initStringInfo(&text);
	for (int i = 0; i < list_length(examples); i++)
		appendStringInfo(&text, "%s%s", i > 0 ? ", " : ": ",
						 i < EXAMPLES_SHOWN
							 ? document_quote(*(Slice *) list_nth(examples, i))
							 : "...");
	return text.data;
}

static void
report_loss(LdReader *reader, LdLoss loss)
{
	const LdLosses *losses = &reader->losses[loss];
	Place place = json_text_place(&reader->text, losses->first_offset);
	const char *hint = loss_kinds[loss].hint;

	ereport(NOTICE,
			(errmsg("dropped %lld %s%s", (long long) losses->count,
					losses->count == 1 ? loss_kinds[loss].one
									   : loss_kinds[loss].many,
					list_examples(losses->examples)),
			 errdetail("The first is at line %lld, column %lld.",
					   (long long) place.line, (long long) place.column),
			 hint != NULL ? errhint("%s", hint) : 0));
}

void
ld_reader_finish(LdReader *reader)
{
	if (!reader->has_meaning && reader->losses[LOSS_KEY].count > 0)
		format_refuse("plain JSON, with no @context");
	for (LdLoss loss = 0; loss < lengthof(loss_kinds); loss++)
	{
		if (reader->losses[loss].count > 0)
			report_loss(reader, loss);
	}
	json_text_close(&reader->text);
	reader->document->percent_read = NULL;
}
