/*
 * document.c
 *	  A document being loaded: checks its terms, applies on_error, passes its
 *	  statements to the store and tells the user how it went.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "io/document.h"
#include "rdf/iri.h"
#include "store/prefixes.h"

#define FAULTS_SHOWN 5
#define PROGRESS_INTERVAL_MS 3000
#define PROGRESS_CHECK_STATEMENTS 1024

#define SKIP_HINT "Use on_error => 'skip' to load the other statements."
#define KEEP_HINT "use on_error => 'keep' to load it as it is."

static const struct
{
	OnError leniency; /* the most that on_error can do for it */
	const char *hint;
	bool is_dialect; /* the document is not invalid, but in another language */
} fault_kinds[] = {
	[FAULT_SYNTAX] = {ON_ERROR_SKIP, SKIP_HINT},
	[FAULT_ENCODING] = {ON_ERROR_SKIP, LEGACY_ENCODING_HINT},
	[FAULT_OTHER_FORMAT] = {ON_ERROR_SKIP, DETECT_FORMAT_HINT},
	[FAULT_DIALECT] = {ON_ERROR_SKIP, ACCEPTED_FORMATS_HINT " " SKIP_HINT,
					   true},
	[FAULT_QUANTIFIER] = {ON_ERROR_STOP, ACCEPTED_FORMATS_HINT, true},
	[FAULT_DIRECTION] = {ON_ERROR_KEEP,
						 ACCEPTED_FORMATS_HINT
						 " Remove the direction from the tag, or " KEEP_HINT,
						 true},
	[FAULT_ILL_FORMED] = {ON_ERROR_KEEP,
						  "Use on_error => 'keep' to load it as it is, or "
						  "on_error => 'skip' to leave it out."},
	[FAULT_NO_BASE] = {ON_ERROR_KEEP,
					   "Give the argument \"base\", or use on_error => 'keep' "
					   "to load the IRI as it is."},
	[FAULT_RELATIVE_NAMESPACE] = {ON_ERROR_KEEP,
								  "Write the namespace in full in its xmlns "
								  "attribute, or " KEEP_HINT},
};

/* A file that is called N-Triples is believed, unless it starts as Turtle. */
static void
choose_base(Document *document, const LoadOptions *options)
{
	const char *base = options->base;

	document->suggested = format_by_file_name(options->file_url);
	document->base_is_file = base == NULL && options->file_url != NULL;
	if (document->base_is_file &&
		(document->format != FORMAT_SOME_TEXT ||
		 !format_is_line_based(document->suggested) ||
		 format_starts_with_directive(input_head(document->input))))
		base = options->file_url;
	document->base = slice_from_cstring(base != NULL ? base : "");
}

Document *
document_begin(Input *input, const LoadOptions *options, Imports *imports)
{
	Document *document = palloc0(sizeof(Document));

	document->input = input;
	document->format = format_choose(options->format, input_head(input));
	choose_base(document, options);
	document->on_error = options->on_error;
	document->context = CurrentMemoryContext;
	document->writer = quad_writer_begin();
	document->graph = options->graph;
	document->is_sparql = options->is_sparql;
	document->blank_prefix = term_fresh_blank_prefix();
	document->prefixes_seen = name_table_create();
	document->imports = imports;
	document->last_notice = GetCurrentTimestamp();
	return document;
}

char *
document_quote(Slice text)
{
	Term string = term_literal(text, DATATYPE_STRING);

	return term_describe(&string);
}

void
document_fail(Document *document, int sqlstate, Place place,
			  const char *message, const char *hint)
{
	ereport(ERROR,
			(errcode(sqlstate),
			 errmsg("invalid %s at line %lld, column %lld: %s",
					format_title(document->format), (long long) place.line,
					(long long) place.column, message),
			 hint != NULL ? errhint("%s", hint) : 0));
}

/* Keeps a copy, unless the list has the string already. */
static void
remember(Document *document, List **strings, const char *string)
{
	MemoryContext caller;
	ListCell *cell;

	foreach (cell, *strings)
	{
		if (strcmp(lfirst(cell), string) == 0)
			return;
	}
	caller = MemoryContextSwitchTo(document->context);
	*strings = lappend(*strings, pstrdup(string));
	MemoryContextSwitchTo(caller);
}

