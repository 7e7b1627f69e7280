/*
 * turtle.h
 *	  Reads Turtle, TriG, N-Triples and N-Quads.
 */
#ifndef ONTO_TURTLE_H
#define ONTO_TURTLE_H

#include "io/document.h"

extern void turtle_read_document(Document *document);

#endif /* ONTO_TURTLE_H */
