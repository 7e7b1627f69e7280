/*
 * download.h
 *	  Receives a document that src/api/call/delivery.c sends.
 */
#ifndef ONTO_DOWNLOAD_H
#define ONTO_DOWNLOAD_H

#include "cli/client/connection.h"

/* The parameters of onto.send_answer; onto.run_update takes the first six. */
typedef enum SparqlParameter
{
	SPARQL_TEXT,
	SPARQL_BASE,
	SPARQL_DEFAULT_GRAPHS,
	SPARQL_NAMED_GRAPHS,
	SPARQL_INFERENCE,
	SPARQL_UNION_DEFAULT_GRAPH,
	SPARQL_SELECT_FORMAT,
	SPARQL_ASK_FORMAT,
	SPARQL_GRAPH_FORMAT,
	SPARQL_KNOWN_VERSIONS,
	SPARQL_PARAMETER_COUNT
} SparqlParameter;

#define SEND_ANSWER "CALL onto.send_answer($1,$2,$3,$4,$5,$6,$7,$8,$9,$10)"
#define SEND_EXPORT "CALL onto.send_export($1,$2,$3)"

typedef struct Download
{
	Connection *connection;
	char format[32]; /* "-" if none of those offered would do */
	char version[33];
	bool is_hit;
	bool is_streamed;  /* otherwise there is at most one piece */
	bool is_unchanged; /* then there is none */

	bool is_open; /* the server has more to send */
	char *piece;  /* the latest */
	int length;
} Download;

/* Runs the statement, and waits for all but the pieces. */
extern bool download_begin(Download *download, Connection *connection,
						   const char *sql, int count,
						   const char *const *parameters);

/* False at the end, or with a failure or an interruption of the connection. */
extern bool download_next(Download *download);

/* Cancels what is left.  Returns whether the whole document came. */
extern bool download_end(Download *download);

#endif /* ONTO_DOWNLOAD_H */
