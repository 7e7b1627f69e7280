/*
 * url_form.h
 *	  The parameters of a request, from its URL and from a form.
 */
#ifndef ONTO_URL_FORM_H
#define ONTO_URL_FORM_H

#include "cli/http/exchange.h"

extern bool form_add(Exchange *exchange, const char *name, const char *value);

/* Adds those of a URL-encoded text, which is decoded where it lies. */
extern bool form_parse(Exchange *exchange, char *text);

extern int form_count(const Exchange *exchange, const char *name);

/* The first of that name, or NULL. */
extern const char *form_value(const Exchange *exchange, const char *name);

/* The only one of that name. */
extern const char *form_require(Exchange *exchange, const char *name);

/* All of that name, as an SQL array of <IRI>; NULL, and no error, for none. */
extern const char *form_iri_array(Exchange *exchange, const char *name);

#endif /* ONTO_URL_FORM_H */
