/*
 * entailment.h
 *	  The default graph with the assertions that its axioms entail.
 */
#ifndef ONTO_ENTAILMENT_H
#define ONTO_ENTAILMENT_H

#include "graph/scan.h"

/*
 * A scope for scans and estimates, in the current memory context.  It has the
 * stored triples, the members of the named classes and the pairs of the named
 * properties, each once.
 */
extern const GraphScope *entailment_scope(GraphReader *reader);

#endif /* ONTO_ENTAILMENT_H */
