/*
 * concept_names.h
 *	  What the names in class expressions stand for.
 */
#ifndef ONTO_CONCEPT_NAMES_H
#define ONTO_CONCEPT_NAMES_H

#include "owl/syntax/concept_grammar.h"

/* The position of a name decides among what it is looked up. */
typedef enum NameKind
{
	NAME_OF_CLASS, /* or of a declared datatype */
	NAME_OF_PROPERTY,
	NAME_OF_INDIVIDUAL
} NameKind;

/* Raises an error for an unknown or ambiguous name.  The parser may be NULL. */
extern Term name_resolve(World *world, const ConceptParser *parser,
						 const WrittenName *name, NameKind kind);

/* Whether it is an id like GO:0008150, whose OBO IRI is in use. */
extern bool name_is_obo_id(World *world, Slice text, NameKind kind, Term *iri);

/* In name_index.c. */

/* All the IRIs of a kind. */
extern const Bitmap *names_in_use(World *world, NameKind kind);

/* Those that a bare or quoted name could stand for. */
extern const Bitmap *name_candidates(World *world, const WrittenName *name,
									 NameKind kind);

/* The literals that label the given resources. */
extern Bitmap *name_labels(World *world, const Bitmap *resources);

/* The label to show: untagged is best, then English.  False if it has none. */
extern bool name_best_label(World *world, TermId resource, Slice *label);

/* An IRI's local name, or a literal's text. */
extern Slice name_of(World *world, TermId id);

#endif /* ONTO_CONCEPT_NAMES_H */
