/*
 * delivery.h
 *	  Sends a document to the program "ontocache", under a version.
 *
 * The first message is "FORMAT VERSION hit|miss whole|streamed|unchanged".  A
 * whole document is then one message, unless it is empty, and a streamed one
 * is many.  The format "-" says that none of those offered would do.
 *
 *		delivery_begin(&delivery, ...);
 *		if (!delivery_is_needless(&delivery))
 *			... append to its document, with delivery_drain() between rows ...
 *		delivery_end(&delivery);
 */
#ifndef ONTO_DELIVERY_H
#define ONTO_DELIVERY_H

#include "graph/reader.h"

#define VERSION_LENGTH 32

typedef struct Delivery
{
	StringInfoData document; /* what has not been sent */
	bool is_hit;			 /* the caller says so before the first row */

	GraphReader *reader;
	Slice key; /* of the note that keeps a streamed document's version */
	const char *format;
	const char *known_versions;
	char version[VERSION_LENGTH + 1]; /* empty until it is chosen */
	bool is_streaming;
	bool is_version_new;
} Delivery;

/*
 * "subject" tells this document from all others that the reader could give.
 * With no reader, a streamed document has a new version each time.
 * "known_versions" is NULL, or any text that holds those the client has.
 */
extern void delivery_begin(Delivery *delivery, GraphReader *reader,
						   Slice subject, const char *format,
						   const char *known_versions);

/* Whether it is plain already that the client has the document. */
extern bool delivery_is_needless(const Delivery *delivery);
extern void delivery_drain(Delivery *delivery);
extern void delivery_end(Delivery *delivery);

/* In place of all those, if the client takes no format that would do. */
extern void delivery_decline(void);

#endif /* ONTO_DELIVERY_H */
