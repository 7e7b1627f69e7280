/*
 * parts.h
 *	  The RDF documents in a request's body: one, or those of a multipart form.
 */
#ifndef ONTO_PARTS_H
#define ONTO_PARTS_H

#include "cli/http/media.h"

#define MAX_PARTS 256

typedef struct Part
{
	const Media *media;
	int64 start; /* in the exchange's spool */
	int64 length;
} Part;

typedef struct Parts
{
	Part items[MAX_PARTS];
	int count;
	bool has_quads;	   /* some part is in a format that has graphs */
	bool needs_graphs; /* and that is not used for one graph */
} Parts;

extern bool parts_find(Exchange *exchange, Parts *parts);

#endif /* ONTO_PARTS_H */
