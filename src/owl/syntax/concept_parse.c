/*
 * concept_parse.c
 *	  Runs the parser, and serves it keywords, escapes and errors.
 */
#include "postgres.h"

#include <ctype.h>

#include "mb/pg_wchar.h"

#include "owl/syntax/concept_gram.h"
#include "owl/syntax/concept_names.h"
#include "owl/syntax/concept_parse.h"
#include "rdf/lexical.h"

/* How much of a token a message shows, in bytes. */
#define SHOWN_TOKEN_LENGTH 100

typedef struct Keyword
{
	const char *spelling;
	int token;
	int meaning;
} Keyword;

/* As here or in capitals, so that a class may be called Value. */
static const Keyword expression_keywords[] = {
	{"and", TOKEN_AND},
	{"that", TOKEN_AND},
	{"or", TOKEN_OR},
	{"not", TOKEN_NOT},
	{"inverse", TOKEN_INVERSE},
	{"value", TOKEN_VALUE},
	{"Self", TOKEN_SELF},
	{"self", TOKEN_SELF},
	{"some", TOKEN_QUANTIFIER, CONCEPT_SOME},
	{"only", TOKEN_QUANTIFIER, CONCEPT_ONLY},
	{"min", TOKEN_CARDINALITY, CONCEPT_MIN},
	{"max", TOKEN_CARDINALITY, CONCEPT_MAX},
	{"exactly", TOKEN_CARDINALITY, CONCEPT_EXACTLY},
	{"Thing", TOKEN_CONSTANT, CONCEPT_THING},
	{"Nothing", TOKEN_CONSTANT, CONCEPT_NOTHING},
	{NULL},
};

/* These may also have a colon after them. */
static const Keyword axiom_keywords[] = {
	{"SubClassOf", TOKEN_CLASS_VERB, RDFS_SUB_CLASS_OF},
	{"subClassOf", TOKEN_CLASS_VERB, RDFS_SUB_CLASS_OF},
	{"EquivalentTo", TOKEN_CLASS_VERB, OWL_EQUIVALENT_CLASS},
	{"equivalentTo", TOKEN_CLASS_VERB, OWL_EQUIVALENT_CLASS},
	{"DisjointWith", TOKEN_CLASS_VERB, OWL_DISJOINT_WITH},
	{"DisjointUnionOf", TOKEN_DISJOINT_UNION_OF},
	{"HasKey", TOKEN_HAS_KEY},
	{"SubPropertyOf", TOKEN_SUBPROPERTY_OF},
	{"InverseOf", TOKEN_PROPERTY_VERB, OWL_INVERSE_OF},
	{"Domain", TOKEN_PROPERTY_CLASS_VERB, RDFS_DOMAIN},
	{"Range", TOKEN_PROPERTY_CLASS_VERB, RDFS_RANGE},
	{"Type", TOKEN_INDIVIDUAL_CLASS_VERB, RDF_TYPE},
	{"Types", TOKEN_INDIVIDUAL_CLASS_VERB, RDF_TYPE},
	{"SameAs", TOKEN_INDIVIDUAL_VERB, OWL_SAME_AS},
	{"DifferentFrom", TOKEN_INDIVIDUAL_VERB, OWL_DIFFERENT_FROM},
	{"Characteristics", TOKEN_CHARACTERISTICS},
	{"Transitive", TOKEN_CHARACTERISTIC, OWL_TRANSITIVE_PROPERTY},
	{"Symmetric", TOKEN_CHARACTERISTIC, OWL_SYMMETRIC_PROPERTY},
	{"Asymmetric", TOKEN_CHARACTERISTIC, OWL_ASYMMETRIC_PROPERTY},
	{"Reflexive", TOKEN_CHARACTERISTIC, OWL_REFLEXIVE_PROPERTY},
	{"Irreflexive", TOKEN_CHARACTERISTIC, OWL_IRREFLEXIVE_PROPERTY},
	{"Functional", TOKEN_CHARACTERISTIC, OWL_FUNCTIONAL_PROPERTY},
	{"InverseFunctional", TOKEN_CHARACTERISTIC,
	 OWL_INVERSE_FUNCTIONAL_PROPERTY},
	{NULL},
};

