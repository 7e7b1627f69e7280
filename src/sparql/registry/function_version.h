/*
 * function_version.h
 *	  What a cache key must say of an immutable SQL function.
 */
#ifndef ONTO_FUNCTION_VERSION_H
#define ONTO_FUNCTION_VERSION_H

#include "base/digest.h"

typedef struct FunctionVersion
{
	Digest digest;

	/* The state of the session in which it was taken */
	uint64 invalidations;
	int float_digits;
	Oid user;
	const char *search_path; /* NULL if neither it nor the user counts */
} FunctionVersion;

/* "has_source" is for a function in SQL or a procedural language. */
extern FunctionVersion function_version(Oid function, bool has_source);

/* Whether a call made now is still of that version. */
extern bool function_version_holds(const FunctionVersion *version);

#endif /* ONTO_FUNCTION_VERSION_H */
