/*
 * template.h
 *	  What the templates of CONSTRUCT and of updates have in common.
 */
#ifndef ONTO_TEMPLATE_H
#define ONTO_TEMPLATE_H

#include "store/quad.h"

/*
 * CONSTRUCT starts the labels of its new nodes with this, which is not UTF-8
 * and so starts no other.  Each reading of the result puts a fresh prefix in
 * its place, so the result can be cached.
 */
#define PROVISIONAL_PREFIX "\xFF"

/* A quad with a term in a place where RDF forbids it is left out. */
static inline bool
template_position_takes(QuadPosition position, TermKind kind)
{
	if (position == QUAD_PREDICATE)
		return kind == TERM_IRI;
	return position == QUAD_OBJECT || kind != TERM_LITERAL;
}

/* The node, palloc'd, for which a blank node stands in one solution. */
static inline Term
template_fresh_blank(Slice prefix, int64 solution, const Term *blank)
{
	return term_blank(slice_from_cstring(psprintf("%.*s" INT64_FORMAT "_%.*s",
												  SLICE_ARGS(prefix), solution,
												  SLICE_ARGS(blank->text))));
}

#endif /* ONTO_TEMPLATE_H */
