/*
 * dependencies.c
 *	  What a computation has read.
 *
 * A reused value is kept as a pin rather than copied pattern by pattern: that
 * makes a hit cheap, and lets a store share its rows of the pattern index.
 */
#include "postgres.h"

#include "lib/qunique.h"
#include "miscadmin.h"
#include "nodes/pg_list.h"

#include "cache/shared.h"
#include "store/own_writes.h"

typedef struct Member
{
	Dependency dependency;
	char status;
} Member;

#define SH_PREFIX members
#define SH_ELEMENT_TYPE Member
#define SH_KEY_TYPE Pattern
#define SH_KEY dependency.pattern
#define SH_HASH_KEY(table, key) ((uint32) pattern_hash(&(key)))
#define SH_EQUAL(table, a, b) (memcmp(&(a), &(b), sizeof(Pattern)) == 0)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

#define ST_SORT sort_pointers
#define ST_ELEMENT_TYPE uint64
#define ST_COMPARE(a, b) ((*(a) > *(b)) - (*(a) < *(b)))
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

struct Dependencies
{
	MemoryContext context;
	members_hash *members; /* NULL while there are none */
	uint16 shapes;		   /* a bit for each "bound" among the members */
	List *pins;
	Tick pins_read_at;
	List *borrowed; /* of Dependencies, with all that they borrow in turn */
	bool forbidden;
};

/* Positions, in the order in which coarsening gives them up. */
static const QuadPosition coarsening_order[QUAD_WIDTH] = {
	QUAD_SUBJECT, QUAD_OBJECT, QUAD_GRAPH, QUAD_PREDICATE};

Dependencies *
dependencies_create(void)
{
	Dependencies *set = palloc0(sizeof(Dependencies));

	set->context = CurrentMemoryContext;
	set->pins_read_at = PG_UINT64_MAX;
	return set;
}

/* For a loop over the members: returns NULL at the end. */
static const Dependency *
next_member(const Dependencies *set, uint64 *position)
{
	while (set->members != NULL && *position < set->members->size)
	{
		const Member *member = &set->members->data[(*position)++];

		if (member->status == members_SH_IN_USE)
			return &member->dependency;
	}
	return NULL;
}

void
dependencies_free(Dependencies *set)
{
	const Dependency *member;
	uint64 position = 0;
	ListCell *cell;

	while ((member = next_member(set, &position)) != NULL)
	{
		if (member->label.length > 0)
			pfree(unconstify(char *, member->label.data));
	}
	if (set->members != NULL)
		members_destroy(set->members);
	foreach (cell, set->pins)
		pin_release(lfirst(cell));
	list_free(set->pins);
	list_free(set->borrowed);
	pfree(set);
}

void
dependencies_add(Dependencies *set, const Dependency *dependency)
{
	Dependency *member;
	bool found;

	if (set->members == NULL)
		set->members = members_create(set->context, 24, NULL);
	member =
		&members_insert(set->members, dependency->pattern, &found)->dependency;
	if (found)
	{
		member->read_at = Min(member->read_at, dependency->read_at);
		return;
	}
	set->shapes |= 1 << dependency->pattern.bound;
	member->read_at = dependency->read_at;
	member->label = SLICE("");
	if (dependency->label.length > 0)
	{
		MemoryContext caller = MemoryContextSwitchTo(set->context);

		member->label = slice_copy(dependency->label);
		MemoryContextSwitchTo(caller);
	}
}

void
dependencies_add_value(Dependencies *set, const CachePin *pin, Tick tick)
{
	MemoryContext caller;

	if (pin->value->pattern_count == 0)
		return;
	set->pins_read_at = Min(set->pins_read_at, tick);
	if (set->pins != NIL &&
		((CachePin *) llast(set->pins))->value == pin->value)
		return;
	caller = MemoryContextSwitchTo(set->context);
	set->pins = lappend(set->pins, pin_copy(pin));
	MemoryContextSwitchTo(caller);
}

static void
borrow_all(Dependencies *set, List *others)
{
	MemoryContext caller = MemoryContextSwitchTo(set->context);

	set->borrowed = list_concat_unique_ptr(set->borrowed, others);
	MemoryContextSwitchTo(caller);
}

void
dependencies_borrow(Dependencies *set, const Dependencies *other)
{
	List *single = list_make1(unconstify(Dependencies *, other));

	borrow_all(set, single);
	borrow_all(set, other->borrowed);
	set->forbidden |= other->forbidden;
	list_free(single);
}

/* Without the positions in "dropped". */
static void
add_widened(Dependencies *set, Dependency dependency, QuadMask dropped)
{
	Pattern *pattern = &dependency.pattern;

	/* A label lists all the hashed terms, so they go together. */
	if (pattern->hashed & dropped)
	{
		dropped |= pattern->hashed;
		dependency.label = SLICE("");
	}
	if (dropped & QUAD_BIT(QUAD_GRAPH))
		pattern->named_only = false;
	pattern->bound &= ~dropped;
	pattern->hashed &= ~dropped;
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (dropped & QUAD_BIT(i))
			pattern->value[i] = 0;
	}
	dependencies_add(set, &dependency);
}

static void
add_members(Dependencies *set, const Dependencies *other, QuadMask dropped)
{
	const Dependency *member;
	uint64 position = 0;

	while ((member = next_member(other, &position)) != NULL)
		add_widened(set, *member, dropped);
}

void
dependencies_merge(Dependencies *set, const Dependencies *other)
{
	ListCell *cell;

	add_members(set, other, 0);
	foreach (cell, other->pins)
		dependencies_add_value(set, lfirst(cell), other->pins_read_at);
	borrow_all(set, other->borrowed);
	set->forbidden |= other->forbidden;
}

