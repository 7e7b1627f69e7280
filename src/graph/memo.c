/*
 * memo.c
 *	  Keeps in the shared cache what was computed from a reader's scans.
 */
#include "postgres.h"

#include "cache/inspect.h"
#include "graph/memo.h"
#include "graph/state.h"

double
microseconds_since(instr_time start)
{
	instr_time now;

	INSTR_TIME_SET_CURRENT(now);
	INSTR_TIME_SUBTRACT(now, start);
	return INSTR_TIME_GET_DOUBLE(now) * 1e6;
}

CacheMode
memo_mode(GraphReader *reader)
{
	return reader->mode;
}

Size
memo_size_limit(GraphReader *reader)
{
	return reader->mode == CACHE_MODE_OFF ? 0 : cache_entry_limit();
}

bool
memo_has_room(GraphReader *reader, Size size)
{
	return reader->mode != CACHE_MODE_OFF && cache_has_room(size);
}

static CachePin *
look_up(GraphReader *reader, EntryKind kind, Slice text, LookupMode mode)
{
	CacheKey key = reader_key(reader, kind, text);
	MemoryContext caller;
	CachePin *pin;

	if (reader->mode == CACHE_MODE_OFF)
		return NULL;
	caller = MemoryContextSwitchTo(reader->context);
	pin = cache_lookup(&reader->view, &key, reader_lookup(reader, mode));
	MemoryContextSwitchTo(caller);
	return pin;
}

bool
memo_recall(GraphReader *reader, EntryKind kind, Slice key, Memo *memo)
{
	CachePin *pin = look_up(reader, kind, key, LOOKUP_COUNTING);

	if (pin == NULL)
		return false;
	*memo = memo_of_pin(pin);
	reader->work += pin->rows;
	memo_depend_on(reader, memo);
	return true;
}

void
memo_depend_on(GraphReader *reader, const Memo *memo)
{
	if (reader->recording != NULL)
		dependencies_add_value(reader->recording->dependencies, memo->pin,
							   reader->view.tick);
}

void
memo_release(Memo *memo)
{
	if (memo->pin != NULL)
		pin_release(memo->pin);
	memo->pin = NULL;
}

void
memo_forget(GraphReader *reader, EntryKind kind, Slice key)
{
	CacheKey full_key = reader_key(reader, kind, key);

	if (reader->mode != CACHE_MODE_OFF)
		cache_discard(&reader->view, &full_key);
}

bool
memo_glimpse(GraphReader *reader, EntryKind kind, Slice key, Memo *memo)
{
	CachePin *pin = look_up(reader, kind, key, LOOKUP_UNCOUNTED);

	if (pin != NULL)
		*memo = memo_of_pin(pin);
	return pin != NULL;
}

bool
memo_peek(GraphReader *reader, EntryKind kind, Slice key, int64 *rows)
{
	Memo memo;

	if (!memo_glimpse(reader, kind, key, &memo))
		return false;
	if (rows != NULL)
		*rows = memo.rows;
	memo_release(&memo);
	return true;
}

void
memo_begin(GraphReader *reader)
{
	MemoryContext caller;
	Recording *recording;

	if (reader->mode == CACHE_MODE_OFF)
		return;
	caller = MemoryContextSwitchTo(reader->context);
	recording = palloc0(sizeof(Recording));
	recording->work_before = reader->work;
	recording->outer = reader->recording;
	recording->serial = ++reader->recordings_begun;
	recording->dependencies = dependencies_create();
	INSTR_TIME_SET_CURRENT(recording->started);
	reader->recording = recording;
	MemoryContextSwitchTo(caller);
}

/* A stored value stands in for the recording's own patterns. */
static void
end_recording(GraphReader *reader, const CachePin *stored)
{
	Recording *recording = reader->recording;

	reader->recording = recording->outer;
	if (recording->outer != NULL && stored != NULL)
		dependencies_add_value(recording->outer->dependencies, stored,
							   reader->view.tick);
	else if (recording->outer != NULL)
		dependencies_merge(recording->outer->dependencies,
						   recording->dependencies);
	dependencies_free(recording->dependencies);
	if (recording->base != NULL)
		pin_release(recording->base);
	pfree(recording);
}

bool
memo_store(GraphReader *reader, EntryKind kind, Slice key, const void *data,
		   Size size, int64 rows)
{
	CacheKey full_key = reader_key(reader, kind, key);
	CacheContent content = {data, size, rows};
	MemoryContext caller;
	CachePin *pin = NULL;

	if (reader->mode == CACHE_MODE_OFF)
		return false;
	caller = MemoryContextSwitchTo(reader->context);
	content.speculative = reader->is_speculative;
	content.cost = microseconds_since(reader->recording->started);
	content.is_patched = reader->recording->is_patch;
	content.base = reader->recording->base;
	if (!content.is_patched)
		reader->work += rows;
	content.work = reader->work - reader->recording->work_before;
	if (!reader->has_uncommitted_id)
		pin = cache_store(&reader->view, &full_key, &content,
						  reader->recording->dependencies);
	end_recording(reader, pin);
	MemoryContextSwitchTo(caller);
	if (pin == NULL)
		return false;
	pin_release(pin);
	return true;
}

void
memo_abandon(GraphReader *reader)
{
	if (reader->mode != CACHE_MODE_OFF)
		end_recording(reader, NULL);
}

const Dependencies *
memo_keep(GraphReader *reader)
{
	MemoryContext caller;
	Dependencies *kept;

	if (reader->recording == NULL)
		return NULL;
	caller = MemoryContextSwitchTo(reader->context);
	kept = dependencies_create();
	dependencies_merge(kept, reader->recording->dependencies);
	MemoryContextSwitchTo(caller);
	return kept;
}

void
memo_replay(GraphReader *reader, const Dependencies *kept)
{
	if (reader->recording != NULL && kept != NULL)
		dependencies_borrow(reader->recording->dependencies, kept);
}

uint64
memo_recording(GraphReader *reader)
{
	return reader->recording != NULL ? reader->recording->serial : 0;
}

Recording *
memo_suspend(GraphReader *reader)
{
	Recording *suspended = reader->recording;

	reader->recording = NULL;
	return suspended;
}

void
memo_resume(GraphReader *reader, Recording *suspended)
{
	Assert(reader->recording == NULL);
	reader->recording = suspended;
}

void
memo_forbid(GraphReader *reader)
{
	if (reader->recording != NULL)
		dependencies_forbid(reader->recording->dependencies);
}

bool
memo_wanted_before(GraphReader *reader, Slice key, uint32 asker)
{
	CacheKey full_key = reader_key(reader, ENTRY_SUBQUERY, key);

	return reader->mode != CACHE_MODE_OFF && !reader->options.uncounted &&
		   cache_wanted_before(&reader->view, &full_key, asker);
}
