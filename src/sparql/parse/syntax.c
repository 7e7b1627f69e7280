/*
 * syntax.c
 *	  Builds the syntax tree, for the grammar's actions.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "rdf/vocabulary.h"
#include "sparql/parse/syntax.h"

/* More rows than can exist, and small enough that OFFSET + LIMIT fits. */
#define MAX_COUNT (PG_INT64_MAX / 16)

Syntax *
syntax_coded(SyntaxKind kind, int code, int offset, List *parts)
{
	Syntax *node = palloc(sizeof(Syntax));

	*node =
		(Syntax){.kind = kind, .code = code, .offset = offset, .parts = parts};
	return node;
}

Syntax *
syntax_node(SyntaxKind kind, int offset, List *parts)
{
	return syntax_coded(kind, 0, offset, parts);
}

/* Does nothing if the part is NULL. */
Syntax *
syntax_add(Syntax *node, Syntax *part)
{
	if (part != NULL)
		node->parts = lappend(node->parts, part);
	return node;
}

/* Applies an associative operator, keeping a run of them flat. */
Syntax *
syntax_chain(SyntaxKind kind, int code, Syntax *left, Syntax *right)
{
	if (left->kind == kind && left->code == code)
		return syntax_add(left, right);
	return syntax_coded(kind, code, left->offset, list_make2(left, right));
}

Syntax *
syntax_term(Term term, int offset)
{
	Syntax *node = syntax_node(SYNTAX_TERM, offset, NIL);

	node->term = term_boxed(term);
	return node;
}

Syntax *
syntax_unsigned(const Syntax *number)
{
	Term term = *number->term;

	term.text = slice_make(term.text.data + 1, term.text.length - 1);
	return syntax_term(term, number->offset);
}

Syntax *
syntax_name(SyntaxKind kind, Symbol *symbol, int offset)
{
	Syntax *node = syntax_node(kind, offset, NIL);

	node->symbol = symbol;
	return node;
}

Syntax *
syntax_anonymous(int offset)
{
	return syntax_name(SYNTAX_BLANK, palloc0(sizeof(Symbol)), offset);
}

static void
emit_triple(SparqlParser *parser, Syntax *subject, Syntax *verb, Syntax *object)
{
	CHECK_FOR_INTERRUPTS();
	parser->triples =
		lappend(lappend(lappend(parser->triples, subject), verb), object);
}

/* The properties are a verb, an object, a verb, an object, ... */
void
syntax_emit(SparqlParser *parser, Syntax *subject, List *properties)
{
	for (int i = 0; i < list_length(properties); i += 2)
		emit_triple(parser, subject, list_nth(properties, i),
					list_nth(properties, i + 1));
	list_free(properties);
}

/* Emits the cells of an RDF collection, and returns the first. */
Syntax *
syntax_collection(SparqlParser *parser, List *items, int offset)
{
	Syntax *first = syntax_term(term_iri(SLICE(RDF_NS "first")), offset);
	Syntax *rest = syntax_term(term_iri(SLICE(RDF_NS "rest")), offset);
	Syntax *tail = syntax_term(term_iri(SLICE(RDF_NS "nil")), offset);

	for (int i = list_length(items) - 1; i >= 0; i--)
	{
		Syntax *cell = syntax_anonymous(offset);

		emit_triple(parser, cell, first, list_nth(items, i));
		emit_triple(parser, cell, rest, tail);
		tail = cell;
	}
	return tail;
}

/* Blocks of triples never nest, so one list collects them. */
Syntax *
syntax_take_triples(SparqlParser *parser, int offset)
{
	Syntax *block = syntax_node(SYNTAX_TRIPLES, offset, parser->triples);

	parser->triples = NIL;
	return block;
}

static char *
arity_hint(const BuiltinSignature *signature)
{
	if (signature->least_arguments == signature->most_arguments)
		return psprintf("It takes %d.", signature->least_arguments);
	return psprintf("It takes %d or %d.", signature->least_arguments,
					signature->most_arguments);
}

Syntax *
syntax_call(SparqlParser *parser, Builtin builtin, int offset, List *arguments)
{
	const BuiltinSignature *signature = &builtin_signatures[builtin];
	Syntax *call = syntax_coded(SYNTAX_BUILTIN, builtin, offset, arguments);

	if (list_length(arguments) < signature->least_arguments ||
		list_length(arguments) > signature->most_arguments)
		sparql_error(parser, offset, arity_hint(signature),
					 "wrong number of arguments for %s", signature->name);
	if (builtin == BUILTIN_IRI)
		call->term = parser->base;
	return call;
}

/* The argument is NULL for "*", and the separator if none is given. */
Syntax *
syntax_aggregate(SparqlParser *parser, Syntax *aggregate, Syntax *argument,
				 Syntax *separator)
{
	if (argument == NULL && aggregate->code != AGGREGATE_COUNT)
		sparql_error(parser, aggregate->offset, "Only COUNT takes \"*\".",
					 "aggregate needs an expression");
	if (separator != NULL && aggregate->code != AGGREGATE_GROUP_CONCAT)
		sparql_error(parser, separator->offset, "Only GROUP_CONCAT takes one.",
					 "misplaced SEPARATOR");
	if (separator != NULL)
		aggregate->term = separator->term;
	return syntax_add(aggregate, argument);
}

/* In SELECT and GROUP BY, (?x AS ?x) can only mean ?x. */
Syntax *
syntax_assignment(Syntax *value, Syntax *name, int offset)
{
	if (value->kind == SYNTAX_VARIABLE && value->symbol == name->symbol)
		return name;
	return syntax_node(SYNTAX_BIND, offset, list_make2(value, name));
}

/* SELECT takes what GROUP BY does, but each column needs a name. */
Syntax *
syntax_selected(SparqlParser *parser, Syntax *item, int offset)
{
	if (item->kind != SYNTAX_VARIABLE && item->kind != SYNTAX_BIND)
		sparql_error(parser, offset,
					 "Name the result, as in (COUNT(*) AS ?count).",
					 "expression in SELECT has no name");
	return item;
}

int64
syntax_count(Slice digits)
{
	int64 count = 0;

	for (int i = 0; i < digits.length; i++)
		count = Min(count * 10 + (digits.data[i] - '0'), MAX_COUNT);
	return count;
}

/* A body with no other modifier, for the grammar to fill in. */
SelectSyntax *
syntax_slice(int64 offset, int64 limit)
{
	SelectSyntax *select = palloc0(sizeof(SelectSyntax));

	select->offset = offset;
	select->limit = limit;
	return select;
}
