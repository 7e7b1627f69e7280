/*
 * sieve.h
 *	  Tells which of many quads, in ascending order, the store has never seen.
 */
#ifndef ONTO_SIEVE_H
#define ONTO_SIEVE_H

#include "store/pack/pack_list.h"

typedef enum Verdict
{
	QUAD_IS_NEW,
	QUAD_IS_STORED,	  /* and adding it would change nothing */
	QUAD_IS_CONTESTED /* it is for stored_quads.h to find out */
} Verdict;

typedef struct Sieve Sieve;

/* It leaves out the packs that have been "searched" already, unless NULL. */
extern Sieve *sieve_open(const PackList *searched, int64 searched_too);
extern Verdict sieve_judge(Sieve *sieve, const Quad *quad);

/* Returns the packs that it has searched. */
extern PackList *sieve_close(Sieve *sieve);

#endif /* ONTO_SIEVE_H */
