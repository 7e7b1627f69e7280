/*
 * leftovers.h
 *	  Triples that an update deletes, and that the union of the graphs keeps.
 */
#ifndef ONTO_LEFTOVERS_H
#define ONTO_LEFTOVERS_H

#include "graph/reader.h"

typedef struct Leftovers Leftovers;

/* For one request; it lives in the current memory context. */
extern Leftovers *leftovers_create(void);

/*
 * Takes the triples that one operation is about to delete from the default
 * graph.  The reader must stay open until the watch ends.
 */
extern void leftovers_begin_watch(Leftovers *leftovers, GraphReader *reader);
extern void leftovers_watch(Leftovers *leftovers, const Quad *triple);
extern void leftovers_end_watch(Leftovers *leftovers);

/* Gives a notice if the active snapshot still has a copy.  Frees them all. */
extern void leftovers_report(Leftovers *leftovers);

#endif /* ONTO_LEFTOVERS_H */
