/*
 * syntax.h
 *	  The syntax tree that the grammar builds, and the state of one parse.
 *
 * IRIs are resolved and abbreviated triples spelled out as they are read.
 * Variables stay names until a whole query or operation is known, since what a
 * name means depends on the projections around it.  An offset counts bytes of
 * the scanner's buffer.
 */
#ifndef ONTO_SPARQL_SYNTAX_H
#define ONTO_SPARQL_SYNTAX_H

#include "sparql/parse/parse.h"
#include "store/prefixes.h"

/* A variable's name, a blank node label with "_:", or a prefix with ":". */
typedef struct Symbol
{
	Slice name;
	int number; /* in order of first appearance */

	const Term *binding; /* the caller's value for a variable */
	const Binding *list; /* or else the values that it ranges over */
	Variable variable;
	int scope; /* where "variable" holds: a scope, or a label's BGP; or 0 */

	const Term *fresh;	/* what a label stands for in templates */
	int data_operation; /* the INSERT DATA that has the label, or 0 */

	Prefix *prefix;
	bool declared; /* the prefix is the text's own */
} Symbol;

/* The comments name the fields that each kind uses, and list its parts. */
typedef enum SyntaxKind
{
	SYNTAX_TERM,	 /* term */
	SYNTAX_VARIABLE, /* symbol */
	SYNTAX_BLANK,	 /* symbol, with an empty name if it has no label */
	SYNTAX_PATH,	 /* code, a PathKind; paths and IRIs */
	SYNTAX_LIST,	 /* any */

	SYNTAX_BUILTIN,	   /* code, a Builtin; term, the base; arguments */
	SYNTAX_FUNCTION,   /* term, distinct; arguments */
	SYNTAX_EXISTS,	   /* a group */
	SYNTAX_AGGREGATE,  /* code, distinct; term, the separator; any argument */
	SYNTAX_RESULT,	   /* code, the Variable of a translated aggregate */
	SYNTAX_DESCENDING, /* an expression */

	SYNTAX_GROUP,	 /* code, the offset of its "}"; any of the following */
	SYNTAX_TRIPLES,	 /* subject, verb, object, subject, verb, ... */
	SYNTAX_UNION,	 /* groups, one or more */
	SYNTAX_OPTIONAL, /* a group */
	SYNTAX_MINUS,	 /* a group */
	SYNTAX_GRAPH,	 /* a name, a group */
	SYNTAX_SERVICE,	 /* code, if SILENT; term, the prologue; a name, a group */
	SYNTAX_FILTER,	 /* an expression */
	SYNTAX_BIND,	 /* an expression, a variable; also AS */
	SYNTAX_VALUES,	 /* a list of variables, then lists of terms or NULLs */
	SYNTAX_SELECT	 /* select */
} SyntaxKind;

typedef struct Syntax
{
	SyntaxKind kind;
	int offset;
	int code;
	bool distinct;
	Symbol *symbol;
	const Term *term;
	struct SelectSyntax *select;
	List *parts; /* of Syntax */
} Syntax;

/* A pattern with its modifiers: the body of every query form. */
typedef struct SelectSyntax
{
	bool distinct;
	Syntax *items; /* a list of variables and AS, empty for "*"; or NULL */
	Syntax *where;
	List *group_by;
	List *having;
	List *order_by;
	int64 offset;
	int64 limit;
	Syntax *values; /* or NULL */
} SelectSyntax;

