/*
 * queue.h
 *	  The priority queues by which policies order the entries.
 *
 * Every function here needs CacheLock, exclusively.
 */
#ifndef ONTO_QUEUE_H
#define ONTO_QUEUE_H

#include "cache/shared.h"

/* Makes room for one more entry, so that nothing below needs memory. */
extern void queues_reserve(void);

/* Adds or moves the entry.  Among equals, the earliest placed comes first. */
extern void queue_place(Entry *entry, QueueId id, double priority);
extern void queue_remove(Entry *entry);

/* Position 0 has the lowest priority.  NULL past the end. */
extern Entry *queue_entry(QueueId id, int position);
extern double queue_priority(const Entry *entry);

#endif /* ONTO_QUEUE_H */
