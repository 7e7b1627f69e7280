/*
 * reader_ids.c
 *	  A reader's ids: those of the dictionary, and its own for other terms.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "graph/confine.h"
#include "graph/state.h"

/* Local terms cannot spill, so they stop at this, or at work_mem if more. */
#define LOCAL_TERM_BYTES ((Size) 1024 * 1024 * 1024)

#define MAX_LOCAL_TERMS ((uint32) 1 << 29)

typedef struct KnownTerm
{
	uint64 hash;
	uint32 index; /* among the local terms */
	TermId id;	  /* what graph_term_id() said; NO_TERM if never asked */
	char status;
} KnownTerm;

#define SH_PREFIX known
#define SH_ELEMENT_TYPE KnownTerm
#define SH_KEY_TYPE uint64
#define SH_KEY hash
#define SH_HASH_KEY(table, key) ((uint32) (key))
#define SH_EQUAL(table, a, b) ((a) == (b))
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

typedef struct TermTable
{
	MemoryContext context;
	known_hash *known;
	uint32 count;
	uint32 capacity;
	Slice *packed;
} TermTable;

static TermTable *
create_table(GraphReader *reader)
{
	MemoryContext context = AllocSetContextCreate(
		reader->context, "ontocache local terms", ALLOCSET_DEFAULT_SIZES);
	TermTable *table = MemoryContextAllocZero(context, sizeof(TermTable));

	table->context = context;
	table->known = known_create(context, 32, NULL);
	table->capacity = 32;
	table->packed =
		MemoryContextAlloc(context, table->capacity * sizeof(Slice));
	return table;
}

static uint32
append_term(TermTable *table, const Term *term)
{
	Size limit = Max(LOCAL_TERM_BYTES, (Size) work_mem * 1024);
	int size = term_packed_size(term);
	char *packed;

	if (table->count == MAX_LOCAL_TERMS ||
		MemoryContextMemAllocated(table->context, false) > limit)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("query computes too many distinct terms"),
				 errdetail("They may take %zu MB.", limit / (1024 * 1024)),
				 errhint("Raise work_mem above that.")));
	if (table->count == table->capacity)
	{
		table->capacity *= 2;
		table->packed =
			repalloc_huge(table->packed, table->capacity * sizeof(Slice));
	}
	packed = MemoryContextAlloc(table->context, size);
	term_pack(term, packed);
	table->packed[table->count] = slice_make(packed, size);
	return table->count++;
}

static KnownTerm *
intern(GraphReader *reader, const Term *term, Digest digest)
{
	TermTable *table;

	if (reader->terms == NULL)
		reader->terms = create_table(reader);
	table = reader->terms;

	/* Terms whose hashes collide take the following keys. */
	for (uint64 hash = digest.low;; hash++)
	{
		bool found;
		KnownTerm *entry = known_insert(table->known, hash, &found);
		Term other;

		if (!found)
		{
			entry->id = NO_TERM;
			entry->index = append_term(table, term);
			return entry;
		}
		other = term_unpack(table->packed[entry->index]);
		if (term_equal(term, &other))
			return entry;
	}
}

TermId
graph_local_id(GraphReader *reader, const Term *term)
{
	return FIRST_LOCAL_ID + intern(reader, term, term_digest(term))->index;
}

/* Remembered, because the dictionary may gain the term while we read. */
TermId
graph_term_id(GraphReader *reader, const Term *term)
{
	Digest digest = term_digest(term);
	KnownTerm *entry = intern(reader, term, digest);
	bool own;

	if (entry->id != NO_TERM)
		return entry->id;
	entry->id = dictionary_find(reader->dictionary, term, digest, &own);
	reader->has_uncommitted_id |= own;
	if (entry->id == NO_TERM)
		entry->id = FIRST_LOCAL_ID + entry->index;
	return entry->id;
}

/* A cursor's reader can outlive the savepoint that added one of its terms. */
static Term
own_term(GraphReader *reader, TermId id)
{
	known_iterator iterator;
	KnownTerm *entry;
	Term term;

	if (dictionary_try_term(reader->dictionary, id, &term))
		return term;
	known_start_iterate(reader->terms->known, &iterator);
	while ((entry = known_iterate(reader->terms->known, &iterator)) != NULL)
	{
		if (entry->id == id)
			return graph_term(reader, FIRST_LOCAL_ID + entry->index);
	}
	return dictionary_term(reader->dictionary, id);
}

Term
graph_term(GraphReader *reader, TermId id)
{
	if (reader->has_uncommitted_id && !term_id_is_local(id))
		return own_term(reader, id);
	if (!term_id_is_local(id) || reader->terms == NULL ||
		id - FIRST_LOCAL_ID >= reader->terms->count)
		return dictionary_term(reader->dictionary, id);
	return term_unpack(slice_copy(reader->terms->packed[id - FIRST_LOCAL_ID]));
}

List *
graph_terms_with_text(GraphReader *reader, Slice text)
{
	return confine_terms(reader,
						 dictionary_find_text(reader->dictionary, text));
}
