/*
 * owl_mapping.c
 *	  The mapping of OWL 2 to RDF graphs (its section 2), an axiom at a time.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "io/owl/owl_mapping.h"
#include "rdf/vocabulary.h"

#define RDF_TYPE KNOWN_IRI(RDF_NS "type")

typedef struct Mapping
{
	Document *document;
	Fate fate; /* of the axiom, which stands or falls whole */
} Mapping;

static ReadTerm map_node(const Mapping *mapping, const OwlNode *node);
static void annotate(const Mapping *mapping, ReadTerm subject,
					 List *annotations);

static ReadTerm
vocabulary(const char *iri)
{
	return sound_term(term_iri(slice_from_cstring(iri)));
}

static void
add(const Mapping *mapping, ReadTerm subject, ReadTerm predicate,
	ReadTerm object)
{
	subject.fate = Max(subject.fate, mapping->fate);
	document_add(mapping->document, subject, predicate, object, NULL);
}

static ReadTerm
new_node(const Mapping *mapping, const char *type)
{
	ReadTerm blank = document_new_blank(mapping->document);

	if (type != NULL)
		add(mapping, blank, RDF_TYPE, vocabulary(type));
	return blank;
}

static ReadTerm
map_list(const Mapping *mapping, List *items, const char *cell_type)
{
	ReadTerm rest = KNOWN_IRI(RDF_NS "nil");

	for (int i = list_length(items) - 1; i >= 0; i--)
	{
		ReadTerm cell = new_node(mapping, cell_type);

		add(mapping, cell, KNOWN_IRI(RDF_NS "first"),
			map_node(mapping, list_nth(items, i)));
		add(mapping, cell, KNOWN_IRI(RDF_NS "rest"), rest);
		rest = cell;
	}
	return rest;
}

static bool
is_list(const OwlNode *node, int index)
{
	OwlCount count = node->construct->operands[index].count;

	return count == COUNT_ANY || count == COUNT_SOME ||
		   list_length(node->operands[index]) > 1;
}

static ReadTerm
map_operand(const Mapping *mapping, const OwlNode *node, int index)
{
	if (is_list(node, index))
		return map_list(mapping, node->operands[index], NULL);
	return map_node(mapping, linitial(node->operands[index]));
}

/* A blank node with a triple for each operand, and the annotations. */
static ReadTerm
map_structure(const Mapping *mapping, const OwlNode *node)
{
	ReadTerm blank = new_node(mapping, node->construct->type);

	for (int i = 0; i < OWL_MAX_OPERANDS; i++)
	{
		const OwlOperand *operand = &node->construct->operands[i];
		const char *predicate = operand->predicate;

		if (node->operands[i] == NIL && operand->count != COUNT_ANY)
			continue;
		if (operand->count == COUNT_ONE_OR_LIST && is_list(node, i))
			predicate = OWL_NS "onProperties";
		add(mapping, blank, vocabulary(predicate),
			map_operand(mapping, node, i));
	}
	annotate(mapping, blank, node->annotations);
	return blank;
}

static ReadTerm
cardinality_predicate(const OwlNode *node)
{
	const char *bound = node->construct->predicate;
	bool qualified = node->operands[1] != NIL;

	if (strcmp(bound, OWL_NS) == 0)
		return vocabulary(qualified ? OWL_NS "qualifiedCardinality"
									: OWL_NS "cardinality");
	return vocabulary(
		psprintf("%s%sCardinality", bound, qualified ? "Qualified" : ""));
}

/* Adds the triples of anything but an axiom, and returns its main node. */
static ReadTerm
map_node(const Mapping *mapping, const OwlNode *node)
{
	const OwlConstruct *construct = node->construct;
	ReadTerm result = node->term;

	check_stack_depth();
	switch (construct->shape)
	{
		case SHAPE_LIST:
			return map_list(mapping, node->operands[0], construct->type);
		case SHAPE_NODE:
			return map_structure(mapping, node);
		case SHAPE_SELF:
			result = map_structure(mapping, node);
			add(mapping, result, KNOWN_IRI(OWL_NS "hasSelf"),
				sound_term(term_literal(SLICE("true"), DATATYPE_BOOLEAN)));
			break;
		case SHAPE_CARDINALITY:
			result = map_structure(mapping, node);
			add(mapping, result, cardinality_predicate(node), node->term);
			break;
		case SHAPE_BUILT_IN:
			result = map_structure(mapping, node);
			add(mapping, result, vocabulary(construct->predicate), node->term);
			break;
		case SHAPE_FACET:
			result = new_node(mapping, NULL);
			add(mapping, result, node->term, map_operand(mapping, node, 0));
			break;
		default:
			/* Variables have no declarations. */
			if (construct->sorts == OWL_VARIABLE)
				add(mapping, result, RDF_TYPE, vocabulary(construct->type));
			break;
	}
	return result;
}

/* Adds a triple, and a node of that type to carry its annotations, if any. */
static void
add_annotated(const Mapping *mapping, const OwlNode *owner, ReadTerm subject,
			  ReadTerm predicate, ReadTerm object)
{
	ReadTerm carrier;

	add(mapping, subject, predicate, object);
	if (owner->annotations == NIL)
		return;
	carrier = new_node(mapping, owner->construct->shape == SHAPE_ANNOTATION
									? OWL_NS "Annotation"
									: OWL_NS "Axiom");
	add(mapping, carrier, KNOWN_IRI(OWL_NS "annotatedSource"), subject);
	add(mapping, carrier, KNOWN_IRI(OWL_NS "annotatedProperty"), predicate);
	add(mapping, carrier, KNOWN_IRI(OWL_NS "annotatedTarget"), object);
	annotate(mapping, carrier, owner->annotations);
}

