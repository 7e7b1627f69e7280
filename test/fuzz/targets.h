/*
 * targets.h
 *	  What can be fuzzed.
 */
#ifndef ONTO_FUZZ_TARGETS_H
#define ONTO_FUZZ_TARGETS_H

#include "base/slice.h"

typedef struct Target
{
	const char *name;
	bool takes_text;

	/* Raises an internal error if an answer is wrong. */
	void (*run)(Slice input);
} Target;

extern const Target *target_by_name(const char *name);

#endif /* ONTO_FUZZ_TARGETS_H */
