/*
 * pack_worker.h
 *	  The background worker that packs, merges and vacuums.
 */
#ifndef ONTO_PACK_WORKER_H
#define ONTO_PACK_WORKER_H

/* Starts any worker of ours: as a superuser, with settings of its own. */
extern void worker_connect(Oid database);

#endif /* ONTO_PACK_WORKER_H */
