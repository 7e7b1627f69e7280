/*
 * sample.c
 *	  Gathers the individuals near the examples, and the links between them.
 */
#include "postgres.h"

#include "concept/learn/sample.h"
#include "owl/reasoner/equality.h"
#include "owl/reasoner/pairs.h"
#include "owl/schema/hierarchy.h"

/*
 * The pairs that one step away from the examples may follow.  The first step
 * gets the most; later ones soon reach hubs that link to everything.
 */
static const int64 pair_allowance[MAX_DEPTH] = {1000000, 200000, 100000, 50000};

/* How far back a link to the same word is looked for. */
#define LINKS_REVISITED 4

int
sample_number(const Sample *sample, TermId id)
{
	return (int) DatumGetInt32(
			   PointerGetDatum(idmap_get(sample->numbers, id))) -
		   1;
}

static int
enrol(Sample *sample, TermId id)
{
	int number = sample_number(sample, id);

	if (number >= 0)
		return number;
	number = (int) sample->ids.count;
	id_buffer_add(&sample->ids, id);
	bitmap_add(sample->everyone, id);
	idmap_put(sample->numbers, id, DatumGetPointer(Int32GetDatum(number + 1)));
	return number;
}

static int
enrol_all(Sample *sample, const Bitmap *set)
{
	int64 count;
	TermId *ids = bitmap_to_array(set, &count);

	for (int64 i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		enrol(sample, ids[i]);
	}
	return (int) sample->ids.count;
}

/* Leaves out a role that only restates another, as a symmetric one's inverse.
 */
static void
add_role(Sample *sample, Term property, bool inverse, Column pairs)
{
	Role *role;
	ListCell *cell;

	if (pairs.count == 0)
		return;
	foreach (cell, sample->roles)
	{
		const Column *other = &((Role *) lfirst(cell))->pairs;

		if (other->count == pairs.count &&
			memcmp(other->by_subject, pairs.by_subject,
				   pairs.count * sizeof(TermPair)) == 0)
			return;
	}
	role = palloc(sizeof(Role));
	*role = (Role){property, inverse, pairs, .links = palloc(0)};
	sample->roles = lappend(sample->roles, role);
}

static void
find_roles(Sample *sample)
{
	World *world = sample->world;
	int64 count;
	TermId *properties =
		bitmap_to_array(hierarchy_object_properties(world), &count);

	for (int64 i = 0; i < count && budget_check(sample->budget); i++)
		add_role(sample, graph_term(world->reader, properties[i]), false,
				 property_pairs(world, properties[i]));
	count = list_length(sample->roles);
	for (int i = 0; i < count && budget_check(sample->budget); i++)
	{
		const Role *role = list_nth(sample->roles, i);

		add_role(sample, role->property, true, column_inverse(&role->pairs));
	}
}

static void
add_link(Role *role, int *count, int subject, int successor)
{
	int word = successor / BITS_PER_WORD;
	Bits bit = (Bits) 1 << successor % BITS_PER_WORD;

	for (int i = *count - 1; i >= Max(*count - LINKS_REVISITED, 0); i--)
	{
		if (role->links[i].subject == subject && role->links[i].word == word)
		{
			role->links[i].successors |= bit;
			return;
		}
	}
	role->links[(*count)++] = (Link){subject, word, bit};
}

static int
first_at_depth(const Sample *sample, int depth)
{
	return depth > 0 ? sample->size[depth - 1] : 0;
}

typedef struct Step
{
	Role *role;
	int64 pairs; /* from the individuals first reached at this depth */
} Step;

static Step *
measure_step(Sample *sample, Role *role, int depth)
{
	Step *step = palloc0(sizeof(Step));

	step->role = role;
	for (int i = first_at_depth(sample, depth); i < sample->size[depth]; i++)
		step->pairs +=
			column_successors(&role->pairs, sample->ids.ids[i]).count;
	return step;
}

/* Pairs hold under all names of an individual, which must count only once. */
static void
take_step(Sample *sample, const Step *step, int depth, const Bitmap *aliases)
{
	Role *role = step->role;
	int count = depth > 0 ? role->count[depth - 1] : 0;

	role->links = repalloc(role->links, (count + step->pairs) * sizeof(Link));
	for (int i = first_at_depth(sample, depth); i < sample->size[depth]; i++)
	{
		PairRange range = column_successors(&role->pairs, sample->ids.ids[i]);

		CHECK_FOR_INTERRUPTS();
		for (int64 j = 0; j < range.count; j++)
		{
			TermId id = range.pairs[j].value;

			if (id < FIRST_LITERAL_ID && !bitmap_contains(aliases, id))
				add_link(role, &count, i, enrol(sample, id));
		}
	}
	role->count[depth] = count;
	role->reach = depth + 1;
}

static int
compare_steps(const ListCell *a, const ListCell *b)
{
	int64 left = ((const Step *) lfirst(a))->pairs;
	int64 right = ((const Step *) lfirst(b))->pairs;

	return (left > right) - (left < right);
}

/* A role is followed from all of a depth or not at all: evaluation is exact. */
static void
spread(Sample *sample, int depth, const Bitmap *aliases)
{
	int64 allowance = pair_allowance[depth];
	List *steps = NIL;
	ListCell *cell;

	foreach (cell, sample->roles)
	{
		Role *role = lfirst(cell);

		if (role->reach == depth && budget_check(sample->budget))
			steps = lappend(steps, measure_step(sample, role, depth));
	}
	list_sort(steps, compare_steps);
	foreach (cell, steps)
	{
		const Step *step = lfirst(cell);

		allowance -= step->pairs;
		if (allowance >= 0 && budget_check(sample->budget))
			take_step(sample, step, depth, aliases);
	}
	list_free_deep(steps);
	sample->size[depth + 1] = (int) sample->ids.count;
}

Sample *
sample_create(World *world, const Examples *examples, Budget *budget)
{
	Sample *sample = palloc0(sizeof(Sample));
	const Bitmap *aliases = equality_aliases(equality_get(world));

	sample->world = world;
	sample->budget = budget;
	sample->numbers = idmap_create();
	sample->everyone = bitmap_create();
	sample->positive_count = enrol_all(sample, examples->positives);
	sample->size[0] = enrol_all(sample, examples->negatives);
	find_roles(sample);
	for (int depth = 0; depth < MAX_DEPTH; depth++)
		spread(sample, depth, aliases);
	features_find(sample);
	return sample;
}
