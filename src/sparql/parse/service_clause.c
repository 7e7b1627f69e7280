/*
 * service_clause.c
 *	  Translates SERVICE.
 *
 * Its group is not translated: what that means, and whether it is valid beyond
 * the grammar, is for the endpoint to say.  Only its variables matter here.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/parse/service_text.h"

void
service_begin(SparqlParser *parser)
{
	if (parser->service_depth++ == 0)
		parser->service_prefixes = NIL;
}

static void
append_declaration(StringInfo prologue, const char *keyword, Slice iri)
{
	Term term = term_iri(iri);

	if (!term_is_writable(&term))
		return;
	appendStringInfo(prologue, "%s ", keyword);
	term_append_ntriples(prologue, &term);
	appendStringInfoChar(prologue, '\n');
}

Syntax *
service_end(SparqlParser *parser, Syntax *service)
{
	StringInfoData prologue;
	ListCell *cell;

	if (--parser->service_depth > 0)
		return service;
	initStringInfo(&prologue);
	if (parser->base != NULL)
		append_declaration(&prologue, "BASE", parser->base->text);
	foreach (cell, parser->service_prefixes)
	{
		const Prefix *prefix = lfirst(cell);

		append_declaration(&prologue,
						   psprintf("PREFIX %.*s:", SLICE_ARGS(prefix->name)),
						   prefix->iri);
	}
	service->term =
		term_boxed(term_literal(slice_from_buffer(&prologue), DATATYPE_STRING));
	return service;
}

static Bitmapset *certain_names(const Syntax *node);

/* Under a LIMIT, each batch of bindings might meet another choice of rows. */
static Bitmapset *
certain_in_select(const SelectSyntax *select)
{
	Bitmapset *names;
	ListCell *cell;

	if (select->offset > 0 || select->limit != NO_LIMIT)
		return NULL;
	names = bms_int_members(certain_names(select->where),
							scope_add_projected(NULL, select));
	foreach (cell, select->items->parts)
	{
		if (((Syntax *) lfirst(cell))->kind == SYNTAX_BIND)
			names = bms_del_members(names, scope_add_names(NULL, lfirst(cell)));
	}
	return names;
}

/* Some of those that every solution binds. */
static Bitmapset *
certain_names(const Syntax *node)
{
	Bitmapset *names = NULL;
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	switch (node->kind)
	{
		case SYNTAX_VARIABLE:
		case SYNTAX_TRIPLES:
			return scope_add_names(NULL, node);
		case SYNTAX_SELECT:
			return certain_in_select(node->select);
		case SYNTAX_UNION:
			names = certain_names(linitial(node->parts));
			for_each_from (cell, node->parts, 1)
				names = bms_int_members(names, certain_names(lfirst(cell)));
			return names;
		case SYNTAX_GROUP:
		case SYNTAX_GRAPH:
			foreach (cell, node->parts)
				names = bms_join(names, certain_names(lfirst(cell)));
			return names;
		default:
			return NULL;
	}
}

static Bitmapset *
variables_named(SparqlParser *parser, const Bitmapset *names)
{
	Bitmapset *variables = NULL;
	ListCell *cell;

	foreach (cell, scope_variables(parser, names))
		variables = bms_add_member(variables, lfirst_int(cell));
	return variables;
}

/* Those whose values from outside would change more than a join does. */
static Bitmapset *
open_names(const Syntax *group)
{
	Bitmapset *names = NULL;
	ListCell *cell;

	foreach (cell, group->parts)
	{
		const Syntax *element = lfirst(cell);

		if (element->kind == SYNTAX_FILTER || element->kind == SYNTAX_BIND ||
			element->kind == SYNTAX_OPTIONAL || element->kind == SYNTAX_MINUS)
			names = syntax_add_mentioned(names, syntax_part(element, 0));
	}
	return names != NULL ? bms_del_members(names, certain_names(group)) : NULL;
}

/* Adds to "assigned" the names that BIND sets, which no VALUES may precede. */
static List *
add_openings(SparqlParser *parser, List *openings, const Syntax *node,
			 Bitmapset **assigned)
{
	Bitmapset *names = node->kind == SYNTAX_GROUP ? open_names(node) : NULL;
	ListCell *cell;

	check_stack_depth();
	if (node->kind == SYNTAX_BIND)
		*assigned = scope_add_names(*assigned, node);
	if (node->kind != SYNTAX_GROUP && node->kind != SYNTAX_UNION &&
		node->kind != SYNTAX_OPTIONAL && node->kind != SYNTAX_MINUS &&
		node->kind != SYNTAX_GRAPH)
		return openings;
	if (!bms_is_empty(names))
	{
		Opening *opening = palloc(sizeof(Opening));

		*opening = (Opening){node->offset + 1, variables_named(parser, names)};
		openings = lappend(openings, opening);
	}
	foreach (cell, node->parts)
		openings = add_openings(parser, openings, lfirst(cell), assigned);
	return openings;
}

static List *
find_openings(SparqlParser *parser, const Syntax *group)
{
	Bitmapset *assigned = NULL;
	List *openings = add_openings(parser, NIL, group, &assigned);
	ListCell *cell;

	assigned = variables_named(parser, assigned);
	foreach (cell, openings)
	{
		Opening *opening = lfirst(cell);

		opening->variables = bms_del_members(opening->variables, assigned);
	}
	return openings;
}

const Algebra *
translate_service(SparqlParser *parser, const Syntax *node)
{
	Algebra *service = algebra_over(ALGEBRA_SERVICE, NULL);
	RemotePattern *remote = palloc0(sizeof(RemotePattern));
	const Syntax *group = syntax_part(node, 1);
	Bitmapset *given;

	remote->is_silent = node->code;
	remote->prologue = node->term->text;
	remote->certain = variables_named(parser, certain_names(group));
	remote->openings = find_openings(parser, group);
	given = service_write_text(parser, group, remote);
	remote->possible = variables_named(parser, scope_add_names(given, group));
	service->remote = remote;
	service->graph = scope_slot(parser, syntax_part(node, 0));
	service->variables =
		scope_variables(parser, syntax_add_mentioned(NULL, node));
	parser->is_volatile = parser->has_service = true;
	return service;
}
