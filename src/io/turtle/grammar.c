/*
 * grammar.c
 *	  Has serd parse a Turtle statement, and makes terms of its nodes.
 *
 * Prefixes and relative IRIs are expanded here, as serd leaves dot segments
 * in.  Errors are raised from its callbacks: when it reads from a string, all
 * its state is in the reader, which goes with our memory context.
 */
#include "postgres.h"

#include <serd/serd.h>

#include "miscadmin.h"
#include "utils/memutils.h"

#include "io/turtle/grammar.h"
#include "rdf/iri.h"

#define LONG_STATEMENT 16384 /* bytes */

typedef enum Purpose
{
	PURPOSE_CHECK,
	PURPOSE_LOAD,
	PURPOSE_NAME_GRAPH
} Purpose;

struct Grammar
{
	Document *document;
	const Window *window;
	NameTable *prefixes;
	StringInfoData base;
	MemoryContext triple_context;
	SerdReader *serd; /* NULL between statements */
	MemoryContextCallback cleanup;

	/* Of the statement being read. */
	Statement *statement;
	Purpose purpose;
	const ReadTerm *graph;
	uint64 blanks_before; /* serd numbers its own from 1 */
	bool said_something;
	ReadTerm graph_name;
};

static void
free_serd(void *argument)
{
	Grammar *grammar = argument;

	if (grammar->serd != NULL)
		serd_reader_free(grammar->serd);
	grammar->serd = NULL;
}

Grammar *
grammar_create(Document *document, const Window *window)
{
	Grammar *grammar = palloc0(sizeof(Grammar));

	grammar->document = document;
	grammar->window = window;
	grammar->prefixes = name_table_create();
	initStringInfo(&grammar->base);
	grammar->triple_context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache triple", ALLOCSET_DEFAULT_SIZES);
	grammar->cleanup.func = free_serd;
	grammar->cleanup.arg = grammar;
	MemoryContextRegisterResetCallback(CurrentMemoryContext, &grammar->cleanup);
	return grammar;
}

static Slice
text_of(const SerdNode *node)
{
	return slice_make((const char *) node->buf, (int) node->n_bytes);
}

static Slice
unguarded(const SerdNode *node)
{
	Slice name = text_of(node);

	if (name.length == 0 || name.data[0] != NAME_GUARD)
		return name;
	return slice_make(name.data + 1, name.length - 1);
}

static const Token *
lifted_token(const Grammar *grammar, const SerdNode *node, Slice scheme)
{
	if (node->type != SERD_URI || !slice_starts_with(text_of(node), scheme))
		return NULL;
	return list_nth(grammar->statement->lifted,
					(int) strtol(text_of(node).data + scheme.length, NULL, 10));
}

static Slice
reference_of(const Grammar *grammar, const SerdNode *node)
{
	const Token *lifted = lifted_token(grammar, node, SLICE(LIFTED_IRI));

	return lifted ? token_value(grammar->window, lifted, 1, 1) : text_of(node);
}

static ReadTerm
expand_name(Grammar *grammar, Slice name)
{
	const char *colon = memchr(name.data, ':', name.length);
	Slice prefix =
		slice_make(name.data, colon ? (int) (colon - name.data) : name.length);
	int local_length = name.length - prefix.length - 1;
	Slice namespace;

	if (colon == NULL || !name_table_get(grammar->prefixes, prefix, &namespace))
		return (ReadTerm){
			term_iri(name),
			document_fault(
				grammar->document, FAULT_SYNTAX, name,
				psprintf(colon ? "prefix %s is not declared" : "unexpected %s",
						 document_quote(prefix)))};
	return document_expanded_iri(
		grammar->document,
		name_join(namespace, slice_make(colon + 1, local_length)), name);
}

static ReadTerm
resource_of(Grammar *grammar, const SerdNode *node)
{
	Document *document = grammar->document;

	if (node->type == SERD_CURIE)
		return expand_name(grammar, unguarded(node));
	if (node->type == SERD_URI)
		return document_iri(document, document->base,
							reference_of(grammar, node));
	if (node->buf[0] == NAME_GUARD)
		return document_labelled_blank(document, unguarded(node));
	return document_numbered_blank(
		document,
		grammar->blanks_before + strtou64(text_of(node).data + 1, NULL, 10));
}

