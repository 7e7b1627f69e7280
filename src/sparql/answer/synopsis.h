/*
 * synopsis.h
 *	  All that a hit needs to know of a query's text, so that it skips parsing.
 */
#ifndef ONTO_SYNOPSIS_H
#define ONTO_SYNOPSIS_H

#include "sparql/answer/answer.h"

typedef struct Synopsis
{
	AnswerShape shape;
	bool is_volatile;
	const int32 *places;	  /* of each column, in the cached table */
	const bool *restrictable; /* for each column; see
								 sparql/algebra/column_restriction.h */
	Slice key;				  /* canonical; empty if it was not asked for */
	Slice pitfalls;			  /* see sparql/plan/pitfalls.h */
} Synopsis;

extern Synopsis synopsis_of_query(const SparqlQuery *query, bool canonical);

/* The bytes are a multiple of four long, and are read where they lie. */
extern void synopsis_write(const Synopsis *synopsis, StringInfo buffer);
extern Synopsis synopsis_read(const char *bytes, const char **end);

/* The text, with its bindings after a zero byte, which no text can hold. */
extern Slice synopsis_text_key(Slice text, List *bindings);

/* Likewise with what the protocol says. */
extern Slice synopsis_protocol_key(Slice text, const Protocol *protocol);

#endif /* ONTO_SYNOPSIS_H */
