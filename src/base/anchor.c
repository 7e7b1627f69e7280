/*
 * anchor.c
 *	  The extension's shared memory areas, which need no preloading.
 *
 * The server keeps some spare main shared memory.  A few bytes of it hold the
 * handle of a dynamic area, which lasts until the server stops.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "storage/lwlock.h"
#include "storage/shmem.h"
#include "utils/memutils.h"
#include "utils/resowner.h"

#include "base/anchor.h"

/* Protected by AddinShmemInitLock. */
typedef struct SharedAnchor
{
	int tranche;
	bool has_area;
	dsa_handle handle;
	dsa_pointer root;
} SharedAnchor;

void
anchor_attach(Anchor *anchor, dsa_pointer (*create)(const Anchor *anchor))
{
	MemoryContext caller = MemoryContextSwitchTo(TopMemoryContext);
	SharedAnchor *shared;
	bool found;

	LWLockAcquire(AddinShmemInitLock, LW_EXCLUSIVE);
	shared = ShmemInitStruct(anchor->name, sizeof(SharedAnchor), &found);
	if (!found)
		*shared = (SharedAnchor){.tranche = LWLockNewTrancheId()};
	anchor->tranche = shared->tranche;
	LWLockRegisterTranche(shared->tranche, anchor->name);

	/* Each step is skipped if an earlier attempt got past it. */
	if (!shared->has_area)
	{
		anchor->area = dsa_create(shared->tranche);
		dsa_pin(anchor->area);
		shared->handle = dsa_get_handle(anchor->area);
		shared->has_area = true;
	}
	else if (anchor->area == NULL)
		anchor->area = dsa_attach(shared->handle);
	dsa_pin_mapping(anchor->area);
	if (!DsaPointerIsValid(shared->root))
		shared->root = create(anchor);
	anchor->root = shared->root;
	LWLockRelease(AddinShmemInitLock);
	MemoryContextSwitchTo(caller);
}

static void
delete_owner(ResourceOwner owner)
{
	ResourceOwnerRelease(owner, RESOURCE_RELEASE_BEFORE_LOCKS, false, false);
	ResourceOwnerDelete(owner);
}

/*
 * A subtransaction would cost too much here, and is not needed: the work holds
 * only LWLocks, and perhaps a half-made segment, which its own owner frees.
 */
bool
anchor_try(void (*work)(void *argument), void *argument)
{
	MemoryContext context = CurrentMemoryContext;
	ResourceOwner parent = CurrentResourceOwner;
	static ResourceOwner owner = NULL;
	uint32 holdoff = InterruptHoldoffCount;
	volatile bool succeeded = true;

	if (owner == NULL)
		owner = ResourceOwnerCreate(NULL, "ontocache");
	CurrentResourceOwner = owner;
	PG_TRY();
	{
		work(argument);
	}
	PG_CATCH();
	{
		ResourceOwner failed = owner;

		LWLockReleaseAll();
		CurrentResourceOwner = parent;
		owner = NULL;
		delete_owner(failed);
		if (ERRCODE_TO_CATEGORY(geterrcode()) != ERRCODE_INSUFFICIENT_RESOURCES)
			PG_RE_THROW();
		MemoryContextSwitchTo(context);
		FlushErrorState();
		InterruptHoldoffCount = holdoff;
		succeeded = false;
	}
	PG_END_TRY();
	CurrentResourceOwner = parent;
	return succeeded;
}
