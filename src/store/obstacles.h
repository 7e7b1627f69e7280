/*
 * obstacles.h
 *	  Changes to the store's tables that direct access cannot honor.
 */
#ifndef ONTO_OBSTACLES_H
#define ONTO_OBSTACLES_H

#include "storage/lockdefs.h"

#include "store/catalog.h"

typedef enum Hindrance
{
	HINDERS_READING, /* and writing */
	HINDERS_WRITING,
	HINDERS_NEITHER /* but does not do what its author meant */
} Hindrance;

typedef struct ObstacleKind
{
	Hindrance hindrance;
	const char *reason;
	const char *remedy;
} ObstacleKind;

typedef struct Obstacle
{
	const ObstacleKind *kind;
	char *description; /* completes "ontocache does not support" */
} Obstacle;

/* A List of the Obstacles, good until the next call here.  Takes no lock. */
extern List *obstacles_find(void);

/* Raises an error if there is one to reading the store, or to writing it. */
extern void obstacles_refuse(bool writing);

/* Refuses them too.  A lock above AccessShareLock is for writing. */
extern Relation store_table_open(StoreRelation which, LOCKMODE lock);

#endif /* ONTO_OBSTACLES_H */