static const char *
hint_for(const Document *document, FaultKind kind)
{
	const char *hint = fault_kinds[kind].hint;

	if (!document->is_sparql || strstr(hint, "on_error") == NULL)
		return hint;
	return psprintf("%s LOAD takes no such argument; call onto.load_file() "
					"in its place.",
					hint);
}

static void
stop_at(Document *document, FaultKind kind, Slice text, const char *message)
{
	Place place = document->locate(document->reader, text);

	if (fault_kinds[kind].is_dialect)
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
			 errmsg("unsupported syntax at line %lld, column %lld: %s",
					(long long) place.line, (long long) place.column, message),
			 errhint("%s", hint_for(document, kind))));
	document_fail(document,
				  kind == FAULT_ENCODING ? ERRCODE_CHARACTER_NOT_IN_REPERTOIRE
										 : ERRCODE_INVALID_TEXT_REPRESENTATION,
				  place, message, hint_for(document, kind));
}

Fate
document_fault(Document *document, FaultKind kind, Slice text,
			   const char *message)
{
	OnError action = Min(document->on_error, fault_kinds[kind].leniency);
	Fate fate = action == ON_ERROR_KEEP ? FATE_KEPT : FATE_SKIPPED;
	Tally *tally = &document->tallies[fate];
	Place place;

	if (action == ON_ERROR_STOP)
		stop_at(document, kind, text, message);
	if (list_length(tally->faults) == FAULTS_SHOWN)
		return fate;
	place = document->locate(document->reader, text);
	remember(document, &tally->faults,
			 psprintf("At line %lld, column %lld: %s.", (long long) place.line,
					  (long long) place.column, message));
	return fate;
}

ReadTerm
document_expanded_iri(Document *document, Slice iri, Slice written)
{
	ReadTerm result = sound_term(term_iri(iri));
	const char *fault = iri_fault(iri);

	if (fault != NULL)
		result.fate = document_fault(
			document, FAULT_ILL_FORMED, written,
			psprintf("IRI %s is ill-formed: %s", document_quote(iri), fault));
	else if (!iri_is_absolute(iri))
		result.fate =
			document_fault(document, FAULT_NO_BASE, written,
						   psprintf("IRI %s is relative and has no base",
									document_quote(iri)));
	return result;
}

ReadTerm
document_iri(Document *document, Slice base, Slice reference)
{
	return document_expanded_iri(
		document, base.length > 0 ? iri_resolve(base, reference) : reference,
		reference);
}

static bool
has_direction(Slice tag)
{
	int language = tag.length - SLICE("--ltr").length;

	return language > 0 && (memcmp(tag.data + language, "--ltr", 5) == 0 ||
							memcmp(tag.data + language, "--rtl", 5) == 0);
}

ReadTerm
document_lang_literal(Document *document, Slice lexical, Slice tag)
{
	ReadTerm literal = sound_term(term_lang_literal(lexical, tag));

	if (has_direction(tag))
		literal.fate = document_fault(
			document, FAULT_DIRECTION, tag,
			psprintf("the direction in language tag %s belongs to RDF 1.2",
					 document_quote(tag)));
	else if (!language_tag_is_valid(tag))
		literal.fate = document_fault(
			document, FAULT_ILL_FORMED, tag,
			psprintf("language tag %s is ill-formed", document_quote(tag)));
	return literal;
}

/* Room for the load's prefix, which is put in, and "length" bytes more. */
static char *
start_label(Document *document, int length)
{
	Slice prefix = document->blank_prefix;

	return memcpy(palloc(prefix.length + length), prefix.data, prefix.length);
}

/*
 * The label is hashed, so that it is valid in every syntax and does not grow
 * each time that it is exported and loaded.  No number has as many digits.
 */
ReadTerm
document_labelled_blank(Document *document, Slice label)
{
	Digest digest = digest_of(label, 0);
	char *text = start_label(document, 2 * sizeof(digest));
	int length = document->blank_prefix.length;

	length += (int) hex_encode((char *) &digest, sizeof(digest), text + length);
	return sound_term(term_blank(slice_make(text, length)));
}

ReadTerm
document_numbered_blank(Document *document, uint64 number)
{
	char *text = start_label(document, MAXINT8LEN);
	int length = document->blank_prefix.length;

	length += pg_ulltoa_n(number, text + length);
	document->blanks_made = Max(document->blanks_made, number);
	return sound_term(term_blank(slice_make(text, length)));
}

