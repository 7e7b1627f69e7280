/*
 * convert_text.c
 *	  Between terms and plain text or JSON.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "convert/convert.h"
#include "rdf/iri.h"
#include "rdf/vocabulary.h"
#include "rdf/xsd.h"

/* A decimal up to this long keeps its trailing zeros in JSON. */
#define MAX_VERBATIM_DECIMAL 1000

static Slice
escape_zero_bytes(Slice string)
{
	StringInfoData buffer;

	if (string.length == 0 || memchr(string.data, 0, string.length) == NULL)
		return string;
	initStringInfo(&buffer);
	for (int i = 0; i < string.length; i++)
	{
		if (string.data[i] == '\0')
			appendStringInfoString(&buffer, "\\u0000");
		else
			appendStringInfoCharMacro(&buffer, string.data[i]);
	}
	return slice_from_buffer(&buffer);
}

static Slice
plain_form(const Term *term)
{
	if (term->kind == TERM_BLANK)
		return slice_from_cstring(psprintf("_:%.*s", SLICE_ARGS(term->text)));
	return term->text;
}

text *
convert_to_text(Slice string)
{
	Slice escaped = escape_zero_bytes(string);

	return cstring_to_text_with_len(escaped.data, escaped.length);
}

text *
convert_plain_text(const Term *term)
{
	return convert_to_text(plain_form(term));
}

static Numeric
json_number(const Term *term, const Number *number)
{
	if (number->type != NUMBER_DECIMAL ||
		term->text.length > MAX_VERBATIM_DECIMAL)
		return number_to_numeric(number);
	return DatumGetNumeric(DirectFunctionCall3(
		numeric_in, CStringGetDatum(slice_copy(term->text).data), InvalidOid,
		Int32GetDatum(-1)));
}

void
convert_to_json(const Term *term, JsonbValue *result)
{
	XsdValue value;
	Slice string;

	xsd_parse(term, &value);
	if (value.kind == XSD_BOOLEAN)
	{
		result->type = jbvBool;
		result->val.boolean = value.boolean;
	}
	else if (value.kind == XSD_NUMBER && number_is_finite(&value.number))
	{
		result->type = jbvNumeric;
		result->val.numeric = json_number(term, &value.number);
	}
	else
	{
		string = escape_zero_bytes(plain_form(term));
		result->type = jbvString;
		result->val.string.val = unconstify(char *, string.data);
		result->val.string.len = string.length;
	}
}

Term
convert_iri(Slice iri, bool strict)
{
	Term term = term_iri(iri);
	const char *fault = strict ? iri_fault(iri) : NULL;

	if (!iri_is_absolute(iri))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("invalid IRI %s", term_describe(&term)),
						errdetail("It does not start with a scheme."),
						errhint("Give the whole IRI without angle brackets, as "
								"in http://example.org/name.")));
	if (fault != NULL)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("invalid IRI %s", term_describe(&term)),
						errdetail("It is ill-formed: %s.", fault),
						errhint("Percent-encode the character, as in %%20.")));
	return term;
}

Term
convert_lang_literal(Slice lexical, Slice tag)
{
	Term shown = term_literal(tag, DATATYPE_STRING);

	if (tag.length == 0)
		return term_literal(lexical, DATATYPE_STRING);
	if (!language_tag_is_valid(tag))
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("invalid language tag %s", term_describe(&shown)),
				 errhint("Write it as in \"en\" or \"en-US\".")));
	return term_lang_literal(lexical, tag);
}

Term
convert_typed_literal(Slice lexical, Slice datatype_iri)
{
	if (slice_equal(datatype_iri, SLICE(RDF_NS "langString")))
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("a literal of type rdf:langString needs a language tag"),
			 errhint("Give the tag in place of the datatype.")));
	return term_typed_literal(lexical, convert_iri(datatype_iri, false).text);
}
