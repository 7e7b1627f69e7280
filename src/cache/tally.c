/*
 * tally.c
 *	  How often keys are asked for and terms are written to.
 *
 * A cell holds part of a hash and a count, and changes without a lock.  Where
 * all the cells that a hash may use are taken, it wears down the lowest count
 * instead, so that in a full table the frequent ones prevail.
 */
#include "postgres.h"

#include "lib/qunique.h"

#include "cache/shared.h"
#include "cache/tally.h"
#include "rdf/vocabulary.h"
#include "store/dictionary.h"

#define CELLS_TRIED 16

/* Leaves room for the increments that race with the check. */
#define HIGHEST_COUNT (PG_UINT32_MAX - (1 << 20))

#define CELL_TAG(cell) ((cell) >> 32)
#define CELL_COUNT(cell) ((uint32) (cell))

static uint64
hash_key(Slice key)
{
	return digest_short(key.data, key.length, 0);
}

static uint64
hash_term(TermId term)
{
	return digest_short(&term, sizeof(term), 1);
}

static pg_atomic_uint64 *
cell_of(Space *space, uint64 hash, int attempt)
{
	return &space->tally[(hash + attempt) % TALLY_SIZE];
}

/* Losing a race for a cell loses one count. */
static void
add_one(Space *space, uint64 hash)
{
	pg_atomic_uint64 *weakest = NULL;
	uint64 least = 0;

	for (int i = 0; i < CELLS_TRIED; i++)
	{
		pg_atomic_uint64 *cell = cell_of(space, hash, i);
		uint64 value = pg_atomic_read_u64(cell);

		if (CELL_TAG(value) == CELL_TAG(hash))
		{
			if (CELL_COUNT(value) < HIGHEST_COUNT)
				pg_atomic_fetch_add_u64(cell, 1);
			return;
		}
		if (weakest == NULL || CELL_COUNT(value) < CELL_COUNT(least))
		{
			weakest = cell;
			least = value;
		}
	}
	pg_atomic_compare_exchange_u64(
		weakest, &least,
		CELL_COUNT(least) > 0 ? least - 1 : CELL_TAG(hash) << 32 | 1);
}

static uint32
count_of(Space *space, uint64 hash)
{
	for (int i = 0; i < CELLS_TRIED; i++)
	{
		uint64 value = pg_atomic_read_u64(cell_of(space, hash, i));

		if (CELL_TAG(value) == CELL_TAG(hash))
			return CELL_COUNT(value);
	}
	return 0;
}

void
tally_add_query(const CacheView *view, Slice key)
{
	add_one(view->space, hash_key(key));
}

uint32
tally_queries(const CacheView *view, Slice key)
{
	return count_of(view->space, hash_key(key));
}

uint32
tally_updates(const CacheView *view, TermId term)
{
	return count_of(view->space, hash_term(term));
}

TermId
tally_type_predicate(void)
{
	Term type = term_iri(SLICE(RDF_NS "type"));
	Dictionary *dictionary = dictionary_open();
	bool own;
	TermId id = dictionary_find(dictionary, &type, term_digest(&type), &own);

	dictionary_close(dictionary);
	return id;
}

static int
compare_ids(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(TermId));
}

/* The positions that a large transaction has forgotten are NO_TERM. */
void
tally_add_updates(Space *space, const LogRecord *record, TermId type)
{
	TermId *terms = palloc(record->change_count * sizeof(TermId));
	size_t count = 0;

	for (int i = 0; i < record->change_count; i++)
	{
		const TermId *quad = record->changes[i].id;
		TermId term = quad[QUAD_PREDICATE] == type ? quad[QUAD_OBJECT]
												   : quad[QUAD_PREDICATE];

		if (record->changes[i].topic == TOPIC_QUAD && term != NO_TERM)
			terms[count++] = term;
	}
	qsort(terms, count, sizeof(TermId), compare_ids);
	count = qunique(terms, count, sizeof(TermId), compare_ids);
	for (size_t i = 0; i < count; i++)
		add_one(space, hash_term(terms[i]));
	pfree(terms);
}

void
tally_init(Space *space)
{
	for (int i = 0; i < TALLY_SIZE; i++)
		pg_atomic_init_u64(&space->tally[i], 0);
}

void
tally_clear(Space *space)
{
	for (int i = 0; i < TALLY_SIZE; i++)
		pg_atomic_write_u64(&space->tally[i], 0);
}
