/*
 * core.c
 *	  Removes redundant patterns and branches.
 *
 * A block is a BGP, or the BGPs of one union.  A variable is local if it occurs
 * nowhere outside its block; each branch is given local variables of its own.
 *
 * Where duplicates are ignored, a pattern is redundant if its BGP maps into the
 * other patterns by substituting for local variables, and a branch is if
 * another that binds the same variables maps into it (Chandra and Merlin;
 * Sagiv and Yannakakis).  Elsewhere only repeated triples go.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/canon/homomorphism.h"

/* Triples examined for a whole query.  The problem is NP-complete. */
#define EFFORT 200000

static void
count_occurrences(Reducer *reducer, List *nodes, int step)
{
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	foreach (cell, nodes)
	{
		const KeyNode *node = lfirst(cell);

		if (node->kind == KEY_VARIABLE)
			reducer->variables[node->variable].outside += step;
		else if (node->children != NIL)
			count_occurrences(reducer, node->children, step);
	}
}

static KeyNode *
new_variable(Reducer *reducer)
{
	Variable variable = reducer->tree->variable_count++;

	if (variable == reducer->capacity)
	{
		reducer->capacity *= 2;
		reducer->variables = repalloc(
			reducer->variables, reducer->capacity * sizeof(VariableState));
	}
	reducer->variables[variable] = (VariableState){0};
	return key_variable(variable);
}

/* A copy, as other branches may have the triple too. */
static KeyNode *
rename_triple(Reducer *reducer, const KeyNode *triple, List **renamed)
{
	List *slots = list_copy(triple->children);
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	foreach (cell, slots)
	{
		KeyNode *slot = lfirst(cell);

		if (!is_local(reducer, slot))
			continue;
		if (*image_of(reducer, slot) == NULL)
		{
			KeyNode *fresh = new_variable(reducer);

			*image_of(reducer, slot) = fresh;
			*renamed = lappend(*renamed, slot);
		}
		lfirst(cell) = *image_of(reducer, slot);
	}
	return key_node(triple->kind, triple->label, slots);
}

static void
rename_locals(Reducer *reducer, KeyNode *bgp)
{
	List *renamed = NIL;
	ListCell *cell;

	foreach (cell, bgp->children)
		lfirst(cell) = rename_triple(reducer, lfirst(cell), &renamed);
	foreach (cell, renamed)
		*image_of(reducer, lfirst(cell)) = NULL;
	list_free(renamed);
}

/* One pass is enough: a removal never makes another pattern redundant. */
static void
remove_patterns(Reducer *reducer, KeyNode *bgp, bool as_set)
{
	for (int i = list_length(bgp->children) - 1; i >= 0; i--)
	{
		if (maps_into_rest(reducer, bgp->children, i, as_set))
			bgp->children = list_delete_nth_cell(bgp->children, i);
	}
}

static Bitmapset *
shared_variables(Reducer *reducer, const KeyNode *bgp)
{
	Bitmapset *shared = NULL;
	ListCell *triple;
	ListCell *cell;

	reducer->effort -= list_length(bgp->children);
	foreach (triple, bgp->children)
	{
		foreach (cell, ((KeyNode *) lfirst(triple))->children)
		{
			const KeyNode *slot = lfirst(cell);

			if (slot->kind == KEY_VARIABLE && !is_local(reducer, slot))
				shared = bms_add_member(shared, slot->variable);
		}
	}
	return shared;
}

/* Whether every solution of the narrow branch is one of the wide branch. */
static bool
subsumes(Reducer *reducer, const KeyNode *wide, const KeyNode *narrow)
{
	Bitmapset *wide_shared;
	Bitmapset *narrow_shared;
	bool found;

	if (wide == narrow || (wide->hash & ~narrow->hash) != 0 ||
		!maps_into(reducer, wide->children, narrow->children))
		return false;
	wide_shared = shared_variables(reducer, wide);
	narrow_shared = shared_variables(reducer, narrow);
	found = bms_equal(wide_shared, narrow_shared);
	bms_free(wide_shared);
	bms_free(narrow_shared);
	return found;
}

/* A bit for each term: a branch maps only into one that has all its bits. */
static uint64
term_signature(const KeyNode *bgp)
{
	uint64 signature = 0;
	ListCell *triple;
	ListCell *cell;

	foreach (triple, bgp->children)
	{
		foreach (cell, ((KeyNode *) lfirst(triple))->children)
		{
			const KeyNode *slot = lfirst(cell);

			if (slot->kind == KEY_TERM)
				signature |= UINT64CONST(1) << (slot->hash % 64);
		}
	}
	return signature;
}

static List *
remove_branches(Reducer *reducer, List *branches)
{
	ListCell *cell;

	/* Colouring has yet to need the hashes. */
	foreach (cell, branches)
		((KeyNode *) lfirst(cell))->hash = term_signature(lfirst(cell));
	for (int i = list_length(branches) - 1; i >= 0; i--)
	{
		for (int j = 0; j < list_length(branches) && reducer->effort > 0; j++)
		{
			reducer->effort--;
			if (subsumes(reducer, list_nth(branches, j), list_nth(branches, i)))
			{
				branches = list_delete_nth_cell(branches, i);
				break;
			}
		}
	}
	return branches;
}

/* Returns the BGPs that remain. */
static List *
reduce_block(Reducer *reducer, List *bgps, bool as_set)
{
	ListCell *cell;

	count_occurrences(reducer, bgps, -1);
	foreach (cell, bgps)
	{
		if (list_length(bgps) > 1)
			rename_locals(reducer, lfirst(cell));
		remove_patterns(reducer, lfirst(cell), as_set);
	}
	if (as_set && list_length(bgps) > 1)
		bgps = remove_branches(reducer, bgps);
	count_occurrences(reducer, bgps, 1);
	return bgps;
}

static void
reduce(Reducer *reducer, KeyNode *node, bool as_set)
{
	List *bgps = NIL;
	int kept = 0;
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (node->duplicates != DUPLICATES_AS_ABOVE)
		as_set =
			node->duplicates == DUPLICATES_IGNORED && !reducer->is_volatile;
	foreach (cell, node->children)
	{
		KeyNode *child = lfirst(cell);

		if (child->kind == KEY_BGP && node->kind == KEY_UNION)
		{
			bgps = lappend(bgps, child);
			continue;
		}
		if (child->kind == KEY_BGP)
			(void) reduce_block(reducer, list_make1(child), as_set);
		else if (child->children != NIL)
			reduce(reducer, child, as_set);
		lfirst(list_nth_cell(node->children, kept++)) = child;
	}
	if (bgps == NIL)
		return;
	node->children = list_concat(list_truncate(node->children, kept),
								 reduce_block(reducer, bgps, as_set));
	if (list_length(node->children) == 1)
		*node = *key_child(node, 0);
}

/* With a volatile function about, equal solutions may not stay equal. */
void
key_remove_redundancy(KeyTree *tree, bool is_volatile)
{
	Reducer reducer = {.tree = tree,
					   .capacity = tree->variable_count + 1,
					   .is_volatile = is_volatile,
					   .effort = EFFORT};

	reducer.variables = palloc0(reducer.capacity * sizeof(VariableState));
	count_occurrences(&reducer, tree->root->children, 1);
	reduce(&reducer, tree->root, false);
}
