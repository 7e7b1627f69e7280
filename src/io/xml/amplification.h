/*
 * amplification.h
 *	  Keeps the work that an XML document causes in proportion to its size.
 */
#ifndef ONTO_AMPLIFICATION_H
#define ONTO_AMPLIFICATION_H

#include "io/document.h"

typedef struct XmlBudget
{
	Document *document;
	int64 bytes_read;
	int64 bytes_expanded;
	int attributes_declared;
} XmlBudget;

/* For each use of an entity, or of an attribute's default value. */
extern void xml_budget_expand(XmlBudget *budget, int64 bytes);

/* Those of one tag, or the namespaces in its scope. */
extern void xml_budget_check_attributes(const XmlBudget *budget, int count);

/* The declarations of a DTD, which can give a tag attributes too. */
extern void xml_budget_declare_attribute(XmlBudget *budget);
extern void xml_budget_declare_entity(const XmlBudget *budget,
									  const char *content);

#endif /* ONTO_AMPLIFICATION_H */
