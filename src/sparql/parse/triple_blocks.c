/*
 * triple_blocks.c
 *	  Translates blocks of triples, as patterns with paths or as templates.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/parse/translate.h"

static const Slot no_slot = {NO_VARIABLE, NULL};

static PropertyPath *
new_path(PathKind kind, List *parts)
{
	PropertyPath *path = palloc(sizeof(PropertyPath));

	*path = (PropertyPath){.kind = kind, .parts = parts};
	return path;
}

/* The members that are inverted make a set of their own, walked backwards. */
static PropertyPath *
translate_negated(const Syntax *node)
{
	PropertyPath *forwards = new_path(PATH_NEGATED, NIL);
	PropertyPath *backwards = new_path(PATH_NEGATED, NIL);
	PropertyPath *inverse = new_path(PATH_INVERSE, list_make1(backwards));
	ListCell *cell;

	foreach (cell, node->parts)
	{
		const Syntax *member = lfirst(cell);
		PropertyPath *set = member->kind == SYNTAX_TERM ? forwards : backwards;

		if (set == backwards)
			member = syntax_part(member, 0);
		set->excluded = lappend(set->excluded, (void *) member->term);
	}
	if (backwards->excluded == NIL)
		return forwards;
	if (forwards->excluded == NIL)
		return inverse;
	return new_path(PATH_ALTERNATIVE, list_make2(forwards, inverse));
}

static PropertyPath *
translate_path(SparqlParser *parser, const Syntax *node)
{
	PropertyPath *path;
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (node->kind == SYNTAX_TERM)
	{
		path = new_path(PATH_LINK, NIL);
		path->iri = node->term;
		parser->magic = magic_add_use(parser->magic, path->iri, QUAD_PREDICATE);
		return path;
	}
	if (node->code == PATH_NEGATED)
		return translate_negated(node);
	/* Parentheses are a sequence of one step. */
	if (node->code == PATH_SEQUENCE && list_length(node->parts) == 1)
		return translate_path(parser, syntax_part(node, 0));
	path = new_path((PathKind) node->code, NIL);
	foreach (cell, node->parts)
		path->parts =
			lappend(path->parts, translate_path(parser, lfirst(cell)));
	return path;
}

static List *
add_pattern(List *patterns, TriplePattern pattern)
{
	TriplePattern *copy = palloc(sizeof(TriplePattern));

	*copy = pattern;
	return lappend(patterns, copy);
}

static List *
add_path(SparqlParser *parser, List *patterns, Slot start,
		 const PropertyPath *path, Slot end)
{
	ListCell *cell;

	check_stack_depth();
	if (path->kind == PATH_LINK)
		return add_pattern(
			patterns, (TriplePattern){start, {NO_VARIABLE, path->iri}, end});
	if (path->kind == PATH_INVERSE)
		return add_path(parser, patterns, end, linitial(path->parts), start);
	if (path->kind != PATH_SEQUENCE)
		return add_pattern(patterns,
						   (TriplePattern){start, no_slot, end, path});
	foreach (cell, path->parts)
	{
		Slot next = end;

		if (lnext(path->parts, cell) != NULL)
			next = (Slot){scope_new_variable(parser, NULL), NULL};
		patterns = add_path(parser, patterns, start, lfirst(cell), next);
		start = next;
	}
	return patterns;
}

Slot
pattern_slot(SparqlParser *parser, const Syntax *node, int bgp)
{
	Symbol *label = node->symbol;

	if (node->kind != SYNTAX_BLANK)
		return scope_slot(parser, node);
	if (label->scope == 0)
	{
		label->scope = bgp;
		label->variable = scope_new_variable(parser, NULL);
	}
	else if (label->scope != bgp)
		sparql_error(parser, node->offset, "Use a variable instead.",
					 "blank node %s is used in a second basic graph pattern",
					 sparql_excerpt(label->name));
	return (Slot){label->variable, NULL};
}

