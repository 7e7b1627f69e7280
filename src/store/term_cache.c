/*
 * term_cache.c
 *	  This backend's memory of dictionary rows.
 *
 * Rows never change, so it needs no invalidation but when the tables are
 * replaced.  When it is full it starts again.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "utils/memutils.h"

#include "store/catalog.h"
#include "store/term_cache.h"

#define CACHE_BYTES ((Size) 32 * 1024 * 1024)
#define LONGEST_TERM 8192

typedef struct TermById
{
	TermId id;
	uint16 size;
	char status;
	const char *packed;
} TermById;

typedef struct IdByDigest
{
	uint64 digest; /* half of it: the text is compared anyway */
	TermId id;
	char status;
} IdByDigest;

#define SH_PREFIX by_id
#define SH_ELEMENT_TYPE TermById
#define SH_KEY_TYPE TermId
#define SH_KEY id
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

static MemoryContext cache_context = NULL;
static uint64 cache_generation = 0;
static by_id_hash *terms;
static by_digest_hash *ids;

static void
start_again(void)
{
	if (cache_context == NULL)
		cache_context = GenerationContextCreate(
			TopMemoryContext, "ontocache terms", 0, ALLOCSET_DEFAULT_INITSIZE,
			CACHE_BYTES / 32);
	cache_generation = 0;
	MemoryContextReset(cache_context);
	terms = by_id_create(cache_context, 256, NULL);
	ids = by_digest_create(cache_context, 256, NULL);
	cache_generation = catalog_generation();
}

static inline bool
is_current(void)
{
	return cache_generation == catalog_generation();
}

bool
term_cache_get(TermId id, Slice *packed)
{
	TermById *entry = is_current() ? by_id_lookup(terms, id) : NULL;

	if (entry == NULL)
		return false;
	*packed = slice_make(entry->packed, entry->size);
	return true;
}

TermId
term_cache_find(const Term *term, Digest digest)
{
	IdByDigest *entry = is_current() ? by_digest_lookup(ids, digest.low) : NULL;
	Slice packed;
	Term cached;

	if (entry == NULL || !term_cache_get(entry->id, &packed))
		return NO_TERM;
	cached = term_unpack(packed);
	return term_equal(term, &cached) ? entry->id : NO_TERM;
}

void
term_cache_put(TermId id, Slice packed)
{
	TermById *entry;
	char *copy;
	bool found;

	if (packed.length > LONGEST_TERM)
		return;
	if (!is_current() ||
		MemoryContextMemAllocated(cache_context, false) > CACHE_BYTES)
		start_again();

	/* Copy first, so that running out of memory leaves no half-made entry. */
	copy = MemoryContextAlloc(cache_context, packed.length);
	memcpy(copy, packed.data, packed.length);
	entry = by_id_insert(terms, id, &found);
	entry->size = (uint16) packed.length;
	entry->packed = copy;
}

void
term_cache_put_committed(TermId id, Slice packed, Digest digest)
{
	bool found;

	if (packed.length > LONGEST_TERM)
		return;
	term_cache_put(id, packed);
	by_digest_insert(ids, digest.low, &found)->id = id;
}