static ReadTerm
literal_of(Grammar *grammar, Slice lexical, const SerdNode *datatype,
		   const SerdNode *language)
{
	const Token *tag;

	if (language != NULL && language->buf != NULL)
		return sound_term(term_lang_literal(lexical, text_of(language)));
	if (datatype == NULL || datatype->buf == NULL)
		return sound_term(term_literal(lexical, DATATYPE_STRING));
	tag = lifted_token(grammar, datatype, SLICE(LIFTED_TAG));
	if (tag != NULL)
		return document_lang_literal(grammar->document, lexical,
									 token_value(grammar->window, tag, 1, 0));
	return read_typed_literal(lexical, resource_of(grammar, datatype));
}

/* Whether a callback is to act.  serd may carry on after an error. */
static bool
enter_callback(Grammar *grammar)
{
	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	grammar->said_something = true;
	return grammar->purpose != PURPOSE_CHECK &&
		   grammar->statement->fault == NULL;
}

static SerdStatus
on_triple(void *handle, SerdStatementFlags flags, const SerdNode *graph,
		  const SerdNode *subject, const SerdNode *predicate,
		  const SerdNode *object, const SerdNode *datatype,
		  const SerdNode *language)
{
	Grammar *grammar = handle;
	MemoryContext caller;
	ReadTerm terms[3];

	if (!enter_callback(grammar))
		return SERD_SUCCESS;
	if (grammar->purpose == PURPOSE_NAME_GRAPH)
	{
		grammar->graph_name = resource_of(grammar, subject);
		grammar->graph_name.term = term_copy(&grammar->graph_name.term);
		return SERD_SUCCESS;
	}
	caller = MemoryContextSwitchTo(grammar->triple_context);
	terms[0] = resource_of(grammar, subject);
	terms[1] = resource_of(grammar, predicate);
	terms[2] = object->type == SERD_LITERAL
				   ? literal_of(grammar, text_of(object), datatype, language)
				   : resource_of(grammar, object);
	document_add(grammar->document, terms[0], terms[1], terms[2],
				 grammar->graph);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(grammar->triple_context);
	return SERD_SUCCESS;
}

/* A fault in the IRI of a directive shows in the terms that use it. */
static Slice
directive_iri(const Grammar *grammar, const SerdNode *node)
{
	Slice base = grammar->document->base;
	Slice reference = reference_of(grammar, node);

	return base.length > 0 ? iri_resolve(base, reference) : reference;
}

static SerdStatus
on_base(void *handle, const SerdNode *node)
{
	Grammar *grammar = handle;
	Slice iri;

	if (!enter_callback(grammar))
		return SERD_SUCCESS;
	iri = directive_iri(grammar, node);
	resetStringInfo(&grammar->base);
	slice_append(&grammar->base, iri);
	grammar->document->base = slice_from_buffer(&grammar->base);
	return SERD_SUCCESS;
}

static SerdStatus
on_prefix(void *handle, const SerdNode *name, const SerdNode *node)
{
	Grammar *grammar = handle;
	Slice iri;

	if (!enter_callback(grammar))
		return SERD_SUCCESS;
	iri = directive_iri(grammar, node);
	name_table_put(grammar->prefixes, unguarded(name), iri);
	document_add_prefix(grammar->document, unguarded(name), iri);
	return SERD_SUCCESS;
}

/* serd's messages may quote part of a character, or the end of the text. */
static char *
tidy_message(char *message)
{
	message[strcspn(message, "\n")] = '\0';
	for (char *c = message; *c != '\0'; c++)
	{
		if (*c == '`' || *c == '\'')
			*c = '"';
		else if (IS_HIGHBIT_SET(*c))
			*c = '?';
	}
	if (strcmp(message, "bad verb") == 0)
		return "expected a predicate";
	if (strcmp(message, "expected prefixed name") == 0 ||
		strcmp(message, "expected digit") == 0)
		return "expected an object";
	return pstrdup(message);
}

