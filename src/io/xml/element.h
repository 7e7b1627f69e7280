/*
 * element.h
 *	  XML elements as the readers of RDF/XML and OWL/XML see them.
 */
#ifndef ONTO_XML_ELEMENT_H
#define ONTO_XML_ELEMENT_H

#include "io/document.h"

#define XML_NS "http://www.w3.org/XML/1998/namespace"
#define XMLNS_NS "http://www.w3.org/2000/xmlns/"

/* An absent part is "". */
typedef struct XmlName
{
	const char *prefix;
	const char *local;
	const char *namespace;
} XmlName;

typedef struct XmlAttribute
{
	XmlName name;
	Slice value;
} XmlAttribute;

/* Valid, with all that is allocated in its context, until its end tag. */
typedef struct XmlElement
{
	struct XmlElement *parent;
	MemoryContext context;
	XmlName name;
	XmlAttribute *attributes;
	int attribute_count;
	Slice base;		/* in scope; empty if there is none */
	Slice language; /* likewise */

	/* For the reader to set. */
	void *state;
	bool is_literal; /* its content is wanted as canonical XML text */
} XmlElement;

/*
 * Each is called in the element's memory context, and need not return in it.
 *  "text" is the character
 * data between this tag and the one before.
 */
typedef struct XmlReader
{
	void (*start)(struct XmlReader *reader, XmlElement *element, Slice text);
	void (*end)(struct XmlReader *reader, XmlElement *element, Slice text);
} XmlReader;

static inline bool
xml_name_is(const XmlName *name, const char *namespace, const char *local)
{
	return strcmp(name->local, local) == 0 &&
		   strcmp(name->namespace, namespace) == 0;
}

/* NULL if the element has none of that name. */
extern const Slice *xml_attribute(const XmlElement *element,
								  const char *namespace, const char *local);

/* As it was written, with its prefix. */
extern char *xml_name_text(const XmlName *name);

/* Without the white space at either end. */
extern Slice xml_trim(Slice text);

/* Escaped as canonical XML has it, as content or as a whole attribute. */
extern void xml_append_text(StringInfo output, Slice text);
extern void xml_append_attribute(StringInfo output, const char *name,
								 Slice value);

/* The tags of an element within a literal, in exclusive canonical XML. */
extern void xml_append_start_tag(StringInfo output, XmlElement *element);
extern void xml_append_end_tag(StringInfo output, const XmlElement *element);

#endif /* ONTO_XML_ELEMENT_H */
