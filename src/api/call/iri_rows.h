/*
 * iri_rows.h
 *	  Returns the IRIs of terms as text.
 */
#ifndef ONTO_IRI_ROWS_H
#define ONTO_IRI_ROWS_H

#include "api/call/returned_rows.h"
#include "owl/world/world.h"

extern Datum iri_datum(World *world, TermId id);

/* A row for each IRI in the set; blank nodes are left out. */
extern void rows_add_iris(Rows *rows, World *world, const Bitmap *set);

#endif /* ONTO_IRI_ROWS_H */
