/*
 * json_string.h
 *	  Unescapes JSON strings.  The server would refuse U+0000.
 */
#ifndef ONTO_JSON_STRING_H
#define ONTO_JSON_STRING_H

#include "base/slice.h"

#define JSON_UNICODE_ESCAPE_LENGTH 6 /* \uXXXX */

/*
 * Takes a string token that json_lex() has accepted, with its quotes.  Returns
 * NULL, or an escape that the lexer should have refused: half of a surrogate
 * pair, or a backslash before a zero byte.
 */
extern const char *json_unescape(Slice token, Slice *string);

#endif /* ONTO_JSON_STRING_H */
