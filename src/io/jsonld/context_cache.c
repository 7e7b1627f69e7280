/*
 * context_cache.c
 *	  Makes each active context once, however many nodes ask for it.
 *
 * Caches nest as long arrays do.  Between two items, nothing points to the
 * contexts that were made for the items before, so that their cache can be
 * emptied; those of the objects around the array are in an outer one.
 */
#include "postgres.h"

#include "utils/hsearch.h"
#include "utils/memutils.h"

#include "io/jsonld/context_cache.h"
#include "io/jsonld/json_canonical.h"
#include "io/jsonld/local_context.h"

#define MAX_CACHE_BYTES ((Size) 16 * 1024 * 1024)

typedef struct LdContextCache
{
	struct LdContextCache *outer;
	MemoryContext memory;
	HTAB *results; /* of Result, or NULL */
} LdContextCache;

/* Has no padding. */
typedef struct Request
{
	const LdContext *active;
	const LdTerm *term;
	int64 scope;   /* of the term */
	Digest digest; /* of the local context, if there is no term */
} Request;

typedef struct Result
{
	Request request;
	const LdContext *context; /* NULL if it is yet to be made */
} Result;

void
ld_cache_open(LdReader *reader)
{
	LdContextCache *cache = palloc0(sizeof(LdContextCache));

	cache->outer = reader->cache;
	cache->memory = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache contexts", ALLOCSET_DEFAULT_SIZES);
	reader->cache = cache;
}

void
ld_cache_trim(LdReader *reader)
{
	LdContextCache *cache = reader->cache;

	if (MemoryContextMemAllocated(cache->memory, true) <= MAX_CACHE_BYTES)
		return;
	MemoryContextReset(cache->memory);
	cache->results = NULL;
}

void
ld_cache_close(LdReader *reader)
{
	MemoryContextDelete(reader->cache->memory);
	reader->cache = reader->cache->outer;
}

static Result *
find_result(LdContextCache *cache, const Request *request)
{
	HASHCTL control = {.keysize = sizeof(Request),
					   .entrysize = sizeof(Result),
					   .hcxt = cache->memory};
	Result *result;
	bool found;

	if (cache->results == NULL)
		cache->results = hash_create("ontocache contexts", 16, &control,
									 HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	result = hash_search(cache->results, request, HASH_ENTER, &found);
	if (!found)
		result->context = NULL;
	return result;
}

/* The document's tree goes with its item, so the cache needs its own copy. */
static const LdContext *
answer(const Request *request, const JsonValue *local, LdOrigin origin)
{
	LdReader *reader = request->active->reader;
	Result *result = find_result(reader->cache, request);

	if (result->context == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(reader->cache->memory);

		if (request->term == NULL)
			local = json_parse_again(&reader->text, local);
		result->context = ld_process_context(request->active, local, origin);
		MemoryContextSwitchTo(caller);
	}
	return result->context;
}

static const LdContext *
apply_whole(const LdContext *active, const JsonValue *local)
{
	Slice text;

	json_canonical(local, &text);
	return answer(
		&(Request){active, .digest = digest_of(text, 0)}, local,
		(LdOrigin){active->reader->document->base, .propagates = true});
}

/* URLs that come first are shared by the nodes that differ in what follows. */
const LdContext *
ld_apply_context(const LdContext *active, const JsonValue *local)
{
	if (local->kind != JSON_IS_ARRAY || local->rest != NULL)
		return apply_whole(active, local);
	json_foreach (item, local)
	{
		/* These mean something else alone than they do as an item. */
		if (item->kind == JSON_IS_ARRAY ||
			(item->kind == JSON_IS_OBJECT &&
			 json_member(item, SLICE("@propagate")) != NULL))
			return apply_whole(active, local);
	}
	for (const JsonValue *item = local->first; item != NULL && active != NULL;
		 item = item->next)
		active = apply_whole(active, item);
	return active;
}

const LdContext *
ld_apply_scope(const LdContext *active, const LdTerm *term, LdScope scope)
{
	if (term == NULL || term->scoped_context == NULL)
		return active;
	return answer(&(Request){active, term, scope}, term->scoped_context,
				  (LdOrigin){term->base_url,
							 .overrides_protected = scope == SCOPE_PROPERTY,
							 .propagates = scope != SCOPE_TYPE});
}
