/*
 * quad.h
 *	  Term ids, and quads of them.
 */
#ifndef ONTO_QUAD_H
#define ONTO_QUAD_H

#include "rdf/term.h"

/*
 * The top two bits of an id give its range.  Each range is dense, so that ids
 * suit bitmaps and the kind of a stored term is known without reading it.
 */
typedef uint32 TermId;

#define NO_TERM ((TermId) 0) /* unbound, or any term */
#define FIRST_IRI_ID ((TermId) 1)
#define FIRST_BLANK_ID ((TermId) 0x40000000)
#define FIRST_LITERAL_ID ((TermId) 0x80000000)
#define FIRST_LOCAL_ID ((TermId) 0xC0000000) /* of one reader; never stored */

/* In the graph position of a stored quad. */
#define DEFAULT_GRAPH ((TermId) 0)

static inline bool
term_id_is_local(TermId id)
{
	return id >= FIRST_LOCAL_ID;
}

static inline TermKind
term_id_kind(TermId stored)
{
	Assert(stored != NO_TERM && !term_id_is_local(stored));
	if (stored < FIRST_BLANK_ID)
		return TERM_IRI;
	return stored < FIRST_LITERAL_ID ? TERM_BLANK : TERM_LITERAL;
}

/* For qsort(). */
static inline int
term_ids_compare(const void *left, const void *right)
{
	TermId a = *(const TermId *) left;
	TermId b = *(const TermId *) right;

	return (a > b) - (a < b);
}

/* Ids at equal distances in memory, such as a column of some rows. */
typedef struct IdSeries
{
	const TermId *first;
	int stride;
	int count;
} IdSeries;

static inline TermId
id_series_nth(IdSeries series, int number)
{
	return series.first[(Size) number * series.stride];
}

typedef enum QuadPosition
{
	QUAD_SUBJECT,
	QUAD_PREDICATE,
	QUAD_OBJECT,
	QUAD_GRAPH
} QuadPosition;

#define QUAD_WIDTH 4

static inline const char *
quad_position_name(int position)
{
	static const char *const names[QUAD_WIDTH] = {"subject", "predicate",
												  "object", "graph"};

	return names[position];
}

/* A set of positions. */
typedef uint8 QuadMask;

#define QUAD_BIT(position) ((QuadMask) (1 << (position)))
#define QUAD_ALL ((QuadMask) 0x0F)

typedef struct Quad
{
	TermId id[QUAD_WIDTH];
} Quad;

#endif /* ONTO_QUAD_H */
