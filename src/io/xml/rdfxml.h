/*
 * rdfxml.h
 *	  The triples of an RDF/XML document.
 */
#ifndef ONTO_XML_RDFXML_H
#define ONTO_XML_RDFXML_H

#include "io/xml/element.h"

/* Lives in the current memory context. */
extern XmlReader *rdfxml_reader_create(Document *document);

#endif /* ONTO_XML_RDFXML_H */
