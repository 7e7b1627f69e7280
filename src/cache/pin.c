/*
 * pin.c
 *	  Keeps a cached value in memory while it is read without a lock.
 *
 * Releasing only counts down, so it is safe during error cleanup.  A value that
 * was evicted meanwhile is freed by whoever next holds the cache's lock.
 */
#include "postgres.h"

#include "storage/ipc.h"
#include "utils/memutils.h"

#include "cache/pin.h"
#include "cache/shared.h"

/* The pins of one memory context. */
typedef struct PinOwner
{
	MemoryContext context;
	MemoryContextCallback callback;
	dlist_head pins;
	dlist_node node;
} PinOwner;

/* Newest first.  There are about as many as there are open readers. */
static dlist_head owners = DLIST_STATIC_INIT(owners);

static void
unpin(CachePin *pin)
{
	if (pin->value != NULL)
		pg_atomic_fetch_sub_u32(&pin->value->pins, 1);
	pin->value = NULL;
}

static void
unpin_all(PinOwner *owner)
{
	dlist_iter iterator;

	dlist_foreach (iterator, &owner->pins)
		unpin(dlist_container(CachePin, node, iterator.cur));
}

static void
at_context_reset(void *argument)
{
	PinOwner *owner = argument;

	unpin_all(owner);
	dlist_delete(&owner->node);
}

/* Runs before the area is detached, which memory contexts may outlive. */
static void
at_backend_exit(int code, Datum argument)
{
	dlist_iter iterator;

	dlist_foreach (iterator, &owners)
		unpin_all(dlist_container(PinOwner, node, iterator.cur));
}

void
pins_init(void)
{
	before_shmem_exit(at_backend_exit, (Datum) 0);
}

static PinOwner *
current_owner(void)
{
	dlist_iter iterator;
	PinOwner *owner;

	dlist_foreach (iterator, &owners)
	{
		owner = dlist_container(PinOwner, node, iterator.cur);
		if (owner->context == CurrentMemoryContext)
			return owner;
	}
	owner = palloc(sizeof(PinOwner));
	owner->context = CurrentMemoryContext;
	owner->callback.func = at_context_reset;
	owner->callback.arg = owner;
	dlist_init(&owner->pins);
	dlist_push_head(&owners, &owner->node);
	MemoryContextRegisterResetCallback(owner->context, &owner->callback);
	return owner;
}

CachePin *
pin_create(void)
{
	PinOwner *owner = current_owner();
	CachePin *pin = palloc0(sizeof(CachePin));

	dlist_push_head(&owner->pins, &pin->node);
	return pin;
}

/* The value must be reached under a lock, or through a pin. */
void
pin_set(CachePin *pin, Value *value)
{
	Assert(pin->value == NULL);
	pg_atomic_fetch_add_u32(&value->pins, 1);
	pin->value = value;
	pin->data = shared_address(value->data);
	pin->size = value->size;
	pin->rows = value->rows;
	pin->work = value->work;
}

CachePin *
pin_copy(const CachePin *pin)
{
	CachePin *copy = pin_create();

	pin_set(copy, pin->value);
	return copy;
}

CachePin *
pin_base(const CachePin *pin)
{
	CachePin *base;

	if (!DsaPointerIsValid(pin->value->base))
		return NULL;
	base = pin_create();
	pin_set(base, shared_address(pin->value->base));
	return base;
}

void
pin_release(CachePin *pin)
{
	unpin(pin);
	dlist_delete(&pin->node);
	pfree(pin);
}

int
pin_pattern_count(const CachePin *pin)
{
	return pin->value->pattern_count;
}
