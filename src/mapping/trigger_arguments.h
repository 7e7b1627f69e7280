/*
 * trigger_arguments.h
 *	  A mapping as the arguments of a trigger.
 */
#ifndef ONTO_TRIGGER_ARGUMENTS_H
#define ONTO_TRIGGER_ARGUMENTS_H

#include "mapping/mapping.h"

/* They refer to columns by position, among those of mapping_columns(). */
extern List *mapping_to_strings(const Mapping *mapping);

/* The trees are those of mapping_expressions(). */
extern Mapping *mapping_from_strings(Oid table, const List *strings,
									 const List *columns, List *trees);

#endif /* ONTO_TRIGGER_ARGUMENTS_H */
