/*
 * owlxml.h
 *	  The triples of an OWL/XML document.
 */
#ifndef ONTO_XML_OWLXML_H
#define ONTO_XML_OWLXML_H

#include "io/xml/element.h"

/* Lives in the current memory context. */
extern XmlReader *owlxml_reader_create(Document *document);

#endif /* ONTO_XML_OWLXML_H */
