/*
 * reply.h
 *	  Makes an exchange's reply, and turns failures into statuses.
 */
#ifndef ONTO_REPLY_H
#define ONTO_REPLY_H

#include "cli/http/exchange.h"

/* The library renamed this between its versions. */
#define HTTP_TOO_LARGE 413

/* Takes the place of any earlier reply.  The type may be NULL. */
extern void reply_with(Exchange *exchange, unsigned int status,
					   const char *type, struct MHD_Response *response);

/* The bytes must last as long as the exchange. */
extern void reply_bytes(Exchange *exchange, unsigned int status,
						const char *type, const void *bytes, size_t size);
extern void reply_empty(Exchange *exchange, unsigned int status);
extern void reply_header(Exchange *exchange, const char *name,
						 const char *value);

/* These two return false. */
extern bool reply_error(Exchange *exchange, unsigned int status,
						const char *format, ...) pg_attribute_printf(3, 4);
extern bool reply_failure(Exchange *exchange);

/* A connection for the exchange, in place of any that it has. */
extern Connection *reply_connect(Exchange *exchange, bool writes);
extern void reply_disconnect(Exchange *exchange);

/* Runs a statement on that connection; the value is kept by the exchange. */
extern bool reply_run(Exchange *exchange, const char *sql, int count,
					  const char *const *parameters, char **value);

#endif /* ONTO_REPLY_H */