/* These must, so that a class may be called Rule. */
static const Keyword title_keywords[] = {
	{"DisjointClasses:", TOKEN_DISJOINT_CLASSES},
	{"DisjointProperties:", TOKEN_DISJOINT_PROPERTIES},
	{"DifferentIndividuals:", TOKEN_ALL_DIFFERENT},
	{"Rule:", TOKEN_RULE},
	{NULL},
};

static bool
spells(Slice word, const char *keyword)
{
	bool capitals = true;

	if (word.length != (int) strlen(keyword))
		return false;
	for (int i = 0; i < word.length; i++)
		capitals &= word.data[i] == (char) pg_ascii_toupper(keyword[i]);
	return capitals || memcmp(word.data, keyword, word.length) == 0;
}

static int
find_keyword(const Keyword *keyword, Slice word, int *meaning)
{
	while (keyword->spelling != NULL && !spells(word, keyword->spelling))
		keyword++;
	*meaning = keyword->meaning;
	return keyword->token;
}

int
parser_keyword(Slice word, bool in_axiom, int *meaning)
{
	int token = find_keyword(expression_keywords, word, meaning);

	if (token != 0 || !in_axiom)
		return token;
	if (slice_equal(word, SLICE("o")))
		return TOKEN_THEN;
	if ((token = find_keyword(title_keywords, word, meaning)) != 0)
		return token;
	word.length -= word.data[word.length - 1] == ':';
	return find_keyword(axiom_keywords, word, meaning);
}

static const char *
subject_of(const ConceptParser *parser)
{
	return parser->wants_axiom ? "axiom" : "class expression";
}

int
parser_errdetail(const ConceptParser *parser, int offset)
{
	return errdetail("At character %d of the %s.",
					 pg_mbstrlen_with_len(parser->text.data, offset) + 1,
					 subject_of(parser));
}

/* For two names in a row, or a string where none belongs; otherwise NULL. */
static const char *
label_hint(const ConceptParser *parser)
{
	int end = parser->token_offset + parser->token_length;
	int start = parser->token == TOKEN_STRING ? parser->token_offset + 1
											  : parser->name_offset;
	const char *label = parser->text.data + start;

	if (parser->token == TOKEN_STRING)
		end--;
	else if (parser->token != TOKEN_NAME || start < 0 || *label == '<' ||
			 *label == '\'')
		return NULL;
	return psprintf("If this is a label, write it in single quotes: '%.*s'.",
					pg_mbcliplen(label, end - start, SHOWN_TOKEN_LENGTH),
					label);
}

void
parser_fail(const ConceptParser *parser, const char *hint)
{
	const char *token = parser->text.data + parser->token_offset;
	int length = pg_mbcliplen(token, parser->token_length, SHOWN_TOKEN_LENGTH);

	if (hint == NULL && !parser->wants_axiom)
		hint = label_hint(parser);
	else if (hint == NULL)
		hint =
			"An axiom is written like \"Car and Fast SubClassOf SportsCar\".";
	ereport(ERROR,
			(errcode(ERRCODE_SYNTAX_ERROR),
			 length > 0
				 ? errmsg("syntax error at or near \"%.*s\"", length, token)
				 : errmsg("syntax error at end of %s", subject_of(parser)),
			 parser_errdetail(parser, parser->token_offset),
			 hint != NULL ? errhint("%s", hint) : 0));
}

/* Given what follows a backslash, returns how much of it is the code point. */
static int
append_code_point(const ConceptParser *parser, StringInfo buffer, Slice escape)
{
	int digits = escape.data[0] == 'u' ? 4 : 8;
	char hex[9] = {0};
	unsigned char bytes[MAX_MULTIBYTE_CHAR_LEN];
	pg_wchar code;

	for (int i = 0; i < digits; i++)
	{
		if (i + 1 >= escape.length ||
			!isxdigit((unsigned char) escape.data[i + 1]))
			parser_fail(parser, "Unicode escapes are \\uXXXX or \\UXXXXXXXX.");
		hex[i] = escape.data[i + 1];
	}
	code = (pg_wchar) strtoul(hex, NULL, 16);
	if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
		parser_fail(parser, "The escape is not that of a Unicode character.");
	unicode_to_utf8(code, bytes);
	appendBinaryStringInfo(buffer, (char *) bytes, pg_utf_mblen(bytes));
	return digits + 1;
}

