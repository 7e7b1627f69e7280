/*
 * concept_parse.h
 *	  Reads class expressions and axioms, in Manchester syntax or DL symbols.
 *
 * The trees are as written, with their names resolved.  Resolving depends on
 * much of the store, so parse before recording a result.
 */
#ifndef ONTO_CONCEPT_PARSE_H
#define ONTO_CONCEPT_PARSE_H

#include "owl/tree/axiom.h"
#include "owl/world/world.h"

extern Concept *concept_parse(World *world, Slice text);
extern Axiom *axiom_parse(World *world, Slice text);

/*
 * An individual given as an argument: a plain IRI, or any form of name.  The
 * id is local if there is no such term.
 */
extern TermId individual_parse(World *world, Slice text);

#endif /* ONTO_CONCEPT_PARSE_H */
