/*
 * colouring.c
 *	  Hashes a tree in a way that ignores how its variables are numbered.
 *
 * Each variable has a colour, refined from the places where it occurs until no
 * class splits.  If some still share one, each of a class in turn is singled
 * out and the rest refined again; of the colourings that tell all variables
 * apart, the one that gives the tree the least hash wins.  Two with one hash
 * reveal a symmetry, which spares trying the variables that it exchanges.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/canon/tree.h"

/* Nodes visited for a whole query, beyond a few rounds over all of them. */
#define EFFORT 500000
#define FREE_ROUNDS 8

#define USUAL_PLACE_COUNT 64
#define GOLDEN_RATIO UINT64CONST(0x9E3779B97F4A7C15)

/* An occurrence of a variable, or a node above one.  Parents come first. */
typedef struct Place
{
	KeyNode *node;
	int parent;
	int variable;	/* numbered densely, or -1 */
	uint64 role;	/* its position in the parent; the same throughout a bag */
	uint64 fixed;	/* from its label, and the children with no variable */
	uint64 hash;	/* of all that is below it */
	uint64 context; /* and of all that is around it */
} Place;

typedef struct Coloured
{
	uint64 colour;
	int variable;
} Coloured;

typedef struct Colouring
{
	uint64 *colours;  /* by variable */
	Coloured *sorted; /* by colour */
	int class_count;
	uint64 tree_hash;
} Colouring;

typedef struct Painter
{
	Place *places;
	int place_count;
	int capacity;
	int *dense; /* by Variable: its dense number plus one */
	int variable_count;
	int64 effort;
} Painter;

#define ST_SORT sort_by_colour
#define ST_ELEMENT_TYPE Coloured
#define ST_COMPARE(a, b)                                                       \
	(((a)->colour > (b)->colour) - ((a)->colour < (b)->colour))
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static inline uint64
mix(uint64 value)
{
	value = (value ^ (value >> 32)) * GOLDEN_RATIO;
	value = (value ^ (value >> 29)) * GOLDEN_RATIO;
	return value ^ (value >> 32);
}

static int
add_place(Painter *painter, KeyNode *node, int parent, uint64 role)
{
	Place place = {node, parent, -1, role, node->kind};

	if (node->kind == KEY_VARIABLE)
	{
		if (painter->dense[node->variable] == 0)
			painter->dense[node->variable] = ++painter->variable_count;
		place.variable = painter->dense[node->variable] - 1;
	}
	else if (node->label[0] != '\0')
		place.fixed = digest_of(slice_from_cstring(node->label), 0).low;
	if (painter->place_count == painter->capacity)
	{
		painter->capacity *= 2;
		painter->places =
			repalloc_huge(painter->places, painter->capacity * sizeof(Place));
	}
	painter->places[painter->place_count] = place;
	return painter->place_count++;
}

/* A subtree with no variable is hashed once, and needs no place. */
static void
add_children(Painter *painter, int parent)
{
	KeyNode *node = painter->places[parent].node;
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	foreach (cell, node->children)
	{
		KeyNode *child = lfirst(cell);
		uint64 role = GOLDEN_RATIO *
					  (key_is_bag(node) ? 1 : foreach_current_index(cell) + 2);

		if (child->kind != KEY_TERM)
		{
			int index = add_place(painter, child, parent, role);

			if (child->children != NIL)
				add_children(painter, index);
			if (child->kind == KEY_VARIABLE || painter->place_count > index + 1)
				continue;
			child->hash = mix(painter->places[--painter->place_count].fixed);
		}
		painter->places[parent].fixed += mix(child->hash + role);
	}
}

/* Children are summed, so that their order counts only through their roles. */
static uint64
hash_upwards(Painter *painter, const uint64 *colours)
{
	Place *places = painter->places;

	CHECK_FOR_INTERRUPTS();
	painter->effort -= painter->place_count;
	for (int i = 0; i < painter->place_count; i++)
		places[i].hash = places[i].fixed;
	for (int i = painter->place_count - 1; i > 0; i--)
	{
		Place *place = &places[i];

		place->hash =
			place->variable >= 0 ? colours[place->variable] : mix(place->hash);
		places[place->parent].hash += mix(place->hash + place->role);
	}
	return places[0].hash;
}

static void
recolour_downwards(Painter *painter, uint64 *colours)
{
	Place *places = painter->places;

	for (int i = 1; i < painter->place_count; i++)
	{
		Place *place = &places[i];

		place->context =
			mix((places[place->parent].context + place->role) ^ place->hash);
		if (place->variable >= 0)
			colours[place->variable] += place->context;
	}
}

static void
count_classes(const Painter *painter, Colouring *colouring)
{
	Coloured *sorted = colouring->sorted;

	for (int i = 0; i < painter->variable_count; i++)
		sorted[i] = (Coloured){colouring->colours[i], i};
	sort_by_colour(sorted, painter->variable_count);
	colouring->class_count = 0;
	for (int i = 0; i < painter->variable_count; i++)
		colouring->class_count +=
			i == 0 || sorted[i].colour != sorted[i - 1].colour;
}

static bool
is_final(const Painter *painter, const Colouring *colouring)
{
	return colouring->class_count == painter->variable_count ||
		   painter->effort <= 0;
}

