/*
 * keywords.h
 *	  The words of SPARQL, which need no space between them.
 */
#ifndef ONTO_SPARQL_KEYWORDS_H
#define ONTO_SPARQL_KEYWORDS_H

#include "base/slice.h"

typedef struct Keyword
{
	const char *name;
	int token;
	int code; /* the token's value, if it stands for several keywords */
} Keyword;

/* The longest that starts the text; with an empty name if there is none. */
extern Keyword keyword_at(Slice text);

/* Whether the word is nothing but keywords, up to its end or a number. */
extern bool keywords_fill(Slice word);

#endif /* ONTO_SPARQL_KEYWORDS_H */