ReadTerm
document_new_blank(Document *document)
{
	return document_numbered_blank(document, document->blanks_made + 1);
}

static int64
statements_read(const Document *document)
{
	int64 statements = 0;

	for (int fate = 0; fate < lengthof(document->tallies); fate++)
		statements += document->tallies[fate].statements;
	return statements;
}

static int
percent_read(const Document *document)
{
	return document->percent_read != NULL
			   ? document->percent_read(document->reader)
			   : input_percent_read(document->input);
}

static void
report_progress(Document *document)
{
	TimestampTz now = GetCurrentTimestamp();

	if (input_percent_read(document->input) < 0 ||
		!TimestampDifferenceExceeds(document->last_notice, now,
									PROGRESS_INTERVAL_MS))
		return;
	document->last_notice = now;
	document->is_long = true;
	ereport(NOTICE, (errmsg("read %lld statements, %d%% of the document",
							(long long) statements_read(document),
							percent_read(document))));
}

static void
count(Document *document, Fate fate)
{
	CHECK_FOR_INTERRUPTS();
	if (++document->tallies[fate].statements % PROGRESS_CHECK_STATEMENTS == 0)
		report_progress(document);
}

void
document_reject(Document *document, FaultKind kind, Slice text,
				const char *message)
{
	count(document, document_fault(document, kind, text, message));
}

void
document_add(Document *document, ReadTerm subject, ReadTerm predicate,
			 ReadTerm object, const ReadTerm *graph)
{
	Fate fate = Max(Max(subject.fate, predicate.fate), object.fate);

	if (graph != NULL)
		fate = Max(fate, graph->fate);
	count(document, fate);
	if (fate == FATE_SKIPPED)
		return;
	imports_observe(document->imports, &subject.term, &predicate.term,
					&object.term);
	quad_writer_add(document->writer, &subject.term, &predicate.term,
					&object.term,
					graph != NULL ? &graph->term : document->graph);
}

void
document_add_graph(Document *document, ReadTerm graph)
{
	if (graph.fate != FATE_SKIPPED)
		quad_writer_create_graph(document->writer, &graph.term);
}

/* The first declaration of a name counts, if a query could use it. */
void
document_add_prefix(Document *document, Slice name, Slice iri)
{
	MemoryContext caller;
	Prefix *prefix;

	if (!name_table_put(document->prefixes_seen, name, SLICE("")) ||
		!name_is_turtle_prefix(name) || !iri_is_absolute(iri) ||
		iri_fault(iri) != NULL)
		return;
	caller = MemoryContextSwitchTo(document->context);
	prefix = palloc(sizeof(Prefix));
	*prefix = (Prefix){slice_copy(name), slice_copy(iri)};
	document->prefixes = lappend(document->prefixes, prefix);
	MemoryContextSwitchTo(caller);
}

static char *
join_lines(List *lines)
{
	StringInfoData joined;

	initStringInfo(&joined);
	for (int i = 0; i < list_length(lines); i++)
		appendStringInfo(&joined, "%s%s", i > 0 ? "\n" : "",
						 (char *) list_nth(lines, i));
	return joined.data;
}

static void
warn_of(const Tally *tally, const char *verb, const char *reason)
{
	if (tally->statements > 0)
		ereport(WARNING,
				(errmsg("%s %lld %s %s", verb, (long long) tally->statements,
						tally->statements == 1 ? "statement" : "statements",
						reason),
				 errdetail("%s", join_lines(tally->faults))));
}

int64
document_finish(Document *document)
{
	int64 added;
	ListCell *cell;

	if (document->is_long)
		ereport(NOTICE, (errmsg("read all %lld statements; now indexing",
								(long long) statements_read(document))));
	added = quad_writer_finish(document->writer);
	foreach (cell, document->prefixes)
	{
		const Prefix *prefix = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		prefixes_add_if_free(prefix->name, prefix->iri);
	}
	if (statements_read(document) == 0)
		ereport(NOTICE, (errmsg("document holds no triples")));
	warn_of(&document->tallies[FATE_SKIPPED], "skipped", "with errors");
	warn_of(&document->tallies[FATE_KEPT], "kept",
			"with an ill-formed IRI, rdf:ID or language tag");
	return added;
}
