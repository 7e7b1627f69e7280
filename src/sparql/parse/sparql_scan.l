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

#include "sparql/algebra/analysis.h"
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
#define CODE(token, number) (value->code = (number), TOKEN_##token)
#define LITERAL(token, slice, type) \
	(value->node = syntax_term(term_literal(slice, DATATYPE_##type), \
							   yyextra->token_offset), TOKEN_##token)

static void open_bracket(SparqlParser *parser);
static int function_token(Slice word, SPARQL_YYSTYPE *value);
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
(?i:true)		return LITERAL(BOOLEAN, SLICE("true"), BOOLEAN);
(?i:false)		return LITERAL(BOOLEAN, SLICE("false"), BOOLEAN);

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

a				return TOKEN_A;
(?i:all)		return TOKEN_ALL;
(?i:as)			return TOKEN_AS;
(?i:asc)		return TOKEN_ASC;
(?i:ask)		return TOKEN_ASK;
(?i:base)		return TOKEN_BASE;
(?i:bind)		return TOKEN_BIND;
(?i:bound)		return TOKEN_BOUND;
(?i:by)			return TOKEN_BY;
(?i:clear)		return TOKEN_CLEAR;
(?i:construct)	return TOKEN_CONSTRUCT;
(?i:create)		return TOKEN_CREATE;
(?i:data)		return TOKEN_DATA;
(?i:default)	return TOKEN_DEFAULT;
(?i:delete)		return TOKEN_DELETE;
(?i:desc)		return TOKEN_DESC;
(?i:describe)	return TOKEN_DESCRIBE;
(?i:distinct)	return TOKEN_DISTINCT;
(?i:drop)		return TOKEN_DROP;
(?i:exists)		return TOKEN_EXISTS;
(?i:filter)		return TOKEN_FILTER;
(?i:from)		return TOKEN_FROM;
(?i:graph)		return TOKEN_GRAPH;
(?i:group)		return TOKEN_GROUP;
(?i:having)		return TOKEN_HAVING;
(?i:in)			return TOKEN_IN;
(?i:insert)		return TOKEN_INSERT;
(?i:into)		return TOKEN_INTO;
(?i:limit)		return TOKEN_LIMIT;
(?i:load)		return TOKEN_LOAD;
(?i:minus)		return TOKEN_MINUS;
(?i:named)		return TOKEN_NAMED;
(?i:not)		return TOKEN_NOT;
(?i:offset)		return TOKEN_OFFSET;
(?i:optional)	return TOKEN_OPTIONAL;
(?i:order)		return TOKEN_ORDER;
(?i:prefix)		return TOKEN_PREFIX;
(?i:reduced)	return TOKEN_REDUCED;
(?i:select)		return TOKEN_SELECT;
(?i:separator)	return TOKEN_SEPARATOR;
(?i:service)	return TOKEN_SERVICE;
(?i:silent)		return TOKEN_SILENT;
(?i:to)			return TOKEN_TO;
(?i:undef)		return TOKEN_UNDEF;
(?i:union)		return TOKEN_UNION;
(?i:using)		return TOKEN_USING;
(?i:values)		return TOKEN_VALUES;
(?i:where)		return TOKEN_WHERE;
(?i:with)		return TOKEN_WITH;

(?i:add)		return CODE(TRANSFER, UPDATE_ADD);
(?i:copy)		return CODE(TRANSFER, UPDATE_COPY);
(?i:move)		return CODE(TRANSFER, UPDATE_MOVE);
(?i:uri)		return CODE(FUNCTION, BUILTIN_IRI);
(?i:isuri)		return CODE(FUNCTION, BUILTIN_IS_IRI);
[A-Za-z_]+|(?i:md5|sha[0-9]+)	return function_token(INNER(0, 0), value);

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

static bool
is_spelled(Slice word, const char *keyword)
{
	return pg_ascii_toupper(word.data[0]) == keyword[0] &&
		   pg_strncasecmp(word.data, keyword, word.length) == 0 &&
		   keyword[word.length] == '\0';
}

static int
function_token(Slice word, SPARQL_YYSTYPE *value)
{
	for (int builtin = BUILTIN_BOUND; builtin < BUILTIN_COUNT; builtin++)
	{
		if (is_spelled(word, builtin_signatures[builtin].name))
			return CODE(FUNCTION, builtin);
	}
	for (int kind = AGGREGATE_COUNT; kind <= AGGREGATE_GROUP_CONCAT; kind++)
	{
		if (is_spelled(word, aggregate_name(kind)))
			return CODE(AGGREGATE, kind);
	}
	return TOKEN_SPARQL_YYUNDEF;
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
