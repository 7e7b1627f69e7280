/*
 * service_text.c
 *	  The text of a SERVICE's group, with the caller's bindings in it.
 *
 * A value replaces its variable wherever the grammar lets it.  Elsewhere, and
 * for a list, the groups around the variable start with a VALUES for it, as in
 * bound_lists.c.  Each walk returns the names that need such a table.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/parse/service_text.h"

/* Replaces some bytes of the scanner's buffer; or else marks an opening. */
typedef struct Edit
{
	int offset;
	int length;
	Slice text;
	Opening *opening;
} Edit;

typedef struct Editor
{
	SparqlParser *parser;
	RemotePattern *remote;
	List *edits;
	Bitmapset *lists; /* the names with a list that no subquery hides */
} Editor;

static Bitmapset *edit_node(Editor *editor, const Syntax *node);

static void
add_edit(Editor *editor, Edit edit)
{
	Edit *copy = palloc(sizeof(Edit));

	*copy = edit;
	editor->edits = lappend(editor->edits, copy);
}

/* For a variable that stays in the text. */
static Bitmapset *
keep_variable(const Editor *editor, const Syntax *node)
{
	const Symbol *symbol = node->symbol;

	return symbol->binding != NULL ||
				   bms_is_member(symbol->number, editor->lists)
			   ? bms_make_singleton(symbol->number)
			   : NULL;
}

static Bitmapset *
edit_variable(Editor *editor, const Syntax *node)
{
	const Symbol *symbol = node->symbol;
	StringInfoData text;

	if (symbol->binding == NULL || !term_is_sendable(symbol->binding))
		return keep_variable(editor, node);
	initStringInfo(&text);
	appendStringInfoChar(&text, ' ');
	term_append_ntriples(&text, symbol->binding);
	appendStringInfoChar(&text, ' ');
	add_edit(editor, (Edit){node->offset, 1 + symbol->name.length,
							slice_from_buffer(&text)});
	return NULL;
}

/* A predicate, or the name of a graph or an endpoint, cannot be a literal. */
static bool
must_stay_variable(const Syntax *parent, int index)
{
	const Syntax *part = syntax_part(parent, index);

	if (part == NULL || part->kind != SYNTAX_VARIABLE ||
		part->symbol->binding == NULL)
		return false;
	switch (parent->kind)
	{
		case SYNTAX_TRIPLES:
			return index % 3 == 1 && part->symbol->binding->kind != TERM_IRI;
		case SYNTAX_GRAPH:
		case SYNTAX_SERVICE:
			return part->symbol->binding->kind != TERM_IRI;
		case SYNTAX_BUILTIN:
			return parent->code == BUILTIN_BOUND;
		default:
			return parent->kind == SYNTAX_LIST;
	}
}

static Bitmapset *
edit_parts(Editor *editor, const Syntax *node)
{
	Bitmapset *names = NULL;

	for (int i = 0; i < list_length(node->parts); i++)
		names =
			bms_join(names, must_stay_variable(node, i)
								? keep_variable(editor, syntax_part(node, i))
								: edit_node(editor, syntax_part(node, i)));
	return names;
}

static List *
add_row(List *rows, const Term *term)
{
	const Term **row = palloc(sizeof(Term *));

	row[0] = term;
	return term_is_sendable(term) ? lappend(rows, row) : rows;
}

static void
append_table(Editor *editor, StringInfo text, const Symbol *symbol)
{
	List *rows = NIL;
	ListCell *cell;

	if (symbol->binding != NULL &&
		(rows = add_row(NIL, symbol->binding)) == NIL)
		editor->remote->unsendable = symbol->binding;
	foreach (cell, symbol->list != NULL ? symbol->list->items : NIL)
		rows = add_row(rows, &((const Binding *) lfirst(cell))->term);
	values_append(text, list_make1((void *) slice_copy(symbol->name).data),
				  rows);
}

