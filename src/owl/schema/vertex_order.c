/*
 * vertex_order.c
 *	  Orders a schema's vertices, and chooses its checkpoints.
 *
 * This is Tarjan's algorithm, on a stack of its own: a chain of subclasses may
 * be deeper than the C stack.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/schema/schema.h"

/* A class is a checkpoint if deriving it from those below takes this many. */
#define CHECKPOINT_WEIGHT 64

/* Each level of checkpoints repeats the dependencies of those below. */
#define CHECKPOINT_LEVELS 8

typedef struct Visit
{
	int number; /* in order of arrival, from 1 */
	int low;
	int rule; /* with "operand", the next edge to follow */
	int operand;
	int weight;
	int level;
	bool done;
} Visit;

typedef struct Search
{
	Schema *schema;
	Visit *visits;
	int visited;
	int components;
	List *path;
	List *open; /* vertices without a component yet */
} Search;

/* What a component takes over from the finished ones below it. */
typedef struct Summary
{
	int weight;
	int level;
	bool witnessed;
} Summary;

static void
summarize(const Search *search, int vertex, Summary *summary)
{
	const Schema *schema = search->schema;

	summary->weight = Min(summary->weight + 1, CHECKPOINT_WEIGHT);
	foreach_rule (rule, schema, vertex)
	{
		summary->witnessed |= rule->kind == RULE_EXISTS;
		for (int i = 0; i < rule->operand_count; i++)
		{
			int operand = rule_operand(schema, rule, i);
			const Visit *below = &search->visits[operand];

			summary->weight =
				Min(summary->weight + below->weight, CHECKPOINT_WEIGHT);
			summary->level = Max(summary->level, below->level);
			summary->witnessed |= schema->vertices[operand].witnessed;
		}
	}
}

static bool
makes_checkpoint(const Vertex *vertex, const Summary *summary)
{
	return summary->weight == CHECKPOINT_WEIGHT &&
		   summary->level < CHECKPOINT_LEVELS && !summary->witnessed &&
		   vertex_is_named_class(vertex);
}

static void
close_component(Search *search, int root)
{
	int first = list_length(search->open);
	Summary summary = {0};
	ListCell *cell;

	do
		summarize(search, list_nth_int(search->open, --first), &summary);
	while (list_nth_int(search->open, first) != root);

	for_each_from (cell, search->open, first)
	{
		Vertex *vertex = &search->schema->vertices[lfirst_int(cell)];
		Visit *visit = &search->visits[lfirst_int(cell)];

		vertex->component = search->components;
		vertex->witnessed = summary.witnessed;
		vertex->checkpoint = makes_checkpoint(vertex, &summary);
		visit->weight = vertex->checkpoint ? 1 : summary.weight;
		visit->level = summary.level + vertex->checkpoint;
		visit->done = true;
	}
	search->open = list_truncate(search->open, first);
	search->components++;
}

static void
arrive(Search *search, int vertex)
{
	Visit *visit = &search->visits[vertex];

	visit->number = visit->low = ++search->visited;
	visit->rule = search->schema->vertices[vertex].first_rule;
	search->path = lappend_int(search->path, vertex);
	search->open = lappend_int(search->open, vertex);
}

/* Follows the next edge from the end of the path, or else retreats. */
static void
step(Search *search)
{
	const Schema *schema = search->schema;
	int vertex = llast_int(search->path);
	Visit *visit = &search->visits[vertex];
	const Rule *rule = &schema->rules[visit->rule];
	int operand;

	if (visit->rule == schema->vertices[vertex + 1].first_rule)
	{
		search->path = list_delete_last(search->path);
		if (visit->low == visit->number)
			close_component(search, vertex);
		return;
	}
	operand = rule_operand(schema, rule, visit->operand);
	if (search->visits[operand].number == 0)
	{
		arrive(search, operand);
		return;
	}
	if (!search->visits[operand].done)
		visit->low = Min(visit->low, search->visits[operand].low);
	if (++visit->operand == rule->operand_count)
	{
		visit->rule++;
		visit->operand = 0;
	}
}

void
schema_order(Schema *schema)
{
	Search search = {schema};

	search.visits = palloc_extended(schema->vertex_count * sizeof(Visit),
									MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
	for (int vertex = 0; vertex < schema->vertex_count; vertex++)
	{
		if (search.visits[vertex].number == 0)
			arrive(&search, vertex);
		while (search.path != NIL)
		{
			CHECK_FOR_INTERRUPTS();
			step(&search);
		}
	}
}
