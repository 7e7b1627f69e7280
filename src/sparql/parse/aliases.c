/*
 * aliases.c
 *	  Lets GROUP BY use the names that SELECT assigns.
 *
 * The standard refuses such a query, since the key brings the name into scope
 * before SELECT assigns it.  Other stores read it as SQL would, so it is
 * rewritten into the valid query with that meaning.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/parse/translate.h"

typedef struct Rewriting
{
	SelectSyntax *select;
	Bitmapset *wanted; /* the plain keys that only SELECT could bind */
	Bitmapset *taken;  /* those of them that it does assign */
	Bitmapset *late;   /* the names that a first key cannot use */
	List *moved;	   /* the assignments that become the first keys */
} Rewriting;

static bool
same_expression(const Syntax *a, const Syntax *b)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (a->kind != b->kind || a->kind == SYNTAX_EXISTS || a->code != b->code ||
		a->distinct != b->distinct || a->symbol != b->symbol ||
		list_length(a->parts) != list_length(b->parts))
		return false;
	if (a->term != b->term &&
		(a->term == NULL || b->term == NULL || !term_equal(a->term, b->term)))
		return false;
	for (int i = 0; i < list_length(a->parts); i++)
	{
		if (!same_expression(syntax_part(a, i), syntax_part(b, i)))
			return false;
	}
	return true;
}

static bool
is_repeated_key(const SelectSyntax *select, const Syntax *assignment)
{
	ListCell *cell;

	foreach (cell, select->group_by)
	{
		if (same_expression(assignment, lfirst(cell)))
			return true;
	}
	return false;
}

/*
 * Returns what SELECT is to have in the assignment's place.  A value that is
 * computed from a group cannot divide it, so that one is no key at all.
 */
static Syntax *
place_assignment(Rewriting *rewriting, Syntax *assignment)
{
	Syntax *name = syntax_part(assignment, 1);
	List *value = list_make1(syntax_part(assignment, 0));

	if (bms_is_member(name->symbol->number, rewriting->wanted))
	{
		rewriting->taken = scope_add_names(rewriting->taken, name);
		if (!syntax_has_aggregate(value) &&
			!syntax_mentions_any(value, rewriting->late))
		{
			rewriting->moved = lappend(rewriting->moved, assignment);
			return name;
		}
	}
	else if (bms_is_member(name->symbol->number, rewriting->late) &&
			 is_repeated_key(rewriting->select, assignment))
		return name;
	rewriting->late = scope_add_names(rewriting->late, name);
	return assignment;
}

/* With no key left, there is still no group unless there is a row. */
static List *
rewritten_keys(const Rewriting *rewriting)
{
	List *keys = rewriting->moved;
	ListCell *cell;

	foreach (cell, rewriting->select->group_by)
	{
		Syntax *key = lfirst(cell);

		if (key->kind != SYNTAX_VARIABLE ||
			!bms_is_member(key->symbol->number, rewriting->taken))
			keys = lappend(keys, key);
	}
	if (keys != NIL)
		return keys;
	return list_make1(syntax_term(term_literal(SLICE(""), DATATYPE_STRING), 0));
}

void
resolve_alias_keys(SelectSyntax *select)
{
	Rewriting rewriting = {select};
	Bitmapset *in_pattern;
	ListCell *cell;

	if (select->group_by == NIL || select->items == NULL)
		return;
	in_pattern = scope_add_names(NULL, select->where);
	rewriting.late =
		bms_del_members(scope_add_names(NULL, select->values), in_pattern);
	foreach (cell, select->group_by)
	{
		Syntax *key = lfirst(cell);

		if (key->kind == SYNTAX_BIND)
			rewriting.late = scope_add_names(rewriting.late, key);
		else if (key->kind == SYNTAX_VARIABLE)
			rewriting.wanted = scope_add_names(rewriting.wanted, key);
	}
	rewriting.wanted = bms_del_members(
		bms_del_members(rewriting.wanted, in_pattern), rewriting.late);
	foreach (cell, select->items->parts)
	{
		if (((Syntax *) lfirst(cell))->kind == SYNTAX_BIND)
			lfirst(cell) = place_assignment(&rewriting, lfirst(cell));
	}
	select->group_by = rewritten_keys(&rewriting);
	bms_free(in_pattern);
}
