/*
 * term_rows.h
 *	  Finds terms among the rows of onto.terms.
 */
#ifndef ONTO_TERM_ROWS_H
#define ONTO_TERM_ROWS_H

#include "store/quad.h"
#include "store/versions.h"

/* The columns, from zero. */
enum
{
	TERMS_ID,
	TERMS_TERM,
	TERMS_COLUMNS
};

/* Starts zeroed but for the first two.  Each scan is opened when needed. */
typedef struct TermRows
{
	MemoryContext context;
	Snapshot snapshot;
	VersionScan by_id;
	VersionScan neighbours;
	VersionScan by_digest;
} TermRows;

extern void term_rows_close(TermRows *rows);

/* The packed term of a row, palloc'd. */
extern Slice term_rows_copy(TupleTableSlot *row);

/* A committed or own row, even a deleted one.  "packed" is palloc'd. */
extern bool term_rows_read(TermRows *rows, TermId id, Slice *packed, bool *own);

/* Fills the term cache with the short terms among the id's neighbours. */
extern void term_rows_read_ahead(TermRows *rows, TermId id);

/* What ids a term has; NO_TERM for none. */
typedef struct TermVersions
{
	TermId seen;   /* under the snapshot */
	TermId latest; /* committed or own, and not deleted */
	bool is_own;   /* the latest */
	bool exists;   /* in any version at all */
} TermVersions;

extern TermVersions term_rows_find(TermRows *rows, const Term *term,
								   Digest digest);

/* For SERIALIZABLE: finds a writer that has added it, but not committed yet. */
extern void term_rows_watch(TermRows *rows, Digest digest);

/* Adds the Terms with that text that the snapshot sees to the List. */
extern List *term_rows_with_text(Snapshot snapshot, Slice text, List *found);

/* The key of the unique index, as a uuid. */
extern Datum term_rows_key(Digest digest);

#endif /* ONTO_TERM_ROWS_H */
