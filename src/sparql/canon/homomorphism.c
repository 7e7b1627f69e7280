/*
 * homomorphism.c
 *	  Searches for homomorphisms, by backtracking.
 *
 * A triple with a path maps to nothing, since a path of length zero matches
 * a term where it would not match a variable.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/canon/homomorphism.h"

#define TRIPLE_WIDTH 3

/* A longer list would use up the effort before it was mapped. */
#define MAX_TRIPLES 512

/* The search for a mapping of one list of triples into another. */
typedef struct Mapping
{
	Reducer *reducer;
	bool may_substitute;
	List *source;
	List *target;
	int removed;  /* if the lists are one, the triple to avoid; else -1 */
	bool *mapped; /* by position in the source */
} Mapping;

static inline bool
same_leaf(const KeyNode *a, const KeyNode *b)
{
	if (a->hash != b->hash || a->variable != b->variable)
		return false;
	return a->kind == KEY_VARIABLE ||
		   (term_equal(a->term, b->term) &&
			slice_equal(a->term->qualifier, b->term->qualifier));
}

static inline bool
is_free(const Mapping *mapping, const KeyNode *slot)
{
	return mapping->may_substitute && is_local(mapping->reducer, slot);
}

static bool
has_moved(const Mapping *mapping, const KeyNode *triple)
{
	for (int i = 0; i < TRIPLE_WIDTH; i++)
	{
		const KeyNode *slot = key_child(triple, i);
		const KeyNode *image =
			is_free(mapping, slot) ? *image_of(mapping->reducer, slot) : NULL;

		if (image != NULL && image->variable != slot->variable)
			return true;
	}
	return false;
}

/*
 * The triple to map next, or -1.  Within one BGP, a triple whose variables all
 * stay where they are maps to itself, and needs no search.
 */
static int
next_to_map(const Mapping *mapping)
{
	int unconstrained = -1;

	mapping->reducer->effort -= list_length(mapping->source);
	for (int i = 0; i < list_length(mapping->source); i++)
	{
		if (mapping->mapped[i])
			continue;
		if (has_moved(mapping, list_nth(mapping->source, i)))
			return i;
		unconstrained = i;
	}
	return mapping->removed < 0 ? unconstrained : -1;
}

static bool map_triple(Mapping *mapping, int index);

/* Maps the slots from "position" on, and then the other triples. */
static bool
map_slots(Mapping *mapping, const KeyNode *from, const KeyNode *to,
		  int position)
{
	KeyNode **image;
	bool found;
	int next;

	if (position == TRIPLE_WIDTH)
		return (next = next_to_map(mapping)) < 0 || map_triple(mapping, next);
	if (!is_free(mapping, key_child(from, position)))
		return map_slots(mapping, from, to, position + 1);
	image = image_of(mapping->reducer, key_child(from, position));
	if (*image != NULL)
		return same_leaf(*image, key_child(to, position)) &&
			   map_slots(mapping, from, to, position + 1);
	*image = key_child(to, position);
	found = map_slots(mapping, from, to, position + 1);
	*image = NULL;
	return found;
}

/* Whether they agree where no substitution is allowed. */
static inline bool
may_map(const Mapping *mapping, const KeyNode *from, const KeyNode *to)
{
	static const int predicate_first[TRIPLE_WIDTH] = {1, 2, 0};

	if (to->kind != KEY_TRIPLE)
		return false;
	for (int i = 0; i < TRIPLE_WIDTH; i++)
	{
		const KeyNode *slot = key_child(from, predicate_first[i]);

		if (!same_leaf(slot, key_child(to, predicate_first[i])) &&
			!is_free(mapping, slot))
			return false;
	}
	return true;
}

static bool
map_triple(Mapping *mapping, int index)
{
	const KeyNode *from = list_nth(mapping->source, index);
	int count = list_length(mapping->target);
	bool found = false;

	check_stack_depth();
	if (from->kind != KEY_TRIPLE || mapping->reducer->effort < 0)
		return false;
	mapping->reducer->effort -= count;
	mapping->mapped[index] = true;
	for (int i = 0; i < count && !found && mapping->reducer->effort >= 0; i++)
	{
		const KeyNode *to = list_nth(mapping->target, i);

		found = i != mapping->removed && may_map(mapping, from, to) &&
				map_slots(mapping, from, to, 0);
	}
	mapping->mapped[index] = false;
	return found;
}

static bool
search(Mapping mapping, int first)
{
	bool mapped[MAX_TRIPLES];

	if (list_length(mapping.source) > MAX_TRIPLES)
		return false;
	memset(mapped, 0, list_length(mapping.source) * sizeof(bool));
	mapping.mapped = mapped;
	return map_triple(&mapping, first);
}

bool
maps_into(Reducer *reducer, List *source, List *target)
{
	return source == NIL ||
		   search((Mapping){reducer, true, source, target, -1}, 0);
}

bool
maps_into_rest(Reducer *reducer, List *triples, int removed,
			   bool may_substitute)
{
	return search((Mapping){reducer, may_substitute, triples, triples, removed},
				  removed);
}
