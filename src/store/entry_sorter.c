/*
 * entry_sorter.c
 *	  Sorts index entries of quads by their keys.
 *
 * Entries have one size and an inlined comparison, which makes this several
 * times as fast as tuplesort.  A run costs the merge only a small buffer, so
 * one pass serves for billions of entries.
 */
#include "postgres.h"

#include "lib/binaryheap.h"
#include "miscadmin.h"
#include "nodes/pg_list.h"
#include "utils/logtape.h"
#include "utils/memutils.h"

#include "store/entry_sorter.h"

#define FIRST_CAPACITY 1024
#define RUN_ENTRIES (1024 * FIRST_CAPACITY)

#define ST_SORT sort_entries
#define ST_ELEMENT_TYPE QuadEntry
#define ST_COMPARE(a, b) quad_entry_compare(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

typedef struct Run
{
	LogicalTape *tape;
	QuadEntry head;
} Run;

struct EntrySorter
{
	MemoryContext context;
	QuadEntry *entries;
	int capacity;
	int count;
	int returned;
	bool is_sorted;
	LogicalTapeSet *tapes; /* NULL while all fits in memory */
	List *runs;
	binaryheap *merge; /* of the runs that have entries left */
};

EntrySorter *
entry_sorter_begin(void)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache entry sorter", ALLOCSET_DEFAULT_SIZES);
	EntrySorter *sorter = MemoryContextAllocZero(context, sizeof(EntrySorter));

	sorter->context = context;
	sorter->capacity = FIRST_CAPACITY;
	sorter->entries =
		MemoryContextAlloc(context, sorter->capacity * sizeof(QuadEntry));
	return sorter;
}

static void
write_run(EntrySorter *sorter)
{
	MemoryContext caller = MemoryContextSwitchTo(sorter->context);
	Run *run = palloc(sizeof(Run));

	if (sorter->tapes == NULL)
		sorter->tapes = LogicalTapeSetCreate(false, NULL, -1);
	sort_entries(sorter->entries, sorter->count);
	run->tape = LogicalTapeCreate(sorter->tapes);
	LogicalTapeWrite(run->tape, sorter->entries,
					 sorter->count * sizeof(QuadEntry));
	LogicalTapeRewindForRead(run->tape, BLCKSZ);
	sorter->runs = lappend(sorter->runs, run);
	sorter->count = 0;
	MemoryContextSwitchTo(caller);
}

void
entry_sorter_add(EntrySorter *sorter, const QuadEntry *entry)
{
	if (sorter->count == RUN_ENTRIES)
		write_run(sorter);
	else if (sorter->count == sorter->capacity)
	{
		sorter->capacity *= 2;
		sorter->entries =
			repalloc(sorter->entries, sorter->capacity * sizeof(QuadEntry));
	}
	sorter->entries[sorter->count++] = *entry;
}

static bool
advance_run(Run *run)
{
	return LogicalTapeRead(run->tape, &run->head, sizeof(QuadEntry)) ==
		   sizeof(QuadEntry);
}

/* Reversed, as the heap keeps its greatest member first. */
static int
compare_runs(Datum a, Datum b, void *argument)
{
	return quad_entry_compare(&((Run *) DatumGetPointer(b))->head,
							  &((Run *) DatumGetPointer(a))->head);
}

static void
begin_merge(EntrySorter *sorter)
{
	MemoryContext caller = MemoryContextSwitchTo(sorter->context);
	ListCell *cell;

	write_run(sorter);
	pfree(sorter->entries);
	LogicalTapeSetForgetFreeSpace(sorter->tapes);
	sorter->merge =
		binaryheap_allocate(list_length(sorter->runs), compare_runs, NULL);
	foreach (cell, sorter->runs)
	{
		if (advance_run(lfirst(cell)))
			binaryheap_add(sorter->merge, PointerGetDatum(lfirst(cell)));
	}
	MemoryContextSwitchTo(caller);
}

static bool
next_merged(binaryheap *merge, QuadEntry *entry)
{
	Run *run;

	if (binaryheap_empty(merge))
		return false;
	run = (Run *) DatumGetPointer(binaryheap_first(merge));
	*entry = run->head;
	if (advance_run(run))
		binaryheap_replace_first(merge, PointerGetDatum(run));
	else
		binaryheap_remove_first(merge);
	return true;
}

bool
entry_sorter_next(EntrySorter *sorter, QuadEntry *entry)
{
	CHECK_FOR_INTERRUPTS();
	if (!sorter->is_sorted && sorter->tapes != NULL)
		begin_merge(sorter);
	else if (!sorter->is_sorted)
		sort_entries(sorter->entries, sorter->count);
	sorter->is_sorted = true;

	if (sorter->merge != NULL)
		return next_merged(sorter->merge, entry);
	if (sorter->returned == sorter->count)
		return false;
	*entry = sorter->entries[sorter->returned++];
	return true;
}

void
entry_sorter_end(EntrySorter *sorter)
{
	if (sorter->tapes != NULL)
		LogicalTapeSetClose(sorter->tapes);
	MemoryContextDelete(sorter->context);
}
