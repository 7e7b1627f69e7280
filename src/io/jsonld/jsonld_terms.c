/*
 * jsonld_terms.c
 *	  The RDF terms for the names and values of JSON-LD (JSON-LD 1.1 Processing
 *	  Algorithms and API, 5.3 and 8.2).
 */
#include "postgres.h"

#include <math.h>

#include "io/jsonld/json_canonical.h"
#include "io/jsonld/jsonld_terms.h"
#include "rdf/iri.h"
#include "rdf/vocabulary.h"

/* A whole number is an xsd:integer if it is less than this. */
#define INTEGER_BOUND 1e21
#define INTEGER_DIGITS 21

static ReadTerm
iri_at(LdReader *reader, Slice iri, int64 offset)
{
	json_point_at(&reader->guard, offset);
	json_spend(&reader->guard, iri.length);
	return document_expanded_iri(reader->document, iri, iri);
}

ReadTerm
ld_resource(const LdContext *context, Slice name, LdRelativeTo relative_to,
			int64 offset)
{
	LdReader *reader = context->reader;
	Slice iri = ld_expand(context, name, relative_to);

	if (ld_is_blank(iri))
		return document_labelled_blank(reader->document, iri);
	if (iri.data != NULL && ld_keyword(iri) == AT_NOTHING)
		return iri_at(reader, iri, offset);
	ld_note_loss(reader, LOSS_NAME, offset, name);
	return LD_NO_TERM;
}

/* One that is relative only because @vocab is has a fault: it lacks a base. */
ReadTerm
ld_predicate(const LdEntry *property)
{
	const LdContext *context = property->context;
	int64 offset = json_key_offset(property->value);

	if (iri_is_absolute(property->iri) ||
		(context->vocabulary.data != NULL && !ld_is_blank(property->iri)))
		return iri_at(context->reader, property->iri, offset);
	ld_note_loss(context->reader, LOSS_KEY, offset, property->value->key);
	return LD_NO_TERM;
}

static ReadTerm
json_literal(LdReader *reader, const JsonValue *value)
{
	Slice text;

	if (json_canonical(value, &text))
		return read_typed_literal(text, KNOWN_IRI(RDF_NS "JSON"));
	ld_reject(reader, value,
			  "invalid JSON literal: a number in it is too large for a double");
	return LD_NO_TERM;
}

/* Such a number keeps all its digits, though a double could not. */
static bool
is_plain_integer(Slice text)
{
	int sign = text.data[0] == '-';

	for (int i = sign; i < text.length; i++)
	{
		if (text.data[i] < '0' || text.data[i] > '9')
			return false;
	}
	return text.length - sign <= INTEGER_DIGITS &&
		   !slice_equal(text, SLICE("-0"));
}

static Term
number_literal(const JsonValue *value, bool must_be_double)
{
	Number number;
	Slice text;

	if (!must_be_double && is_plain_integer(value->text))
		return term_literal(value->text, DATATYPE_INTEGER);
	number = json_number(value);
	if (must_be_double || number.real != floor(number.real) ||
		fabs(number.real) >= INTEGER_BOUND)
		return term_literal(number_canonical(&number), DATATYPE_DOUBLE);
	json_canonical(value, &text);
	return term_literal(text, DATATYPE_INTEGER);
}

/* The specification has a name for this one fault in an IRI. */
static ReadTerm
datatype_at(LdReader *reader, Slice iri, int64 offset)
{
	const char *fault = iri_fault(iri);

	if (fault == NULL)
		return iri_at(reader, iri, offset);
	json_point_at(&reader->guard, offset);
	return (ReadTerm){
		term_iri(iri),
		document_fault(
			reader->document, FAULT_ILL_FORMED, iri,
			psprintf("invalid typed value: datatype %s is ill-formed: %s",
					 document_quote(iri), fault))};
}

/* The datatype may be null. */
static ReadTerm
typed_literal(LdReader *reader, const JsonValue *value, Slice datatype)
{
	bool is_double =
		datatype.data != NULL && slice_equal(datatype, SLICE(XSD_NS "double"));
	Term plain = value->kind == JSON_IS_NUMBER
					 ? number_literal(value, is_double)
					 : term_literal(value->text, value->kind == JSON_IS_BOOLEAN
													 ? DATATYPE_BOOLEAN
													 : DATATYPE_STRING);

	if (datatype.data == NULL)
		return sound_term(plain);
	return read_typed_literal(plain.text,
							  datatype_at(reader, datatype, value->offset));
}

/* An empty language is none, as in XML. */
static ReadTerm
string_literal(LdReader *reader, const JsonValue *string, Slice language,
			   bool has_direction)
{
	if (has_direction)
		ld_note_loss(reader, LOSS_DIRECTION, string->offset, SLICE(""));
	if (language.length == 0)
		return sound_term(term_literal(string->text, DATATYPE_STRING));
	json_point_at(&reader->guard, string->offset);
	json_spend(&reader->guard, language.length);
	return document_lang_literal(reader->document, string->text, language);
}

static bool
has_direction(const LdContext *context, const LdTerm *term)
{
	return term != NULL && term->direction != NULL
			   ? term->direction->kind == JSON_IS_STRING
			   : context->has_direction;
}

static Slice
default_language(const LdContext *context, const LdTerm *term)
{
	if (term == NULL || term->language == NULL)
		return context->language;
	return term->language->kind == JSON_IS_STRING ? term->language->text
												  : LD_NULL;
}

static ReadTerm
scalar_literal(const LdItem *item)
{
	const LdContext *context = item->context;
	const LdTerm *term = item->term;

	if (term != NULL && iri_is_absolute(term->type))
		return typed_literal(context->reader, item->json, term->type);
	if (ld_type_keyword(term) == AT_JSON)
		return json_literal(context->reader, item->json);
	if (item->json->kind != JSON_IS_STRING)
		return typed_literal(context->reader, item->json, LD_NULL);
	return string_literal(context->reader, item->json,
						  default_language(context, term),
						  has_direction(context, term));
}

static ReadTerm
value_literal(const LdItem *item)
{
	LdReader *reader = item->context->reader;
	const JsonValue *value = ld_item_entry(item, AT_VALUE)->value;
	const LdEntry *language = ld_item_entry(item, AT_LANGUAGE);
	Slice datatype = ld_item_datatype(item);

	if (ld_keyword(datatype) == AT_JSON)
		return json_literal(reader, value);
	if (datatype.data != NULL || value->kind != JSON_IS_STRING)
		return typed_literal(reader, value, datatype);
	return string_literal(reader, value,
						  language != NULL ? language->value->text : LD_NULL,
						  item->present & AT_BIT(AT_DIRECTION));
}

ReadTerm
ld_item_term(const LdItem *item)
{
	if (item->kind == ITEM_REFERENCE)
		return ld_resource(item->context, item->json->text,
						   ld_type_keyword(item->term) == AT_ID ? TO_BASE
																: TO_EITHER,
						   item->json->offset);
	if (item->kind == ITEM_JSON)
		return json_literal(item->context->reader, item->json);
	return item->kind == ITEM_VALUE ? value_literal(item)
									: scalar_literal(item);
}

ReadTerm
ld_mapped_string(const LdEntry *property, const JsonValue *key,
				 const JsonValue *string)
{
	const LdContext *context = property->context;

	return string_literal(
		context->reader, string,
		ld_context_keyword(context, key->key) == AT_NONE ? LD_NULL : key->key,
		has_direction(context, property->term));
}
