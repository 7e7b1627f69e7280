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
#include "cache/pattern_table.h"
#include "cache/space.h"

static Size
row_size(int label_length)
{
	return shared_charge(offsetof(PatternNode, label) + label_length) +
		   PATTERN_TABLE_OVERHEAD;
}

Size
pattern_index_row_size(void)
{
	return row_size(0);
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
pattern_index_acquire(Space *space, const Dependency *dependency)
{
	dsa_pointer pointer = pattern_table_find(space->id, &dependency->pattern);

	if (!DsaPointerIsValid(pointer))
	{
		pattern_table_reserve();
		pointer = create_node(space, dependency);
		pattern_table_insert(pointer);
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
	pattern_table_delete(pointer);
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
		Pattern shape = shared.control->shapes[i];
		Pattern *pattern = &shape;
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
			DsaPointerIsValid(node = pattern_table_find(space->id, pattern)))
			stamp(node, tick);
	}
	return true;
}

/* Only large transactions come to this, and they took longer to write. */
static void
apply_by_scanning(Space *space, List *changes, Tick tick)
{
	Size position = 0;
	dsa_pointer pointer;

	while (DsaPointerIsValid(pointer = pattern_table_next(&position)))
	{
		const PatternNode *node = shared_address(pointer);
		ListCell *cell;

		if (node->space_id != space->id)
			continue;
		foreach (cell, changes)
		{
			if (change_matches(lfirst(cell), &node->pattern))
			{
				stamp(pointer, tick);
				break;
			}
		}
	}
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
