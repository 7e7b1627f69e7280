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
any_supplies(List *parts, const Bitmapset *words)
{
	ListCell *cell;

	foreach (cell, words != NULL ? parts : NIL)
	{
		const JoinPart *part = lfirst(cell);

		if (bms_overlap(part->variables, words) &&
			bms_nonempty_difference(bms_intersect(part->variables, words),
									awaited_words(part->node)))
			return true;
	}
	return false;
}

/* Parts that wait for each other are left as they are, and will fail. */
static int
first_ready(List *parts)
{
	ListCell *cell;

	foreach (cell, parts)
	{
		const JoinPart *part = lfirst(cell);

		if (!any_supplies(parts, awaited_words(part->node)))
			return foreach_current_index(cell);
	}
	return 0;
}

List *
parts_with_words_first(List *parts)
{
	List *ordered = NIL;

	while (parts != NIL)
	{
		int next = first_ready(parts);

		ordered = lappend(ordered, list_nth(parts, next));
		parts = list_delete_nth_cell(parts, next);
	}
	return ordered;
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
