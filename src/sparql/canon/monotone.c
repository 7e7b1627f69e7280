/*
 * monotone.c
 *	  Patterns, joins and unions, as a union of basic graph patterns.
 *
 * Joins distribute over unions under bag semantics too.  Only triples are ever
 * repeated by this: a subquery with a LIMIT might answer differently each time.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/canon/tree.h"

/* A join whose expansion would be larger stays a join of unions. */
#define MAX_BRANCHES 256
#define MAX_EXPANSION_BYTES (512 * 1024)

List *
key_terms(List *terms)
{
	List *nodes = NIL;
	ListCell *cell;

	foreach (cell, terms)
		nodes = lappend(nodes, key_term(lfirst(cell)));
	return nodes;
}

static KeyNode *
key_path(const PropertyPath *path)
{
	static const char *const labels[] = {
		[PATH_INVERSE] = "inverse",	   [PATH_SEQUENCE] = "sequence",
		[PATH_ALTERNATIVE] = "either", [PATH_ZERO_OR_ONE] = "path?",
		[PATH_ZERO_OR_MORE] = "path*", [PATH_ONE_OR_MORE] = "path+",
	};
	List *parts = NIL;
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (path->kind == PATH_LINK)
		return key_term(path->iri);
	if (path->kind == PATH_NEGATED)
		return key_node(KEY_BAG, "except", key_terms(path->excluded));
	foreach (cell, path->parts)
		parts = lappend(parts, key_path(lfirst(cell)));
	return key_node(path->kind == PATH_ALTERNATIVE ? KEY_BAG : KEY_TUPLE,
					labels[path->kind], parts);
}

KeyNode *
key_triple(const TriplePattern *pattern)
{
	bool is_path = pattern->path != NULL;
	KeyNode *subject = key_slot(pattern->subject);
	KeyNode *verb =
		is_path ? key_path(pattern->path) : key_slot(pattern->predicate);

	CHECK_FOR_INTERRUPTS();
	return key_node(is_path ? KEY_PATH_TRIPLE : KEY_TRIPLE, "",
					list_make3(subject, verb, key_slot(pattern->object)));
}

static KeyNode *
key_bgp(List *triples)
{
	return key_node(KEY_BGP, "bgp", triples);
}

/* Whether the path is only shorthand for joins and unions of triples. */
static bool
is_shorthand(const PropertyPath *path)
{
	ListCell *cell;

	check_stack_depth();
	foreach (cell, path->parts)
	{
		if (!is_shorthand(lfirst(cell)))
			return false;
	}
	return path->kind == PATH_LINK || path->kind == PATH_INVERSE ||
		   path->kind == PATH_SEQUENCE || path->kind == PATH_ALTERNATIVE;
}

static KeyNode *
spell_out(KeyTree *tree, Slot start, const PropertyPath *path, Slot end)
{
	TriplePattern link = {start, {NO_VARIABLE, path->iri}, end};
	bool is_sequence = path->kind == PATH_SEQUENCE;
	List *operands = NIL;
	ListCell *cell;

	check_stack_depth();
	if (path->kind == PATH_LINK)
		return key_bgp(list_make1(key_triple(&link)));
	if (path->kind == PATH_INVERSE)
		return spell_out(tree, end, linitial(path->parts), start);
	foreach (cell, path->parts)
	{
		Slot next = end;

		if (is_sequence && lnext(path->parts, cell) != NULL)
			next = (Slot){tree->variable_count++, NULL};
		operands =
			lappend(operands, spell_out(tree, start, lfirst(cell), next));
		if (is_sequence)
			start = next;
	}
	return is_sequence ? key_join(operands) : key_union(operands);
}

KeyNode *
key_patterns(KeyTree *tree, List *patterns)
{
	KeyNode *bgp = key_bgp(NIL);
	List *unions = NIL;
	ListCell *cell;

	foreach (cell, patterns)
	{
		const TriplePattern *pattern = lfirst(cell);

		if (pattern->path != NULL && is_shorthand(pattern->path))
			unions = lappend(unions, spell_out(tree, pattern->subject,
											   pattern->path, pattern->object));
		else
			bgp->children = lappend(bgp->children, key_triple(pattern));
	}
	return unions == NIL ? bgp : key_join(lappend(unions, bgp));
}

static List *
flatten(List *operands, KeyKind kind)
{
	List *flat = NIL;
	ListCell *cell;

	foreach (cell, operands)
	{
		KeyNode *operand = lfirst(cell);

		flat = operand->kind == kind ? list_concat(flat, operand->children)
									 : lappend(flat, operand);
	}
	return flat;
}

KeyNode *
key_union(List *operands)
{
	return key_node(KEY_UNION, "union", flatten(operands, KEY_UNION));
}

/* Whether it is a BGP, or a union of them. */
bool
key_is_monotone(const KeyNode *node)
{
	ListCell *cell;

	if (node->kind != KEY_UNION)
		return node->kind == KEY_BGP;
	foreach (cell, node->children)
	{
		if (((KeyNode *) lfirst(cell))->kind != KEY_BGP)
			return false;
	}
	return true;
}

/* Roughly the length of its part of the key. */
static double
printed_size(const KeyNode *node)
{
	double size = 4;
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (node->kind == KEY_TERM)
		size += node->term->text.length + node->term->qualifier.length;
	foreach (cell, node->children)
		size += printed_size(lfirst(cell));
	return size;
}

static bool
expansion_fits(const KeyNode *bgp, List *unions)
{
	double branches = 1;
	double branch_size = 0;
	ListCell *cell;

	foreach (cell, unions)
	{
		const KeyNode *operand = lfirst(cell);

		branches *= list_length(operand->children);
		if (branches > MAX_BRANCHES)
			return false;
		branch_size += printed_size(operand) / list_length(operand->children);
	}
	return branches * (branch_size + printed_size(bgp)) <= MAX_EXPANSION_BYTES;
}

/* Each BGP of one list, merged with each of the other. */
static List *
multiply(List *left, List *right)
{
	List *product = NIL;
	ListCell *a;
	ListCell *b;

	foreach (a, left)
	{
		foreach (b, right)
			product = lappend(product, key_bgp(list_concat_copy(
										   ((KeyNode *) lfirst(a))->children,
										   ((KeyNode *) lfirst(b))->children)));
	}
	return product;
}

/* Operands that mean the join of a BGP and some unions of BGPs. */
static List *
distribute(KeyNode *bgp, List *unions)
{
	List *branches = list_make1(bgp);
	ListCell *cell;

	if (unions == NIL || !expansion_fits(bgp, unions))
		return bgp->children != NIL ? lappend(unions, bgp) : unions;
	foreach (cell, unions)
		branches = multiply(branches, ((KeyNode *) lfirst(cell))->children);
	return list_make1(key_union(branches));
}

KeyNode *
key_join(List *operands)
{
	KeyNode *bgp = key_bgp(NIL);
	List *unions = NIL;
	List *others = NIL;
	ListCell *cell;

	foreach (cell, flatten(operands, KEY_JOIN))
	{
		KeyNode *operand = lfirst(cell);

		if (operand->kind == KEY_BGP)
			bgp->children = list_concat(bgp->children, operand->children);
		else if (key_is_monotone(operand))
			unions = lappend(unions, operand);
		else
			others = lappend(others, operand);
	}
	others = list_concat(others, distribute(bgp, unions));
	if (list_length(others) > 1)
		return key_node(KEY_JOIN, "join", others);
	return others != NIL ? linitial(others) : bgp;
}
