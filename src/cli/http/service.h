/*
 * service.h
 *	  The settings of "ontocache serve", which are fixed before it listens.
 */
#ifndef ONTO_SERVICE_H
#define ONTO_SERVICE_H

#include "cli/invocation.h"

typedef struct Service
{
	const char *scheme;
	const char *authority;	/* on which it listens */
	const char *public_url; /* without a final slash; or NULL */
	bool is_loopback;
	bool allows_updates;
	bool requires_login;
	const char *cors_origins[MAX_REPEATS + 1];

	int64 timeout_ms; /* 0 for none */
	int64 max_request_bytes;
	int64 max_upload_bytes;
	int max_clients;
	int pool_size;
} Service;

extern Service service;

#endif /* ONTO_SERVICE_H */
