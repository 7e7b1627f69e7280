/*
 * load.h
 *	  Reads an RDF document, or an archive of them, into the store.
 */
#ifndef ONTO_LOAD_H
#define ONTO_LOAD_H

#include "rdf/term.h"

/* From the strictest to the most lenient. */
typedef enum OnError
{
	ON_ERROR_STOP,
	ON_ERROR_SKIP,
	ON_ERROR_KEEP
} OnError;

typedef struct LoadOptions
{
	const char *format; /* NULL detects it */
	const Term *graph;	/* for triples outside a graph; NULL is the default */
	const char *base;	/* or NULL */
	OnError on_error;
	bool is_sparql;		  /* for LOAD, whose user can set none but the graph */
	const char *file_url; /* or NULL; load_server_file() sets it */
	bool lists_imports;	  /* for a client that will follow them */
} LoadOptions;

/* Each returns the quads added.  Text is UTF-8, whatever it declares. */
extern int64 load_text(Slice text, const LoadOptions *options);
extern int64 load_bytes(Slice bytes, const LoadOptions *options);

/* Reads what the client sends, as COPY FROM STDIN does. */
extern int64 load_from_client(const LoadOptions *options);

/* Needs the privileges of pg_read_server_files. */
extern int64 load_server_file(const char *path, const LoadOptions *options);

#endif /* ONTO_LOAD_H */
