/*
 * remote_pattern.h
 *	  The pattern of a SERVICE, which only its endpoint evaluates.
 *
 * It stays the text that the user wrote, so that the endpoint finds its own
 * extensions as they were spelled, and in their order.
 */
#ifndef ONTO_REMOTE_PATTERN_H
#define ONTO_REMOTE_PATTERN_H

#include "sparql/algebra/algebra.h"

/*
 * The start of a group that looks at variables which it need not bind.  EXISTS
 * substitutes their values, and a VALUES in this place does the same.
 */
typedef struct Opening
{
	int offset; /* in the text */
	Bitmapset *variables;
} Opening;

typedef struct RemotePattern
{
	bool is_silent;
	Slice prologue; /* BASE and PREFIX */
	Slice text;		/* with its braces */
	List *openings; /* of Opening, in the order of the text */
	Bitmapset *possible;
	Bitmapset *certain;		/* if the endpoint answers */
	const Term *unsendable; /* in the text or the bindings; or NULL */
} RemotePattern;

/* False for blank nodes, and for what a lenient load has kept. */
extern bool term_is_writable(const Term *term);

/* As a value: it is writable, and has no relative IRI. */
extern bool term_is_sendable(const Term *term);

/* Each row is an array of sendable Term pointers. */
extern void values_append(StringInfo text, List *names, List *rows);

/* The same query, with escapes that all endpoints read alike. */
extern Slice with_portable_escapes(const StringInfoData *query);

#endif /* ONTO_REMOTE_PATTERN_H */
