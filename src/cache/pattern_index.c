/*
 * pattern_index.c
 *	  The patterns that entries depend on, and when each last changed.
 *
 * A change only stamps the patterns that it matches; entries find out when they
 * are next looked at.  A change to one quad costs one probe for each shape of
 * pattern in use, however many entries there are.
 */
#include "postgres.h"

#include "cache/pattern_index.h"
#include "cache/space.h"

/* A dshash item's header, and its share of the buckets. */
#define SLOT_OVERHEAD 32

static Size
row_size(int label_length)
{
	return shared_charge(offsetof(PatternNode, label) + label_length) +
		   shared_charge(sizeof(PatternSlot) + SLOT_OVERHEAD);
}

Size
pattern_index_row_size(void)
{
	return row_size(0);
}

static dsa_pointer
find_node(const PatternSlot *key)
{
	PatternSlot *slot = dshash_find(shared.patterns, key, false);
	dsa_pointer node = InvalidDsaPointer;

	if (slot != NULL)
	{
		node = slot->node;
		dshash_release_lock(shared.patterns, slot);
	}
	return node;
}

static void
note_shape(Pattern shape)
{
	Control *control = shared.control;

	memset(shape.value, 0, sizeof(shape.value));
	for (int i = 0; i < control->shape_count; i++)
	{
		if (memcmp(&control->shapes[i], &shape, sizeof(Pattern)) == 0)
			return;
	}
	Assert(control->shape_count < MAX_SHAPES);
	control->shapes[control->shape_count++] = shape;
}

/*
 * The index has not been watching a new pattern, so it must be taken to have
 * changed just now; unless the recent changes show otherwise.
 */
static Tick
starting_tick(Space *space, const Dependency *dependency)
{
	uint64 kept = Min(space->recent_count, RECENT_CHANGES);

	if (dependency->read_at < space->recent_since)
		return space_tick(space);
	for (uint64 age = 1; age <= kept; age++)
	{
		const RecentChange *recent =
			&space->recent[(space->recent_count - age) % RECENT_CHANGES];

		if (recent->tick <= dependency->read_at)
			break;
		if (change_matches(&recent->change, &dependency->pattern))
			return recent->tick;
	}
	return dependency->read_at;
}

static dsa_pointer
create_node(Space *space, const Dependency *dependency)
{
	Slice label = dependency->label;
	dsa_pointer pointer =
		shared_allocate(offsetof(PatternNode, label) + label.length);
	PatternNode *node = shared_address(pointer);

	pg_atomic_init_u64(&node->changed_at, starting_tick(space, dependency));
	node->pattern = dependency->pattern;
	node->space_id = space->id;
	node->tid = ++shared.control->last_tid;
	node->references = 0;
	node->label_length = label.length;
	memcpy(node->label, label.data, label.length);
	return pointer;
}

dsa_pointer
pattern_index_acquire(Space *space, const Dependency *dependency,
					  dsa_pointer *unlinked)
{
	PatternSlot key = {space->id, dependency->pattern};
	dsa_pointer pointer = find_node(&key);

	if (!DsaPointerIsValid(pointer))
	{
		PatternSlot *slot;
		bool found;

		pointer = *unlinked = create_node(space, dependency);
		slot = dshash_find_or_insert(shared.patterns, &key, &found);
		slot->node = pointer;
		dshash_release_lock(shared.patterns, slot);
		*unlinked = InvalidDsaPointer;
		note_shape(dependency->pattern);
		shared.control->index_bytes += row_size(dependency->label.length);
	}
	((PatternNode *) shared_address(pointer))->references++;
	return pointer;
}

void
pattern_index_release(dsa_pointer pointer)
{
	PatternNode *node = shared_address(pointer);

	if (--node->references > 0)
		return;
	dshash_delete_key(shared.patterns,
					  &(PatternSlot){node->space_id, node->pattern});
	shared.control->index_bytes -= row_size(node->label_length);
	shared_free(pointer);
}

static void
stamp(dsa_pointer node, Tick tick)
{
	pg_atomic_write_u64(&((PatternNode *) shared_address(node))->changed_at,
						tick);
}

/* Returns false if some shape binds a position that the change lacks. */
static bool
apply_by_probing(Space *space, const Change *change, Tick tick)
{
	for (int i = 0; i < shared.control->shape_count; i++)
	{
		PatternSlot key = {space->id, shared.control->shapes[i]};
		Pattern *pattern = &key.pattern;
		dsa_pointer node;

		if (pattern->topic != change->topic)
			continue;
		if (pattern->bound & ~change->known)
			return false;
		for (int position = 0; position < QUAD_WIDTH; position++)
		{
			if (pattern->bound & QUAD_BIT(position))
				pattern->value[position] =
					change_value_for(change, pattern, position);
		}
		if (change_matches(change, pattern) &&
			DsaPointerIsValid(node = find_node(&key)))
			stamp(node, tick);
	}
	return true;
}

/* Only large transactions come to this, and they took longer to write. */
static void
apply_by_scanning(Space *space, List *changes, Tick tick)
{
	dshash_seq_status scan;
	PatternSlot *slot;

	dshash_seq_init(&scan, shared.patterns, false);
	while ((slot = dshash_seq_next(&scan)) != NULL)
	{
		ListCell *cell;

		if (slot->space_id != space->id)
			continue;
		foreach (cell, changes)
		{
			if (change_matches(lfirst(cell), &slot->pattern))
			{
				stamp(slot->node, tick);
				break;
			}
		}
	}
	dshash_seq_term(&scan);
}

static void
note_recent(Space *space, const Change *change, Tick tick)
{
	RecentChange *recent = &space->recent[space->recent_count % RECENT_CHANGES];

	if (space->recent_count++ >= RECENT_CHANGES)
		space->recent_since = recent->tick;
	*recent = (RecentChange){tick, *change};
}

void
pattern_index_apply(Space *space, const Change *changes, int count, Tick tick)
{
	List *coarse = NIL;

	for (int i = 0; i < count; i++)
	{
		note_recent(space, &changes[i], tick);
		if (!apply_by_probing(space, &changes[i], tick))
			coarse = lappend(coarse, unconstify(Change *, &changes[i]));
	}
	if (coarse != NIL)
		apply_by_scanning(space, coarse, tick);
	list_free(coarse);
}
