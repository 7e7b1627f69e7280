/*
 * sparql_gram.y
 *	  The grammar of SPARQL 1.1 queries and updates, section 19.8.
 *
 * Lists are left-recursive, so only brackets deepen the stack.  Patterns and
 * templates share the rules for triples; translation refuses what a template
 * may not hold, and can say why.  Rules marked "lenient" are not the standard's:
 * they take spellings of other stores that can mean only one thing.
 */
%code top {
#include "postgres.h"
}

%code requires {
#include "sparql/parse/translate.h"
}

%code provides {
extern int sparql_yylex(SPARQL_YYSTYPE *value, int *offset, void *scanner);
}

%code {
#include "rdf/vocabulary.h"

#define YYMALLOC palloc
#define YYFREE pfree
#define YYMAXDEPTH 20000 /* more than the scanner's limit on nesting needs */
#define YYLLOC_DEFAULT(current, rhs, count) \
	((current) = YYRHSLOC(rhs, (count) > 0 ? 1 : 0))

#define NODE(kind, offset, parts) syntax_node(SYNTAX_##kind, offset, parts)
#define UNARY(builtin, offset, operand) \
	syntax_coded(SYNTAX_BUILTIN, builtin, offset, list_make1(operand))
#define BINARY(builtin, left, right) \
	syntax_coded(SYNTAX_BUILTIN, builtin, (left)->offset, \
				 list_make2(left, right))
#define PATH(kind, offset, parts) syntax_coded(SYNTAX_PATH, kind, offset, parts)
#define RDF(name, offset) syntax_term(term_iri(SLICE(RDF_NS name)), offset)

static void sparql_yyerror(const int *offset, SparqlParser *parser,
						   void *scanner, const char *message);
}

%require "3.6"
%expect 0
%locations
%define api.pure full
%define api.prefix {sparql_yy}
%define api.token.prefix {TOKEN_}
%define api.location.type {int}
%define parse.error custom
%define parse.lac full
%parse-param {SparqlParser *parser}
%param {void *scanner}

%union {
	bool flag;
	int code;
	int64 count;
	Slice text;
	const Term *term;
	List *list;
	Syntax *node;
	SelectSyntax *select;
	UpdateOperation *operation;
}

%token END 0 "the end of the text"
%token START_QUERY START_UPDATE
%token <text> IRI "an IRI" NAMESPACE "a prefix" NAME "a prefixed name"
%token <text> LABEL "a blank node" VARIABLE "a variable"
%token <text> STRING "a string" LANGUAGE "a language tag"
%token <node> INTEGER "an integer" NUMBER "a number" SIGNED "a signed number"
%token <node> BOOLEAN "a boolean"
%token <code> FUNCTION "a function" AGGREGATE "an aggregate"
%token <code> TRANSFER "ADD, COPY, MOVE"
%token TYPED "'^^'" OR "'||'" AND "'&&'" NOT_EQUAL "'!='"
%token LESS_EQUAL "'<='" GREATER_EQUAL "'>='" A "'a'"
%token ALL AS ASC ASK BASE BIND BOUND BY CLEAR CONSTRUCT CREATE DATA DEFAULT
%token DELETE DESC DESCRIBE DISTINCT DROP EXISTS FILTER FROM GRAPH GROUP HAVING
%token IN INSERT INTO LIMIT LOAD MINUS NAMED NOT OFFSET OPTIONAL ORDER PREFIX
%token REDUCED SELECT SEPARATOR SERVICE SILENT TO UNDEF UNION USING VALUES
%token WHERE WITH

