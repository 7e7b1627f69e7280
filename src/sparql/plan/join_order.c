/*
 * join_order.c
 *	  Chooses the order of a join.
 *
 * The greedy choice of the part that adds fewest rows is good, once the start
 * is right; but the smallest part is often the wrong start.  So several starts
 * are tried, as far as the cost of the best order so far justifies it.
 */
#include "postgres.h"

#include "utils/float.h"

#include "sparql/plan/joins.h"

/* Its rows multiply with those that the parts before it will lead to. */
#define CROSS_PRODUCT_PENALTY 20

/*
 * A part that only fetches values for the answer gives no later part a chance
 * to drop rows, so among equals it goes last.
 */
#define DEAD_END_PENALTY 1.5

/* The cost of weighing one part at one step. */
#define WEIGHING_COST 0.05

/* Over all starts but the first, parts are weighed at most this often. */
#define MAX_WEIGHINGS 20000

/* Up to so many parts, each start is costed with its semi-joins. */
#define MAX_DEMAND_PARTS 16

/* At each step, only so many of the remaining parts are weighed. */
#define MAX_CANDIDATES 1000

typedef struct Weight
{
	double found;
	double fanout; /* after the filters */
	bool connected;
	bool dead_end; /* it binds variables, and nothing waits for them */
} Weight;

static Weight
weigh(const Planner *planner, JoinPart *part, const JoinOrder *order,
	  const Bitmapset *filtered)
{
	const Bitmapset *bound = order->bound;
	double found = part_fanout_after(planner, part, order->parts, bound);
	Weight weight = {found, found};
	bool binds = false;
	bool is_filtered = false;
	bool is_joined = false;

	for (int i = 0; i < part->columns.count; i++)
	{
		Variable variable = part->columns.variables[i];

		if (bms_is_member(variable, bound))
		{
			weight.connected = true;
			continue;
		}
		binds = true;
		is_filtered |= bms_is_member(variable, filtered);
		is_joined |= bms_is_member(variable, part->join_variables);
	}
	if (is_filtered)
		weight.fanout *= part->selectivity;
	weight.dead_end = binds && !is_filtered && !is_joined;
	return weight;
}

void
order_append(const Planner *planner, JoinOrder *order, JoinPart *part,
			 const Bitmapset *filtered)
{
	Weight weight = weigh(planner, part, order, filtered);
	double found = order->rows * weight.found;
	double kept = order->rows * weight.fanout;

	/* A search probes for each node that it finds. */
	bool is_path = part->pattern != NULL && part->pattern->path != NULL;

	order->cost += order->rows + found * (is_path ? 1 : ROW_COST);
	order->rows = Max(Min(kept, ALL_ROWS), 1);
	order->parts = lappend(order->parts, part);
	order->bound = bms_add_members(order->bound, part->variables);
}

/* A lone value of a constant adds no rows, and is best fetched before any. */
static bool
is_lone_value(const Planner *planner, const JoinOrder *order, JoinPart *part)
{
	return order->rows == 1 && part->pattern != NULL &&
		   part->pattern->path == NULL &&
		   part->constants.id[QUAD_SUBJECT] != NO_TERM &&
		   part_fanout(planner, part, order->bound) <= 1;
}

static int
choose_next(const Planner *planner, const JoinOrder *order, List *parts,
			const Bitmapset *filtered)
{
	int count = Min(list_length(parts), MAX_CANDIDATES);
	double least = 0;
	int best = 0;

	CHECK_FOR_INTERRUPTS();
	for (int i = 0; count > 1 && i < count; i++)
		if (is_lone_value(planner, order, list_nth(parts, i)))
			return i;
	for (int i = 0; count > 1 && i < count; i++)
	{
		Weight weight = weigh(planner, list_nth(parts, i), order, filtered);

		if (!weight.connected && weight.fanout > 1)
			weight.fanout *= CROSS_PRODUCT_PENALTY;
		if (weight.dead_end && weight.connected)
			weight.fanout *= DEAD_END_PENALTY;
		if (i == 0 || weight.fanout < least)
		{
			least = weight.fanout;
			best = i;
		}
	}
	return best;
}

/* Gives up, with parts left out, once the cost reaches the limit. */
static JoinOrder
order_from(const Planner *planner, JoinOrder order, List *parts, int next,
		   const Bitmapset *filtered, double cost_limit)
{
	List *remaining = list_copy(parts);

	order.bound = bms_copy(order.bound);
	while (remaining != NIL && order.cost < cost_limit)
	{
		order_append(planner, &order, list_nth(remaining, next), filtered);
		remaining = list_delete_nth_cell(remaining, next);
		next = choose_next(planner, &order, remaining, filtered);
	}
	list_free(remaining);
	return order;
}

/* Semi-joins make another start best: often one that binds what is needed. */
static JoinOrder
order_on_demand(const Planner *planner, JoinOrder empty, List *parts,
				const Bitmapset *filtered, JoinOrder best)
{
	best.cost = order_cost_on_demand(planner, best.parts, empty.bound,
									 empty.rows, filtered);
	for (int start = 0; start < list_length(parts); start++)
	{
		JoinOrder order = order_from(planner, empty, parts, start, filtered,
									 get_float8_infinity());

		order.cost = order_cost_on_demand(planner, order.parts, empty.bound,
										  empty.rows, filtered);
		if (order.cost < best.cost)
			best = order;
	}
	return best;
}

JoinOrder
order_parts(const Planner *planner, List *parts, const Bitmapset *bound,
			double rows, const Bitmapset *filtered)
{
	JoinOrder empty = {NIL, unconstify(Bitmapset *, bound), rows, 0};
	int count = list_length(parts);
	int greedy = choose_next(planner, &empty, parts, filtered);
	JoinOrder best = order_from(planner, empty, parts, greedy, filtered,
								get_float8_infinity());
	double weighings = 0;

	for (int start = 0; start < count && best.cost > FEW_ROWS; start++)
	{
		JoinOrder order;

		/* Most starts are too large to be worth following. */
		if (start == greedy ||
			rows * part_fanout(planner, list_nth(parts, start), bound) *
					ROW_COST >=
				best.cost)
			continue;
		weighings += (double) count * count / 2;
		if (weighings > MAX_WEIGHINGS || weighings * WEIGHING_COST > best.cost)
			break;
		order = order_from(planner, empty, parts, start, filtered, best.cost);
		if (order.cost < best.cost)
			best = order;
	}
	if (planner->demand.duplicates != DUPLICATES_KEPT && count > 1 &&
		count <= MAX_DEMAND_PARTS && shortcut_is_taken(best.cost > SMALL_COST))
		best = order_on_demand(planner, empty, parts, filtered, best);
	if (planner->query->has_search)
		best.parts = parts_with_words_first(best.parts);
	return best;
}
