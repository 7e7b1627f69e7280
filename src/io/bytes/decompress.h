/*
 * decompress.h
 *	  The stage of an input that undoes gzip, bzip2, xz or Zstandard.
 */
#ifndef ONTO_DECOMPRESS_H
#define ONTO_DECOMPRESS_H

#include "io/input.h"

/* The input itself if it is not compressed. */
extern Input *input_decompressed(Input *input);

#endif /* ONTO_DECOMPRESS_H */
