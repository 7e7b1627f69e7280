/*
 * resource.h
 *	  What the store says of one class or individual.
 */
#ifndef ONTO_RESOURCE_H
#define ONTO_RESOURCE_H

#include "owl/world/pairset.h"

typedef struct Resource
{
	TermId id;
	bool exists; /* it is the subject or the object of a triple */
	bool is_class;
	PairBuffer statements; /* (predicate, object), ascending */
	const Bitmap *classes; /* NULL until resource_classes() */
} Resource;

#define ANY_NUMBER PG_INT64_MAX

/* NULL if it is the subject of more than "limit" triples. */
extern Resource *resource_read(World *world, TermId id, int64 limit);

/* An individual's entailed classes; or a class and all its ancestors. */
extern const Bitmap *resource_classes(World *world, Resource *resource);

/* The objects of its statements with that predicate. */
extern PairRange resource_values(World *world, const Resource *resource,
								 Word predicate);

/*
 * Up to "limit" triples that match, each as its predicate and the subject or,
 * if that is given, the object.  Unlike world_scan(), it never builds a column.
 */
extern PairBuffer resource_links(World *world, TermId subject, TermId predicate,
								 TermId object, int64 limit);

static inline bool
resource_has_link(World *world, TermId subject, TermId predicate, TermId object)
{
	return resource_links(world, subject, predicate, object, 1).count > 0;
}

/* In local_classes.c: individual_classes(), with as few dependencies as can be.
 */
extern const Bitmap *local_classes(World *world, const Resource *individual);

#endif /* ONTO_RESOURCE_H */
