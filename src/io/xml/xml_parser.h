/*
 * xml_parser.h
 *	  Reads RDF/XML and OWL/XML with libxml2.
 */
#ifndef ONTO_XML_PARSER_H
#define ONTO_XML_PARSER_H

#include "io/document.h"

extern void xml_read_document(Document *document);

#endif /* ONTO_XML_PARSER_H */
