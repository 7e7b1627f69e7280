/*
 * xml_text.h
 *	  Terms' text in the XML formats, which cannot hold every character.
 */
#ifndef ONTO_XML_TEXT_H
#define ONTO_XML_TEXT_H

#include "rdf/term.h"

#define XML_DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"

/* Each raises an error for a character that XML 1.0 excludes. */
extern void xml_write_text(StringInfo output, Slice text);
extern void xml_write_attribute(StringInfo output, const char *name,
								Slice value);

/*
 * Completes a start tag with the literal's language or datatype, and adds its
 * text.  The formats differ in the name of the datatype attribute.
 */
extern void xml_write_literal(StringInfo output, const Term *literal,
							  const char *datatype_attribute);

#endif /* ONTO_XML_TEXT_H */
