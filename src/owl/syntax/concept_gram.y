%code top {
/*
 * concept_gram.y
 *	  Class expressions and axioms.  Manchester syntax and DL symbols may mix.
 *
 * Names stay unresolved, and a data range looks like a class: resolve.c tells
 * them apart.
 */
#include "postgres.h"
}

%code requires {
#include "owl/syntax/concept_grammar.h"
}

%code provides {
extern int concept_yylex(CONCEPT_YYSTYPE *value, void *scanner);
}

%code {

#define YYMALLOC palloc
#define YYFREE pfree

static void concept_yyerror(void *scanner, ConceptParser *parser,
							const char *message);
static Concept *named(ConceptKind kind, WrittenName *name);
static Concept *joined(ConceptKind kind, List *operands);
static Concept *restricted(Concept *property, int kind, int number,
						   Concept *filler);
static Concept *inverted(Concept *property);
static Concept *faceted(int facet, Concept *literal);
static int to_count(ConceptParser *parser, const Concept *integer);
static int to_facet(ConceptParser *parser, const WrittenName *name);
static Axiom *stated(Concept *subject, int predicate, Concept *object);
static Axiom *listed(Concept *subject, int predicate, List *members);
static Axiom *characterized(Concept *property, int type);
}

%define api.pure full
%define api.prefix {concept_yy}
%define api.token.prefix {TOKEN_}
%expect 0
%param {void *scanner}
%parse-param {ConceptParser *parser}

%union {
	int			code;
	Slice		text;
	WrittenName	   *name;
	Concept	   *concept;
	List	   *list;
	Axiom	   *axiom;
}

%token AN_EXPRESSION AN_AXIOM
%token AND OR NOT INVERSE INVERTED VALUE SELF TYPED
%token THEN SUBPROPERTY_OF CHARACTERISTICS HAS_KEY RULE IMPLIES
%token DISJOINT_UNION_OF DISJOINT_CLASSES DISJOINT_PROPERTIES ALL_DIFFERENT
%token <code> CONSTANT QUANTIFIER CARDINALITY DL_QUANTIFIER DL_CARDINALITY
%token <code> COMPARISON CLASS_VERB PROPERTY_VERB PROPERTY_CLASS_VERB
%token <code> INDIVIDUAL_VERB INDIVIDUAL_CLASS_VERB CHARACTERISTIC
%token <text> STRING LANGUAGE
%token <name> NAME
%token <concept> INTEGER NUMBER VARIABLE

%type <concept> expression conjunction primary restriction atom property
%type <concept> term literal facet fact rule_atom argument
%type <list> disjuncts conjuncts terms facets chain
%type <list> expressions properties rule_atoms
%type <code> count facet_name
%type <axiom> axiom

%%

input:
	AN_EXPRESSION expression	{ parser->concept = $2; (void) yynerrs; }
	| AN_AXIOM axiom			{ parser->axiom = $2; }
	;

axiom:
	expression CLASS_VERB expression			{ $$ = stated($1, $2, $3); }
	| property PROPERTY_VERB property			{ $$ = stated($1, $2, $3); }
	| property PROPERTY_CLASS_VERB expression	{ $$ = stated($1, $2, $3); }
	| property SUBPROPERTY_OF property
		{ $$ = stated($1, RDFS_SUB_PROPERTY_OF, $3); }
	| chain SUBPROPERTY_OF property
		{ $$ = stated($3, OWL_PROPERTY_CHAIN_AXIOM, joined(CONCEPT_AND, $1)); }
	| CHARACTERISTIC property					{ $$ = characterized($2, $1); }
	| property CHARACTERISTICS CHARACTERISTIC	{ $$ = characterized($1, $3); }
	| NAME INDIVIDUAL_CLASS_VERB expression
		{ $$ = stated(named(CONCEPT_TERM, $1), $2, $3); }
	| NAME INDIVIDUAL_VERB NAME
		{ $$ = stated(named(CONCEPT_TERM, $1), $2, named(CONCEPT_TERM, $3)); }
	| NAME fact
		{ $$ = stated(named(CONCEPT_TERM, $1), OWL_ASSERTION_PROPERTY, $2); }
	| NAME NOT fact
		{
			$$ = stated(named(CONCEPT_TERM, $1),
						OWL_NEGATIVE_PROPERTY_ASSERTION, $3);
		}
	| expression HAS_KEY properties		{ $$ = listed($1, OWL_HAS_KEY, $3); }
	| expression DISJOINT_UNION_OF expressions
		{ $$ = listed($1, OWL_DISJOINT_UNION_OF, $3); }
	| DISJOINT_CLASSES expressions
		{ $$ = listed(NULL, OWL_ALL_DISJOINT_CLASSES, $2); }
	| DISJOINT_PROPERTIES properties
		{ $$ = listed(NULL, OWL_ALL_DISJOINT_PROPERTIES, $2); }
	| ALL_DIFFERENT terms		{ $$ = listed(NULL, OWL_ALL_DIFFERENT, $2); }
	| RULE rule_atoms IMPLIES rule_atoms
		{ $$ = listed(concept_make(CONCEPT_AND, $2), SWRL_IMP, $4); }
	;

