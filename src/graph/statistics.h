/*
 * statistics.h
 *	  Estimates for planning.  They may be out of date, and are no dependency.
 */
#ifndef ONTO_STATISTICS_H
#define ONTO_STATISTICS_H

#include "graph/scan.h"

/*
 * About how many quads match "constants" (NO_TERM matches anything) once the
 * positions in "probed" have been given typical values too.
 */
extern double graph_estimate(GraphReader *reader, const Quad *constants,
							 QuadMask probed);

/*
 * Up to "limit" of the quads that match, spread over their range, from a scope
 * that has no derivation.
 */
extern int graph_sample(GraphReader *reader, const GraphScope *scope,
						const Quad *constants, Quad *sample, int limit);

#endif /* ONTO_STATISTICS_H */
