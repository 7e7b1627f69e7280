/*
 * targets.c
 *	  Hands an input to a parser, and what it parsed to the code behind it.
 *
 * An input's length chooses its options, so that it always gets the same.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"

#include "convert/convert.h"
#include "io/load.h"
#include "io/remote/remote_query.h"
#include "rdf/term_syntax.h"
#include "rdf/xsd.h"
#include "sparql/update/update.h"
#include "store/direct_reads.h"
#include "store/writer.h"

#include "blocks.h"
#include "targets.h"

/* Where the Turtle reader has to read on, and moves its window. */
#define WINDOW_EDGE 65536

/* From where JSON-LD is read from a file; one of its windows ends there. */
#define JSON_FILE_EDGE 1048576

#define CHOOSE(options, input) ((options)[(input).length % lengthof(options)])

extern Datum onto_add_axiom(PG_FUNCTION_ARGS);
extern Datum onto_count_instances(PG_FUNCTION_ARGS);
extern Datum onto_drop_axiom(PG_FUNCTION_ARGS);
extern Datum onto_sparql_text(PG_FUNCTION_ARGS);
extern __typeof__(quad_writer_add) __real_quad_writer_add,
	__wrap_quad_writer_add;

static bool is_fuzzing = false;

/* With no terminator, so that the red zone follows at once. */
static text *
exact_text(Slice input)
{
	text *copy = palloc(VARHDRSZ + input.length);

	SET_VARSIZE(copy, VARHDRSZ + input.length);
	memcpy(VARDATA(copy), input.data, input.length);
	return copy;
}

static Slice
exact_copy(Slice input)
{
	return slice_from_varlena(exact_text(input));
}

static void
run_query(Slice input)
{
	static const char *const formats[] = {NULL,	 NULL,	   NULL,	 NULL,
										  NULL,	 NULL,	   "xml",	 "csv",
										  "tsv", "turtle", "rdfxml", "jsonld"};
	const char *format = CHOOSE(formats, input);
	Slice answer;

	LOCAL_FCINFO(call, 3);

	InitFunctionCallInfoData(*call, NULL, 3, InvalidOid, NULL, NULL);
	call->args[0] = (NullableDatum){PointerGetDatum(exact_text(input)), false};
	call->args[1] = (NullableDatum){
		format != NULL ? CStringGetTextDatum(format) : 0, format == NULL};
	call->args[2] = (NullableDatum){0, true};
	answer = slice_from_varlena(DatumGetTextPP(onto_sparql_text(call)));
	if (!pg_verifymbstr(answer.data, answer.length, true))
		elog(ERROR, "the answer is not valid text");
}

static void
run_update(Slice input)
{
	sparql_update(exact_copy(input), NIL);
}

static void
run_class(Slice input)
{
	DirectFunctionCall1(onto_count_instances,
						PointerGetDatum(exact_text(input)));
}

static void
run_axiom(Slice input)
{
	Datum axiom = PointerGetDatum(exact_text(input));

	DirectFunctionCall1(onto_add_axiom, axiom);
	DirectFunctionCall1(onto_drop_axiom, axiom);
}

static void
check_round_trips(const Term *term)
{
	Term unpacked = term_from_datum(term_to_datum(term));
	StringInfoData printed;
	Term parsed;

	initStringInfo(&printed);
	term_append_ntriples(&printed, &unpacked);
	PG_TRY();
	{
		pg_verifymbstr(printed.data, printed.len, false);
		parsed = term_parse(exact_copy(slice_from_buffer(&printed)), NULL);
	}
	PG_CATCH();
	{
		if (geterrcode() == ERRCODE_QUERY_CANCELED)
			PG_RE_THROW();
		FlushErrorState();
		elog(ERROR, "the printed term is refused");
	}
	PG_END_TRY();
	if (!term_equal(term, &parsed))
		elog(ERROR, "the printed term reads as another");
}

/* The linker sends here each quad that a document or an update adds. */
void
__wrap_quad_writer_add(QuadWriter *writer, const Term *subject,
					   const Term *predicate, const Term *object,
					   const Term *graph)
{
	if (is_fuzzing)
		check_round_trips(object);
	__real_quad_writer_add(writer, subject, predicate, object, graph);
}

