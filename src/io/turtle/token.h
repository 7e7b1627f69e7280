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

/* What a sound token says, less so many bytes at its two ends. */
extern Slice token_value(const Window *window, const Token *token, int opening,
						 int closing);

#endif /* ONTO_TOKEN_H */
