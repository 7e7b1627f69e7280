/*
 * rdfxml.h
 *	  The triples of an RDF/XML document.
 */
#ifndef ONTO_XML_RDFXML_H
#define ONTO_XML_RDFXML_H

#include "io/xml/element.h"

/* Lives in the current memory context. */
extern XmlReader *rdfxml_reader_create(Document *document);

/* Whether a name belongs to the syntax, and is not the one allowed here. */
extern bool rdfxml_is_reserved(const XmlName *name, const char *allowed);

#endif /* ONTO_XML_RDFXML_H */
