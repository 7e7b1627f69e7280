/*
 * world.h
 *	  One call's view of the ontology and its individuals.
 *
 * A world reads the default graph through a reader, and remembers what it has
 * computed.  Whatever it returns as const stays valid, and takes memory, until
 * it is closed: a caller that evaluates without end should open a new world,
 * on a new reader, now and then.
 */
#ifndef ONTO_WORLD_H
#define ONTO_WORLD_H

#include "graph/column.h"
#include "graph/patch.h"
#include "owl/tree/words.h"
#include "owl/world/bitmap.h"

typedef struct World
{
	GraphReader *reader;
	const GraphScope *scope;
	CacheMode mode;
	MemoryContext context;
	struct results_hash *results; /* those that the cache did not take */
	const struct Schema *schema;  /* NULL until needed */
	TermId words[WORD_COUNT];	  /* NO_TERM until needed */
	int nested_classes; /* being fetched to derive a class above them */

	/* For deduce.c: what it found, and the recording that depends on that. */
	const struct Deductions *deductions;
	uint64 deductions_recording;
	bool is_deducing;
} World;

/* Under the current memory context.  Close it before the reader. */
extern World *world_open(GraphReader *reader);
extern void world_close(World *world);

/* Another on the same triples and schema, which leaves the cache alone. */
extern World *world_fork(const World *world);

/* The same with a reader of its own, and its context current meanwhile. */
extern World *world_begin(void);
extern void world_end(World *world);

extern TermId world_word(World *world, Word word);

/* In these, NO_TERM matches anything, and the pattern is the dependency. */
extern GraphScan *world_scan(World *world, TermId subject, TermId predicate,
							 TermId object);
extern Bitmap *world_subjects(World *world, TermId predicate, TermId object);

/* As graph_column() and graph_predicates(), also for a derived scope. */
extern const Column *world_column(World *world, TermId predicate);
extern TermId *world_predicates(World *world, int *count);

/* Whether any triple matches. */
extern bool world_has(World *world, TermId subject, TermId predicate,
					  TermId object);

/* The lowest object, or NO_TERM. */
extern TermId world_object(World *world, TermId subject, Word predicate);
extern bool world_has_type(World *world, TermId subject, Word type);

/* Depends on a pattern without reading it. */
extern void world_watch(World *world, TermId subject, TermId predicate,
						TermId object);

/* The quads of a scan, one at a time. */
typedef struct QuadCursor
{
	GraphScan *scan;
	const Quad *quads;
	int remaining;
} QuadCursor;

/* NULL at the end, which closes the scan. */
static inline const Quad *
quad_cursor_next(QuadCursor *cursor)
{
	if (cursor->remaining == 0)
		cursor->remaining = graph_scan_next(cursor->scan, &cursor->quads);
	if (cursor->remaining == 0)
	{
		graph_scan_close(cursor->scan);
		return NULL;
	}
	cursor->remaining--;
	return cursor->quads++;
}

/*
 * Computes a result, in a temporary memory context, and leaves its bytes in
 * space from world_allocate().
 */
typedef void (*Producer)(World *world, const void *argument, Memo *result);

extern char *world_allocate(World *world, Memo *result, Size size);

/*
 * The result under a key: from this world, from the cache, or else produced
 * and offered to the cache.  Each call passes on the result's dependencies.
 */
extern Memo world_recall(World *world, EntryKind kind, Slice key,
						 Producer produce, const void *argument);

/* Runs before a result other than a note is recorded.  The schema sets it. */
extern void (*world_prepare_hook)(World *world);

/* The two halves of world_recall(). */
extern bool world_lookup(World *world, EntryKind kind, Slice key, Memo *memo);
extern Memo world_produce(World *world, EntryKind kind, Slice key,
						  Producer produce, const void *argument);

/* Whether a lookup would succeed.  Counts nothing, and depends on nothing. */
extern bool world_knows(World *world, EntryKind kind, Slice key, int64 *rows);

/* A set of individuals, or with "complement" all the others. */
typedef struct Extent
{
	const Bitmap *set;
	bool complement;
} Extent;

typedef Extent (*ExtentProducer)(World *world, const void *argument);

extern void world_pack_extent(World *world, Extent extent, Memo *result);
extern Extent world_unpack_extent(const Memo *memo);

/* Brings an outdated extent up to date, or returns false. */
typedef bool (*Mender)(World *world, const Patch *patch, const void *argument,
					   Extent *extent);

/* For a Producer.  Returns whether the key's old entry has been patched. */
extern bool world_mend_extent(World *world, EntryKind kind, Slice key,
							  Mender mend, const void *argument,
							  Extent *extent);

/* Of those that were in doubt, its set now has only the "members". */
extern void extent_revise(Extent *extent, const Bitmap *doubtful,
						  const Bitmap *members);

/* Whether a test holds, and no change touches what it reads.  No dependency. */
extern bool world_held_throughout(World *world, const Patch *patch,
								  bool (*test)(World *world));

/* The bitmap is a view, which lasts as long as the current memory context.  The
 * Mender may be NULL. */
extern Extent world_recall_extent(World *world, EntryKind kind, Slice key,
								  ExtentProducer produce, Mender mend,
								  const void *argument);

/* A key made of a few words and an IRI. */
extern Slice world_key(World *world, const char *words, TermId iri);

#endif /* ONTO_WORLD_H */
