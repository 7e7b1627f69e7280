/*
 * unpack.h
 *	  The members of a ZIP or tar archive, read in one pass.
 */
#ifndef ONTO_UNPACK_H
#define ONTO_UNPACK_H

#include "io/input.h"

/* Lives in the memory context in which it was opened. */
typedef struct Unpacker Unpacker;

/* NULL if the input is no archive. */
extern Unpacker *unpacker_open(Input *input);

/*
 * Goes to the next regular file, and returns its path in valid UTF-8; or NULL
 * after the last.  The path and the content are in the current memory context.
 */
extern char *unpacker_next(Unpacker *unpacker);
extern Input *unpacker_content(Unpacker *unpacker);

#endif /* ONTO_UNPACK_H */
