/*
 * source.h
 *	  The rows of a request as SQL values, in one pass or in many.
 */
#ifndef ONTO_SOURCE_H
#define ONTO_SOURCE_H

#include "access/tupdesc.h"

#include "view/key.h"
#include "view/request.h"

typedef struct SourceLayout
{
	TupleDesc columns;	 /* all that the call declares */
	List *used;			 /* which of them to return, from 0 */
	double planned_rows; /* of the whole result */
	KeyOrder order;
} SourceLayout;

/* For EXPLAIN ANALYZE. */
typedef struct SourceTally
{
	int64 hits;
	int64 misses;
	int64 patches; /* among the misses */
	int64 uncached;
	int64 narrowed; /* queries that had keys pushed into them */
	int64 indexed;	/* passes that used an index on a whole result */
} SourceTally;

typedef struct Source Source;

struct Source
{
	/* Call it through source_begin(). */
	void (*begin)(Source *self, List *keys);

	/*
	 * Sets the used columns, in the current memory context.  It must not be
	 * called again in a pass once it has returned false.
	 */
	bool (*next)(Source *self, Datum *values, bool *nulls);

	/* Closes the reader.  A further pass may follow. */
	void (*close)(Source *self);

	const Request *request;
	const SourceLayout *layout;
	SourceTally *tally;	   /* or NULL */
	MemoryContext context; /* for what is kept between passes */
	MemoryContext pass_context;
	int64 passes;
	bool repeats;	 /* further passes are likely */
	bool is_ordered; /* this pass gives the layout's order */
};

/* Reads nothing yet.  The arguments must outlive it. */
extern Source *source_create(const Request *request, const SourceLayout *layout,
							 SourceTally *tally);

/*
 * Starts a pass over at least the rows that satisfy a List of Key.  Each pass
 * has the same keys, with other values.
 */
extern void source_begin(Source *source, List *keys, bool repeats);

/* For the two kinds of source. */
extern Source *sparql_source_create(void);
extern Source *concept_source_create(void);
extern void source_count(Source *source, GraphReader *reader, bool is_hit);

#endif /* ONTO_SOURCE_H */