/* A subquery must be alone in its braces, and has had its own tables. */
static Bitmapset *
edit_group(Editor *editor, const Syntax *group, Bitmapset *names)
{
	StringInfoData tables;

	names = bms_join(names, edit_parts(editor, group));
	if (bms_is_empty(names) ||
		(group->parts != NIL && syntax_part(group, 0)->kind == SYNTAX_SELECT))
		return names;
	initStringInfo(&tables);
	for (int i = -1; (i = bms_next_member(names, i)) >= 0;)
		append_table(editor, &tables, list_nth(editor->parser->symbols, i));
	add_edit(editor, (Edit){group->offset + 1, 0, slice_from_buffer(&tables)});
	return names;
}

/* In SELECT, GROUP BY and ORDER BY, a term cannot stand alone. */
static Bitmapset *
edit_clause(Editor *editor, Bitmapset *names, List *items)
{
	ListCell *cell;

	foreach (cell, items)
	{
		const Syntax *item = lfirst(cell);

		names = bms_join(names, item->kind == SYNTAX_VARIABLE
									? keep_variable(editor, item)
									: edit_node(editor, item));
	}
	return names;
}

static Bitmapset *
edit_select(Editor *editor, const SelectSyntax *select)
{
	Bitmapset *projected = scope_add_projected(NULL, select);
	Bitmapset *outer_lists = editor->lists;
	Bitmapset *names;
	ListCell *cell;

	editor->lists = bms_intersect(outer_lists, projected);
	names = edit_node(editor, select->values);
	names = edit_clause(editor, names, select->items->parts);
	names = edit_clause(editor, names, select->group_by);
	names = edit_clause(editor, names, select->order_by);
	foreach (cell, select->having)
		names = bms_join(names, edit_node(editor, lfirst(cell)));
	names = edit_group(editor, select->where, names);
	editor->lists = outer_lists;
	return bms_int_members(names, projected);
}

static Bitmapset *
edit_node(Editor *editor, const Syntax *node)
{
	if (node == NULL)
		return NULL;
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (node->term != NULL && !term_is_writable(node->term))
		editor->remote->unsendable = node->term;
	switch (node->kind)
	{
		case SYNTAX_VARIABLE:
			return edit_variable(editor, node);
		case SYNTAX_GROUP:
			return edit_group(editor, node, NULL);
		case SYNTAX_SELECT:
			return edit_select(editor, node->select);
		case SYNTAX_BIND:
			return edit_node(editor, syntax_part(node, 0));
		default:
			return edit_parts(editor, node);
	}
}

/* What is inserted at a place comes before what is replaced there. */
static int
compare_edits(const ListCell *a, const ListCell *b)
{
	const Edit *first = lfirst(a);
	const Edit *second = lfirst(b);

	return first->offset != second->offset ? first->offset - second->offset
										   : first->length - second->length;
}

/* A subject has an edit for each of its triples, of which the first counts. */
static Slice
apply_edits(const Editor *editor, int next, int end)
{
	const char *source = editor->parser->buffer;
	StringInfoData text;
	ListCell *cell;

	initStringInfo(&text);
	foreach (cell, editor->edits)
	{
		const Edit *edit = lfirst(cell);

		if (edit->offset < next)
			continue;
		slice_append(&text, slice_make(source + next, edit->offset - next));
		slice_append(&text, edit->text);
		next = edit->offset + edit->length;
		if (edit->opening != NULL)
			edit->opening->offset = text.len;
	}
	slice_append(&text, slice_make(source + next, end - next));
	return slice_from_buffer(&text);
}

Bitmapset *
service_write_text(SparqlParser *parser, const Syntax *group,
				   RemotePattern *remote)
{
	Editor editor = {parser, remote};
	Bitmapset *names;
	ListCell *cell;

	foreach (cell, parser->listed)
	{
		const Symbol *symbol = lfirst(cell);

		if (symbol->number >= 0)
			editor.lists = bms_add_member(editor.lists, symbol->number);
	}
	foreach (cell, remote->openings)
	{
		Opening *opening = lfirst(cell);

		add_edit(&editor, (Edit){opening->offset, .opening = opening});
	}
	names = edit_node(&editor, group);
	list_sort(editor.edits, compare_edits);
	remote->text = apply_edits(&editor, group->offset, group->code + 1);
	return names;
}
