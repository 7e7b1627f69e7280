/*
 * concept_print.h
 *	  Writes class expressions and axioms in Manchester syntax.
 */
#ifndef ONTO_CONCEPT_PRINT_H
#define ONTO_CONCEPT_PRINT_H

#include "owl/tree/axiom.h"
#include "owl/world/world.h"

/*
 * Text that parses back to the same expression.  Given a world, each name is
 * as short as it can be there; given NULL, it is a full IRI.  An axiom has
 * labels in place of names like GO_0008150.
 */
extern char *concept_print(World *world, const Concept *concept);
extern char *axiom_print(World *world, const Axiom *axiom);

/* With full IRIs, and the operands' keys in place of the operands. */
extern Slice concept_print_key(const Concept *concept);

#endif /* ONTO_CONCEPT_PRINT_H */
