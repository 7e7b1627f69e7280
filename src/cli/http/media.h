/*
 * media.h
 *	  Media types, and which of them a request prefers.
 */
#ifndef ONTO_MEDIA_H
#define ONTO_MEDIA_H

#include "cli/http/exchange.h"

/* What a document can hold; a format may serve for several. */
typedef enum Content
{
	CONTENT_SOLUTIONS = 1,
	CONTENT_BOOLEAN = 2,
	CONTENT_TRIPLES = 4,
	CONTENT_QUADS = 8,
	CONTENT_LOADED_TRIPLES = 16 /* in a format that is never written */
} Content;

typedef struct Media
{
	const char *type;
	const char *format; /* as the extension calls it */
	int contents;
	const char *extension; /* of a file that is sent without a type; or NULL */
	const char *graph_format; /* if it holds both: for loading one graph */
} Media;

/* By the parameter "format", or else by Accept.  NULL if none will do. */
extern const Media *media_negotiate(const Exchange *exchange, Content content);

/* Replies with 406, and names the types that there are for those contents. */
extern void media_refuse(Exchange *exchange, int contents);

/* Whether the value of a Content-Type, which may be NULL, is of that type. */
extern bool media_is(const char *header, const char *type);

/* A format of RDF, by its type or else by a file's name; or NULL. */
extern const Media *media_of_document(const char *header, const char *name);

extern bool media_is_utf8(const char *header);
extern bool media_accepts_gzip(const Exchange *exchange);

#endif /* ONTO_MEDIA_H */
