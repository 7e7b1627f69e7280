/*
 * owl_mapping.h
 *	  The mapping of OWL 2 to RDF graphs, an axiom at a time.
 */
#ifndef ONTO_OWL_MAPPING_H
#define ONTO_OWL_MAPPING_H

#include "io/owl/owl_node.h"

/* A new table of the prefixes that need no declaration. */
extern NameTable *owl_standard_prefixes(void);

/* The version is NULL if there is none. */
extern void owl_map_ontology(Document *document, ReadTerm ontology,
							 const ReadTerm *version);

/*
 * Adds the triples of a complete axiom, import or annotation of the ontology.
 * Half an axiom would say something else, so all share its terms' worst fate.
 */
extern void owl_map_axiom(Document *document, ReadTerm ontology,
						  const OwlNode *axiom);

#endif /* ONTO_OWL_MAPPING_H */