static void
annotate(const Mapping *mapping, ReadTerm subject, List *annotations)
{
	ListCell *cell;

	check_stack_depth();
	foreach (cell, annotations)
	{
		const OwlNode *annotation = lfirst(cell);

		add_annotated(mapping, annotation, subject,
					  map_operand(mapping, annotation, 0),
					  map_operand(mapping, annotation, 1));
	}
}

/* "subject" is 0 or 1, and the other operand is the object. */
static void
map_pair(const Mapping *mapping, const OwlNode *axiom, int subject,
		 const char *predicate)
{
	ReadTerm from = map_operand(mapping, axiom, subject);

	add_annotated(mapping, axiom, from, vocabulary(predicate),
				  map_operand(mapping, axiom, 1 - subject));
}

static void
map_sequence(const Mapping *mapping, const OwlNode *axiom)
{
	List *operands = axiom->operands[0];
	ReadTerm previous = map_node(mapping, linitial(operands));

	for (int i = 1; i < list_length(operands); i++)
	{
		ReadTerm next = map_node(mapping, list_nth(operands, i));

		add_annotated(mapping, axiom, previous,
					  vocabulary(axiom->construct->predicate), next);
		previous = next;
	}
}

/* An assertion of an inverse property is one of the property, turned round. */
static void
map_assertion(const Mapping *mapping, const OwlNode *axiom)
{
	const OwlNode *property = linitial(axiom->operands[0]);
	bool inverse = false;

	for (; property->operands[0] != NIL; inverse = !inverse)
		property = linitial(property->operands[0]);
	add_annotated(mapping, axiom, map_operand(mapping, axiom, inverse ? 2 : 1),
				  property->term, map_operand(mapping, axiom, inverse ? 1 : 2));
}

static const OwlConstruct *
first_operand(const OwlNode *axiom)
{
	return ((const OwlNode *) linitial(axiom->operands[0]))->construct;
}

static Fate
worst_fate(const OwlNode *node)
{
	Fate worst = node->term.fate;

	check_stack_depth();
	for (int i = 0; i <= OWL_MAX_OPERANDS; i++)
	{
		List *children =
			i < OWL_MAX_OPERANDS ? node->operands[i] : node->annotations;
		ListCell *cell;

		foreach (cell, children)
		{
			Fate fate = worst_fate(lfirst(cell));

			worst = Max(worst, fate);
		}
	}
	return worst;
}

void
owl_map_axiom(Document *document, ReadTerm ontology, const OwlNode *axiom)
{
	Mapping *mapping = &(Mapping){document, worst_fate(axiom)};
	const OwlConstruct *construct = axiom->construct;

	switch (construct->shape)
	{
		case SHAPE_IMPORT:
			add(mapping, ontology, KNOWN_IRI(OWL_NS "imports"), axiom->term);
			break;
		case SHAPE_ANNOTATION:
			mapping->fate = Max(mapping->fate, ontology.fate);
			annotate(mapping, ontology, list_make1((OwlNode *) axiom));
			break;
		case SHAPE_DECLARATION:
		case SHAPE_TYPING:
			add_annotated(
				mapping, axiom, map_operand(mapping, axiom, 0), RDF_TYPE,
				vocabulary(construct->type ? construct->type
										   : first_operand(axiom)->type));
			break;
		case SHAPE_SUBPROPERTY:
			if (first_operand(axiom)->sorts == OWL_CHAIN)
				map_pair(mapping, axiom, 1, OWL_NS "propertyChainAxiom");
			else
				map_pair(mapping, axiom, 0, construct->predicate);
			break;
		case SHAPE_TRIPLE:
		case SHAPE_REVERSED:
			map_pair(mapping, axiom, construct->shape == SHAPE_REVERSED,
					 construct->predicate);
			break;
		case SHAPE_SEQUENCE:
			map_sequence(mapping, axiom);
			break;
		case SHAPE_DISJOINT:
			if (list_length(axiom->operands[0]) == 2)
				map_sequence(mapping, axiom);
			else
				map_structure(mapping, axiom);
			break;
		case SHAPE_ASSERTION:
			map_assertion(mapping, axiom);
			break;
		default:
			map_structure(mapping, axiom);
			break;
	}
}

void
owl_map_ontology(Document *document, ReadTerm ontology, const ReadTerm *version)
{
	document_add(document, ontology, RDF_TYPE, KNOWN_IRI(OWL_NS "Ontology"),
				 NULL);
	if (version != NULL)
		document_add(document, ontology, KNOWN_IRI(OWL_NS "versionIRI"),
					 *version, NULL);
}

NameTable *
owl_standard_prefixes(void)
{
	NameTable *prefixes = name_table_create();

	name_table_put(prefixes, SLICE("rdf"), SLICE(RDF_NS));
	name_table_put(prefixes, SLICE("rdfs"), SLICE(RDFS_NS));
	name_table_put(prefixes, SLICE("owl"), SLICE(OWL_NS));
	name_table_put(prefixes, SLICE("xsd"), SLICE(XSD_NS));
	return prefixes;
}
