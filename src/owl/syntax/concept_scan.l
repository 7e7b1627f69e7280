%top{
/*
 * concept_scan.l
 *	  The tokens of class expressions and axioms, over UTF-8.
 *
 * A name may hold a dot, but not after a DL quantifier, where a dot ends the
 * property.  Memory comes from palloc, so an error leaves nothing to free.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/syntax/concept_gram.h"
}

%{
#define YY_DECL static int next_token(CONCEPT_YYSTYPE *value, yyscan_t yyscanner)
#define YY_USER_ACTION \
	yyextra->token_offset = (int) (yytext - yyextra->buffer); \
	yyextra->token_length = yyleng;

/* Flex would print its fatal errors and exit. */
#undef fprintf
#define fprintf(file, format, message) elog(ERROR, "%s", message)

#define TRIMMED(start, end) trimmed(yyextra, start, end)
#define UNESCAPED() parser_unescape(yyextra, TRIMMED(1, 1))
#define MEANING(token, meaning) (value->code = (meaning), TOKEN_##token)
#define NUMBER(token, end, type) \
	(value->concept = concept_leaf(CONCEPT_TERM, \
		term_literal(TRIMMED(0, end), DATATYPE_##type)), TOKEN_##token)

static Slice trimmed(const ConceptParser *parser, int start, int end);
static int name_token(ConceptParser *parser, CONCEPT_YYSTYPE *value,
					  NameForm form, Slice text);
static int word_token(ConceptParser *parser, CONCEPT_YYSTYPE *value);
static Concept *variable(Slice name);
%}

%option reentrant 8bit never-interactive nodefault warn
%option noinput nounput noyywrap noyyalloc noyyrealloc noyyfree
%option prefix="concept_yy" extra-type="ConceptParser *"

%x COUNT ROLE FACETS

/* Any character beyond ASCII, but for spaces and the symbols of logic. */
more		[\x80-\xBF]
wide2		\xC2[\xA1-\xAB\xAD-\xBF]|[\xC3-\xDF]{more}
wide_e2		\xE2(\x80[\x8C-\xA7\xB0-\xBF]|\x81[\x80-\xBA\xBC-\xBF]|[\x82-\x87\x8C-\xBF]{more})
wide_ef		\xEF([\x80-\xBA\xBC-\xBF]{more}|\xBB[\x80-\xBE])
wide		{wide2}|{wide_e2}|{wide_ef}|[\xE0\xE1\xE3-\xEE]{more}{2}|[\xF0-\xF4]{more}{3}
space		[ \t\r\n\f]|\xC2\xA0|\xE2\x80[\x80-\x8B\xAF]|\xEF\xBB\xBF

first		[A-Za-z0-9_%:]|{wide}
inner		{first}|[-+&@#$!?*~/]
undotted	{first}{inner}*
word		{undotted}(\.+{inner}+)*

unquoted	[^\xE2]|\xE2[^\x80]|\xE2\x80[^\x99\x9D]

sign		[-+]?
digits		[0-9]+
decimal		{sign}{digits}\.{digits}
double		{sign}{digits}(\.{digits})?[eE]{sign}{digits}

%%

<*>{space}+					;

	/* A word processor turns straight quotes into these. */
<INITIAL,ROLE>("‘"|"“"){unquoted}*("’"|"”")	{
								BEGIN(INITIAL);
								return name_token(yyextra, value, NAME_QUOTED, TRIMMED(3, 3));
							}

<INITIAL,FACETS>{
{sign}{digits}				return NUMBER(INTEGER, 0, INTEGER);
{decimal}					return NUMBER(NUMBER, 0, DECIMAL);
{double}					return NUMBER(NUMBER, 0, DOUBLE);
({sign}{digits}|{decimal}|{double})[fF]	return NUMBER(NUMBER, 1, FLOAT);
\"([^"\\]|\\(.|\n))*\"		{ value->text = UNESCAPED(); return TOKEN_STRING; }
\"							parser_fail(yyextra, "The string has no closing quote.");
@[A-Za-z0-9_-]+				{ value->text = TRIMMED(1, 0); return TOKEN_LANGUAGE; }
"^^"						return TOKEN_TYPED;
"⊓"|"∧"						return TOKEN_AND;
[A-Za-z]+"://"[^ \t\r\n]*	parser_fail(yyextra, "Write a full IRI between < and >.");
{word}						return word_token(yyextra, value);
}

"⊔"|"∨"						return TOKEN_OR;
"¬"							return TOKEN_NOT;
"⊤"							return MEANING(CONSTANT, CONCEPT_THING);
"⊥"							return MEANING(CONSTANT, CONCEPT_NOTHING);
"⁻"|"⁻¹"					return TOKEN_INVERTED;
"⊑"							return MEANING(CLASS_VERB, RDFS_SUB_CLASS_OF);
"≡"							return MEANING(CLASS_VERB, OWL_EQUIVALENT_CLASS);
"->"						return TOKEN_IMPLIES;
"?"{undotted}				{ value->concept = variable(TRIMMED(1, 0)); return TOKEN_VARIABLE; }
"∘"							return TOKEN_THEN;
"∃"							{ BEGIN(ROLE); return MEANING(DL_QUANTIFIER, CONCEPT_SOME); }
"∀"							{ BEGIN(ROLE); return MEANING(DL_QUANTIFIER, CONCEPT_ONLY); }
"≥"|">="					{ BEGIN(COUNT); return MEANING(DL_CARDINALITY, CONCEPT_MIN); }
"≤"|"<="					{ BEGIN(COUNT); return MEANING(DL_CARDINALITY, CONCEPT_MAX); }
"="							{ BEGIN(COUNT); return MEANING(DL_CARDINALITY, CONCEPT_EXACTLY); }
"["							{ BEGIN(FACETS); return '['; }

<COUNT>{digits}				{ BEGIN(ROLE); return NUMBER(INTEGER, 0, INTEGER); }

<ROLE>{undotted}			{
								int token = word_token(yyextra, value);

								BEGIN(token == TOKEN_INVERSE ? ROLE : INITIAL);
								return token;
							}

<INITIAL,ROLE>{
\<[^<> \t\r\n]*\>			{
								BEGIN(INITIAL);
								return name_token(yyextra, value, NAME_IRI, UNESCAPED());
							}
'([^'\\]|\\(.|\n))*'		{
								BEGIN(INITIAL);
								return name_token(yyextra, value, NAME_QUOTED, UNESCAPED());
							}