static void
run_term(Slice input)
{
	static const Oid types[] = {
		INT2OID, INT8OID,	   FLOAT4OID,	   FLOAT8OID,	NUMERICOID, BOOLOID,
		DATEOID, TIMESTAMPOID, TIMESTAMPTZOID, INTERVALOID, TEXTOID};
	Term term = term_parse(exact_copy(input), direct_reads_find_prefix);
	XsdValue value;
	bool is_null;

	check_round_trips(&term);
	if (xsd_parse(&term, &value))
	{
		Term canonical = xsd_term(&value);

		if (!xsd_parse(&canonical, &value))
			elog(ERROR, "the canonical literal is ill-typed");
	}
	converter_apply(converter_create(CHOOSE(types, input), -1, NULL), &term,
					&is_null);
}

static void
run_results(Slice input)
{
	static const char *const names[] = {"s", "p", "o", "x"};
	Solutions *solutions = solutions_create(lengthof(names), names);
	Term row[lengthof(names)];

	remote_read_answer(solutions, exact_copy(input));
	while (solutions_next(solutions, row))
	{
		for (int i = 0; i < lengthof(names); i++)
		{
			if (row[i].kind != 0)
				check_round_trips(&row[i]);
		}
	}
}

static void
load_document(Slice input, const char *format)
{
	static const OnError choices[] = {ON_ERROR_STOP, ON_ERROR_SKIP,
									  ON_ERROR_KEEP};
	LoadOptions options = {
		.format = format,
		.base = input.length % 5 > 0 ? "http://example.org/a/b?c" : NULL,
		.on_error = CHOOSE(choices, input)};

	load_bytes(exact_copy(input), &options);
}

static void
run_rdfxml(Slice input)
{
	load_document(input, input.length % 2 ? "rdfxml" : NULL);
}

static void
run_owlxml(Slice input)
{
	load_document(input, input.length % 2 ? "owlxml" : NULL);
}

/* Spaces after the first comma make the text long, and its array if it has one.
 */
static Slice
lengthened(Slice input)
{
	const char *comma = memchr(input.data, ',', input.length);
	int start = comma != NULL ? (int) (comma - input.data) + 1 : 0;
	int padding = JSON_FILE_EDGE - input.length / 2;
	char *padded = palloc(padding + input.length);

	memcpy(padded, input.data, start);
	memset(padded + start, ' ', padding);
	memcpy(padded + start + padding, input.data + start, input.length - start);
	return slice_make(padded, padding + input.length);
}

static void
run_jsonld(Slice input)
{
	load_document(input.length % 127 > 0 ? input : lengthened(input),
				  input.length % 2 ? "jsonld" : NULL);
}

/* Puts a comment first, so long that the window ends within the input. */
static Slice
across_window_edge(Slice input)
{
	int padding = WINDOW_EDGE - input.length / 2;
	char *padded = palloc(padding + input.length);

	memset(padded, '#', padding - 1);
	padded[padding - 1] = '\n';
	memcpy(padded + padding, input.data, input.length);
	return slice_make(padded, padding + input.length);
}

static void
run_turtle(Slice input)
{
	static const char *const formats[] = {NULL,	  NULL,		  NULL,	   "turtle",
										  "trig", "ntriples", "nquads"};

	load_document(input.length % 11 > 0 ? input : across_window_edge(input),
				  CHOOSE(formats, input));
}

static void
run_functional(Slice input)
{
	load_document(input.length % 11 > 0 ? input : across_window_edge(input),
				  input.length % 2 ? "functional" : NULL);
}

static void
run_obo(Slice input)
{
	load_document(input.length % 11 > 0 ? input : across_window_edge(input),
				  input.length % 2 ? "obo" : NULL);
}

static const Target targets[] = {
	{"query", true, run_query},	   {"update", true, run_update},
	{"class", true, run_class},	   {"axiom", true, run_axiom},
	{"term", true, run_term},	   {"results", false, run_results},
	{"rdfxml", false, run_rdfxml}, {"owlxml", false, run_owlxml},
	{"turtle", false, run_turtle}, {"functional", false, run_functional},
	{"obo", false, run_obo},	   {"jsonld", false, run_jsonld},
	{"blocks", false, run_blocks}};

const Target *
target_by_name(const char *name)
{
	is_fuzzing = true;
	for (int i = 0; i < lengthof(targets); i++)
	{
		if (strcmp(targets[i].name, name) == 0)
			return &targets[i];
	}
	elog(ERROR, "unknown target \"%s\"", name);
}