typedef struct SparqlParser
{
	GraphReader *reader;
	Slice source; /* as the caller gave it */
	char *buffer; /* as the scanner reads it; terms point into this */
	bool is_update;

	/* Scanning */
	bool started;
	int token_offset;
	int token_length;
	Slice word; /* the last one that was cut into several tokens */
	int word_offset;
	int nesting; /* brackets now open */
	struct symbols_hash *symbol_table;
	List *symbols; /* by number */

	List *bound_numbers; /* of Term: the bindings that have any_spelling */
	List *listed;		 /* of Symbol: those that have a list */

	/* Parsing */
	const Term *base; /* or NULL */
	List *prefixes;
	List *borrowed;
	List *triples; /* the parts of the block being read */
	int service_depth;
	List *service_prefixes; /* that the outermost open SERVICE has used */

	/* Translating one query or operation */
	Dataset dataset;
	List *variable_names;
	Bitmapset *lists_around; /* names whose lists the next group is to bind */
	int scope;
	List *hidden; /* the meanings that inner scopes have displaced */
	bool has_search;
	bool is_volatile;
	bool has_service;
	List *magic; /* these two as in SparqlQuery */
	List *matchings;

	int serial; /* the last number given to a scope, BGP or label */
	Syntax *custom_aggregate; /* refused once the text is known to be valid */
	SparqlQuery *query;
	List *operations;
} SparqlParser;

/* query_text.c */
extern Size sparql_fill_buffer(SparqlParser *parser);
extern Slice sparql_unescape(SparqlParser *parser, Slice text);
extern char *sparql_place(SparqlParser *parser, int offset);
extern char *sparql_excerpt(Slice text);

/* Raises 42601, with the place after the message.  The hint may be NULL. */
#define sparql_error(parser, offset, hint, ...)                                \
	ereport(ERROR, (errcode(ERRCODE_SYNTAX_ERROR),                             \
					errmsg("%s at %s", psprintf(__VA_ARGS__),                  \
						   sparql_place(parser, offset)),                      \
					sparql_errhint(hint)))

static inline int
sparql_errhint(const char *hint)
{
	return hint != NULL ? errhint("%s", hint) : 0;
}

/* unexpected.c */
extern void sparql_unexpected_token(SparqlParser *parser, List *expected);

/* query_names.c */
extern void sparql_start_symbols(SparqlParser *parser, List *bindings);
extern Symbol *sparql_symbol(SparqlParser *parser, Slice name);
extern void sparql_declare_prefix(SparqlParser *parser, Slice name,
								  const Term *iri);
extern Term sparql_resolve_iri(SparqlParser *parser, Slice reference);
extern Term sparql_expand_name(SparqlParser *parser, Slice name, int offset);

/* syntax.c */
extern Syntax *syntax_node(SyntaxKind kind, int offset, List *parts);
extern Syntax *syntax_coded(SyntaxKind kind, int code, int offset, List *parts);
extern Syntax *syntax_add(Syntax *node, Syntax *part);
extern Syntax *syntax_chain(SyntaxKind kind, int code, Syntax *left,
							Syntax *right);
extern Syntax *syntax_term(Term term, int offset);
extern Syntax *syntax_unsigned(const Syntax *number);
extern Syntax *syntax_name(SyntaxKind kind, Symbol *symbol, int offset);
extern Syntax *syntax_anonymous(int offset);
extern void syntax_emit(SparqlParser *parser, Syntax *subject,
						List *properties);
extern Syntax *syntax_collection(SparqlParser *parser, List *items, int offset);
extern Syntax *syntax_take_triples(SparqlParser *parser, int offset);
extern Syntax *syntax_call(SparqlParser *parser, Builtin builtin, int offset,
						   List *arguments);
extern Syntax *syntax_aggregate(SparqlParser *parser, Syntax *aggregate,
								Syntax *argument, Syntax *separator);
extern Syntax *syntax_assignment(Syntax *value, Syntax *name, int offset);
extern Syntax *syntax_selected(SparqlParser *parser, Syntax *item, int offset);
extern int64 syntax_count(Slice digits);
extern SelectSyntax *syntax_slice(int64 offset, int64 limit);

static inline Syntax *
syntax_part(const Syntax *node, int index)
{
	return list_nth(node->parts, index);
}

/* sparql_scan.l */
extern void sparql_read(SparqlParser *parser);

#endif /* ONTO_SPARQL_SYNTAX_H */
