/*
 * federation.c
 *	  Plans SERVICE, and the joins that have one.
 *
 * Nothing is known of what an endpoint holds, so such a join keeps the order in
 * which it was written.  Between two SERVICEs, the usual order applies.
 */
#include "postgres.h"

#include "io/remote/endpoint.h"
#include "sparql/algebra/analysis.h"
#include "sparql/exec/remote_table.h"
#include "sparql/plan/joins.h"

/* The solutions that a SERVICE is taken to have if it is sent no bindings. */
#define UNRESTRICTED_ROWS 10000

/* So many requests are a fair price for not asking for all solutions. */
#define MAX_EARLY_BATCHES 10

bool
node_has_service(const Planner *planner, const Algebra *node)
{
	return planner->query->has_service && algebra_services(node) != NIL;
}

bool
expression_has_service(const Planner *planner, const Expression *expression)
{
	return planner->query->has_service &&
		   expression_services(expression) != NIL;
}

double
estimate_service(const Algebra *node, const Bitmapset *bound)
{
	return bms_overlap(node->remote->certain, bound) ? 1 : UNRESTRICTED_ROWS;
}

/* The node or the condition may be NULL. */
static void
plan_rehearsal(const Planner *planner, Stream stream, const Algebra *node,
			   const Expression *condition, Rehearsal *rehearsal)
{
	Planner inner = planner_demanding(planner, DUPLICATES_KEPT, NULL);
	int watches = list_length(planner->evidence->watches);

	inner.rehearsal = rehearsal;
	stream = stream_feed(stream);
	stream.waiting = NIL;
	rehearsal->feed = stream.top;
	if (node == NULL)
		rehearsal->top = filter_operator(
			stream.top, plan_condition(&inner, stream, condition));
	else if (condition == NULL)
		rehearsal->top = plan_join(&inner, stream, node).top;
	else
		rehearsal->top = plan_filtered(&inner, stream, node, condition).top;

	/* Its rows lack what is still to be fetched, and so are no evidence. */
	planner->evidence->watches =
		list_truncate(planner->evidence->watches, watches);
}

Stream
plan_look_ahead(const Planner *planner, Stream stream, const Algebra *node,
				const Expression *condition)
{
	Expression pattern = {.kind = EXPRESSION_EXISTS, .pattern = node};
	Rehearsal rehearsal = {0};

	if (planner->rehearsal != NULL || operator_is_start(stream.top) ||
		(!node_has_service(planner, node) &&
		 !expression_has_service(planner, condition)) ||
		expression_has_effects(&pattern) || expression_has_effects(condition))
		return stream;
	plan_rehearsal(planner, stream, node, condition, &rehearsal);
	return stream_add(stream, look_ahead_operator(stream.top, &rehearsal),
					  stream.rows);
}

Stream
plan_service(const Planner *planner, Stream stream, const Algebra *node)
{
	Rehearsal *rehearsal = planner->rehearsal;
	Variable name = node->graph.variable;
	Bitmapset *bound = stream_bound(stream);
	RemoteTable *table =
		remote_table_for(planner->run, node, planner->environment->variables,
						 planner->query->variable_names);

	if (rehearsal != NULL)
		rehearsal->tables = list_append_unique_ptr(rehearsal->tables, table);
	if (name != NO_VARIABLE ||
		bms_overlap(node->remote->certain, stream.possible))
		stream = plan_look_ahead(planner, stream, node, NULL);
	stream = stream_add(
		stream, service_operator(stream.top, table, bound, rehearsal != NULL),
		stream.rows * estimate_service(node, bound));
	return stream_bind(stream, algebra_possible_variables(node),
					   algebra_certain_variables(node));
}

static List *
add_join_operands(List *operands, const Algebra *node)
{
	ListCell *cell;

	check_stack_depth();
	if (node->kind != ALGEBRA_JOIN)
		return lappend(operands, unconstify(Algebra *, node));
	foreach (cell, node->parts)
		operands = add_join_operands(operands, lfirst(cell));
	return operands;
}

static Algebra *
join_of(List *operands)
{
	Algebra *join = algebra_create(ALGEBRA_JOIN);

	join->parts = operands;
	return join;
}

/* What the SERVICEs of an operand would like to have bound before it. */
typedef struct Wishes
{
	Bitmapset *endpoints;
	Bitmapset *keys;
} Wishes;

static Wishes
wishes_of(const Algebra *operand)
{
	Wishes wishes = {0};
	ListCell *cell;

	foreach (cell, algebra_services(operand))
	{
		const Algebra *service = lfirst(cell);

		if (service->graph.variable != NO_VARIABLE)
			wishes.endpoints =
				bms_add_member(wishes.endpoints, service->graph.variable);
		wishes.keys = bms_add_members(wishes.keys, service->remote->certain);
	}
	return wishes;
}

/* Whether a later operand names the endpoint, or has the only keys, and few. */
static bool
is_wanted_early(const Planner *planner, Stream stream, List *before,
				Wishes wishes, Algebra *later)
{
	Bitmapset *bound = bms_join(stream_bound(stream),
								algebra_possible_variables(join_of(before)));
	Bitmapset *added =
		bms_del_members(algebra_possible_variables(later), bound);

	if (bms_overlap(added, wishes.endpoints))
		return true;
	if (bms_overlap(bound, wishes.keys) || !bms_overlap(added, wishes.keys) ||
		node_has_service(planner, later))
		return false;
	return order_conjunction(planner,
							 join_of(lappend(list_copy(before), later)),
							 stream_bound(stream), stream.rows,
							 stream_waiting_conditions(stream))
			   .rows <= (double) setting_service_batch_size * MAX_EARLY_BATCHES;
}

static Stream
plan_before(const Planner *planner, Stream stream, const Algebra *node,
			List *after)
{
	Planner inner = *planner;

	if (planner->demand.duplicates != DUPLICATES_KEPT)
		inner = planner_needing(planner, stream,
								algebra_mentioned_variables(join_of(after)));
	return plan_join(&inner, stream, node);
}

/* Joins the operands up to the one at "position", and drops them. */
static Stream
plan_through(const Planner *planner, Stream stream, List **operands,
			 int position)
{
	Algebra *remote = list_nth(*operands, position);
	Wishes wishes = wishes_of(remote);
	List *before = list_copy_head(*operands, position);
	List *after = NIL;
	ListCell *cell;

	for_each_from (cell, *operands, position + 1)
	{
		if (is_wanted_early(planner, stream, before, wishes, lfirst(cell)) &&
			!node_awaits_words_of(lfirst(cell),
								  join_of(lcons(remote, list_copy(after)))))
			before = lappend(before, lfirst(cell));
		else
			after = lappend(after, lfirst(cell));
	}
	if (before != NIL)
		stream = plan_before(planner, stream, join_of(before),
							 lcons(remote, list_copy(after)));
	*operands = after;
	return plan_before(planner, stream, remote, after);
}

Stream
plan_federated_join(const Planner *planner, Stream stream, const Algebra *node)
{
	List *operands = add_join_operands(NIL, node);
	int position = 0;

	if (planner->query->has_search)
		operands = nodes_with_words_first(operands);
	while (position < list_length(operands))
	{
		if (node_has_service(planner, list_nth(operands, position)))
		{
			stream = plan_through(planner, stream, &operands, position);
			position = 0;
		}
		else
			position++;
	}
	return operands != NIL ? plan_join(planner, stream, join_of(operands))
						   : stream;
}
