/*
 * name_similarity.h
 *	  The words of a resource's name, and how alike two names are.
 */
#ifndef ONTO_NAME_SIMILARITY_H
#define ONTO_NAME_SIMILARITY_H

#include "tuning/prefetch/resource.h"

typedef struct Label Label;

extern Label *label_of(World *world, const Resource *resource);

/* The average, over the words of both, of each one's best match in the other.
 */
extern double label_similarity(const Label *a, const Label *b);

#endif /* ONTO_NAME_SIMILARITY_H */
