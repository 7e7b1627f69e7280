/*
 * audit.h
 *	  Compares the store with the rows of mapped tables.
 */
#ifndef ONTO_AUDIT_H
#define ONTO_AUDIT_H

#include "nodes/pg_list.h"

#include "rdf/term.h"

typedef enum Discrepancy
{
	QUAD_MISSING,	/* a row gives it, and it is not stored */
	QUAD_LEFT_OVER, /* it is counted, and no row gives it */
	QUAD_MISCOUNTED /* it would go too early or too late */
} Discrepancy;

/* The terms are by QuadPosition.  A missing quad may be reported again. */
typedef void (*DiscrepancyVisitor)(Discrepancy kind, const Term *const *terms,
								   void *argument);

/*
 * Of one locked table, under the active snapshot.  Returns whether all is well.
 * "visit" may be NULL.
 */
extern bool audit_member(Oid table, DiscrepancyVisitor visit, void *argument);

#endif /* ONTO_AUDIT_H */
