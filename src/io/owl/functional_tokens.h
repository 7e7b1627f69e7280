/*
 * functional_tokens.h
 *	  The tokens of OWL 2 functional syntax.
 */
#ifndef ONTO_FUNCTIONAL_TOKENS_H
#define ONTO_FUNCTIONAL_TOKENS_H

#include "io/turtle/window.h"

typedef enum FunctionalToken
{
	FUNCTIONAL_END,
	FUNCTIONAL_OPEN,
	FUNCTIONAL_CLOSE,
	FUNCTIONAL_EQUALS,
	FUNCTIONAL_CARETS,
	FUNCTIONAL_WORD, /* a keyword or a number */
	FUNCTIONAL_NAME, /* a word with a colon */
	FUNCTIONAL_IRI,
	FUNCTIONAL_STRING,
	FUNCTIONAL_LANGUAGE,
	FUNCTIONAL_UNCLOSED, /* an IRI or a string */
	FUNCTIONAL_NOT_UTF8,
	FUNCTIONAL_STRAY
} FunctionalToken;

typedef struct FunctionalScanner
{
	Window window;
	const char *line_end; /* the document's first; NULL until it is seen */

	/* The current token, which is yet to be used. */
	FunctionalToken token;
	int start;
	int end;
	bool starts_line;
} FunctionalScanner;

/* Moves to the first token. */
extern void functional_scanner_init(FunctionalScanner *scanner, Input *input);
extern void functional_advance(FunctionalScanner *scanner);

/* Lets go of the text before the token. */
extern void functional_release(FunctionalScanner *scanner);

/* A copy of the token, without its quotes, brackets, "@" or escapes. */
extern Slice functional_value(const FunctionalScanner *scanner);

#endif /* ONTO_FUNCTIONAL_TOKENS_H */
