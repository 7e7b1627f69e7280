/*
 * object.c
 *	  Application objects, which depend on all that is read while they are made.
 *
 * The reads may be spread over many transactions, so each pattern keeps the
 * tick at which it was read, and must not have changed since.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "graph/object.h"
#include "graph/state.h"
#include "store/direct_reads.h"

/* An application may start objects that it never stops; the oldest go. */
#define MAX_OPEN_OBJECTS 256

typedef struct OpenObject
{
	MemoryContext context;
	Slice key;
	Oid role;
	uint8 settings;
	uint32 space_id; /* 0 if the cache could not be used */
	uint64 audience;
	Tick tick;
	instr_time started;
	uint64 direct_reads; /* the count at its start */
	uint64 first_reader; /* the serial of the first that it depends on */
	int64 unreported_readers;
	Dependencies *dependencies;
} OpenObject;

static List *open_objects = NIL; /* oldest first, in TopMemoryContext */
static uint64 readers_noted = 0;

bool
objects_are_open(void)
{
	return open_objects != NIL;
}

uint64
objects_note_reader(void)
{
	ListCell *cell;

	if (open_objects == NIL)
		return 0;
	foreach (cell, open_objects)
		((OpenObject *) lfirst(cell))->unreported_readers++;
	return ++readers_noted;
}

/* No pattern would tell the object that another audience's grants have changed.
 */
static bool
shares_cache(const OpenObject *object, const CacheView *view)
{
	return view->space_id == object->space_id &&
		   view->audience == object->audience;
}

void
objects_note_reads(uint64 serial, const CacheView *view,
				   const Dependencies *reads)
{
	ListCell *cell;

	/* Our own writes may yet be rolled back, and then leave no trace. */
	if (dependencies_touched_by_own_writes(reads))
		return;
	foreach (cell, open_objects)
	{
		OpenObject *object = lfirst(cell);

		if (serial < object->first_reader || !shares_cache(object, view))
			continue;
		dependencies_absorb(object->dependencies, reads);
		object->unreported_readers--;
	}
}

/* Takes the object off the list, and into the current memory context. */
static OpenObject *
detach(OpenObject *object)
{
	open_objects = list_delete_ptr(open_objects, object);
	MemoryContextSetParent(object->context, CurrentMemoryContext);
	direct_reads_watch(open_objects != NIL);
	return object;
}

static OpenObject *
detach_by_key(Slice key)
{
	ListCell *cell;

	foreach (cell, open_objects)
	{
		OpenObject *object = lfirst(cell);

		if (object->role == GetUserId() && slice_equal(object->key, key))
			return detach(object);
	}
	return NULL;
}

static void
begin_object(const GraphReader *reader, Slice key)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache object", ALLOCSET_SMALL_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	OpenObject *object = palloc0(sizeof(OpenObject));

	object->context = context;
	object->key = slice_copy(key);
	object->role = GetUserId();
	object->settings = reader->settings;
	object->space_id =
		reader->mode == CACHE_MODE_OFF ? 0 : reader->view.space_id;
	object->audience = reader_audience(reader);
	object->tick = reader->view.tick;
	INSTR_TIME_SET_CURRENT(object->started);
	object->direct_reads = direct_reads_count();
	object->first_reader = readers_noted + 1;
	object->dependencies = dependencies_create();

	MemoryContextSwitchTo(TopMemoryContext);
	open_objects = lappend(open_objects, object);
	MemoryContextSetParent(context, TopMemoryContext);
	MemoryContextSwitchTo(caller);
	direct_reads_watch(true);
	if (list_length(open_objects) > MAX_OPEN_OBJECTS)
		detach(linitial(open_objects));
}

bool
object_start(Slice key, Slice *value)
{
	GraphReader *reader = graph_open();
	CacheKey full_key = {ENTRY_OBJECT, GetUserId(), reader->settings, key};
	CachePin *pin = NULL;

	detach_by_key(key);
	if (reader->mode != CACHE_MODE_OFF)
		pin = cache_lookup(&reader->view, &full_key, LOOKUP_COUNTING);
	if (pin == NULL)
	{
		begin_object(reader, key);
		graph_close(reader);
		return false;
	}
	*value = slice_copy(slice_make(pin->data, (int) pin->size));
	if (reader->recording != NULL)
		dependencies_add_value(reader->recording->dependencies, pin,
							   reader->view.tick);
	pin_release(pin);
	graph_close(reader);
	return true;
}

/* No pattern describes them, so they may have read anything of a topic. */
static void
depend_on_direct_reads(OpenObject *object)
{
	for (int topic = 0; topic < TOPIC_COUNT; topic++)
	{
		if (direct_reads_saw(topic, object->direct_reads))
			dependencies_add(
				object->dependencies,
				&(Dependency){{.topic = topic}, object->tick, SLICE("")});
	}
	if (direct_reads_saw_own_writes(object->direct_reads))
		dependencies_forbid(object->dependencies);
}

static bool
store_object(const GraphReader *reader, OpenObject *object, Slice value)
{
	CacheKey key = {ENTRY_OBJECT, object->role, object->settings, object->key};
	CacheContent content = {value.data, value.length, 1,
							microseconds_since(object->started)};
	CachePin *pin;

	if (reader->mode == CACHE_MODE_OFF ||
		!shares_cache(object, &reader->view) ||
		reader->settings != object->settings || object->unreported_readers > 0)
		return false;
	depend_on_direct_reads(object);
	pin = cache_store(&reader->view, &key, &content, object->dependencies);
	if (pin == NULL)
		return false;
	pin_release(pin);
	return true;
}

bool
object_stop(Slice key, const Slice *value)
{
	OpenObject *object = detach_by_key(key);
	GraphReader *reader = graph_open();
	bool stored;

	if (object == NULL)
		ereport(ERROR,
				(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				 errmsg("application object \"%.*s\" is not being recorded",
						SLICE_ARGS(key)),
				 errhint("Call onto.cache_stop only after onto.cache_start has "
						 "returned NULL, on the same connection.")));
	stored = value != NULL && store_object(reader, object, *value);
	graph_close(reader);
	MemoryContextDelete(object->context);
	return stored;
}
