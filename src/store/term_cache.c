/*
 * term_cache.c
 *	  This backend's memory of the terms that it uses most.
 *
 * Terms never change, so it is emptied only when the tables are replaced, when
 * terms are erased, or when one that it may hold is rolled back: a restore can
 * give that id to another term.
 *
 * It has two halves.  Terms go into the newer one, and a hit in the older one
 * copies the term across.  When the newer is full the older is dropped, and
 * with it the terms that have not been used for that long.
 */
#include "postgres.h"

#include "access/xact.h"
#include "common/hashfn.h"
#include "utils/memutils.h"

#include "store/catalog.h"
#include "store/term_cache.h"

#define HALF_BYTES ((Size) 4 * 1024 * 1024)
#define LONGEST_TERM 8192
#define BLOCK_BYTES (8 * LONGEST_TERM)

typedef struct CachedTerm
{
	uint16 size;
	char packed[FLEXIBLE_ARRAY_MEMBER];
} CachedTerm;

typedef struct Neighbourhood
{
	int misses;
	const CachedTerm *terms[TERM_NEIGHBOURS];
} Neighbourhood;

typedef struct NeighbourhoodSlot
{
	uint32 number;
	char status;
	Neighbourhood *neighbourhood;
} NeighbourhoodSlot;

typedef struct IdByDigest
{
	uint64 digest; /* half of it: the text is compared anyway */
	TermId id;
	char status;
} IdByDigest;

#define SH_PREFIX by_number
#define SH_ELEMENT_TYPE NeighbourhoodSlot
#define SH_KEY_TYPE uint32
#define SH_KEY number
#define SH_HASH_KEY(table, key) murmurhash32(key)
#define SH_EQUAL(table, a, b) ((a) == (b))
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

#define SH_PREFIX by_digest
#define SH_ELEMENT_TYPE IdByDigest
#define SH_KEY_TYPE uint64
#define SH_KEY digest
#define SH_HASH_KEY(table, key) ((uint32) (key))
#define SH_EQUAL(table, a, b) ((a) == (b))
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

typedef struct Half
{
	MemoryContext context;
	by_number_hash *neighbourhoods;
	by_digest_hash *ids;

	/* Terms are short and never freed, so they are cut from blocks. */
	char *unused;
	Size unused_size;
} Half;

static Half *newer = NULL;
static Half *older = NULL;
static uint64 cache_epoch = 0;
static uint64 disturbances = 0; /* rollbacks and erasures */
static int64 last_erasure = 0;

/* The latest in which a row of this transaction was read. */
static SubTransactionId read_own_in = InvalidSubTransactionId;

static void
at_transaction_event(XactEvent event, void *argument)
{
	if (read_own_in == InvalidSubTransactionId)
		return;

	/* We will not be told how a prepared transaction ends. */
	if (event == XACT_EVENT_ABORT || event == XACT_EVENT_PREPARE)
		disturbances++;
	else if (event != XACT_EVENT_COMMIT)
		return;
	read_own_in = InvalidSubTransactionId;
}

static void
at_subtransaction_event(SubXactEvent event, SubTransactionId subtransaction,
						SubTransactionId parent, void *argument)
{
	if (event == SUBXACT_EVENT_ABORT_SUB && read_own_in >= subtransaction)
	{
		disturbances++;
		read_own_in = InvalidSubTransactionId;
	}
}

void
term_cache_init(void)
{
	RegisterXactCallback(at_transaction_event, NULL);
	RegisterSubXactCallback(at_subtransaction_event, NULL);
}

uint64
term_cache_epoch(void)
{
	return catalog_generation() + disturbances;
}

void
term_cache_follow(int64 erasure)
{
	disturbances += erasure != last_erasure;
	last_erasure = erasure;
}

static Half *
create_half(void)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache terms", ALLOCSET_DEFAULT_MINSIZE,
		ALLOCSET_DEFAULT_INITSIZE, HALF_BYTES / 16);
	Half *half = MemoryContextAllocZero(context, sizeof(Half));

	half->context = context;
	half->neighbourhoods = by_number_create(context, 64, NULL);
	half->ids = by_digest_create(context, 256, NULL);
	MemoryContextSetParent(context, TopMemoryContext);
	return half;
}

static void
drop_older(void)
{
	Half *fresh = create_half();

	if (older != NULL)
		MemoryContextDelete(older->context);
	older = newer;
	newer = fresh;
}

