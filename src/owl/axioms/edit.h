/*
 * edit.h
 *	  Adds and drops axioms.
 */
#ifndef ONTO_EDIT_H
#define ONTO_EDIT_H

#include "owl/tree/axiom.h"
#include "owl/world/world.h"

/* These return the triples added, or removed; 0 if there is nothing to do. */
extern int64 axiom_add(World *world, const Axiom *axiom);
extern int64 axiom_drop(World *world, const Axiom *axiom);

#endif /* ONTO_EDIT_H */
