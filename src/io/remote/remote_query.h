/*
 * remote_query.h
 *	  Asks an endpoint a SELECT query, by the SPARQL 1.1 Protocol.
 */
#ifndef ONTO_REMOTE_QUERY_H
#define ONTO_REMOTE_QUERY_H

#include "io/remote/http_client.h"
#include "io/remote/solutions.h"

/* A client that asks for the formats that can be read. */
extern HttpClient *remote_client_create(void);

/*
 * The URL must be from endpoint_find().  If the endpoint fails, so does this:
 * by returning false if it is to be silent, and otherwise by an error.
 */
extern bool remote_select(HttpClient *client, const char *url, Slice query,
						  bool is_silent, Solutions *solutions);

/* For a document that is already here. */
extern void remote_read_answer(Solutions *solutions, Slice document);

#endif /* ONTO_REMOTE_QUERY_H */
