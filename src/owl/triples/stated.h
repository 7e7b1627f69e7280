/*
 * stated.h
 *	  The triples that state an axiom or a fact, and those of its parts.
 */
#ifndef ONTO_STATED_H
#define ONTO_STATED_H

#include "owl/tree/axiom.h"
#include "owl/world/world.h"

#define NO_WORD ((Word) WORD_COUNT)

/* The predicate of the Axiom that the triple states, or NO_WORD. */
extern Word statement_word(World *world, const Quad *triple);

/* For a triple that states one. */
extern Axiom statement_decode(World *world, const Quad *triple);

/* Replaces an expression's triple by a statement that uses it, if any does. */
extern bool statement_around(World *world, Quad *triple);

/* Appends to a List of Quads those that spell the node, and its parts. */
extern List *statement_add_parts(World *world, TermId node, List *parts);

/* Appends copies of the triples that match. */
extern List *triples_matching(World *world, Quad pattern, List *triples);

#endif /* ONTO_STATED_H */
