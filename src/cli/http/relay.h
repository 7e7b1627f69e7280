/*
 * relay.h
 *	  Passes a document from the database on to the client.
 */
#ifndef ONTO_RELAY_H
#define ONTO_RELAY_H

#include "cli/client/download.h"
#include "cli/http/media.h"

/* For a procedure whose parameters are a text, a format and known versions. */
extern void relay_in_one_format(Exchange *exchange, Content content,
								const char *sql, const char *text);

/* For a query, whose parameters are given up to its formats. */
extern void relay_answer(Exchange *exchange, const char **parameters);

/* Cancels what the database has still to send. */
extern void relay_close(Exchange *exchange);

#endif /* ONTO_RELAY_H */
