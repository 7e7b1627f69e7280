/*
 * difference.c
 *	  Individuals and literals that are known to differ.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/reasoner/difference.h"
#include "owl/reasoner/equality.h"
#include "owl/reasoner/literal_value.h"
#include "owl/triples/decode.h"

struct Differences
{
	World *world;
	IdMap *names;
	Bitmap *opaque; /* literals whose values we do not know */
	bool is_read;	/* the rest is there */
	Column groups;	/* (identity, group), whose members all differ */
	List *broken;
};

Differences *
differences_get(World *world)
{
	Differences *differences = palloc0(sizeof(Differences));

	differences->world = world;
	differences->names = equality_groups(equality_get(world));
	differences->opaque = bitmap_create();
	return differences;
}

TermId
differences_identity(Differences *differences, TermId id)
{
	GraphReader *reader = differences->world->reader;
	Term literal;

	if (id < FIRST_LITERAL_ID || term_id_is_local(id))
		return equality_first_name(differences->names, id);
	literal = graph_term(reader, id);
	if (literal_canonical(&literal))
		return graph_local_id(reader, &literal);
	bitmap_add(differences->opaque, id);
	return id;
}

static void
add_group(Differences *differences, PairBuffer *groups, List *members,
		  const Quad *triple)
{
	TermId group = (TermId) groups->count;
	Bitmap *seen = bitmap_create();
	ListCell *cell;

	foreach (cell, members)
	{
		TermId name = lfirst_int(cell);
		TermId identity = equality_first_name(differences->names, name);
		SelfDifference *broken;

		pair_buffer_add(groups, identity, group);
		if (bitmap_add(seen, identity))
			continue;
		broken = palloc(sizeof(SelfDifference));
		*broken = (SelfDifference){name, *triple};
		differences->broken = lappend(differences->broken, broken);
	}
	bitmap_free(seen);
	list_free(members);
}

static void
read_groups(Differences *differences)
{
	World *world = differences->world;
	QuadCursor pairs = {world_scan(
		world, NO_TERM, world_word(world, OWL_DIFFERENT_FROM), NO_TERM)};
	QuadCursor lists = {world_scan(world, NO_TERM, world_word(world, RDF_TYPE),
								   world_word(world, OWL_ALL_DIFFERENT))};
	PairBuffer groups = {0};
	const Quad *quad;

	while ((quad = quad_cursor_next(&pairs)) != NULL)
		add_group(differences, &groups,
				  list_make2_int((int) quad->id[QUAD_OBJECT],
								 (int) quad->id[QUAD_SUBJECT]),
				  quad);
	while ((quad = quad_cursor_next(&lists)) != NULL)
		add_group(
			differences, &groups,
			owl_collection(world, owl_members(world, quad->id[QUAD_SUBJECT])),
			quad);
	differences->groups = pair_buffer_finish(&groups);
	differences->is_read = true;
}

static PairRange
groups_of(Differences *differences, TermId identity)
{
	if (!differences->is_read)
		read_groups(differences);
	return column_successors(&differences->groups, identity);
}

static bool
differences_hold(Differences *differences, TermId a, TermId b)
{
	PairRange groups;

	if (a == b || bitmap_contains(differences->opaque, a) ||
		bitmap_contains(differences->opaque, b))
		return false;
	if (Max(a, b) >= FIRST_LITERAL_ID)
		return true;
	groups = groups_of(differences, a);
	for (int64 i = 0; i < groups.count; i++)
	{
		if (column_has(&differences->groups, b, groups.pairs[i].value))
			return true;
	}
	return false;
}

bool
differences_among(Differences *differences, const TermId *ids, int64 count,
				  int wanted)
{
	TermId *rest;
	bool found = false;

	if (wanted <= 1 || count < wanted)
		return count >= wanted;
	check_stack_depth();
	rest = palloc(count * sizeof(TermId));
	for (int64 i = 0; !found && i + wanted <= count; i++)
	{
		int64 left = 0;

		CHECK_FOR_INTERRUPTS();
		if (ids[count - 1] < FIRST_LITERAL_ID &&
			groups_of(differences, ids[i]).count == 0)
			continue;
		for (int64 j = i + 1; j < count && (left == 0 || wanted > 2); j++)
		{
			if (differences_hold(differences, ids[i], ids[j]))
				rest[left++] = ids[j];
		}
		found = differences_among(differences, rest, left, wanted - 1);
	}
	pfree(rest);
	return found;
}

List *
differences_broken(Differences *differences)
{
	if (!differences->is_read)
		read_groups(differences);
	return differences->broken;
}
