/*
 * values.h
 *	  This backend's memory of the values of stored literals.
 */
#ifndef ONTO_VALUES_H
#define ONTO_VALUES_H

#include "rdf/xsd.h"
#include "store/quad.h"

/* NULL if it is not known.  Valid until another value is remembered. */
extern const XsdValue *graph_recall_value(TermId id);

/* Takes any id, and what xsd_parse() made of its term. */
extern void graph_remember_value(TermId id, const XsdValue *value);

#endif /* ONTO_VALUES_H */