fact:
	NAME term
		{ $$ = restricted(named(CONCEPT_PROPERTY, $1), CONCEPT_VALUE, 0, $2); }
	;

expressions:
	expression					{ $$ = list_make1($1); }
	| expressions ',' expression	{ $$ = lappend($1, $3); }
	;

properties:
	property					{ $$ = list_make1($1); }
	| properties ',' property	{ $$ = lappend($1, $3); }
	;

rule_atoms:
	rule_atom					{ $$ = list_make1($1); }
	| rule_atoms ',' rule_atom	{ $$ = lappend($1, $3); }
	;

rule_atom:
	atom '(' argument ')'
		{ $$ = concept_make(CONCEPT_ATOM, list_make2($1, $3)); }
	| atom '(' argument ',' argument ')'
		{
			if ($1->kind != CONCEPT_CLASS)
				parser_fail(parser, "Only a property has two arguments.");
			$1->kind = CONCEPT_PROPERTY;
			$$ = concept_make(CONCEPT_ATOM, list_make3($1, $3, $5));
		}
	;

argument:
	VARIABLE
	| term
	;

chain:
	property THEN property		{ $$ = list_make2($1, $3); }
	| chain THEN property		{ $$ = lappend($1, $3); }
	;

expression:
	disjuncts					{ $$ = joined(CONCEPT_OR, $1); }
	;

disjuncts:
	conjunction					{ $$ = list_make1($1); }
	| disjuncts OR conjunction	{ $$ = lappend($1, $3); }
	;

conjunction:
	conjuncts					{ $$ = joined(CONCEPT_AND, $1); }
	;

conjuncts:
	primary						{ $$ = list_make1($1); }
	| conjuncts AND primary		{ $$ = lappend($1, $3); }
	;

primary:
	NOT primary					{ $$ = concept_make(CONCEPT_NOT, list_make1($2)); }
	| restriction
	| atom
	;

restriction:
	property QUANTIFIER primary				{ $$ = restricted($1, $2, 0, $3); }
	| property CARDINALITY count			{ $$ = restricted($1, $2, $3, NULL); }
	| property CARDINALITY count primary	{ $$ = restricted($1, $2, $3, $4); }
	| property VALUE term		{ $$ = restricted($1, CONCEPT_VALUE, 0, $3); }
	| property QUANTIFIER SELF
		{
			if ($2 != CONCEPT_SOME)
				parser_fail(parser, NULL);
			$$ = restricted($1, CONCEPT_SELF, 0, NULL);
		}
	| property SELF				{ $$ = restricted($1, CONCEPT_SELF, 0, NULL); }
	| DL_QUANTIFIER property '.' SELF
		{
			if ($1 != CONCEPT_SOME)
				parser_fail(parser, NULL);
			$$ = restricted($2, CONCEPT_SELF, 0, NULL);
		}
	| DL_QUANTIFIER property '.' primary	{ $$ = restricted($2, $1, 0, $4); }
	| DL_CARDINALITY count property			{ $$ = restricted($3, $1, $2, NULL); }
	| DL_CARDINALITY count property '.' primary
		{ $$ = restricted($3, $1, $2, $5); }
	;

property:
	NAME						{ $$ = named(CONCEPT_PROPERTY, $1); }
	| NAME INVERTED				{ $$ = inverted(named(CONCEPT_PROPERTY, $1)); }
	| INVERSE NAME				{ $$ = inverted(named(CONCEPT_PROPERTY, $2)); }
	| INVERSE '(' property ')'	{ $$ = inverted($3); }
	;

