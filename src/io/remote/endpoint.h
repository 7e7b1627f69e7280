/*
 * endpoint.h
 *	  The endpoints that SERVICE may call, and the limits of a call.
 */
#ifndef ONTO_ENDPOINT_H
#define ONTO_ENDPOINT_H

#include "rdf/term.h"

extern int setting_service_timeout;	 /* milliseconds; 0 for none */
extern int setting_service_max_size; /* kilobytes */
extern int setting_service_batch_size;
extern char *setting_service_ca_file; /* "" for the system's */

extern void endpoint_settings_init(void);

/* The URL to call for that name, or NULL unless a superuser has listed it. */
extern char *endpoint_find(const Term *name);

/* The same, but raises an error in place of NULL. */
extern char *endpoint_require(const Term *name);

#endif /* ONTO_ENDPOINT_H */
