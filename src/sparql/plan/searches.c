/*
 * searches.c
 *	  Plans text searches, after whatever binds their words.
 *
 * In the algebra a search has solutions for all possible words, and so binds
 * that variable like its others.  A plan can only run it for given words.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/plan/joins.h"

/* Not from the index, which would tell of the words in hidden graphs. */
#define TYPICAL_HITS 30

/* Enough to put it last, and little enough for costs to be told apart. */
#define HITS_WITHOUT_WORDS 1e9

static bool
is_given(Slot slot, const Bitmapset *bound)
{
	return slot.term != NULL || (slot.variable != NO_VARIABLE &&
								 bms_is_member(slot.variable, bound));
}

int
search_estimate_number(const TextSearch *search, const Bitmapset *bound)
{
	if (!is_given(search->words, bound))
		return 0;
	return is_given(search->outputs[SEARCH_SUBJECT], bound) ||
				   is_given(search->outputs[SEARCH_TEXT], bound)
			   ? 2
			   : 1;
}

double
estimate_search(const TextSearch *search, const Bitmapset *bound)
{
	static const double rows[] = {HITS_WITHOUT_WORDS, TYPICAL_HITS, 1};

	return rows[search_estimate_number(search, bound)];
}

/* The variables with words that the node needs from outside. */
static Bitmapset *
awaited_words(const Algebra *node)
{
	Bitmapset *awaited = NULL;
	Bitmapset *supplied = NULL;
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	if (node == NULL)
		return NULL;
	if (node->kind == ALGEBRA_SEARCH && node->search->words.term == NULL)
		return bms_make_singleton(node->search->words.variable);
	foreach (cell, node->parts)
	{
		Bitmapset *own = awaited_words(lfirst(cell));

		if (node->kind == ALGEBRA_JOIN)
			supplied = bms_join(
				supplied,
				bms_del_members(algebra_possible_variables(lfirst(cell)), own));
		awaited = bms_join(awaited, own);
	}
	awaited = bms_join(awaited, awaited_words(node->right));
	if (awaited != NULL && node->input != NULL)
		supplied = algebra_possible_variables(node->input);
	return bms_join(bms_del_members(awaited, supplied),
					awaited_words(node->input));
}

static bool
supplies(const JoinPart *part, const Bitmapset *words)
{
	return bms_overlap(part->variables, words) &&
		   bms_nonempty_difference(bms_intersect(part->variables, words),
								   awaited_words(part->node));
}

/* Those of the part's words that one of the parts is yet to supply. */
static Bitmapset *
missing_words(const JoinPart *part, List *parts, const Bitmapset *certain)
{
	Bitmapset *words = bms_del_members(awaited_words(part->node), certain);
	ListCell *cell;

	foreach (cell, bms_is_empty(words) ? NIL : parts)
	{
		if (supplies(lfirst(cell), words))
			return words;
	}
	return NULL;
}

/*
 * The first part, or else one that helps it, or else any that is ready.  Parts
 * that wait for each other are left as they are, and will fail.
 */
static int
choose_ready(List *parts, const Bitmapset *certain)
{
	Bitmapset *wanted = missing_words(linitial(parts), parts, certain);
	int ready = 0;

	for (int i = 1; wanted != NULL && i < list_length(parts); i++)
	{
		if (missing_words(list_nth(parts, i), parts, certain) != NULL)
			continue;
		if (supplies(list_nth(parts, i), wanted))
			return i;
		if (ready == 0)
			ready = i;
	}
	return ready;
}

List *
parts_with_words_first(List *parts)
{
	Bitmapset *certain = NULL;
	List *ordered = NIL;

	while (parts != NIL)
	{
		int next = choose_ready(parts, certain);
		JoinPart *part = list_nth(parts, next);

		certain = bms_join(certain, part->node != NULL
										? algebra_certain_variables(part->node)
										: bms_copy(part->variables));
		ordered = lappend(ordered, part);
		parts = list_delete_nth_cell(parts, next);
	}
	return ordered;
}

List *
nodes_with_words_first(List *nodes)
{
	ListCell *cell;

	foreach (cell, nodes)
		lfirst(cell) = part_for_node(lfirst(cell));
	nodes = parts_with_words_first(nodes);
	foreach (cell, nodes)
		lfirst(cell) = unconstify(Algebra *, ((JoinPart *) lfirst(cell))->node);
	return nodes;
}

bool
node_awaits_words_of(const Algebra *node, const Algebra *other)
{
	return bms_overlap(awaited_words(node), algebra_possible_variables(other));
}

Stream
plan_search(const Planner *planner, Stream stream, const Algebra *node)
{
	const TextSearch *search = node->search;
	Bitmapset *bound = stream_bound(stream);

	if (!is_given(search->words, bound))
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("variable ?%s is not bound where text:query needs it",
						planner->query->variable_names[search->words.variable]),
				 errhint("Bind it in the same group, or in the bindings.")));
	stream =
		stream_add(stream, search_operator(stream.top, planner->graph, search),
				   stream.rows * estimate_search(search, bound));
	stream = stream_bind(stream, algebra_possible_variables(node),
						 algebra_certain_variables(node));
	return stream_bind_variable(stream, planner->graph.variable, true);
}
