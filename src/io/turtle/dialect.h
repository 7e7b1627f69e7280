/*
 * dialect.h
 *	  Recognises the syntax that N3 and RDF-star add to Turtle.
 */
#ifndef ONTO_DIALECT_H
#define ONTO_DIALECT_H

#include "io/turtle/token.h"

typedef struct DialectMark
{
	FaultKind kind;
	const char *message;
} DialectMark;

/* What starts at the offset of a syntax error; NULL if it is neither's. */
extern const DialectMark *dialect_mark_at(Window *window, int offset);

/* RDF 1.2's VERSION "1.2", which has no dot. */
extern bool dialect_is_version(Window *window, int offset);

/*
 * The offset past the brace that closes the one at "start"; 0 if there is
 * none nearby.
 */
extern int dialect_braces_end(Window *window, int start);

/* Whether braces that end there are a term of N3, and no graph block. */
extern bool dialect_ends_subject(Window *window, int end);
extern bool dialect_ends_object(Window *window, int end);

#endif /* ONTO_DIALECT_H */