static void
absorb_part(Dependencies *set, const Dependencies *part, QuadMask dropped)
{
	ListCell *cell;

	add_members(set, part, dropped);
	foreach (cell, part->pins)
	{
		const Value *value = ((CachePin *) lfirst(cell))->value;

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < value->pattern_count; i++)
		{
			const PatternNode *node = shared_address(value->patterns[i]);

			add_widened(
				set,
				(Dependency){node->pattern, part->pins_read_at,
							 slice_make(node->label, node->label_length)},
				dropped);
		}
	}
}

static void
absorb_widened(Dependencies *set, const Dependencies *other, QuadMask dropped)
{
	ListCell *cell;

	absorb_part(set, other, dropped);
	foreach (cell, other->borrowed)
		absorb_part(set, lfirst(cell), dropped);
	set->forbidden |= other->forbidden;
}

void
dependencies_absorb(Dependencies *set, const Dependencies *other)
{
	absorb_widened(set, other, 0);
}

void
dependencies_forbid(Dependencies *set)
{
	set->forbidden = true;
}

bool
dependencies_are_forbidden(const Dependencies *set)
{
	return set->forbidden;
}

bool
dependencies_touched_by_own_writes(const Dependencies *set)
{
	Dependencies *all;
	const Dependency *member;
	uint64 position = 0;
	bool touched = false;

	if (!own_writes_exist())
		return false;
	all = dependencies_create();
	dependencies_absorb(all, set);
	while (!touched && (member = next_member(all, &position)) != NULL)
		touched = own_writes_touch(&member->pattern);
	dependencies_free(all);
	return touched;
}

bool
dependencies_match(const Dependencies *set, const Change *change)
{
	const Dependency *member;
	uint64 position = 0;

	while ((member = next_member(set, &position)) != NULL)
	{
		if (change_matches(change, &member->pattern))
			return true;
	}
	return false;
}

/* Whether a wider member, read no later, makes this one redundant. */
static bool
is_subsumed(const Dependencies *set, const Dependency *member)
{
	QuadMask optional =
		member->pattern.bound & ~member->pattern.hashed & ~QUAD_BIT(QUAD_GRAPH);

	for (QuadMask dropped = optional; dropped != 0;
		 dropped = (dropped - 1) & optional)
	{
		Pattern wider = member->pattern;
		const Member *found;

		wider.bound &= ~dropped;
		if (!(set->shapes & (1 << wider.bound)))
			continue;
		for (int i = 0; i < QUAD_WIDTH; i++)
			wider.value[i] = (dropped & QUAD_BIT(i)) ? 0 : wider.value[i];
		found = members_lookup(set->members, wider);
		if (found != NULL && found->dependency.read_at <= member->read_at)
			return true;
	}
	return false;
}

static int
compare_pointers(const void *a, const void *b)
{
	return *(const uint64 *) a != *(const uint64 *) b;
}

static void
compact_nodes(FlatDependencies *flat)
{
	sort_pointers(flat->nodes, flat->node_count);
	flat->node_count = (int) qunique(flat->nodes, flat->node_count,
									 sizeof(uint64), compare_pointers);
}

/* Gives up, with more than "limit" nodes, before it needs much memory. */
static void
gather_nodes(FlatDependencies *flat, List *pins, int limit)
{
	int capacity = 0;
	ListCell *cell;

	foreach (cell, pins)
	{
		const Value *value = ((CachePin *) lfirst(cell))->value;
		int needed = flat->node_count + value->pattern_count;

		CHECK_FOR_INTERRUPTS();
		if (needed > capacity)
		{
			capacity = 2 * needed;
			flat->nodes = repalloc(flat->nodes, capacity * sizeof(uint64));
		}
		for (int i = 0; i < value->pattern_count; i++)
			flat->nodes[flat->node_count++] = value->patterns[i];
		if (flat->node_count > 4 * limit)
		{
			compact_nodes(flat);
			if (flat->node_count > limit)
				return;
		}
	}
	if (list_length(pins) > 1)
		compact_nodes(flat);
}

/* Of a set that borrows nothing. */
static FlatDependencies
flatten_own(const Dependencies *set, int limit)
{
	FlatDependencies flat = {.nodes_read_at = set->pins_read_at};
	const Dependency *member;
	uint64 position = 0;

	flat.patterns = palloc_extended(
		sizeof(Dependency) * (set->members != NULL ? set->members->members : 0),
		MCXT_ALLOC_HUGE);
	while ((member = next_member(set, &position)) != NULL)
	{
		if (!is_subsumed(set, member))
			flat.patterns[flat.pattern_count++] = *member;
	}
	flat.nodes = palloc(0);
	gather_nodes(&flat, set->pins, limit);
	return flat;
}

/* Leaves its work in the current memory context. */
FlatDependencies
dependencies_flatten(const Dependencies *set, int limit)
{
	FlatDependencies flat;
	QuadMask dropped = 0;

	if (set->borrowed != NIL)
	{
		Dependencies *whole = dependencies_create();
		ListCell *cell;

		dependencies_merge(whole, set);
		foreach (cell, set->borrowed)
			dependencies_merge(whole, lfirst(cell));
		whole->borrowed = NIL;
		set = whole;
	}
	flat = flatten_own(set, limit);
	for (int i = 0;
		 i < QUAD_WIDTH && flat.pattern_count + flat.node_count > limit; i++)
	{
		Dependencies *coarser = dependencies_create();

		dropped |= QUAD_BIT(coarsening_order[i]);
		absorb_widened(coarser, set, dropped);
		flat = flatten_own(coarser, limit);
		set = coarser;
	}
	return flat;
}
