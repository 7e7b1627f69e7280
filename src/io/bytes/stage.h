/*
 * stage.h
 *	  The inside of an input.
 *
 * An input is the last of a chain of stages, each with a buffer that it fills
 * from the stage before: the file, value or client; a decompressor; a member
 * of an archive, and its own decompressor; an encoding.  A stage is there only
 * if the first bytes of the one before call for it.
 */
#ifndef ONTO_STAGE_H
#define ONTO_STAGE_H

#include "io/input.h"

#define STAGE_SIZE 65536
#define UNKNOWN_SIZE (-1)

/* Returns the bytes that it wrote, 0 at the end. */
typedef int (*Producer)(void *state, char *to, int size);

/* What the stages of a chain share. */
typedef struct Source
{
	int64 size;		/* in bytes; or UNKNOWN_SIZE */
	int64 position; /* of the first stage */
	int64 expanded; /* bytes that decompression has made of those */
	FILE *file;		/* or NULL */
	bool is_text;	/* and so in UTF-8, whatever it declares */
} Source;

struct Input
{
	Producer produce;
	void *state;
	Source *source;
	Slice unread; /* within the buffer */
	char buffer[STAGE_SIZE];
};

/* Reads far enough to have a head. */
extern Input *stage_create(Source *source, Producer produce, void *state);

/* Adds to the unread bytes; false if the stage has no more. */
extern bool stage_refill(Input *stage);

/* Counts decompressed bytes against the limit on amplification. */
extern void stage_count_expansion(Input *from, int bytes);

static inline void
stage_consume(Input *stage, int length)
{
	stage->unread.data += length;
	stage->unread.length -= length;
}

#endif /* ONTO_STAGE_H */
