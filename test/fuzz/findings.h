/*
 * findings.h
 *	  Watches one input at a time, and logs those that go wrong.
 */
#ifndef ONTO_FUZZ_FINDINGS_H
#define ONTO_FUZZ_FINDINGS_H

#include "targets.h"

typedef enum Outcome
{
	OUTCOME_ACCEPTED,
	OUTCOME_REFUSED,
	OUTCOME_TIMED_OUT
} Outcome;

/* Lasts for the rest of the session. */
extern void findings_begin(void);

/* Runs the input in a subtransaction, and rolls that back. */
extern Outcome findings_try(const Target *target, Slice input);

#endif /* ONTO_FUZZ_FINDINGS_H */
