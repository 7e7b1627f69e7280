/*
 * absence.h
 *	  Lets SERIALIZABLE watch for the quads of a term that is not stored.
 */
#ifndef ONTO_ABSENCE_H
#define ONTO_ABSENCE_H

#include "base/slice.h"

/* The transaction depends on no quad getting a term with that text. */
extern void absence_watch(Slice text);

/* For each term of a quad that is about to be stored, once it has its id. */
extern void absence_end(Slice text);

#endif /* ONTO_ABSENCE_H */