%type <flag> distinct select_distinct silent
%type <code> comparison repetition
%type <count> limit offset
%type <term> with into graph_ref graph_or_default
%type <list> select_items described group_by group_conditions having constraints
%type <list> order_by order_conditions variables row_values properties
%type <list> nodes excluded_list arguments expressions
%type <node> select_list select_item describe_list where group_condition
%type <node> order_condition trailing_values values table header key
%type <node> row_value group elements element branches block template quads
%type <node> quad_elements quad_graph deletions insertions
%type <node> node nested verb path path_sequence path_step path_repeated
%type <node> path_primary excluded predicate
%type <node> constraint bracketed expression conjunction relation sum product
%type <node> signed_product unary primary builtin_call function_call aggregate
%type <node> aggregate_start separator
%type <node> variable_or_iri variable term literal iri iri_ref
%type <select> select modifiers slice
%type <operation> operation clear_target

%%

text:
	START_QUERY prologue query { (void) yynerrs; }
	| START_UPDATE operations prologue
	| START_UPDATE operations prologue operation { add_update(parser, $4); }
	;

prologue:
	%empty
	| prologue BASE iri_ref { parser->base = $3->term; }
	| prologue PREFIX NAMESPACE iri_ref
		{ sparql_declare_prefix(parser, $3, $4->term); }
	;

/* Queries */

query:
	SELECT select_distinct select_list from where modifiers
		{
			$6->distinct = $2;
			$6->items = $3;
			translate_query(parser, QUERY_SELECT, NULL, $5, $6);
		}
	| CONSTRUCT template from where modifiers
		{ translate_query(parser, QUERY_CONSTRUCT, $2, $4, $5); }
	| CONSTRUCT from WHERE template modifiers
		{ translate_query(parser, QUERY_CONSTRUCT, $4, $4, $5); }
	| DESCRIBE describe_list from where modifiers
		{ translate_query(parser, QUERY_DESCRIBE, $2, $4, $5); }
	| DESCRIBE describe_list from modifiers
		{
			translate_query(parser, QUERY_DESCRIBE, $2, NODE(GROUP, @1, NIL), $4);
		}
	| ASK from where modifiers
		{ translate_query(parser, QUERY_ASK, NULL, $3, $4); }
	;

select:
	SELECT select_distinct select_list where modifiers
		{
			$$ = $5;
			$$->distinct = $2;
			$$->items = $3;
			$$->where = $4;
			resolve_alias_keys($$);
		}
	;

select_distinct: distinct | REDUCED { $$ = true; } ;

distinct: %empty { $$ = false; } | DISTINCT { $$ = true; } ;

select_list:
	'*' { $$ = NODE(LIST, @1, NIL); }
	| select_items { $$ = NODE(LIST, @1, $1); }
	;

select_items:
	select_item { $$ = list_make1($1); }
	| select_items comma select_item { $$ = lappend($1, $3); }
	;

select_item: group_condition { $$ = syntax_selected(parser, $1, @1); } ;

comma: %empty | ',' /* lenient */ ;

describe_list:
	'*' { $$ = NODE(LIST, @1, NIL); }
	| described { $$ = NODE(LIST, @1, $1); }
	;

described:
	variable_or_iri { $$ = list_make1($1); }
	| described variable_or_iri { $$ = lappend($1, $2); }
	;

from: %empty | from FROM source ;

source:
	iri { add_dataset_graph(parser, $1->term, false); }
	| NAMED iri { add_dataset_graph(parser, $2->term, true); }
	;

where: group | WHERE group { $$ = $2; } ;

modifiers:
	group_by having order_by slice trailing_values
		{
			$$ = $4;
			$$->group_by = $1;
			$$->having = $2;
			$$->order_by = $3;
			$$->values = $5;
		}
	;

group_by: %empty { $$ = NIL; } | GROUP BY group_conditions { $$ = $3; } ;

group_conditions:
	group_condition { $$ = list_make1($1); }
	| group_conditions comma group_condition { $$ = lappend($1, $3); }
	;

group_condition:
	key
	| '(' expression AS variable ')' { $$ = syntax_assignment($2, $4, @1); }
	| key AS variable { $$ = syntax_assignment($1, $3, @1); } /* lenient */
	;

key: variable | constraint ;

having: %empty { $$ = NIL; } | HAVING constraints { $$ = $2; } ;