count:
	INTEGER						{ $$ = to_count(parser, $1); }
	;

atom:
	NAME						{ $$ = named(CONCEPT_CLASS, $1); }
	| NAME '[' facets ']'
		{
			$$ = named(CONCEPT_DATATYPE, $1);
			$$->operands = $3;
		}
	| CONSTANT					{ $$ = concept_make($1, NIL); }
	| '{' terms '}'				{ $$ = concept_make(CONCEPT_ONE_OF, $2); }
	| '(' expression ')'		{ $$ = $2; }
	;

terms:
	term						{ $$ = list_make1($1); }
	| terms ',' term			{ $$ = lappend($1, $3); }
	| terms OR term				{ $$ = lappend($1, $3); }
	;

term:
	NAME						{ $$ = named(CONCEPT_TERM, $1); }
	| literal
	;

literal:
	INTEGER
	| NUMBER
	| STRING
		{ $$ = concept_leaf(CONCEPT_TERM, term_literal($1, DATATYPE_STRING)); }
	| STRING LANGUAGE
		{ $$ = concept_leaf(CONCEPT_TERM, term_lang_literal($1, $2)); }
	| STRING TYPED NAME
		{
			/* A literal's name is that of its datatype. */
			$$ = named(CONCEPT_TERM, $3);
			$$->term = term_literal($1, DATATYPE_STRING);
		}
	;

facets:
	facet						{ $$ = list_make1($1); }
	| facets ',' facet			{ $$ = lappend($1, $3); }
	| facets AND facet			{ $$ = lappend($1, $3); }
	;

facet:
	facet_name literal			{ $$ = faceted($1, $2); }
	;

facet_name:
	COMPARISON
	| NAME						{ $$ = to_facet(parser, $1); }
	;

%%

static void
concept_yyerror(void *scanner, ConceptParser *parser, const char *message)
{
	if (strcmp(message, "memory exhausted") == 0)
		ereport(ERROR, (errcode(ERRCODE_STATEMENT_TOO_COMPLEX),
						errmsg("class expression is nested too deeply"),
						parser_errdetail(parser, parser->token_offset)));
}

static Concept *
named(ConceptKind kind, WrittenName *name)
{
	Concept *concept = concept_make(kind, NIL);

	concept->name = name;
	return concept;
}

static Concept *
joined(ConceptKind kind, List *operands)
{
	return list_length(operands) == 1 ? linitial(operands)
									  : concept_make(kind, operands);
}

static Concept *
restricted(Concept *property, int kind, int number, Concept *filler)
{
	property->kind = kind;
	property->number = number;
	property->operands = filler != NULL ? list_make1(filler) : NIL;
	return property;
}

static Concept *
inverted(Concept *property)
{
	property->inverse = !property->inverse;
	return property;
}

static Concept *
faceted(int facet, Concept *literal)
{
	return restricted(literal, CONCEPT_FACET, facet, NULL);
}

static int
to_count(ConceptParser *parser, const Concept *integer)
{
	int count = literal_to_count(&integer->term);

	if (count < 0)
		parser_fail(parser, "A cardinality is from 0 to 2147483646.");
	return count;
}

static int
to_facet(ConceptParser *parser, const WrittenName *name)
{
	for (int facet = 0; facet < FACET_COUNT; facet++)
	{
		if (slice_equal(iri_local_name(name->text),
						iri_local_name(facet_term(facet).text)))
			return facet;
	}
	parser_fail(parser, "The facets are <, <=, >, >=, length, minLength, "
				"maxLength, pattern, langRange, totalDigits and fractionDigits.");
}

static Axiom *
stated(Concept *subject, int predicate, Concept *object)
{
	Axiom *axiom = palloc(sizeof(Axiom));

	*axiom = (Axiom){subject, predicate, object};
	return axiom;
}

static Axiom *
listed(Concept *subject, int predicate, List *members)
{
	return stated(subject, predicate, concept_make(CONCEPT_AND, members));
}

static Axiom *
characterized(Concept *property, int type)
{
	return stated(property, RDF_TYPE,
				  concept_leaf(CONCEPT_CLASS, word_term(type)));
}
