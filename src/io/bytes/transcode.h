/*
 * transcode.h
 *	  The stage of an input that converts it to UTF-8.
 */
#ifndef ONTO_TRANSCODE_H
#define ONTO_TRANSCODE_H

#include "io/input.h"

/* With no byte-order mark.  What claims to be UTF-8 is not verified. */
extern Input *input_in_utf8(Input *input);

#endif /* ONTO_TRANSCODE_H */
