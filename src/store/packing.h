/*
 * packing.h
 *	  Whether a store may be packed, and when a worker is started to do it.
 */
#ifndef ONTO_PACKING_H
#define ONTO_PACKING_H

#include "postmaster/bgworker.h"

extern void packing_init(void);

/* Whether onto.quads follows a publisher. */
extern bool store_is_subscribed(void);

/* Why rows may not be packed, or terms erased; NULL if they may. */
extern const char *packing_hindrance(void);
extern const char *erasing_hindrance(void);

/* Whether a write of so many quads should go straight into a pack. */
extern bool packing_suits(int64 quads);

/* This transaction has added rows or deletions; or has changed the packs. */
extern void packing_note_rows(int64 count);
extern void packing_note_packs(void);

/* For the worker: there are still so many rows to be packed. */
extern void packing_count_leftovers(int64 count);

/* What the worker is told. */
typedef struct PackingJob
{
	Oid database;
	int pack_after;
	bool must_vacuum;
	bool has_erased; /* so the cache has nothing to lose */
} PackingJob;

/* Has the tables vacuumed now, if a worker is to be had.  Hold no lock. */
extern void packing_vacuum(bool has_erased);

#endif /* ONTO_PACKING_H */
