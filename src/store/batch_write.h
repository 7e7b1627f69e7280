/*
 * batch_write.h
 *	  Stores a batch: its terms, its graphs and its quads.
 */
#ifndef ONTO_BATCH_WRITE_H
#define ONTO_BATCH_WRITE_H

#include "store/backlog.h"
#include "store/batch.h"
#include "store/bulk_load.h"

typedef struct Destination
{
	Dictionary *dictionary;
	StoredQuads *quads;
	Supports *supports;
	Backlog *backlog; /* at most one of these two; each may be NULL */
	BulkLoad *bulk;
} Destination;

/* Counts the new quads, but for those that it leaves to the backlog or bulk. */
extern int batch_write(QuadBatch *batch, const Destination *to);

#endif /* ONTO_BATCH_WRITE_H */
