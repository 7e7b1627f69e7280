/*
 * prefixes.h
 *	  The table onto.prefixes.  Queries read it through graph/reader.h.
 */
#ifndef ONTO_PREFIXES_H
#define ONTO_PREFIXES_H

#include "nodes/pg_list.h"

#include "base/slice.h"

typedef struct Prefix
{
	Slice name; /* without the colon */
	Slice iri;
} Prefix;

extern bool prefixes_find(Slice name, Slice *iri);

/* A List of Prefix, by name. */
extern List *prefixes_list(void);

/* Does nothing if the name is taken, or the user may not add prefixes. */
extern void prefixes_add_if_free(Slice name, Slice iri);

#endif /* ONTO_PREFIXES_H */