constraints:
	constraint { $$ = list_make1($1); }
	| constraints constraint { $$ = lappend($1, $2); }
	;

order_by: %empty { $$ = NIL; } | ORDER BY order_conditions { $$ = $3; } ;

order_conditions:
	order_condition { $$ = list_make1($1); }
	| order_conditions comma order_condition { $$ = lappend($1, $3); }
	;

order_condition:
	key
	| ASC bracketed { $$ = $2; }
	| DESC bracketed { $$ = NODE(DESCENDING, @1, list_make1($2)); }
	;

slice:
	%empty { $$ = syntax_slice(0, NO_LIMIT); }
	| limit { $$ = syntax_slice(0, $1); }
	| offset { $$ = syntax_slice($1, NO_LIMIT); }
	| limit offset { $$ = syntax_slice($2, $1); }
	| offset limit { $$ = syntax_slice($1, $2); }
	;

limit: LIMIT INTEGER { $$ = syntax_count($2->term->text); } ;

offset: OFFSET INTEGER { $$ = syntax_count($2->term->text); } ;

trailing_values: %empty { $$ = NULL; } | values ;

values: table '}' ;

/* Lenient: with one column, the header and each row may have brackets or not. */
table:
	VALUES header '{' { $$ = NODE(VALUES, @2, list_make1($2)); }
	| table row_value { $$ = syntax_add($1, NODE(LIST, @2, list_make1($2))); }
	| table '(' row_values ')' { $$ = syntax_add($1, NODE(LIST, @2, $3)); }
	;

header:
	variable { $$ = NODE(LIST, @1, list_make1($1)); }
	| '(' variables ')' { $$ = NODE(LIST, @1, $2); }
	;

variables: %empty { $$ = NIL; } | variables variable { $$ = lappend($1, $2); } ;

row_values:
	%empty { $$ = NIL; }
	| row_values row_value { $$ = lappend($1, $2); }
	;

row_value: iri | literal | UNDEF { $$ = NULL; } ;

/* Updates */

operations:
	%empty
	| operations prologue operation ';' { add_update(parser, $3); }
	;

operation:
	LOAD silent iri into { $$ = graph_update(UPDATE_LOAD, $2, $3->term, $4); }
	| CLEAR silent clear_target { $$ = $3; $$->silent = $2; }
	| DROP silent clear_target
		{ $$ = $3; $$->silent = $2; $$->kind = UPDATE_DROP; }
	| CREATE silent graph_ref
		{ $$ = graph_update(UPDATE_CREATE, $2, NULL, $3); }
	| TRANSFER silent graph_or_default TO graph_or_default
		{ $$ = graph_update($1, $2, $3, $5); }
	| INSERT DATA quads { $$ = translate_modify(parser, NULL, NULL, $3, NULL); }
	| DELETE DATA quads { $$ = translate_modify(parser, NULL, $3, NULL, NULL); }
	| DELETE WHERE quads { $$ = translate_modify(parser, NULL, $3, NULL, $3); }
	| deletions insertions using WHERE group
		{ $$ = translate_modify(parser, NULL, $1, $2, $5); }
	| with deletions insertions using WHERE group
		{ $$ = translate_modify(parser, $1, $2, $3, $6); }
	| INSERT quads using WHERE group
		{ $$ = translate_modify(parser, NULL, NULL, $2, $5); }
	| with INSERT quads using WHERE group
		{ $$ = translate_modify(parser, $1, NULL, $3, $6); }
	;

silent: %empty { $$ = false; } | SILENT { $$ = true; } ;

into: %empty { $$ = NULL; } | INTO graph_ref { $$ = $2; } ;

graph_ref: GRAPH iri { $$ = $2->term; } ;

graph_or_default: graph_ref | iri { $$ = $1->term; } | DEFAULT { $$ = NULL; } ;

