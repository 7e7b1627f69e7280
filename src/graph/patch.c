/*
 * patch.c
 *	  Lets a memo that writes have outdated be mended, and not computed again.
 *
 * Costs are in work, which counts quads and rows.  Unlike time, that makes the
 * same choice on a busy machine.
 */
#include "postgres.h"

#include "graph/confine.h"
#include "graph/patch.h"
#include "graph/state.h"

/* To parse and plan; and for a probe, or all that one change leads to. */
#define PATCH_WORK 2000
#define PROBE_WORK 10
#define CHANGE_WORK 40
#define PATTERN_WORK 20

static int64
affordable_work(const CachePin *pin)
{
	if (setting_cache_patch == PATCH_MODE_ALWAYS)
		return PG_INT32_MAX;

	/* Patches only ever add to the patterns, which each of them copies. */
	return pin->work - PATCH_WORK -
		   (int64) pin_pattern_count(pin) * PATTERN_WORK;
}

static bool
list_affordable_changes(GraphReader *reader, CachePin *pin, Patch *patch)
{
	int64 work = affordable_work(pin);

	if (work <= 0 || !confine_list_changes(reader, pin, &patch->changes))
		return false;
	patch->memo = memo_of_pin(pin);
	patch->work_limit =
		reader->work + work - (int64) patch->changes.count * CHANGE_WORK;
	return patch_affords(reader, patch, 0);
}

bool
patch_open(GraphReader *reader, EntryKind kind, Slice key, Patch *patch)
{
	CacheKey full_key = reader_key(reader, kind, key);
	MemoryContext caller;
	CachePin *pin;

	if (reader->mode != CACHE_MODE_ON || setting_cache_patch == PATCH_MODE_OFF)
		return false;
	caller = MemoryContextSwitchTo(reader->context);
	pin = cache_lookup_any(&reader->view, &full_key);
	MemoryContextSwitchTo(caller);
	patch->kind = kind;
	if (pin != NULL && list_affordable_changes(reader, pin, patch))
		return true;
	if (pin != NULL)
		pin_release(pin);
	return false;
}

bool
patch_affords(const GraphReader *reader, const Patch *patch, int64 probes)
{
	return reader->work + probes * PROBE_WORK < patch->work_limit;
}

bool
patch_touches_recording(GraphReader *reader, const Patch *patch)
{
	Dependencies *reads = dependencies_create();
	bool touches = false;

	dependencies_absorb(reads, reader->recording->dependencies);
	for (int i = 0; i < patch->changes.count && !touches; i++)
		touches = dependencies_match(reads, &patch->changes.items[i].change);
	dependencies_free(reads);
	return touches;
}

/*
 * As patterns, not as pins, so that those of the old value can make the new
 * ones redundant.
 */
void
patch_accept(GraphReader *reader, const Patch *patch, bool is_difference)
{
	MemoryContext caller = MemoryContextSwitchTo(reader->context);
	Recording *recording = reader->recording;
	Dependencies *all = dependencies_create();
	CachePin *old = patch->memo.pin;

	memo_depend_on(reader, &patch->memo);
	dependencies_absorb(all, recording->dependencies);
	dependencies_free(recording->dependencies);
	recording->dependencies = all;
	recording->is_patch = reader->has_patched = true;
	recording->work_before = reader->work - old->work;
	if (is_difference && (recording->base = pin_base(old)) == NULL)
		recording->base = pin_copy(old);
	if (!reader->options.uncounted)
		cache_count_patch(&reader->view, patch->kind);
	MemoryContextSwitchTo(caller);
}

bool
graph_has_patched(const GraphReader *reader)
{
	return reader->has_patched;
}

bool
memo_base(GraphReader *reader, const Memo *memo, Memo *base)
{
	MemoryContext caller = MemoryContextSwitchTo(reader->context);
	CachePin *pin = pin_base(memo->pin);

	MemoryContextSwitchTo(caller);
	if (pin != NULL)
		*base = memo_of_pin(pin);
	return pin != NULL;
}

bool
patch_term(GraphReader *reader, TermId id, Term *term)
{
	return dictionary_try_term(reader->dictionary, id, term);
}
