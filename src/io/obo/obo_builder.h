/*
 * obo_builder.h
 *	  The parts from which the axioms of an OBO document are built.
 *
 * OBO need not declare what it names, and OWL must.  So the functions that give
 * an entity also declare it.
 */
#ifndef ONTO_OBO_BUILDER_H
#define ONTO_OBO_BUILDER_H

#include "io/obo/obo_ids.h"
#include "io/owl/owl_node.h"

typedef struct OboBuilder
{
	OboIds *ids;
	NameTable *declared; /* the tags whose properties are */
	Slice position;		 /* within the clause being mapped */
} OboBuilder;

/* A construct of OWL.  The operands must suit it. */
#define OBO_NODE(name, ...) obo_node(name, (OwlNode *[]){__VA_ARGS__, NULL})
extern OwlNode *obo_node(const char *name, OwlNode *const *operands);

/* The annotations are a list of OwlNode. */
extern void obo_add_axiom(OboBuilder *builder, OwlNode *axiom,
						  List *annotations);

/* An annotation of an entity, or of the ontology if the subject is NULL. */
extern void obo_annotate(OboBuilder *builder, OwlNode *subject,
						 OwlNode *property, OwlNode *value, List *annotations);

/* "construct" is like "Class". */
extern OwlNode *obo_entity(OboBuilder *builder, const char *construct,
						   ReadTerm iri);
extern OwlNode *obo_class(OboBuilder *builder, Slice id);

/* Without a Typedef, it is declared as "construct" says, unless that is NULL.
 */
extern OwlNode *obo_relation(OboBuilder *builder, Slice id,
							 const char *construct);

/* The annotation property for the name of a tag or of a qualifier. */
extern OwlNode *obo_tag_property(OboBuilder *builder, Slice name);

extern OwlNode *obo_literal(Slice text, Datatype datatype);

/* Those that the clause's xrefs and qualifiers give its axiom. */
extern List *obo_annotations(OboBuilder *builder, const OboClause *clause);

/* Maps a clause as an annotation, whatever its tag.  The subject is as above.
 */
extern void obo_map_annotation(OboBuilder *builder, OwlNode *subject,
							   OboStanzaKind kind, const OboClause *clause);

#endif /* ONTO_OBO_BUILDER_H */
