/*
 * shared.c
 *	  Creates the cache's shared memory, and attaches to it.
 */
#include "postgres.h"

#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "cache/pin.h"
#include "cache/shared.h"

#define RETRY_INTERVAL_MS 1000

/* The area serves larger requests in whole pages. */
#define LARGEST_SIZE_CLASS 8192
#define AREA_PAGE_SIZE 4096

SharedCache shared;

static TimestampTz last_failure = 0;

static dshash_parameters
entry_parameters(int tranche)
{
	return (dshash_parameters){.key_size = sizeof(Digest),
							   .entry_size = sizeof(EntrySlot),
							   DSHASH_BYTEWISE_KEYS,
							   .tranche_id = tranche};
}

static dshash_table_handle
create_table(dsa_area *area, dshash_parameters parameters)
{
	dshash_table *table = dshash_create(area, &parameters, NULL);
	dshash_table_handle handle = dshash_get_hash_table_handle(table);

	dshash_detach(table);
	return handle;
}

static dsa_pointer
create_control(const Anchor *anchor)
{
	dsa_pointer pointer = dsa_allocate0(anchor->area, sizeof(Control));
	Control *control = dsa_get_address(anchor->area, pointer);

	LWLockInitialize(&control->frontier_lock.lock, anchor->tranche);
	LWLockInitialize(&control->lock.lock, anchor->tranche);
	control->entries =
		create_table(anchor->area, entry_parameters(anchor->tranche));
	control->policy = (PolicyId) setting_cache_policy;
	pg_atomic_init_u64(&control->touches_made, 0);
	for (int i = 0; i < TOUCH_RING_SIZE; i++)
		dsa_pointer_atomic_init(&control->touches[i], InvalidDsaPointer);
	for (int i = 0; i < WANTED_COUNT; i++)
		pg_atomic_init_u64(&control->wanted[i], 0);
	return pointer;
}

static dshash_table *
attach_table(dshash_table_handle handle, dshash_parameters parameters)
{
	MemoryContext caller = MemoryContextSwitchTo(TopMemoryContext);
	dshash_table *table =
		dshash_attach(shared.anchor.area, &parameters, handle, NULL);

	MemoryContextSwitchTo(caller);
	return table;
}

static void
attach(void *unused)
{
	Control *control;

	shared.anchor.name = "ontocache";
	anchor_attach(&shared.anchor, create_control);
	control = shared_address(shared.anchor.root);
	shared.entries =
		attach_table(control->entries, entry_parameters(shared.anchor.tranche));
	pins_init();
	shared.control = control;
}

bool
shared_attach(void)
{
	return shared.control != NULL || shared_try(attach, NULL);
}

/* Asking a full device for a segment is slow, so do not ask every time. */
bool
shared_try(void (*work)(void *argument), void *argument)
{
	if (last_failure != 0 &&
		!TimestampDifferenceExceeds(last_failure, GetCurrentTimestamp(),
									RETRY_INTERVAL_MS))
		return false;
	if (anchor_try(work, argument))
	{
		last_failure = 0;
		return true;
	}
	if (last_failure == 0)
		ereport(LOG, (errcode(ERRCODE_OUT_OF_MEMORY),
					  errmsg("ontocache is out of shared memory"),
					  errdetail("New results are not being cached."),
					  errhint("Lower onto.cache_size, or enlarge the shared "
							  "memory device.")));
	last_failure = GetCurrentTimestamp();
	return false;
}

/* Size classes lie about a quarter apart. */
Size
shared_charge(Size size)
{
	if (size > LARGEST_SIZE_CLASS)
		return TYPEALIGN(AREA_PAGE_SIZE, size);
	return MAXALIGN(size + size / 8);
}
