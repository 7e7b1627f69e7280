/*
 * solutions.h
 *	  The solutions in a document of SPARQL results.
 */
#ifndef ONTO_SOLUTIONS_H
#define ONTO_SOLUTIONS_H

#include "rdf/term.h"

typedef struct Solutions
{
	/* The variables that are wanted.  Others are left out. */
	int width;
	const char *const *names;

	bool has_blank_node;
	Slice blank_prefix; /* so that no other document has the same nodes */
	StringInfoData cells;
} Solutions;

/* A term as both formats describe it.  An absent part has no data. */
typedef struct TermParts
{
	Slice type;
	Slice value;
	Slice language;
	Slice datatype;
} TermParts;

/* In the current memory context, with no solutions. */
extern Solutions *solutions_create(int width, const char *const *names);

/* A malformed document raises an error of class 22, or 54 for a limit. */
extern void solutions_read_json(Solutions *solutions, Slice document);
extern void solutions_read_xml(Solutions *solutions, Slice document);

/* For those two. */
extern void solutions_bind(Solutions *solutions, Slice name,
						   const TermParts *parts);
extern void solutions_end_row(Solutions *solutions);

/* Gives each solution once.  An unbound variable's term has the kind 0. */
extern bool solutions_next(Solutions *solutions, Term *row);

#endif /* ONTO_SOLUTIONS_H */
