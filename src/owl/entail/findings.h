/*
 * findings.h
 *	  What the reasoner has told one query.  Private to this folder.
 *
 * A scan may ask for each row, so an answer is found once.  What was read for
 * it is passed on to every recording under which it is asked for again.
 */
#ifndef ONTO_FINDINGS_H
#define ONTO_FINDINGS_H

#include "owl/world/idmap.h"
#include "owl/world/pairset.h"

typedef enum Question
{
	QUESTION_MEMBERS,
	QUESTION_IS_DERIVED,
	QUESTION_PAIRS,
	QUESTION_AXIOMS,
	QUESTION_PROPERTIES
} Question;

#define QUESTION_COUNT (QUESTION_PROPERTIES + 1)

typedef struct Entailment
{
	Derivation methods;
	GraphScope scope;
	World *world;
	TermId type; /* rdf:type */
	IdMap *findings[QUESTION_COUNT];
} Entailment;

/* NULL if the stored triples have them all, or if it is no named class. */
extern const Bitmap *entailed_members(Entailment *entailment, TermId class);

/* Whether a property other than rdf:type may have more than its triples. */
extern bool entailed_is_derived(Entailment *entailment, TermId property);

/* For such a property, or for rdf:type. */
extern const Column *entailed_pairs(Entailment *entailment, TermId property);

/* These depend on every axiom, and on owl:sameAs. */
extern bool entailed_has_aliases(Entailment *entailment);
extern const Bitmap *entailed_by_rules(Entailment *entailment);

/* Every named property.  This depends on every triple. */
extern const Bitmap *entailed_properties(Entailment *entailment);

/* In entailed.c and entailed_estimate.c. */
extern void entailed_scan_methods(Derivation *methods);
extern double entailed_estimate(Derivation *derivation, const Quad *constants,
								QuadMask probed);

#endif /* ONTO_FINDINGS_H */
