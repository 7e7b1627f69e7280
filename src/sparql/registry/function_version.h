/*
 * function_version.h
 *	  What a cache key must say of an immutable SQL function.
 */
#ifndef ONTO_FUNCTION_VERSION_H
#define ONTO_FUNCTION_VERSION_H

#include "base/digest.h"

/* "has_source" is for a function in SQL or a procedural language. */
extern Digest function_version(Oid function, bool has_source);

#endif /* ONTO_FUNCTION_VERSION_H */
