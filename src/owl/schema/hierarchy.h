/*
 * hierarchy.h
 *	  The named classes and properties, and how the axioms arrange them.
 *
 * The terms of RDF, RDFS and OWL themselves are left out, owl:Thing too.
 */
#ifndef ONTO_HIERARCHY_H
#define ONTO_HIERARCHY_H

#include "owl/world/pairset.h"

/* Those declared, mentioned in an axiom, or used in an assertion. */
extern const Bitmap *hierarchy_classes(World *world);
extern const Bitmap *hierarchy_properties(World *world);

/* The vertices of those that axioms mention.  Depends on every axiom alone. */
extern List *hierarchy_class_vertices(World *world);

/* The properties that are not for annotations and can link individuals. */
extern Bitmap *hierarchy_object_properties(World *world);

/* Those that are not for annotations and can have literal values. */
extern Bitmap *hierarchy_data_properties(World *world);

/*
 * (class, parent) for each superclass that an axiom states, alone or in a
 * conjunction.  Equivalent classes are each other's parents.
 */
extern Column hierarchy_parents(World *world);

/* For an id that is used as a class: whether it is among the classes. */
extern bool hierarchy_is_class(World *world, TermId id);
extern Bitmap *hierarchy_keep_classes(World *world, const Bitmap *ids);

#endif /* ONTO_HIERARCHY_H */