clear_target:
	graph_ref { $$ = graph_update(UPDATE_CLEAR, false, NULL, $1); }
	| DEFAULT { $$ = clear_update(TARGET_DEFAULT); }
	| NAMED { $$ = clear_update(TARGET_NAMED); }
	| ALL { $$ = clear_update(TARGET_ALL); }
	;

with: WITH iri { $$ = $2->term; } ;

deletions: DELETE quads { $$ = $2; } ;

insertions: %empty { $$ = NULL; } | INSERT quads { $$ = $2; } ;

using: %empty | using USING source ;

quads: '{' quad_elements '}' { $$ = $2; } ;

quad_elements:
	block { $$ = syntax_add(NODE(GROUP, @1, NIL), $1); }
	| quad_elements quad_graph dot block
		{ $$ = syntax_add(syntax_add($1, $2), $4); }
	;

quad_graph:
	GRAPH variable_or_iri template { $$ = NODE(GRAPH, @1, list_make2($2, $3)); }
	;

template: '{' block '}' { $$ = syntax_add(NODE(GROUP, @1, NIL), $2); } ;

/* Graph patterns */

group:
	'{' elements '}' { $$ = $2; $$->offset = @1; $$->code = @3; }
	| '{' select '}'
		{
			$$ = NODE(GROUP, @1, list_make1(NODE(SELECT, @2, NIL)));
			$$->code = @3;
			syntax_part($$, 0)->select = $2;
		}
	;

elements:
	block { $$ = syntax_add(NODE(GROUP, @1, NIL), $1); }
	| elements element dot block { $$ = syntax_add(syntax_add($1, $2), $4); }
	;

element:
	branches
	| values
	| OPTIONAL group { $$ = NODE(OPTIONAL, @1, list_make1($2)); }
	| MINUS group { $$ = NODE(MINUS, @1, list_make1($2)); }
	| GRAPH variable_or_iri group { $$ = NODE(GRAPH, @1, list_make2($2, $3)); }
	| SERVICE silent variable_or_iri { service_begin(parser); } group
		{
			$$ = syntax_coded(SYNTAX_SERVICE, $2, @1, list_make2($3, $5));
			$$ = service_end(parser, $$);
		}
	| FILTER constraint { $$ = NODE(FILTER, @1, list_make1($2)); }
	| BIND '(' expression AS variable ')'
		{ $$ = NODE(BIND, @1, list_make2($3, $5)); }
	;

branches:
	group { $$ = NODE(UNION, @1, list_make1($1)); }
	| branches UNION group { $$ = syntax_add($1, $3); }
	;

dot: %empty | '.' ;

/* Triples */

block:
	%empty { $$ = NULL; }
	| triples dot { $$ = syntax_take_triples(parser, @1); }
	;

triples: same_subject | triples '.' same_subject ;

same_subject:
	node properties semicolons { syntax_emit(parser, $1, $2); }
	| nested { (void) $1; }
	;

properties:
	verb node { $$ = list_make2($1, $2); }
	| properties ',' node
		{ $$ = lappend(lappend($1, list_nth($1, list_length($1) - 2)), $3); }
	| properties semicolons ';' verb node { $$ = lappend(lappend($1, $4), $5); }
	;

semicolons: %empty | semicolons ';' ;

node: variable | term | nested ;

nested:
	'[' properties semicolons ']'
		{ $$ = syntax_anonymous(@1); syntax_emit(parser, $$, $2); }
	| '(' nodes ')' { $$ = syntax_collection(parser, $2, @1); }
	;

nodes: node { $$ = list_make1($1); } | nodes node { $$ = lappend($1, $2); } ;

verb: variable | path ;

path:
	path_sequence
	| path '|' path_sequence
		{ $$ = syntax_chain(SYNTAX_PATH, PATH_ALTERNATIVE, $1, $3); }
	;

path_sequence:
	path_step
	| path_sequence '/' path_step
		{ $$ = syntax_chain(SYNTAX_PATH, PATH_SEQUENCE, $1, $3); }
	;

path_step:
	path_repeated
	| '^' path_repeated { $$ = PATH(PATH_INVERSE, @1, list_make1($2)); }
	;

