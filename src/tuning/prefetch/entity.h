/*
 * entity.h
 *	  Cached descriptions of resources, and the prefetching of similar ones.
 */
#ifndef ONTO_ENTITY_H
#define ONTO_ENTITY_H

#include "tuning/prefetch/resource.h"

/* Makes the description of a resource that exists, as one palloc'd value. */
typedef struct varlena *(*Describer)(World *world, Resource *resource);

/* As individual_parse(), but a bare name may be a class's. */
extern TermId entity_parse(World *world, Slice text);

/*
 * A description, valid until the world ends; NULL if no triple mentions the
 * resource.  Notes the access, and after a miss prefetches.
 */
extern const struct varlena *entity_get(World *world, TermId id,
										Describer describe);

#endif /* ONTO_ENTITY_H */
