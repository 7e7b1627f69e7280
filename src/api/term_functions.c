/*
 * term_functions.c
 *	  SQL functions that build terms, take them apart and cast them.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "api/call/arguments.h"
#include "convert/convert.h"
#include "rdf/lexical.h"
#include "rdf/term_syntax.h"

#define GETARG_TERM(n) term_from_datum(PG_GETARG_DATUM(n))

PG_FUNCTION_INFO_V1(onto_iri);
Datum
onto_iri(PG_FUNCTION_ARGS)
{
	Term term = convert_iri(GETARG_SLICE(0), true);

	return term_to_datum(&term);
}

PG_FUNCTION_INFO_V1(onto_literal);
Datum
onto_literal(PG_FUNCTION_ARGS)
{
	Term term = convert_from_datum(PG_GETARG_DATUM(0),
								   get_fn_expr_argtype(fcinfo->flinfo, 0));

	return term_to_datum(&term);
}

PG_FUNCTION_INFO_V1(onto_text_literal);
Datum
onto_text_literal(PG_FUNCTION_ARGS)
{
	Term term = term_literal(GETARG_SLICE(0), DATATYPE_STRING);

	return term_to_datum(&term);
}

PG_FUNCTION_INFO_V1(onto_lang_literal);
Datum
onto_lang_literal(PG_FUNCTION_ARGS)
{
	Term term = convert_lang_literal(GETARG_SLICE(0), GETARG_SLICE(1));

	return term_to_datum(&term);
}

static Slice
datatype_iri(Slice name)
{
	return lexical_peek(&name) == '<' ? term_parse(name, NULL).text
									  : expand_known_prefix(name);
}

PG_FUNCTION_INFO_V1(onto_typed_literal);
Datum
onto_typed_literal(PG_FUNCTION_ARGS)
{
	Term datatype = convert_iri(datatype_iri(GETARG_SLICE(1)), true);
	Term term = convert_typed_literal(GETARG_SLICE(0), datatype.text);

	return term_to_datum(&term);
}

PG_FUNCTION_INFO_V1(onto_value);
Datum
onto_value(PG_FUNCTION_ARGS)
{
	Term term = GETARG_TERM(0);

	PG_RETURN_TEXT_P(convert_plain_text(&term));
}

PG_FUNCTION_INFO_V1(onto_kind);
Datum
onto_kind(PG_FUNCTION_ARGS)
{
	static const char *const names[] = {
		[TERM_BLANK] = "blank", [TERM_IRI] = "iri", [TERM_LITERAL] = "literal"};

	return CStringGetTextDatum(names[GETARG_TERM(0).kind]);
}

PG_FUNCTION_INFO_V1(onto_datatype);
Datum
onto_datatype(PG_FUNCTION_ARGS)
{
	Term term = GETARG_TERM(0);

	if (term.kind != TERM_LITERAL)
		PG_RETURN_NULL();
	PG_RETURN_TEXT_P(convert_to_text(term_datatype_iri(&term)));
}

PG_FUNCTION_INFO_V1(onto_lang);
Datum
onto_lang(PG_FUNCTION_ARGS)
{
	Term term = GETARG_TERM(0);

	if (term.datatype != DATATYPE_LANG_STRING)
		PG_RETURN_NULL();
	PG_RETURN_TEXT_P(convert_to_text(term.qualifier));
}

/* Every cast: the target is the result type of the SQL function. */
PG_FUNCTION_INFO_V1(onto_term_cast);
Datum
onto_term_cast(PG_FUNCTION_ARGS)
{
	FmgrInfo *function = fcinfo->flinfo;
	Term term = GETARG_TERM(0);

	if (function->fn_extra == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(function->fn_mcxt);

		function->fn_extra =
			converter_create(get_func_rettype(function->fn_oid), -1, NULL);
		MemoryContextSwitchTo(caller);
	}
	return converter_apply(function->fn_extra, &term, &fcinfo->isnull);
}
