/*
 * candidates.h
 *	  The few resources that are worth comparing with one that was asked for.
 */
#ifndef ONTO_CANDIDATES_H
#define ONTO_CANDIDATES_H

#include "tuning/prefetch/similarity.h"

#define MAX_CANDIDATES 12

/* No resource with more statements than this is prefetched. */
#define MAX_CANDIDATE_STATEMENTS 1000

/* IRIs, the most promising first.  Each is in a triple that the reader sees. */
typedef struct Candidates
{
	int count;
	TermId ids[MAX_CANDIDATES];
} Candidates;

/* With "used_together", only those that followed it in some window. */
extern Candidates candidates_for(Profile *wanted, bool used_together);

#endif /* ONTO_CANDIDATES_H */
