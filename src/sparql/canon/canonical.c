/*
 * canonical.c
 *	  The keys of whole queries, and of lists of patterns.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/canon/tree.h"
#include "store/quad.h"

static int
compare_labels(const void *a, const void *b)
{
	return term_compare(lfirst((const ListCell *) a),
						lfirst((const ListCell *) b));
}

/* The templates' fresh blank nodes, sorted, with repeats. */
static List *
fresh_labels(List *templates)
{
	List *labels = NIL;
	ListCell *cell;

	foreach (cell, templates)
	{
		const QuadTemplate *quad = lfirst(cell);

		for (int i = 0; i < QUAD_WIDTH; i++)
		{
			if (quad->fresh[i])
				labels = lappend(labels, (void *) quad->slot[i].term);
		}
	}
	if (labels != NIL)
		qsort(list_head(labels), list_length(labels), sizeof(ListCell),
			  compare_labels);
	return labels;
}

/* A label is as arbitrary as a name, so it becomes a variable from "first". */
static KeyNode *
build_fresh(const Term *label, List *labels, Variable first)
{
	ListCell wanted = list_make_ptr_cell((void *) label);
	ListCell *found = bsearch(&wanted, list_head(labels), list_length(labels),
							  sizeof(ListCell), compare_labels);

	return key_node(
		KEY_TUPLE, "blank",
		list_make1(key_variable(first + list_cell_number(labels, found))));
}

/* Without fresh blank nodes, a repeated solution builds nothing new. */
static void
add_templates(KeyTree *tree, List *templates)
{
	List *labels = fresh_labels(templates);
	KeyNode *all = key_node(KEY_BAG, "template", NIL);
	ListCell *cell;

	foreach (cell, templates)
	{
		const QuadTemplate *quad = lfirst(cell);
		List *slots = NIL;

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < QUAD_GRAPH; i++)
			slots = lappend(slots, quad->fresh[i]
									   ? build_fresh(quad->slot[i].term, labels,
													 tree->variable_count)
									   : key_slot(quad->slot[i]));
		all->children = lappend(all->children, key_node(KEY_TUPLE, "", slots));
	}
	tree->variable_count += list_length(labels);
	tree->root->children = lappend(tree->root->children, all);
	if (labels != NIL)
		tree->root->duplicates = DUPLICATES_COUNT;
}

static void
add_described(KeyNode *root, List *described)
{
	List *slots = NIL;
	ListCell *cell;

	foreach (cell, described)
		slots = lappend(slots, key_slot(*(Slot *) lfirst(cell)));
	root->children = lappend(root->children, key_node(KEY_BAG, "", slots));
}

static void
add_dataset(KeyNode *root, const Dataset *dataset)
{
	KeyNode *from =
		key_node(KEY_BAG, "from", key_terms(dataset->default_graphs));
	KeyNode *named =
		key_node(KEY_BAG, "named", key_terms(dataset->named_graphs));

	root->children = lappend(lappend(root->children, from), named);
}

CanonicalForm
canonical_query(const SparqlQuery *query)
{
	static const char *const forms[] = {[QUERY_SELECT] = "select",
										[QUERY_ASK] = "ask",
										[QUERY_CONSTRUCT] = "construct",
										[QUERY_DESCRIBE] = "describe"};
	KeyTree tree = {key_node(KEY_TUPLE, forms[query->form], NIL),
					query->variable_count};
	CanonicalForm form;

	tree.root->duplicates =
		query->form == QUERY_SELECT ? DUPLICATES_COUNT : DUPLICATES_IGNORED;
	if (query->form == QUERY_CONSTRUCT)
		add_templates(&tree, query->templates);
	else if (query->form == QUERY_DESCRIBE)
		add_described(tree.root, query->described);
	if (query->dataset.given)
		add_dataset(tree.root, &query->dataset);
	tree.root->children =
		lappend(tree.root->children, key_algebra(&tree, query->algebra));
	key_remove_redundancy(&tree, query->is_volatile);
	key_colour(&tree);

	/* The outermost projection prints its variables before any other. */
	form = key_print(&tree);
	form.width = list_length(query->columns);
	return form;
}

CanonicalForm
canonical_patterns(List *patterns)
{
	KeyTree tree = {key_node(KEY_BGP, "bgp", NIL)};
	ListCell *cell;
	ListCell *slot;

	foreach (cell, patterns)
	{
		KeyNode *triple = key_triple(lfirst(cell));

		tree.root->children = lappend(tree.root->children, triple);
		foreach (slot, triple->children)
			tree.variable_count = Max(tree.variable_count,
									  ((KeyNode *) lfirst(slot))->variable + 1);
	}
	key_colour(&tree);
	return key_print(&tree);
}