/* The hashes of the places are those of the colouring, before and after. */
static void
refine(Painter *painter, Colouring *colouring)
{
	int before;

	colouring->tree_hash = hash_upwards(painter, colouring->colours);
	do
	{
		before = colouring->class_count;
		recolour_downwards(painter, colouring->colours);
		count_classes(painter, colouring);
		colouring->tree_hash = hash_upwards(painter, colouring->colours);
	} while (colouring->class_count > before && !is_final(painter, colouring));
}

static Colouring
new_colouring(const Painter *painter)
{
	return (Colouring){palloc0(painter->variable_count * sizeof(uint64)),
					   palloc(painter->variable_count * sizeof(Coloured)), 1};
}

static Colouring
single_out(Painter *painter, const Colouring *from, int variable)
{
	Colouring colouring = new_colouring(painter);

	memcpy(colouring.colours, from->colours,
		   painter->variable_count * sizeof(uint64));
	colouring.colours[variable] = mix(from->colours[variable] + GOLDEN_RATIO);
	colouring.class_count = from->class_count + 1;
	refine(painter, &colouring);
	return colouring;
}

/* The first class of several variables, in a colouring that has one. */
static const Coloured *
first_shared(const Colouring *colouring)
{
	const Coloured *member = colouring->sorted;

	while (member[0].colour != member[1].colour)
		member++;
	return member;
}

/* Some final colouring that refines the given one. */
static Colouring
descend(Painter *painter, Colouring colouring)
{
	while (!is_final(painter, &colouring))
		colouring =
			single_out(painter, &colouring, first_shared(&colouring)->variable);
	return colouring;
}

/* Orbits are a union-find forest over the variables. */
static int *
new_orbits(const Painter *painter)
{
	int *orbits = palloc(painter->variable_count * sizeof(int));

	for (int i = 0; i < painter->variable_count; i++)
		orbits[i] = i;
	return orbits;
}

static int
orbit_of(int *orbits, int variable)
{
	while (orbits[variable] != variable)
		variable = orbits[variable] = orbits[orbits[variable]];
	return variable;
}

static void
join_orbits(int *orbits, int a, int b)
{
	int root = orbit_of(orbits, b);

	orbits[orbit_of(orbits, a)] = root;
}

/* If two final colourings give one tree, notes the symmetry between them. */
static bool
note_symmetry(const Painter *painter, const Colouring *a, const Colouring *b,
			  int *orbits)
{
	if (a->tree_hash != b->tree_hash)
		return false;
	for (int i = 0; i < painter->variable_count; i++)
		join_orbits(orbits, a->sorted[i].variable, b->sorted[i].variable);
	return true;
}

static bool
mirrors_earlier(const Coloured *first, const Coloured *member, int *orbits)
{
	for (; first < member; first++)
	{
		if (orbit_of(orbits, first->variable) ==
			orbit_of(orbits, member->variable))
			return true;
	}
	return false;
}

/*
 * The best final colouring that refines the given one.  The symmetries found
 * are added to the caller's, but the caller's may not hold here.
 */
static Colouring
explore(Painter *painter, Colouring colouring, int *outer_orbits)
{
	const Coloured *end = colouring.sorted + painter->variable_count;
	const Coloured *first;
	Colouring best;
	int *orbits;

	if (is_final(painter, &colouring))
		return colouring;
	check_stack_depth();
	orbits = new_orbits(painter);
	first = first_shared(&colouring);
	best = explore(painter, single_out(painter, &colouring, first->variable),
				   orbits);
	for (const Coloured *member = first + 1;
		 member < end && member->colour == first->colour && painter->effort > 0;
		 member++)
	{
		Colouring start;
		Colouring other;

		if (mirrors_earlier(first, member, orbits))
			continue;
		start = single_out(painter, &colouring, member->variable);
		other = descend(painter, start);
		if (note_symmetry(painter, &best, &other, orbits))
			continue;
		other = explore(painter, start, orbits);
		if (!note_symmetry(painter, &best, &other, orbits) &&
			other.class_count == painter->variable_count &&
			other.tree_hash < best.tree_hash)
			best = other;
	}
	for (int i = 0; outer_orbits != NULL && i < painter->variable_count; i++)
		join_orbits(outer_orbits, i, orbit_of(orbits, i));
	return best;
}

/* Sets the hash of every node. */
void
key_colour(KeyTree *tree)
{
	Painter painter = {.places = palloc(USUAL_PLACE_COUNT * sizeof(Place)),
					   .capacity = USUAL_PLACE_COUNT,
					   .dense = palloc0(tree->variable_count * sizeof(int))};
	Colouring colouring;

	add_children(&painter, add_place(&painter, tree->root, -1, 0));
	painter.effort = EFFORT + (int64) FREE_ROUNDS * painter.place_count;
	colouring = new_colouring(&painter);
	refine(&painter, &colouring);
	if (!is_final(&painter, &colouring))
		(void) hash_upwards(&painter,
							explore(&painter, colouring, NULL).colours);
	for (int i = 0; i < painter.place_count; i++)
		painter.places[i].node->hash = painter.places[i].hash;
	pfree(painter.places);
}
