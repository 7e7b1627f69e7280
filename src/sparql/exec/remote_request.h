/*
 * remote_request.h
 *	  The query that asks an endpoint for some keys of a remote table.
 */
#ifndef ONTO_REMOTE_REQUEST_H
#define ONTO_REMOTE_REQUEST_H

#include "sparql/exec/remote_table.h"

/* A key that cannot be sent matches nothing, unless it is to be substituted. */
extern bool remote_key_may_match(const RemoteTable *table, uint32 key);

/* A term that the request needs but cannot hold; or NULL. */
extern const Term *remote_request_obstacle(const RemoteTable *table,
										   List *keys);

extern Slice remote_request_text(const RemoteTable *table, List *keys);

#endif /* ONTO_REMOTE_REQUEST_H */