path_repeated:
	path_primary
	| path_primary repetition { $$ = PATH($2, @1, list_make1($1)); }
	;

repetition:
	'?' { $$ = PATH_ZERO_OR_ONE; }
	| '*' { $$ = PATH_ZERO_OR_MORE; }
	| '+' { $$ = PATH_ONE_OR_MORE; }
	;

path_primary:
	predicate
	| '(' path ')' { $$ = PATH(PATH_SEQUENCE, @1, list_make1($2)); }
	| '!' excluded { $$ = PATH(PATH_NEGATED, @1, list_make1($2)); }
	| '!' '(' ')' { $$ = PATH(PATH_NEGATED, @1, NIL); }
	| '!' '(' excluded_list ')' { $$ = PATH(PATH_NEGATED, @1, $3); }
	;

excluded_list:
	excluded { $$ = list_make1($1); }
	| excluded_list '|' excluded { $$ = lappend($1, $3); }
	;

excluded:
	predicate
	| '^' predicate { $$ = PATH(PATH_INVERSE, @1, list_make1($2)); }
	;

predicate: iri | A { $$ = RDF("type", @1); } ;

/* Expressions */

constraint: bracketed | builtin_call | function_call ;

bracketed: '(' expression ')' { $$ = $2; } ;

expression:
	conjunction
	| expression OR conjunction
		{ $$ = syntax_chain(SYNTAX_BUILTIN, BUILTIN_OR, $1, $3); }
	;

conjunction:
	relation
	| conjunction AND relation
		{ $$ = syntax_chain(SYNTAX_BUILTIN, BUILTIN_AND, $1, $3); }
	;

relation:
	sum
	| sum comparison sum { $$ = BINARY($2, $1, $3); }
	| sum IN arguments
		{ $$ = syntax_call(parser, BUILTIN_IN, @1, lcons($1, $3)); }
	| sum NOT IN arguments
		{
			$$ = syntax_call(parser, BUILTIN_IN, @1, lcons($1, $4));
			$$ = UNARY(BUILTIN_NOT, @1, $$);
		}
	;

comparison:
	'=' { $$ = BUILTIN_EQUAL; }
	| NOT_EQUAL { $$ = BUILTIN_NOT_EQUAL; }
	| '<' { $$ = BUILTIN_LESS; }
	| LESS_EQUAL { $$ = BUILTIN_LESS_EQUAL; }
	| '>' { $$ = BUILTIN_GREATER; }
	| GREATER_EQUAL { $$ = BUILTIN_GREATER_EQUAL; }
	;

/* In "?a -1" the scanner has taken the operator for the number's sign. */
sum:
	product
	| sum '+' product { $$ = BINARY(BUILTIN_ADD, $1, $3); }
	| sum '-' product { $$ = BINARY(BUILTIN_SUBTRACT, $1, $3); }
	| sum signed_product
		{
			bool adds = parser->buffer[@2] == '+';

			$$ = BINARY(adds ? BUILTIN_ADD : BUILTIN_SUBTRACT, $1, $2);
		}
	;

signed_product:
	SIGNED { $$ = syntax_unsigned($1); }
	| signed_product '*' unary { $$ = BINARY(BUILTIN_MULTIPLY, $1, $3); }
	| signed_product '/' unary { $$ = BINARY(BUILTIN_DIVIDE, $1, $3); }
	;

product:
	unary
	| product '*' unary { $$ = BINARY(BUILTIN_MULTIPLY, $1, $3); }
	| product '/' unary { $$ = BINARY(BUILTIN_DIVIDE, $1, $3); }
	;

unary:
	primary
	| '!' unary { $$ = UNARY(BUILTIN_NOT, @1, $2); } /* lenient: !!?x */
	| '+' primary { $$ = UNARY(BUILTIN_PLUS, @1, $2); }
	| '-' primary { $$ = UNARY(BUILTIN_MINUS, @1, $2); }
	;

