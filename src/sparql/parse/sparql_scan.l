%top{
/*
 * sparql_scan.l
 *	  The tokens of SPARQL 1.1, section 19.8, over UTF-8.
 *
 * The whole text is one buffer, so a long token is scanned once.  Memory comes
 * from palloc, so an error leaves nothing to free.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/parse/keywords.h"
#include "sparql/parse/sparql_gram.h"
}

%{
#define MAX_NESTING 1000

#define YY_DECL static int next_token(SPARQL_YYSTYPE *value, yyscan_t yyscanner)
#define YY_USER_ACTION \
	yyextra->token_offset = (int) (yytext - yyextra->buffer); \
	yyextra->token_length = yyleng;

/* Keeps flex from calling exit(), and its own handler from going unused. */
#undef fprintf
#define fprintf(file, format, message) elog(ERROR, "%s", message)

/* The token, less so many bytes at its start and at its end. */
#define INNER(start, end) slice_make(yytext + (start), yyleng - (start) - (end))

#define TEXT(token, slice) (value->text = (slice), TOKEN_##token)
#define LITERAL(token, slice, type) \
	(value->node = syntax_term(term_literal(slice, DATATYPE_##type), \
							   yyextra->token_offset), TOKEN_##token)

static void open_bracket(SparqlParser *parser);
static Keyword first_keyword(SparqlParser *parser, Slice word);
%}

%option reentrant 8bit full ecs never-interactive nodefault warn
%option noinput nounput noyywrap noyyalloc noyyrealloc noyyfree
%option prefix="sparql_yy" extra-type="SparqlParser *"

tail		[\x80-\xBF]
letter2		\xC3[\x80-\x96\x98-\xB6\xB8-\xBF]|[\xC4-\xCB\xCE-\xDF]{tail}|\xCD[\xB0-\xBD\xBF]
letter_e2	\xE2(\x80[\x8C\x8D]|\x81[\xB0-\xBF]|[\x82-\x85\xB0-\xBE]{tail}|\x86[\x80-\x8F]|\xBF[\x80-\xAF])
letter_e3	\xE3(\x80[\x81-\xBF]|[\x81-\xBF]{tail})
letter_ef	\xEF([\xA4-\xB6\xB8-\xBE]{tail}|\xB7[\x80-\x8F\xB0-\xBF]|\xBF[\x80-\xBD])
letter3		[\xE0\xE1\xE4-\xED]{tail}{2}|{letter_e2}|{letter_e3}|{letter_ef}
letter4		([\xF0-\xF2]{tail}|\xF3[\x80-\xAF]){tail}{2}
letter		[A-Za-z]|{letter2}|{letter3}|{letter4}
combining	\xC2\xB7|\xCC{tail}|\xCD[\x80-\xAF]|\xE2\x80\xBF|\xE2\x81\x80

initial		{letter}|[_0-9]
namechar	{initial}|{combining}|-
dotted		(({namechar}|\.)*{namechar})?
hex			[0-9A-Fa-f]
localchar	:|%{hex}{2}|\\[-_~.!$&'()*+,;=/?#@%]
prefix		({letter}{dotted})?:
local		({initial}|{localchar})(({namechar}|{localchar}|\.)*({namechar}|{localchar}))?

integer		[0-9]+
decimal		[0-9]*\.[0-9]+
double		([0-9]+\.?[0-9]*|\.[0-9]+)[eE][-+]?[0-9]+

escape		\\(.|\n)
single		'([^'\\\n\r]|{escape})*
quoted		\"([^"\\\n\r]|{escape})*
longsingle	'''('{0,2}([^'\\]|{escape}))*
longquoted	\"\"\"(\"{0,2}([^"\\]|{escape}))*

%%

[ \t\r\n]+		|
#[^\r\n]*		CHECK_FOR_INTERRUPTS();

\<([^<>"{}|^`\\\x00-\x20]|\\[uU])*\> {
					return TEXT(IRI, sparql_unescape(yyextra, INNER(1, 1)));
				}
{prefix}		return TEXT(NAMESPACE, INNER(0, 0));
{prefix}{local}	return TEXT(NAME, INNER(0, 0));
_:{initial}{dotted}	return TEXT(LABEL, INNER(0, 0));
[?$]{initial}({initial}|{combining})*	return TEXT(VARIABLE, INNER(1, 0));
@[A-Za-z]+(-[A-Za-z0-9]+)*	return TEXT(LANGUAGE, INNER(1, 0));

{integer}		return LITERAL(INTEGER, INNER(0, 0), INTEGER);
{decimal}		return LITERAL(NUMBER, INNER(0, 0), DECIMAL);
{double}		return LITERAL(NUMBER, INNER(0, 0), DOUBLE);
[-+]{integer}	return LITERAL(SIGNED, INNER(0, 0), INTEGER);
[-+]{decimal}	return LITERAL(SIGNED, INNER(0, 0), DECIMAL);
[-+]{double}	return LITERAL(SIGNED, INNER(0, 0), DOUBLE);

{single}'		|
{quoted}\"		return TEXT(STRING, sparql_unescape(yyextra, INNER(1, 1)));
{longsingle}'''	|
{longquoted}\"\"\"	return TEXT(STRING, sparql_unescape(yyextra, INNER(3, 3)));
{single}|{quoted}|{longsingle}|{longquoted} {
					sparql_error(yyextra, yyextra->token_offset,
								 "Only a string in triple quotes may span lines.",
								 "unterminated string");
				}

