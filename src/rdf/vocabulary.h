/*
 * vocabulary.h
 *	  The standard namespaces, for use as in SLICE(RDF_NS "type").
 */
#ifndef ONTO_VOCABULARY_H
#define ONTO_VOCABULARY_H

#define RDF_NS "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
#define RDFS_NS "http://www.w3.org/2000/01/rdf-schema#"
#define OWL_NS "http://www.w3.org/2002/07/owl#"
#define XSD_NS "http://www.w3.org/2001/XMLSchema#"
#define OBO_NS "http://purl.obolibrary.org/obo/"

#endif /* ONTO_VOCABULARY_H */