Slice
parser_unescape(const ConceptParser *parser, Slice text)
{
	static const char letters[] = "tbnrf\"'\\";
	static const char meanings[] = "\t\b\n\r\f\"'\\";
	StringInfoData buffer;

	if (memchr(text.data, '\\', text.length) == NULL)
		return text;
	initStringInfo(&buffer);
	for (int i = 0; i < text.length; i++)
	{
		Slice rest = slice_make(text.data + i + 1, text.length - i - 1);
		bool escape = text.data[i] == '\\' && rest.length > 0;
		const char *letter = escape ? strchr(letters, rest.data[0]) : NULL;

		if (escape && pg_ascii_tolower(rest.data[0]) == 'u')
			i += append_code_point(parser, &buffer, rest);
		else if (letter != NULL)
		{
			appendStringInfoChar(&buffer, meanings[letter - letters]);
			i++;
		}
		else
			appendStringInfoChar(&buffer, text.data[i]);
	}
	return slice_from_buffer(&buffer);
}

Concept *
concept_parse(World *world, Slice text)
{
	ConceptParser parser = {world, text};

	concept_scan(&parser);
	resolve_class_expression(&parser, parser.concept);
	return parser.concept;
}

Axiom *
axiom_parse(World *world, Slice text)
{
	ConceptParser parser = {world, text, true};

	concept_scan(&parser);
	resolve_axiom(&parser, parser.axiom);
	return parser.axiom;
}

/* The IRIs of most other schemes have a slash, an at sign or another colon. */
static Term
unprefixed_term(World *world, Slice text, const char *colon)
{
	int scheme = (int) (colon - text.data);
	bool is_like_iri = false;
	Term term;

	if (name_is_obo_id(world, text, NAME_OF_INDIVIDUAL, &term))
		return term;
	for (int i = scheme + 1; i < text.length; i++)
		is_like_iri |= lexical_is_one_of(text.data[i], "/@:");
	if (!is_like_iri)
		ereport(
			NOTICE,
			(errcode(ERRCODE_UNDEFINED_OBJECT),
			 errmsg("unknown prefix \"%.*s\"", scheme, text.data),
			 errdetail(
				 "The name is taken for an IRI, which is not in the store."),
			 errhint("Add the prefix to onto.prefixes, or write the full "
					 "IRI between < and >.")));
	return term_iri(text);
}

/* Text that could be an IRI is one, unless its scheme is a known prefix. */
static Term
individual_term(World *world, Slice text)
{
	const char *colon = memchr(text.data, ':', text.length);
	WrittenName name = {NAME_BARE, text};
	Slice iri;

	if (text.length >= 2 && text.data[0] == '<' &&
		text.data[text.length - 1] == '>')
		return term_iri(slice_make(text.data + 1, text.length - 2));
	if (text.length >= 2 && text.data[0] == '\'' &&
		text.data[text.length - 1] == '\'')
		name = (WrittenName){NAME_QUOTED,
							 slice_make(text.data + 1, text.length - 2)};
	else if (slice_starts_with(text, SLICE("_:")))
		name = (WrittenName){NAME_BLANK,
							 slice_make(text.data + 2, text.length - 2)};
	else if (colon != NULL)
	{
		if (!graph_prefix(world->reader,
						  slice_make(text.data, (int) (colon - text.data)),
						  &iri))
			return unprefixed_term(world, text, colon);
		name.form = NAME_PREFIXED;
	}
	return name_resolve(world, NULL, &name, NAME_OF_INDIVIDUAL);
}

TermId
individual_parse(World *world, Slice text)
{
	Term term = term_iri(text);
	TermId id = graph_term_id(world->reader, &term);

	if (graph_knows(world->reader, id))
		return id;
	term = individual_term(world, text);
	return graph_term_id(world->reader, &term);
}
