/*
 * owl_node.h
 *	  An OWL 2 axiom as a tree, which the readers of OWL/XML, functional syntax
 *	  and OBO build for the mapping to RDF.
 */
#ifndef ONTO_OWL_NODE_H
#define ONTO_OWL_NODE_H

#include "io/document.h"

/* The kinds of things that can be an operand, as a set. */
typedef enum OwlSort
{
	OWL_CLASS = 1 << 0,
	OWL_DATA_RANGE = 1 << 1,
	OWL_OBJECT_PROPERTY = 1 << 2,
	OWL_DATA_PROPERTY = 1 << 3,
	OWL_ANNOTATION_PROPERTY = 1 << 4,
	OWL_INDIVIDUAL = 1 << 5,
	OWL_LITERAL = 1 << 6,
	OWL_RESOURCE = 1 << 7, /* a bare IRI or an anonymous individual */
	OWL_ENTITY = 1 << 8,   /* can be declared */
	OWL_FACET = 1 << 9,
	OWL_CHAIN = 1 << 10,
	OWL_ATOM = 1 << 11,
	OWL_BODY = 1 << 12,
	OWL_HEAD = 1 << 13,
	OWL_VARIABLE = 1 << 14,
	OWL_ANNOTATION = 1 << 15,
	OWL_AXIOM = 1 << 16
} OwlSort;

/* Where OWL/XML has a node's own term, or how its triples are formed. */
typedef enum OwlShape
{
	SHAPE_ENTITY,	   /* the attribute IRI or abbreviatedIRI */
	SHAPE_IRI,		   /* the text */
	SHAPE_ABBREVIATED, /* the text */
	SHAPE_ANONYMOUS,
	SHAPE_LITERAL,
	SHAPE_NODE,		   /* a blank node with a triple for each operand */
	SHAPE_SELF,		   /* a node that also has owl:hasSelf */
	SHAPE_CARDINALITY, /* a node that also has a number */
	SHAPE_FACET,
	SHAPE_BUILT_IN,
	SHAPE_LIST,
	SHAPE_ANNOTATION,
	SHAPE_IMPORT,
	SHAPE_DECLARATION,
	SHAPE_TRIPLE,	/* first operand, predicate, second operand */
	SHAPE_REVERSED, /* second operand, predicate, first operand */
	SHAPE_SUBPROPERTY,
	SHAPE_TYPING,	/* the operand is of the type */
	SHAPE_SEQUENCE, /* the predicate from each operand to the next */
	SHAPE_DISJOINT, /* the predicate for two operands, a node for more */
	SHAPE_ASSERTION /* the first operand is the predicate */
} OwlShape;

typedef enum OwlCount
{
	COUNT_ONE,
	COUNT_OPTIONAL,
	COUNT_ANY, /* this and the next become lists */
	COUNT_SOME,
	COUNT_ONE_OR_LIST
} OwlCount;

typedef struct OwlOperand
{
	int sorts; /* 0 past the last operand */
	const char *predicate;
	OwlCount count;
} OwlOperand;

#define OWL_MAX_OPERANDS 3

/* An element of OWL/XML, and for the most part a keyword of functional syntax.
 */
typedef struct OwlConstruct
{
	const char *name;
	int sorts;
	OwlShape shape;
	const char *type;
	const char *predicate;
	OwlOperand operands[OWL_MAX_OPERANDS];
} OwlConstruct;

/* NULL if there is none of that name. */
extern const OwlConstruct *owl_find_construct(const char *name);

/* A part of an axiom. */
typedef struct OwlNode
{
	const OwlConstruct *construct;
	ReadTerm term;	   /* its name, literal or number, if it has one */
	List *annotations; /* of OwlNode */
	List *operands[OWL_MAX_OPERANDS]; /* of OwlNode */
} OwlNode;

/*
 * The IRI for a name that is written without brackets.  A no-break space in it
 * is a fault: an IRI may have one, but this was meant to end the name.
 */
extern ReadTerm owl_expanded_name(Document *document, Slice iri, Slice name);

extern OwlNode *owl_node_create(const OwlConstruct *construct);

/* A literal, an anonymous individual, or a name of whatever sort is wanted. */
extern OwlNode *owl_leaf(ReadTerm term);

/* Puts a child in the first place that can take it; false if none can. */
extern bool owl_attach(OwlNode *parent, OwlNode *child);

/* Whether it has all the operands that its construct demands. */
extern bool owl_is_complete(const OwlNode *node);

/*
 * A few bytes of text can stand for a node with a long IRI.  This raises an
 * error once the current memory context has grown too large with them.
 */
extern void owl_check_memory(Document *document);

#endif /* ONTO_OWL_NODE_H */