primary: constraint | variable | literal | iri ;

builtin_call:
	aggregate
	| FUNCTION arguments { $$ = syntax_call(parser, $1, @1, $2); }
	| BOUND '(' variable ')' { $$ = UNARY(BUILTIN_BOUND, @1, $3); }
	| EXISTS group { $$ = NODE(EXISTS, @1, list_make1($2)); }
	| NOT EXISTS group
		{ $$ = UNARY(BUILTIN_NOT, @1, NODE(EXISTS, @2, list_make1($3))); }
	;

function_call:
	iri arguments { $$ = NODE(FUNCTION, @1, $2); $$->term = $1->term; }
	| iri '(' DISTINCT expressions ')'
		{
			$$ = NODE(FUNCTION, @1, $4);
			$$->term = $1->term;
			$$->distinct = true;
		}
	;

arguments: '(' ')' { $$ = NIL; } | '(' expressions ')' { $$ = $2; } ;

expressions:
	expression { $$ = list_make1($1); }
	| expressions ',' expression { $$ = lappend($1, $3); }
	;

aggregate:
	aggregate_start '*' ')' { $$ = syntax_aggregate(parser, $1, NULL, NULL); }
	| aggregate_start expression separator ')'
		{ $$ = syntax_aggregate(parser, $1, $2, $3); }
	;

aggregate_start:
	AGGREGATE '(' distinct
		{ $$ = syntax_coded(SYNTAX_AGGREGATE, $1, @1, NIL); $$->distinct = $3; }
	;

separator:
	%empty { $$ = NULL; }
	| separator_start STRING
		{ $$ = syntax_term(term_literal($2, DATATYPE_STRING), @1); }
	;

separator_start:
	';' SEPARATOR '='
	| ',' SEPARATOR '=' /* lenient */
	| ',' /* lenient */
	;

/* Terms */

variable_or_iri: variable | iri ;

variable:
	VARIABLE
		{ $$ = syntax_name(SYNTAX_VARIABLE, sparql_symbol(parser, $1), @1); }
	;

term:
	iri
	| literal
	| LABEL { $$ = syntax_name(SYNTAX_BLANK, sparql_symbol(parser, $1), @1); }
	| '[' ']' { $$ = syntax_anonymous(@1); }
	| '(' ')' { $$ = RDF("nil", @1); }
	;

literal:
	INTEGER
	| NUMBER
	| SIGNED
	| BOOLEAN
	| STRING { $$ = syntax_term(term_literal($1, DATATYPE_STRING), @1); }
	| STRING LANGUAGE { $$ = syntax_term(term_lang_literal($1, $2), @1); }
	| STRING TYPED iri
		{ $$ = syntax_term(term_typed_literal($1, $3->term->text), @1); }
	;

iri:
	iri_ref
	| NAME { $$ = syntax_term(sparql_expand_name(parser, $1, @1), @1); }
	| NAMESPACE { $$ = syntax_term(sparql_expand_name(parser, $1, @1), @1); }
	;

iri_ref: IRI { $$ = syntax_term(sparql_resolve_iri(parser, $1), @1); } ;

%%

/* Called only when the stack is full. */
static void
sparql_yyerror(const int *offset, SparqlParser *parser, void *scanner,
			   const char *message)
{
	ereport(ERROR, (errcode(ERRCODE_STATEMENT_TOO_COMPLEX),
					errmsg("SPARQL text is nested too deeply at %s",
						   sparql_place(parser, *offset))));
}

static int
yyreport_syntax_error(const yypcontext_t *context, SparqlParser *parser,
					  void *scanner)
{
	yysymbol_kind_t kinds[YYNTOKENS];
	int count = yypcontext_expected_tokens(context, kinds, YYNTOKENS);
	List *expected = NIL;

	for (int i = 0; i < count; i++)
		expected = lappend(expected, (void *) yysymbol_name(kinds[i]));
	sparql_unexpected_token(parser, expected);
	return 0;
}
