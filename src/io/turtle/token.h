/*
 * token.h
 *	  Where the tokens of N-Triples and Turtle end, and what escapes stand for.
 */
#ifndef ONTO_TOKEN_H
#define ONTO_TOKEN_H

#include "io/turtle/window.h"

/* A range of a window. */
typedef struct Token
{
	int start;
	int end;
	bool escaped;	   /* has a backslash */
	bool unclosed;	   /* an IRI or string that has taken in what follows */
	const char *fault; /* NULL if it is sound */
	int fault_offset;
} Token;

/*
 * Each takes the offset of the token's first byte.  Ill-formed IRIs and
 * language tags pass here, since on_error may want them kept.
 */
extern Token token_iri(Window *window, int start);
extern Token token_string(Window *window, int start, int quotes);
extern Token token_language_tag(Window *window, int start);
extern Token token_blank_label(Window *window, int start);
extern Token token_name(Window *window, int start);
extern Token token_number(Window *window, int start);

/* How many quotes open the string at an offset: 1 or 3. */
extern int token_string_quotes(Window *window, int start);

/* The next offset that is neither white space nor in a comment. */
extern int token_next_start(Window *window, int offset);

/* Whether one of the bytes is at an offset. */
extern bool token_has_one_of(Window *window, int offset, const char *bytes);

/* Whether the text is at an offset, in any case. */
extern bool token_has_text(Window *window, int offset, const char *text);

/* What a sound token says, less so many bytes at its two ends. */
extern Slice token_value(const Window *window, const Token *token, int opening,
						 int closing);

#endif /* ONTO_TOKEN_H */
