/*
 * inference_graph.c
 *	  Draws the inference graph from the reasoner's rules and the tally.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "cache/tally.h"
#include "graph/report.h"
#include "graph/statistics.h"
#include "owl/schema/hierarchy.h"
#include "owl/schema/schema.h"
#include "tuning/labelling/inference_graph.h"

/* Follows the rules from one node at a time, as far as its children. */
typedef struct Linker
{
	World *world;
	const Schema *schema;
	InferenceGraph *graph;
	const CacheView *view; /* NULL without a cache */
	IdMap *properties;	   /* Amounts */
	InferenceNode *node;
	const InferenceNode **seen_by; /* for each vertex, the last node */
	List *pending;
} Linker;

static const CacheView *
tally_view(World *world)
{
	CacheView *view = palloc(sizeof(CacheView));

	return graph_cache_view(world->reader, view) ? view : NULL;
}

static double
count_asserted(World *world, TermId class)
{
	QuadCursor cursor = {
		world_scan(world, NO_TERM, world_word(world, RDF_TYPE), class)};
	double count = 0;

	while (quad_cursor_next(&cursor) != NULL)
		count++;
	return count;
}

static InferenceNode
observe_class(World *world, const CacheView *view, TermId class)
{
	const Schema *schema = schema_get(world);
	InferenceNode node = {class, schema_symbol(schema, class)->as_class, -1};

	if (node.vertex != NO_VERTEX)
		node.component = schema->vertices[node.vertex].component;
	node.size = count_asserted(world, class);
	if (view != NULL)
	{
		node.queries = tally_queries(view, world_key(world, "", class));
		node.updates = tally_updates(view, class);
	}
	return node;
}

static int
compare_parents_first(const void *left, const void *right)
{
	const InferenceNode *a = left;
	const InferenceNode *b = right;

	if (a->component != b->component)
		return b->component - a->component;
	return (a->class > b->class) - (a->class < b->class);
}

InferenceGraph *
inference_graph_observe(World *world)
{
	InferenceGraph *graph = palloc0(sizeof(InferenceGraph));
	const CacheView *view = tally_view(world);
	int64 count;
	TermId *classes = bitmap_to_array(hierarchy_classes(world), &count);

	graph->count = (int) count;
	graph->nodes =
		palloc_extended(count * sizeof(InferenceNode), MCXT_ALLOC_HUGE);
	for (int i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		graph->nodes[i] = observe_class(world, view, classes[i]);
	}
	qsort(graph->nodes, count, sizeof(InferenceNode), compare_parents_first);
	graph->by_class = idmap_create();
	for (int i = 0; i < count; i++)
		idmap_put(graph->by_class, graph->nodes[i].class, &graph->nodes[i]);
	return graph;
}

static void
add_amount(Amount *sum, Amount amount)
{
	sum->classes += amount.classes;
	sum->facts += amount.facts;
	sum->updates += amount.updates;
}

static Amount
amount_of_class(const InferenceNode *node)
{
	return (Amount){1, node->size, node->updates};
}

static Amount
amount_of_property(Linker *linker, TermId property)
{
	Amount *amount = idmap_get(linker->properties, property);

	if (amount == NULL)
	{
		amount = palloc0(sizeof(Amount));
		amount->facts = graph_estimate(linker->world->reader,
									   &(Quad){{NO_TERM, property}}, 0);
		if (linker->view != NULL)
			amount->updates = tally_updates(linker->view, property);
		idmap_put(linker->properties, property, amount);
	}
	return *amount;
}

static InferenceNode *
node_at(const Linker *linker, int vertex)
{
	const Vertex *class = &linker->schema->vertices[vertex];

	return class->kind == VERTEX_CLASS
			   ? idmap_get(linker->graph->by_class, class->term)
			   : NULL;
}

/* Its position, if the reasoner could read it from the cache; or -1. */
static int
child_at(const Linker *linker, int vertex)
{
	const InferenceNode *node = linker->node;
	const InferenceNode *child = node_at(linker, vertex);

	if (child == NULL || child->component == node->component ||
		linker->schema->vertices[node->vertex].witnessed)
		return -1;
	return (int) (child - linker->graph->nodes);
}

static void
reach(Linker *linker, int vertex, bool is_conjunct)
{
	InferenceNode *node = linker->node;
	int child = child_at(linker, vertex);

	if (child >= 0 && is_conjunct)
		node->conjuncts = lappend_int(node->conjuncts, child);
	if (linker->seen_by[vertex] == node)
		return;
	linker->seen_by[vertex] = node;
	if (child >= 0)
		node->children = lappend_int(node->children, child);
	else
		linker->pending = lappend_int(linker->pending, vertex);
}

