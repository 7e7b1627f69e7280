/*
 * terse.h
 *	  Terms as Turtle writes them.
 */
#ifndef ONTO_TERSE_H
#define ONTO_TERSE_H

#include "nodes/pg_list.h"

#include "rdf/term.h"

/* Those of a List of Prefix that both Turtle and XML can declare. */
extern List *terse_usable_prefixes(List *prefixes);

/* N-Triples syntax, with a blank node label that every syntax can read. */
extern void terse_append_plain(StringInfo output, const Term *term);

/* The same, but for prefixed names, and bare numbers and booleans. */
extern void terse_append(StringInfo output, const Term *term, List *prefixes);

/* The label, or one made from it if it is no name in Turtle or in XML. */
extern Slice terse_blank_label(Slice label);

#endif /* ONTO_TERSE_H */
