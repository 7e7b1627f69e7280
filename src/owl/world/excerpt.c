/*
 * excerpt.c
 *	  A world that has only some triples, held in memory.
 */
#include "postgres.h"

#include "lib/qunique.h"
#include "miscadmin.h"

#include "owl/world/excerpt.h"

typedef struct Excerpt
{
	Derivation methods;
	GraphScope scope;
	Size count;
	Quad *sorted[2]; /* by subject first, and by predicate first */
} Excerpt;

typedef struct ExcerptScan
{
	const Excerpt *excerpt;
	Quad probe;
	const Quad *next;
	const Quad *end;
} ExcerptScan;

/* A sort order, or the part of it that a probe binds. */
typedef struct Order
{
	QuadPosition first;
	int length;
} Order;

static int
compare_triples(const void *left, const void *right, void *argument)
{
	const Order *order = argument;

	for (int i = 0; i < order->length; i++)
	{
		TermId a = ((const Quad *) left)->id[(order->first + i) % QUAD_GRAPH];
		TermId b = ((const Quad *) right)->id[(order->first + i) % QUAD_GRAPH];

		if (a != b)
			return a < b ? -1 : 1;
	}
	return 0;
}

/* The first triple that compares above the threshold. */
static const Quad *
first_above(const ExcerptScan *scan, Order *order, int threshold)
{
	const Quad *triples = scan->excerpt->sorted[order->first];

	for (Size count = scan->excerpt->count; count > 0;)
	{
		Size half = count / 2;
		bool below =
			compare_triples(&triples[half], &scan->probe, order) <= threshold;

		triples += below ? half + 1 : 0;
		count = below ? count - half - 1 : half;
	}
	return triples;
}

static void *
excerpt_scan_open(Derivation *methods, const Quad *constants)
{
	ExcerptScan *scan = palloc0(sizeof(ExcerptScan));

	scan->excerpt = (const Excerpt *) methods;
	return scan;
}

static void
excerpt_seek(void *state, const Quad *probe)
{
	ExcerptScan *scan = state;
	Order order = {probe->id[QUAD_SUBJECT] ? QUAD_SUBJECT : QUAD_PREDICATE, 0};

	while (order.first + order.length < QUAD_GRAPH &&
		   probe->id[order.first + order.length] != NO_TERM)
		order.length++;
	scan->probe = *probe;
	scan->next = first_above(scan, &order, -1);
	scan->end = first_above(scan, &order, 0);
}

/* The object alone may be bound beyond the order's prefix. */
static int
excerpt_next(void *state, const Quad **quads)
{
	ExcerptScan *scan = state;
	TermId object = scan->probe.id[QUAD_OBJECT];

	CHECK_FOR_INTERRUPTS();
	while (scan->next < scan->end && object &&
		   scan->next->id[QUAD_OBJECT] != object)
		scan->next++;
	*quads = scan->next;
	while (scan->next < scan->end &&
		   (!object || scan->next->id[QUAD_OBJECT] == object))
		scan->next++;
	return (int) (scan->next - *quads);
}

static void
sort_triples(Excerpt *excerpt, List *triples, QuadPosition first)
{
	Order order = {first, QUAD_GRAPH};
	Size count = list_length(triples);
	Quad *sorted = palloc_extended(count * sizeof(Quad), MCXT_ALLOC_HUGE);

	for (Size i = 0; i < count; i++)
		sorted[i] = *(const Quad *) list_nth(triples, (int) i);
	qsort_interruptible(sorted, count, sizeof(Quad), compare_triples, &order);
	excerpt->count =
		qunique_arg(sorted, count, sizeof(Quad), compare_triples, &order);
	excerpt->sorted[first] = sorted;
}

World *
excerpt_open(const World *world, List *triples)
{
	World *fork = world_fork(world);
	MemoryContext caller = MemoryContextSwitchTo(fork->context);
	Excerpt *excerpt = palloc0(sizeof(Excerpt));

	excerpt->methods =
		(Derivation){excerpt_scan_open, excerpt_seek, excerpt_next, pfree};
	excerpt->scope = *world->scope;
	excerpt->scope.derivation = &excerpt->methods;
	sort_triples(excerpt, triples, QUAD_SUBJECT);
	sort_triples(excerpt, triples, QUAD_PREDICATE);
	fork->scope = &excerpt->scope;
	fork->schema = NULL;
	MemoryContextSwitchTo(caller);
	return fork;
}