/* Adds to the patterns of a BGP, which a serial number identifies. */
List *
translate_triples(SparqlParser *parser, List *patterns, const Syntax *block,
				  int bgp)
{
	for (int i = 0; i < list_length(block->parts); i += 3)
	{
		const Syntax *verb = syntax_part(block, i + 1);
		TriplePattern pattern = {0};

		CHECK_FOR_INTERRUPTS();
		pattern.subject = pattern_slot(parser, syntax_part(block, i), bgp);
		if (verb->kind != SYNTAX_PATH)
			pattern.predicate = scope_slot(parser, verb);
		pattern.object = pattern_slot(parser, syntax_part(block, i + 2), bgp);
		parser->magic =
			magic_add_use(parser->magic, pattern.subject.term, QUAD_SUBJECT);
		parser->magic = magic_add_use(parser->magic, pattern.predicate.term,
									  QUAD_PREDICATE);
		if (verb->kind == SYNTAX_PATH)
			patterns = add_path(parser, patterns, pattern.subject,
								translate_path(parser, verb), pattern.object);
		else
			patterns = add_pattern(patterns, pattern);
	}
	return patterns;
}

/* Numbered afresh, so that labelled and anonymous nodes cannot collide. */
static const Term *
fresh_blank(SparqlParser *parser, const Syntax *node, TemplateRules rules)
{
	Symbol *label = node->symbol;
	int operation = list_length(parser->operations) + 1;

	if (rules.is_deletion)
		sparql_error(parser, node->offset,
					 "Match it with a variable, in DELETE WHERE.",
					 "DELETE cannot have a blank node");
	if (rules.is_data)
	{
		if (label->data_operation != 0 && label->data_operation != operation)
			sparql_error(parser, node->offset,
						 "Use another label, or make them one operation.",
						 "blank node %s is used in a second INSERT DATA",
						 sparql_excerpt(label->name));
		label->data_operation = operation;
	}
	if (label->fresh == NULL)
	{
		Slice number = slice_from_cstring(psprintf("n%d", ++parser->serial));

		label->fresh = syntax_term(term_blank(number), node->offset)->term;
	}
	return label->fresh;
}

static Slot
template_slot(SparqlParser *parser, const Syntax *node, TemplateRules rules)
{
	if (node->kind == SYNTAX_BLANK)
		return (Slot){NO_VARIABLE, fresh_blank(parser, node, rules)};
	if (node->kind == SYNTAX_PATH)
		sparql_error(parser, node->offset, "Paths belong in a WHERE clause.",
					 "a template cannot have a property path");
	if (node->kind == SYNTAX_VARIABLE && rules.is_data &&
		node->symbol->binding == NULL)
		sparql_error(parser, node->offset,
					 "Give it one value in the bindings, or use a WHERE clause "
					 "in place of DATA.",
					 "%s DATA cannot have the variable ?%s",
					 rules.is_deletion ? "DELETE" : "INSERT",
					 sparql_excerpt(node->symbol->name));
	return scope_slot(parser, node);
}

static List *
add_templates(SparqlParser *parser, List *templates, const Syntax *block,
			  Slot graph, TemplateRules rules)
{
	for (int i = 0; i < list_length(block->parts); i += 3)
	{
		QuadTemplate *quad = palloc0(sizeof(QuadTemplate));

		CHECK_FOR_INTERRUPTS();
		for (int position = 0; position < QUAD_GRAPH; position++)
		{
			const Syntax *node = syntax_part(block, i + position);

			quad->slot[position] = template_slot(parser, node, rules);
			quad->fresh[position] = node->kind == SYNTAX_BLANK;
		}
		quad->slot[QUAD_GRAPH] = graph;
		templates = lappend(templates, quad);
	}
	return templates;
}

/* A List of QuadTemplate, for a group of triples and GRAPHs, or for NULL. */
List *
translate_template(SparqlParser *parser, const Syntax *group,
				   TemplateRules rules)
{
	List *templates = NIL;
	ListCell *cell;

	foreach (cell, group != NULL ? group->parts : NIL)
	{
		const Syntax *block = lfirst(cell);
		Slot graph = {NO_VARIABLE, rules.graph};

		if (block->kind == SYNTAX_GRAPH)
		{
			graph = template_slot(parser, syntax_part(block, 0), rules);
			if (syntax_part(block, 1)->parts == NIL)
				continue;
			block = syntax_part(syntax_part(block, 1), 0);
		}
		templates = add_templates(parser, templates, block, graph, rules);
	}
	return templates;
}
