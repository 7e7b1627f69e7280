/*
 * statistics.h
 *	  Estimates for planning.  They may be out of date, and are no dependency.
 */
#ifndef ONTO_STATISTICS_H
#define ONTO_STATISTICS_H

#include "graph/reader.h"

/*
 * About how many quads match "constants" (NO_TERM matches anything) once the
 * positions in "probed" have been given typical values too.
 */
extern double graph_estimate(GraphReader *reader, const Quad *constants,
							 QuadMask probed);

#endif /* ONTO_STATISTICS_H */
