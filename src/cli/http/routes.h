/*
 * routes.h
 *	  Takes a request from the library, to its route, and back.
 */
#ifndef ONTO_ROUTES_H
#define ONTO_ROUTES_H

#include "cli/http/exchange.h"

#define STORE_PATH "/store"

/* The library's callbacks for a request's first line, its parts and its end. */
extern void *routes_begin(void *argument, const char *uri,
						  struct MHD_Connection *http);
extern enum MHD_Result routes_handle(void *argument,
									 struct MHD_Connection *http,
									 const char *path, const char *method,
									 const char *version, const char *data,
									 size_t *size, void **context);
extern void routes_end(void *argument, struct MHD_Connection *http,
					   void **context, enum MHD_RequestTerminationCode reason);

/* Each replies, once the whole request has come. */
extern void sparql_route(Exchange *exchange);
extern void instances_route(Exchange *exchange);
extern void store_route(Exchange *exchange);
extern void page_route(Exchange *exchange);

#endif /* ONTO_ROUTES_H */
