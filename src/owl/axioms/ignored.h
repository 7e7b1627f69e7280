/*
 * ignored.h
 *	  Lists the axioms that the reasoner does not use, or uses in part.
 */
#ifndef ONTO_IGNORED_H
#define ONTO_IGNORED_H

#include "nodes/pg_list.h"

#include "owl/world/world.h"

typedef struct IgnoredAxiom
{
	const char *text;
	const char *reason;
	bool loses_answers; /* something may follow from it that we do not derive */
} IgnoredAxiom;

extern List *axioms_ignored(World *world);

#endif /* ONTO_IGNORED_H */