static inline void
forget_if_outdated(void)
{
	if (unlikely(cache_epoch != term_cache_epoch()))
	{
		drop_older();
		drop_older();
		cache_epoch = term_cache_epoch();
	}
}

static void
make_room(void)
{
	forget_if_outdated();
	if (MemoryContextMemAllocated(newer->context, false) > HALF_BYTES)
		drop_older();
}

static inline const CachedTerm *
find_term(const Half *half, TermId id)
{
	const NeighbourhoodSlot *slot =
		by_number_lookup(half->neighbourhoods, id / TERM_NEIGHBOURS);

	return slot != NULL ? slot->neighbourhood->terms[id % TERM_NEIGHBOURS]
						: NULL;
}

/* Allocates first, so that running out of memory leaves nothing half made. */
static Neighbourhood *
neighbourhood_of(TermId id)
{
	uint32 number = id / TERM_NEIGHBOURS;
	NeighbourhoodSlot *slot = by_number_lookup(newer->neighbourhoods, number);
	Neighbourhood *fresh;
	bool found;

	if (slot != NULL)
		return slot->neighbourhood;
	fresh = MemoryContextAllocZero(newer->context, sizeof(Neighbourhood));
	slot = by_number_insert(newer->neighbourhoods, number, &found);
	return slot->neighbourhood = fresh;
}

static const CachedTerm *
add_term(TermId id, Slice packed)
{
	const CachedTerm **place =
		&neighbourhood_of(id)->terms[id % TERM_NEIGHBOURS];
	Size size = SHORTALIGN(offsetof(CachedTerm, packed) + packed.length);
	CachedTerm *term;

	if (*place != NULL)
		return *place;
	if (size > newer->unused_size)
	{
		newer->unused = MemoryContextAlloc(newer->context, BLOCK_BYTES);
		newer->unused_size = BLOCK_BYTES;
	}
	term = (CachedTerm *) newer->unused;
	newer->unused += size;
	newer->unused_size -= size;
	term->size = (uint16) packed.length;
	memcpy(term->packed, packed.data, packed.length);
	return *place = term;
}

/* The copy outlives make_room(), since that keeps what was the newer half. */
static const CachedTerm *
renew(TermId id)
{
	const CachedTerm *term = find_term(older, id);

	if (term != NULL)
	{
		term = add_term(id, slice_make(term->packed, term->size));
		make_room();
	}
	return term;
}

bool
term_cache_get(TermId id, Slice *packed)
{
	const CachedTerm *term;

	forget_if_outdated();
	term = find_term(newer, id);
	if (term == NULL && (term = renew(id)) == NULL)
		return false;
	*packed = slice_make(term->packed, term->size);
	return true;
}

/* Nothing here waits for the one before, so the reads of memory overlap. */
void
term_cache_expect(IdSeries ids)
{
	forget_if_outdated();
	for (int i = 0; i < ids.count; i++)
	{
		const CachedTerm *term = find_term(newer, id_series_nth(ids, i));

		__builtin_prefetch(
			term != NULL ? term : find_term(older, id_series_nth(ids, i)));
	}
}

int
term_cache_note_miss(TermId id)
{
	make_room();
	return ++neighbourhood_of(id)->misses;
}

static void
add_digest(TermId id, Digest digest)
{
	bool found;

	by_digest_insert(newer->ids, digest.low, &found)->id = id;
}

static TermId
find_id(const Half *half, Digest digest)
{
	const IdByDigest *entry = by_digest_lookup(half->ids, digest.low);

	return entry != NULL ? entry->id : NO_TERM;
}

TermId
term_cache_find(const Term *term, Digest digest)
{
	TermId id;
	Slice packed;
	Term cached;

	forget_if_outdated();
	id = find_id(newer, digest);
	if (id == NO_TERM && (id = find_id(older, digest)) != NO_TERM)
		add_digest(id, digest);
	if (id == NO_TERM || !term_cache_get(id, &packed))
		return NO_TERM;
	cached = term_unpack(packed);
	return term_equal(term, &cached) ? id : NO_TERM;
}

void
term_cache_put(TermId id, Slice packed, bool own)
{
	if (own)
		read_own_in = Max(read_own_in, GetCurrentSubTransactionId());
	if (packed.length > LONGEST_TERM)
		return;
	make_room();
	add_term(id, packed);
}

void
term_cache_put_committed(TermId id, Slice packed, Digest digest)
{
	if (packed.length > LONGEST_TERM)
		return;
	term_cache_put(id, packed, false);
	add_digest(id, digest);
}