/* Makes the vertex part of the node's own derivation. */
static void
absorb(Linker *linker, int vertex)
{
	const Schema *schema = linker->schema;
	const InferenceNode *named = node_at(linker, vertex);
	VertexKind kind = schema->vertices[vertex].kind;

	if (named != NULL)
		add_amount(&linker->node->own, amount_of_class(named));
	else if (kind == VERTEX_ROLE || kind == VERTEX_INVERSE)
		add_amount(&linker->node->own,
				   amount_of_property(linker, schema->vertices[vertex].term));
	foreach_rule (rule, schema, vertex)
	{
		for (int i = 0; i < rule->operand_count; i++)
			reach(linker, rule_operand(schema, rule, i),
				  rule->kind == RULE_AND && rule->operand_count > 1);
	}
}

static void
link_node(Linker *linker, InferenceNode *node)
{
	if (node->vertex == NO_VERTEX)
		node->own = amount_of_class(node);
	else if (node > linker->graph->nodes &&
			 node[-1].component == node->component)
	{
		node->own = node[-1].own;
		node->children = node[-1].children;
		node->conjuncts = node[-1].conjuncts;
	}
	else
	{
		linker->node = node;
		reach(linker, node->vertex, false);
		for (int i = 0; i < list_length(linker->pending); i++)
		{
			CHECK_FOR_INTERRUPTS();
			absorb(linker, list_nth_int(linker->pending, i));
		}
		list_free(linker->pending);
		linker->pending = NIL;
	}
}

/* Also false if a node has two children in one cycle, whose sums overlap. */
static bool
has_single_parents(const InferenceGraph *graph, int component_count)
{
	bool *has_parent = palloc0(component_count);

	for (int i = 0; i < graph->count; i++)
	{
		ListCell *cell;

		foreach (cell, graph->nodes[i].children)
		{
			int component = graph->nodes[lfirst_int(cell)].component;

			if (has_parent[component])
				return false;
			has_parent[component] = true;
		}
	}
	return true;
}

static void
sum_forest(InferenceGraph *graph)
{
	InferenceNode *nodes = graph->nodes;
	ListCell *cell;

	for (int i = 0; i < graph->count; i++)
	{
		foreach (cell, nodes[i].children)
			nodes[lfirst_int(cell)].demand += nodes[i].demand;
	}
	for (int i = graph->count - 1; i >= 0; i--)
	{
		foreach (cell, nodes[i].children)
			add_amount(&nodes[i].whole, nodes[lfirst_int(cell)].whole);
	}
}

/* Searches from each node, to count once what several paths lead to. */
static void
sum_by_searching(InferenceGraph *graph, int component_count)
{
	InferenceNode **reached_by = palloc0(graph->count * sizeof(void *));
	InferenceNode **summed_by = palloc0(component_count * sizeof(void *));
	InferenceNode **stack = palloc(graph->count * sizeof(void *));

	for (InferenceNode *top = graph->nodes; top < graph->nodes + graph->count;
		 top++)
	{
		int depth = 0;

		CHECK_FOR_INTERRUPTS();
		stack[depth++] = top;
		while (depth > 0)
		{
			List *children = stack[--depth]->children;
			ListCell *cell;

			foreach (cell, children)
			{
				InferenceNode *below = &graph->nodes[lfirst_int(cell)];

				if (reached_by[lfirst_int(cell)] == top)
					continue;
				reached_by[lfirst_int(cell)] = top;
				below->demand += top->queries;
				if (summed_by[below->component] == top)
					continue;
				summed_by[below->component] = top;
				add_amount(&top->whole, below->own);
				stack[depth++] = below;
			}
		}
	}
}

void
inference_graph_link(World *world, InferenceGraph *graph)
{
	Linker linker = {world, schema_get(world), graph, tally_view(world),
					 idmap_create()};
	int vertex_count = linker.schema->vertex_count;

	linker.seen_by = palloc0(vertex_count * sizeof(InferenceNode *));
	for (int i = 0; i < graph->count; i++)
	{
		InferenceNode *node = &graph->nodes[i];

		link_node(&linker, node);
		node->whole = node->own;
		node->demand = node->queries;
	}
	graph->is_forest = has_single_parents(graph, vertex_count);
	if (graph->is_forest)
		sum_forest(graph);
	else
		sum_by_searching(graph, vertex_count);
}