static SerdStatus
on_syntax_error(void *handle, const SerdError *error)
{
	Statement *statement = ((Grammar *) handle)->statement;
	char message[128];
	va_list arguments;

	if (statement->fault != NULL)
		return SERD_SUCCESS;
	va_copy(arguments, *error->args);
	vsnprintf(message, sizeof(message), error->fmt, arguments);
	va_end(arguments);
	statement_refuse(statement,
					 statement_source_offset(statement, (int) error->col - 1),
					 tidy_message(message));
	return SERD_SUCCESS;
}

/*
 * serd copies tokens to a stack that grows by half, and crashes if it cannot.
 * So ask for that memory first, where a failure is an error.
 */
static void
require_room_for_serd(const Statement *statement)
{
	if (statement->text.len > LONG_STATEMENT)
		pfree(palloc_extended((Size) statement->text.len * 3, MCXT_ALLOC_HUGE));
}

/* A new reader each time, as serd does not unwind its stack after an error. */
static void
parse(Grammar *grammar, Statement *statement, Purpose purpose)
{
	SerdStatus status;

	require_room_for_serd(statement);
	grammar->statement = statement;
	grammar->purpose = purpose;
	grammar->blanks_before = grammar->document->blanks_made;
	grammar->said_something = false;
	grammar->serd = serd_reader_new(SERD_TURTLE, grammar, NULL, on_base,
									on_prefix, on_triple, NULL);
	serd_reader_set_strict(grammar->serd, true);
	serd_reader_set_error_sink(grammar->serd, on_syntax_error, grammar);
	status = serd_reader_read_string(grammar->serd,
									 (const uint8_t *) statement->text.data);
	free_serd(grammar);
	if (status > SERD_FAILURE || !grammar->said_something)
		statement_refuse(statement, statement->start,
						 "expected a subject, a predicate and an object");
}

void
grammar_read(Grammar *grammar, Statement *statement, const ReadTerm *graph)
{
	grammar->graph = graph;
	if (grammar->document->on_error != ON_ERROR_STOP)
		parse(grammar, statement, PURPOSE_CHECK);
	if (statement->fault == NULL)
		parse(grammar, statement, PURPOSE_LOAD);
}

/* The offset of what follows the keyword; 0 if it is not at this offset. */
static int
after_keyword(Window *window, int offset, const char *keyword)
{
	offset += window_at(window, offset) == '@';
	if (!token_has_text(window, offset, keyword))
		return 0;
	return token_next_start(window, offset + (int) strlen(keyword));
}

/* Without "@" the keywords are also words, which a broken string lets out. */
static void
forget_declared(Grammar *grammar, Window *window, int offset)
{
	bool is_marked = window_at(window, offset) == '@';
	int iri = after_keyword(window, offset, "base");
	int start = after_keyword(window, offset, "prefix");
	Slice name;
	const char *colon;

	if (iri > 0 && (is_marked || window_at(window, iri) == '<'))
		grammar->document->base = SLICE("");
	if (start == 0 || (!is_marked && token_name(window, offset).end >= start))
		return;
	name = window_slice(window, start, token_name(window, start).end);
	colon = memchr(name.data, ':', name.length);
	if (colon != NULL)
		name.length = (int) (colon - name.data);
	if (colon != NULL || is_marked)
		name_table_remove(grammar->prefixes, name);
}

/* A missing dot can make a directive part of the statement before it. */
void
grammar_forget(Grammar *grammar, Window *window, const Statement *statement)
{
	ListCell *cell;

	foreach (cell, statement->starts)
	{
		CHECK_FOR_INTERRUPTS();
		forget_declared(grammar, window, lfirst_int(cell));
	}
}

ReadTerm
grammar_read_graph_name(Grammar *grammar, Statement *statement)
{
	parse(grammar, statement, PURPOSE_NAME_GRAPH);
	return grammar->graph_name;
}
