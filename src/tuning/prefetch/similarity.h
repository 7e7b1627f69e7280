/*
 * similarity.h
 *	  The four ways in which two resources can be alike.
 */
#ifndef ONTO_SIMILARITY_H
#define ONTO_SIMILARITY_H

#include "cache/access_log.h"
#include "tuning/prefetch/keyset.h"
#include "tuning/prefetch/name_similarity.h"
#include "tuning/prefetch/prefetch_model.h"

/* What the measures compare.  The parts are made when first needed. */
typedef struct Profile
{
	World *world;
	TermId id;
	Accesses accesses;
	Resource *resource;
	Label *label;
	KeySet properties;
} Profile;

/*
 * Reads only the access log.  Training leaves out the window that it is trying
 * to predict; other callers pass NO_WINDOW.
 */
extern Profile *profile_create(World *world, TermId id, WindowId left_out);
extern Resource *profile_resource(Profile *profile);

/* Reads now all the triples that the measure needs. */
extern void profile_prepare(Profile *profile, Measure measure);

extern double similarity_measure(Profile *a, Profile *b, Measure measure);
extern Similarity similarity_of(Profile *a, Profile *b);

#endif /* ONTO_SIMILARITY_H */
