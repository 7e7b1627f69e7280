/*
 * encode.h
 *	  Writes an axiom as OWL triples.
 */
#ifndef ONTO_ENCODE_H
#define ONTO_ENCODE_H

#include "owl/tree/axiom.h"

/* Into the default graph.  Returns the triples added. */
extern int64 owl_encode_axiom(const Axiom *axiom);

/* The term that an expression is written as; false if it needs a blank node. */
extern bool owl_plain_term(const Concept *concept, Term *term);

#endif /* ONTO_ENCODE_H */
