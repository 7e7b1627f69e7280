/*
 * upload.h
 *	  Sends a document to onto.load_stdin.
 */
#ifndef ONTO_UPLOAD_H
#define ONTO_UPLOAD_H

#include "cli/client/connection.h"

typedef struct Upload
{
	int file;	 /* is read from where it stands */
	int64 limit; /* of the bytes to read */

	/* The procedure's arguments; each may be NULL. */
	const char *url;
	const char *format;
	const char *graph;
	const char *base;
	const char *on_error;

	void (*report)(int bytes); /* or NULL; is told of each piece, then of 0 */

	/* Or NULL.  Is told of each ontology that the document imports or is. */
	void (*hear_ontology)(const char *iri, bool is_imported);

	int64 added;	/* quads */
	int read_error; /* an errno, if that was the failure */
} Upload;

extern bool upload_run(Upload *upload, Connection *connection);

#endif /* ONTO_UPLOAD_H */
