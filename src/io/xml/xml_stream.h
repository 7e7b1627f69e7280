/*
 * xml_stream.h
 *	  Turns the events of an XML parser into calls of the reader that the root
 *	  element asks for.
 */
#ifndef ONTO_XML_STREAM_H
#define ONTO_XML_STREAM_H

#include "io/xml/element.h"

typedef struct XmlStream XmlStream;

/* Lives in the current memory context. */
extern XmlStream *xml_stream_create(Document *document);

/* A namespace that the next start tag declares. */
extern void xml_stream_declare(XmlStream *stream, const char *prefix,
							   const char *namespace);

/*
 * A start tag takes two calls, between which the caller fills in the name and
 * the attributes.  The first switches to the element's memory context.
 */
extern XmlElement *xml_stream_push(XmlStream *stream, int attribute_count);
extern void xml_stream_start(XmlStream *stream);
extern void xml_stream_end(XmlStream *stream);

extern void xml_stream_text(XmlStream *stream, Slice text);

/* A comment or processing instruction, which only an XML literal keeps. */
extern void xml_stream_aside(XmlStream *stream, const char *target,
							 const char *content);

#endif /* ONTO_XML_STREAM_H */
