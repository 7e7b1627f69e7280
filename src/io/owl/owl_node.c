/*
 * owl_node.c
 *	  Builds the tree of an axiom, and checks its shape.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "io/owl/owl_node.h"

#define MAX_MEMORY_MB 1024
#define NO_BREAK_SPACE "\xC2\xA0"

ReadTerm
owl_expanded_name(Document *document, Slice iri, Slice name)
{
	ReadTerm term = document_expanded_iri(document, iri, name);

	if (term.fate == FATE_LOADED &&
		memmem(name.data, name.length, NO_BREAK_SPACE,
			   strlen(NO_BREAK_SPACE)) != NULL)
		term.fate = document_fault(document, FAULT_ILL_FORMED, name,
								   psprintf("name %s contains a no-break space",
											document_quote(name)));
	return term;
}

OwlNode *
owl_node_create(const OwlConstruct *construct)
{
	OwlNode *node = palloc0(sizeof(OwlNode));

	node->construct = construct;
	return node;
}

OwlNode *
owl_leaf(ReadTerm term)
{
	static const OwlConstruct leaves[] = {
		[TERM_BLANK] = {"AnonymousIndividual", OWL_INDIVIDUAL | OWL_RESOURCE,
						SHAPE_ANONYMOUS},
		[TERM_IRI] = {"IRI",
					  OWL_CLASS | OWL_DATA_RANGE | OWL_OBJECT_PROPERTY |
						  OWL_DATA_PROPERTY | OWL_ANNOTATION_PROPERTY |
						  OWL_INDIVIDUAL | OWL_RESOURCE,
					  SHAPE_IRI},
		[TERM_LITERAL] = {"Literal", OWL_LITERAL, SHAPE_LITERAL}};
	OwlNode *node = owl_node_create(&leaves[term.term.kind]);

	node->term = term;
	return node;
}

static bool
is_satisfied(const OwlNode *node, int index)
{
	const OwlOperand *operand = &node->construct->operands[index];

	return operand->sorts == 0 || node->operands[index] != NIL ||
		   operand->count == COUNT_OPTIONAL || operand->count == COUNT_ANY;
}

bool
owl_attach(OwlNode *parent, OwlNode *child)
{
	const OwlConstruct *construct = parent->construct;

	if (child->construct->sorts == OWL_ANNOTATION)
	{
		parent->annotations = lappend(parent->annotations, child);
		return (construct->sorts & (OWL_AXIOM | OWL_ANNOTATION)) != 0;
	}
	for (int i = 0; i < OWL_MAX_OPERANDS; i++)
	{
		const OwlOperand *operand = &construct->operands[i];

		if ((operand->sorts & child->construct->sorts) != 0 &&
			(parent->operands[i] == NIL || operand->count >= COUNT_ANY))
		{
			parent->operands[i] = lappend(parent->operands[i], child);
			return true;
		}
		if (!is_satisfied(parent, i))
			break;
	}
	return false;
}

bool
owl_is_complete(const OwlNode *node)
{
	for (int i = 0; i < OWL_MAX_OPERANDS; i++)
	{
		if (!is_satisfied(node, i))
			return false;
	}
	return true;
}

void
owl_check_memory(Document *document)
{
	if (MemoryContextMemAllocated(CurrentMemoryContext, false) >
		(Size) MAX_MEMORY_MB * 1024 * 1024)
		document_fail(
			document, ERRCODE_PROGRAM_LIMIT_EXCEEDED,
			document->locate(document->reader, SLICE("")),
			psprintf("one axiom or stanza takes more than %d MB of memory",
					 MAX_MEMORY_MB),
			NULL);
}
