/*
 * exchange.h
 *	  One HTTP request, and all that lives until its reply has been sent.
 *
 * Each connection has a thread, so a route simply runs until it has replied.
 * A function that returns false or NULL has replied with an error.
 */
#ifndef ONTO_EXCHANGE_H
#define ONTO_EXCHANGE_H

#include "lib/stringinfo.h"

#include "cli/http/caller.h"
#include "cli/http/pool.h"

#define MAX_NOTICES 4

typedef struct Parameter
{
	const char *name;
	const char *value;
} Parameter;

typedef struct Exchange
{
	struct MHD_Connection *http;
	Caller *caller;
	int64 deadline;
	const char *method; /* NULL until the headers have come */
	char *path;			/* still percent-encoded */
	char *query_string; /* or NULL */
	Parameter *parameters;
	int parameter_count;

	const char *root;			/* the service's URL, without a final slash */
	const char *allowed_origin; /* for CORS; or NULL */
	Login login;

	StringInfoData body; /* its data is NULL if there is none */
	FILE *spool;		 /* takes the body's place for a document */
	int64 body_bytes;

	Lease *lease;					  /* or NULL */
	struct Relay *relay;			  /* or NULL; see relay.c */
	const char *notices[MAX_NOTICES]; /* the database's, each as one line */
	int notice_count;
	struct MHD_Response *response;
	unsigned int status;
	struct Kept *kept;
} Exchange;

extern Exchange *exchange_create(struct MHD_Connection *http, const char *uri);
extern void exchange_free(Exchange *exchange);

/* Has malloc'd memory freed with the exchange, and returns it. */
extern void *exchange_keep(Exchange *exchange, void *memory);
#define exchange_printf(exchange, ...)                                         \
	((char *) exchange_keep(exchange, psprintf(__VA_ARGS__)))

/* NULL if it is absent. */
extern const char *exchange_header(const Exchange *exchange, const char *name);
extern bool exchange_is(const Exchange *exchange, const char *method);
extern bool exchange_is_read(const Exchange *exchange);

/* The client must have taken what is offered, or sent more, before long. */
extern void exchange_await_client(Exchange *exchange);

/* It is our turn, for as long as the request may take. */
extern void exchange_await_database(Exchange *exchange);

#endif /* ONTO_EXCHANGE_H */