'							parser_fail(yyextra, "The label has no closing quote.");
}

<FACETS>{
"≥"|">="					return MEANING(COMPARISON, FACET_MIN_INCLUSIVE);
">"							return MEANING(COMPARISON, FACET_MIN_EXCLUSIVE);
"≤"|"<="					return MEANING(COMPARISON, FACET_MAX_INCLUSIVE);
"<"							return MEANING(COMPARISON, FACET_MAX_EXCLUSIVE);
\<[A-Za-z][^<> \t\r\n]*\>	return name_token(yyextra, value, NAME_IRI, UNESCAPED());
"]"							{ BEGIN(INITIAL); return ']'; }
}

<*>[(){},.]					return yytext[0];
<*>[\xC0-\xFF]{more}*|.		parser_fail(yyextra, NULL);
<*><<EOF>>					{
								yyextra->token_offset = yyextra->text.length;
								yyextra->token_length = 0;
								return 0;
							}

%%

/* The token in the caller's text, less some bytes at either end. */
static Slice
trimmed(const ConceptParser *parser, int start, int end)
{
	return slice_make(parser->text.data + parser->token_offset + start,
					  parser->token_length - start - end);
}

static int
name_token(ConceptParser *parser, CONCEPT_YYSTYPE *value, NameForm form,
		   Slice text)
{
	value->name = palloc(sizeof(WrittenName));
	*value->name = (WrittenName){form, text, parser->token_offset};
	return TOKEN_NAME;
}

static int
word_token(ConceptParser *parser, CONCEPT_YYSTYPE *value)
{
	Slice word = trimmed(parser, 0, 0);
	int keyword = parser_keyword(word, parser->wants_axiom, &value->code);

	if (keyword != 0)
		return keyword;
	if (slice_equal(word, SLICE("_:")))
		parser_fail(parser, "The blank node has no label.");
	if (slice_starts_with(word, SLICE("_:")))
		return name_token(parser, value, NAME_BLANK, trimmed(parser, 2, 0));
	return name_token(parser, value,
					  memchr(word.data, ':', word.length) ? NAME_PREFIXED
														  : NAME_BARE,
					  word);
}

static Concept *
variable(Slice name)
{
	return concept_leaf(CONCEPT_VARIABLE, term_iri(slice_from_cstring(
		psprintf("urn:swrl:var#%.*s", SLICE_ARGS(name)))));
}

/* The first token tells the grammar what to expect. */
int
concept_yylex(CONCEPT_YYSTYPE *value, void *scanner)
{
	ConceptParser *parser = yyget_extra(scanner);

	CHECK_FOR_INTERRUPTS();
	if (parser->started)
	{
		int start = parser->token == TOKEN_NAME ? parser->token_offset : -1;

		parser->token = 0;
		parser->token = next_token(value, scanner);
		parser->name_offset = start;
		return parser->token;
	}
	parser->started = true;
	return parser->wants_axiom ? TOKEN_AN_AXIOM : TOKEN_AN_EXPRESSION;
}

void
concept_scan(ConceptParser *parser)
{
	yyscan_t scanner;

	if (yylex_init_extra(parser, &scanner) != 0)
		elog(ERROR, "could not start the scanner: %m");
	parser->buffer =
		yy_scan_bytes(parser->text.data, parser->text.length, scanner)->yy_ch_buf;
	if (concept_yyparse(scanner, parser) != 0)
		parser_fail(parser, NULL);
	yylex_destroy(scanner);
}

void *
yyalloc(yy_size_t size, yyscan_t scanner)
{
	return palloc(size);
}

void *
yyrealloc(void *memory, yy_size_t size, yyscan_t scanner)
{
	return memory != NULL ? repalloc(memory, size) : palloc(size);
}

void
yyfree(void *memory, yyscan_t scanner)
{
	if (memory != NULL)
		pfree(memory);
}
