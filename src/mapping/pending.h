/*
 * pending.h
 *	  Gathers what a statement's rows give, to write it in batches.
 */
#ifndef ONTO_PENDING_H
#define ONTO_PENDING_H

#include "store/mapped_quads.h"

/* After own_writes_init(), so that it is called first at a commit. */
extern void pending_init(void);

/* Copies the terms, by QuadPosition. */
extern void pending_add(const Term *const *terms, Support difference);
extern void pending_write(void);

/* Removes all that the table gives, pending or written. */
extern void pending_withdraw(Oid source);

#endif /* ONTO_PENDING_H */
