/*
 * input.h
 *	  The bytes of a document.
 *
 * The files of bytes/ decompress an input, unpack it and convert it to UTF-8.
 * An input lives in the memory context in which it was opened, and gives back
 * what the libraries hold for it when that goes.
 */
#ifndef ONTO_INPUT_H
#define ONTO_INPUT_H

#include "base/slice.h"

typedef struct Input Input;

/* Text is UTF-8 whatever it declares; bytes are treated as a file is. */
extern Input *input_from_text(Slice text);
extern Input *input_from_bytes(Slice bytes);
extern Input *input_from_file(const char *path);
extern Input *input_from_client(void);
extern void input_close(Input *input);

/* The start of the document, for telling its format before it is read. */
extern Slice input_head(const Input *input);

/* Returns 0 at the end. */
extern int input_read(Input *input, char *destination, int size);

/* Reads to the end: a checksum may be wrong, or the client give up. */
extern void input_drain(Input *input);

/* Negative for a client's input, whose size only the client knows. */
extern int input_percent_read(const Input *input);

#endif /* ONTO_INPUT_H */
