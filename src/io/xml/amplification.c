/*
 * amplification.c
 *	  Keeps the work that an XML document causes in proportion to its size.
 */
#include "postgres.h"

#include "io/xml/amplification.h"

/*
 * Entities may expand to so many times the bytes read, beyond an allowance.
 * Before 2.11, XML_PARSE_HUGE turns libxml2's own rule off.
 */
#define MAX_AMPLIFICATION 100
#define EXPANSION_ALLOWANCE (INT64CONST(8) * 1024 * 1024)
#define REFERENCE_COST 16 /* in bytes, so that empty entities count too */

/* libxml2 compares all pairs of a tag's attributes, deaf to a cancel. */
#define MAX_ATTRIBUTES 10000

static void
refuse(const XmlBudget *budget, const char *message)
{
	Document *document = budget->document;

	document_fail(document, ERRCODE_PROGRAM_LIMIT_EXCEEDED,
				  document->locate(document->reader, SLICE("")), message, NULL);
}

void
xml_budget_expand(XmlBudget *budget, int64 bytes)
{
	budget->bytes_expanded += bytes + REFERENCE_COST;
	if (budget->bytes_expanded >
		EXPANSION_ALLOWANCE + MAX_AMPLIFICATION * budget->bytes_read)
		refuse(budget, psprintf("entities and defaults expand to more than %d "
								"times the size of the document",
								MAX_AMPLIFICATION));
}

void
xml_budget_check_attributes(const XmlBudget *budget, int count)
{
	if (count > MAX_ATTRIBUTES)
		refuse(budget, psprintf("more than %d attributes or namespaces",
								MAX_ATTRIBUTES));
}

void
xml_budget_declare_attribute(XmlBudget *budget)
{
	xml_budget_check_attributes(budget, ++budget->attributes_declared);
}

/* No tag holds a "<", and each of its attributes has a "=". */
void
xml_budget_declare_entity(const XmlBudget *budget, const char *content)
{
	int count = 0;

	for (const char *c = strchr(content, '<'); c != NULL;
		 c = strpbrk(c + 1, "<="))
	{
		count = *c == '<' ? 0 : count + 1;
		xml_budget_check_attributes(budget, count);
	}
}