[({[]			{ open_bracket(yyextra); return yytext[0]; }
[)}\]]			{ yyextra->nesting--; return yytext[0]; }
[-+*/.,;=<>!^|?]	return yytext[0];
"^^"			return TOKEN_TYPED;
"||"			return TOKEN_OR;
"&&"			return TOKEN_AND;
"!="			return TOKEN_NOT_EQUAL;
"<="			return TOKEN_LESS_EQUAL;
">="			return TOKEN_GREATER_EQUAL;

[A-Za-z_][A-Za-z_0-9]* {
					Keyword keyword = first_keyword(yyextra, INNER(0, 0));
					int length = (int) strlen(keyword.name);

					if (length > 0)
						yyless(length);
					yyextra->token_length = yyleng;
					if (keyword.token == TOKEN_BOOLEAN)
						return LITERAL(BOOLEAN,
									   keyword.code ? SLICE("true") : SLICE("false"),
									   BOOLEAN);
					value->code = keyword.code;
					return keyword.token;
				}

[\xC0-\xFF]{tail}*|.	return TOKEN_SPARQL_YYUNDEF;

<<EOF>>			{
					yyextra->token_offset += yyextra->token_length;
					yyextra->token_length = 0;
					return TOKEN_END;
				}

%%

static void
open_bracket(SparqlParser *parser)
{
	if (++parser->nesting > MAX_NESTING)
		ereport(ERROR,
				(errcode(ERRCODE_STATEMENT_TOO_COMPLEX),
				 errmsg("brackets are nested more than %d deep at %s",
						MAX_NESTING,
						sparql_place(parser, parser->token_offset))));
}

/*
 * A misspelt word such as FILTERS is refused whole, where it starts, so that
 * the error says what could have stood in its place.
 */
static Keyword
first_keyword(SparqlParser *parser, Slice word)
{
	Keyword keyword = keyword_at(word);
	int length = (int) strlen(keyword.name);

	if (length == word.length ||
		parser->token_offset < parser->word_offset + parser->word.length)
		return keyword;
	if (!keywords_fill(word))
		return (Keyword){"", TOKEN_SPARQL_YYUNDEF};

	/* A copy, since flex writes a zero byte after each token. */
	parser->word = slice_copy(word);
	parser->word_offset = parser->token_offset;
	return keyword;
}

/* The first token tells the grammar which language to expect. */
int
sparql_yylex(SPARQL_YYSTYPE *value, int *offset, yyscan_t scanner)
{
	SparqlParser *parser = yyget_extra(scanner);
	int token = parser->is_update ? TOKEN_START_UPDATE : TOKEN_START_QUERY;

	CHECK_FOR_INTERRUPTS();
	if (parser->started)
		token = next_token(value, scanner);
	parser->started = true;
	*offset = parser->token_offset;
	return token;
}

/* Reads the source, and leaves the query or the operations in the parser. */
void
sparql_read(SparqlParser *parser)
{
	Size size = sparql_fill_buffer(parser);
	yyscan_t scanner;

	if (yylex_init_extra(parser, &scanner) != 0)
		elog(ERROR, "could not start the SPARQL scanner: %m");
	yy_scan_buffer(parser->buffer, size, scanner);
	sparql_yyparse(parser, scanner);
	yylex_destroy(scanner);
}

void *
yyalloc(yy_size_t size, yyscan_t scanner)
{
	return palloc(size);
}

void *
yyrealloc(void *pointer, yy_size_t size, yyscan_t scanner)
{
	return pointer != NULL ? repalloc(pointer, size) : palloc(size);
}

void
yyfree(void *pointer, yyscan_t scanner)
{
	if (pointer != NULL)
		pfree(pointer);
}
