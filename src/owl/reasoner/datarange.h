/*
 * datarange.h
 *	  Which literals lie in a data range.
 */
#ifndef ONTO_DATARANGE_H
#define ONTO_DATARANGE_H

#include "owl/reasoner/literal_value.h"
#include "owl/schema/schema.h"
#include "owl/tree/concept.h"

/* A data range with its literals parsed, and its datatypes' definitions. */
typedef struct Range
{
	const Concept *concept;
	Literal literal;   /* of a facet or a term */
	Datatype datatype; /* of a datatype */
	StringLevel level;
	struct Range *definition;
	struct Regex *regex; /* of a pattern in XSD's syntax */
	text *pattern;		 /* of one in the server's */
	List *operands;

	/* As in OWL, and unlike in a query, 1 is not 1.0e0, nor 0.0e0 -0.0e0. */
	bool strict;
	bool is_malformed; /* in any part; it then holds nothing */
	bool is_opaque;	   /* some datatype or value in it is unknown */
} Range;

extern Range *range_prepare(World *world, const Concept *concept, bool strict);

/* For a vertex whose term is a data range; strict, unless it is a question's.
 */
extern Range *range_of_vertex(World *world, const Vertex *vertex);

extern bool range_has(const Range *range, const Literal *literal);

/* The literals among the stored ids that are in it, or surely are not. */
extern Bitmap *range_select(World *world, const Range *range,
							const Bitmap *ids);
extern Bitmap *range_select_outside(World *world, const Range *range,
									const Bitmap *ids);

#endif /* ONTO_DATARANGE_H */
