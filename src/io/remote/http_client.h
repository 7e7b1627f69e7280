/*
 * http_client.h
 *	  Posts a form from inside a backend, and waits for the answer.
 */
#ifndef ONTO_HTTP_CLIENT_H
#define ONTO_HTTP_CLIENT_H

#include "base/slice.h"

typedef struct HttpClient HttpClient;

typedef enum HttpOutcome
{
	HTTP_ANSWERED,
	HTTP_FAILED,
	HTTP_TIMED_OUT,
	HTTP_TOO_LARGE
} HttpOutcome;

typedef struct HttpLimits
{
	long milliseconds; /* 0 for none */
	Size bytes;		   /* of the body, decompressed; below MaxAllocSize */
} HttpLimits;

typedef struct HttpResponse
{
	HttpOutcome outcome;
	const char *failure;  /* in libcurl's words */
	long status;		  /* 0 if none came */
	const char *type;	  /* "" if none came */
	const char *location; /* of a redirect, which is not followed; or NULL */
	Slice body;
} HttpResponse;

/*
 * Trusts the authorities in that file, or the system's if it is "".  Its
 * connections stay open until the current memory context goes.
 */
extern HttpClient *http_client_create(const char *accepted_types,
									  const char *ca_file);

/*
 * The response is in the current memory context.  Raises an error only for an
 * interrupt, or for want of resources.
 */
extern HttpResponse http_post(HttpClient *client, const char *url, Slice form,
							  HttpLimits limits);

#endif /* ONTO_HTTP_CLIENT_H */
