/*
 * owlxml.c
 *	  The triples of an OWL/XML document.
 *
 * Each child of the root is built into a tree, checked against the table of
 * constructs as it grows, and mapped at its end tag.
 */
#include "postgres.h"

#include "io/owl/owl_mapping.h"
#include "io/xml/owlxml.h"
#include "rdf/iri.h"
#include "rdf/vocabulary.h"

typedef struct Reader
{
	XmlReader callbacks;
	Document *document;
	NameTable *prefixes;
	ReadTerm ontology;

	/* Of the axiom being read. */
	MemoryContext context;
	bool malformed;
} Reader;

static void
refuse(Reader *reader, const char *message)
{
	if (!reader->malformed)
		document_reject(reader->document, FAULT_SYNTAX, SLICE(""), message);
	reader->malformed = true;
}

/* A copy that lasts as long as the axiom. */
static Slice
required_attribute(Reader *reader, const XmlElement *element, const char *name)
{
	const Slice *value = xml_attribute(element, "", name);

	if (value != NULL)
		return slice_copy(*value);
	refuse(reader,
		   psprintf("<%s> has no attribute \"%s\"", element->name.local, name));
	return SLICE(OWL_NS "Nothing");
}

static ReadTerm
full_iri(Reader *reader, const XmlElement *element, Slice reference)
{
	return document_iri(reader->document, element->base, slice_copy(reference));
}

static ReadTerm
abbreviated_iri(Reader *reader, Slice name)
{
	const char *colon = memchr(name.data, ':', name.length);
	Slice prefix = slice_make(name.data, colon ? (int) (colon - name.data) : 0);
	int skipped = colon ? prefix.length + 1 : 0;
	Slice namespace = SLICE(OWL_NS);

	if (!name_table_get(reader->prefixes, prefix, &namespace))
		refuse(reader,
			   psprintf("prefix %s is not declared", document_quote(prefix)));
	return document_expanded_iri(
		reader->document,
		name_join(namespace,
				  slice_make(name.data + skipped, name.length - skipped)),
		name);
}

static ReadTerm
entity_iri(Reader *reader, const XmlElement *element)
{
	const Slice *name = xml_attribute(element, "", "abbreviatedIRI");

	if (name != NULL)
		return abbreviated_iri(reader, *name);
	return full_iri(reader, element,
					required_attribute(reader, element, "IRI"));
}

/* rdf:PlainLiteral is OWL's name for a string with or without a language. */
static ReadTerm
literal(Reader *reader, const XmlElement *element, Slice text)
{
	const Slice *datatype = xml_attribute(element, "", "datatypeIRI");

	text = slice_copy(text);
	if (datatype != NULL &&
		!slice_equal(*datatype, SLICE(RDF_NS "PlainLiteral")) &&
		!slice_equal(*datatype, SLICE(RDF_NS "langString")))
		return read_typed_literal(text, full_iri(reader, element, *datatype));
	if (element->language.length == 0)
		return sound_term(term_literal(text, DATATYPE_STRING));
	return document_lang_literal(reader->document, text,
								 slice_copy(element->language));
}

static ReadTerm
cardinality(Reader *reader, const XmlElement *element)
{
	Slice number = xml_trim(required_attribute(reader, element, "cardinality"));
	int sign = slice_starts_with(number, SLICE("+"));

	if (number.length == sign ||
		strspn(number.data + sign, "0123456789") != number.length - sign)
		refuse(reader, psprintf("cardinality %s is not a whole number",
								document_quote(number)));
	return sound_term(term_literal(number, DATATYPE_NON_NEGATIVE_INTEGER));
}

static void
refuse_text(Reader *reader, Slice text)
{
	text = xml_trim(text);
	if (text.length > 0)
		refuse(reader, psprintf("unexpected text %s", document_quote(text)));
}

/* What an element's attributes or text say. */
static ReadTerm
own_term(Reader *reader, const XmlElement *element, OwlShape shape, Slice text)
{
	if (shape == SHAPE_LITERAL)
		return literal(reader, element, text);
	if (shape == SHAPE_IRI || shape == SHAPE_IMPORT)
		return full_iri(reader, element, xml_trim(text));
	if (shape == SHAPE_ABBREVIATED)
		return abbreviated_iri(reader, xml_trim(text));
	refuse_text(reader, text);
	if (shape == SHAPE_ENTITY || shape == SHAPE_BUILT_IN)
		return entity_iri(reader, element);
	if (shape == SHAPE_ANONYMOUS)
		return document_labelled_blank(
			reader->document, required_attribute(reader, element, "nodeID"));
	if (shape == SHAPE_FACET)
		return full_iri(reader, element,
						required_attribute(reader, element, "facet"));
	if (shape == SHAPE_CARDINALITY)
		return cardinality(reader, element);
	return (ReadTerm){0};
}

static void
start_ontology(Reader *reader, XmlElement *root)
{
	Document *document = reader->document;
	const Slice *iri = xml_attribute(root, "", "ontologyIRI");
	const Slice *version = xml_attribute(root, "", "versionIRI");
	ReadTerm version_iri;

	if (iri != NULL && root->base.length == 0)
		root->base = *iri;
	reader->ontology =
		iri ? full_iri(reader, root, *iri) : document_new_blank(document);
	if (version != NULL)
		version_iri = full_iri(reader, root, *version);
	owl_map_ontology(document, reader->ontology, version ? &version_iri : NULL);
}

static void
declare_prefix(Reader *reader, const XmlElement *element)
{
	Slice name = required_attribute(reader, element, "name");
	Slice iri = required_attribute(reader, element, "IRI");

	/* Later names do not stand for what an earlier declaration gives. */
	if (reader->malformed)
	{
		name_table_remove(reader->prefixes, name);
		return;
	}
	if (element->base.length > 0)
		iri = iri_resolve(element->base, iri);
	name_table_put(reader->prefixes, name, iri);
	document_add_prefix(reader->document, name, iri);
}

static void
start_node(Reader *reader, XmlElement *element, bool is_axiom)
{
	const XmlName *name = &element->name;
	OwlNode *node = owl_node_create(NULL);

	if (*name->namespace == '\0' || strcmp(name->namespace, OWL_NS) == 0)
		node->construct = owl_find_construct(name->local);
	if (node->construct == NULL)
		refuse(reader, psprintf("unknown element <%s>", xml_name_text(name)));
	else if (is_axiom ? !(node->construct->sorts & (OWL_AXIOM | OWL_ANNOTATION))
					  : !owl_attach(element->parent->state, node))
		refuse(reader, psprintf("<%s> is not allowed here in <%s>", name->local,
								element->parent->name.local));
	element->state = node;
}

static bool
is_child_of_root(const XmlElement *element)
{
	return element->parent != NULL && element->parent->parent == NULL;
}

static void
start_element(XmlReader *callbacks, XmlElement *element, Slice text)
{
	Reader *reader = (Reader *) callbacks;
	bool is_axiom = is_child_of_root(element);

	refuse_text(reader, text);
	if (element->parent == NULL)
	{
		start_ontology(reader, element);
		return;
	}
	if (is_axiom)
	{
		reader->context = element->context;
		reader->malformed = false;
	}
	else if (element->parent->state == NULL)
		refuse(reader, "<Prefix> must be empty");
	if (reader->malformed)
		return;
	MemoryContextSwitchTo(reader->context);
	if (is_axiom && strcmp(element->name.local, "Prefix") == 0)
		declare_prefix(reader, element);
	else
		start_node(reader, element, is_axiom);
}

static void
end_node(Reader *reader, const XmlElement *element, Slice text)
{
	OwlNode *node = element->state;

	MemoryContextSwitchTo(reader->context);
	node->term = own_term(reader, element, node->construct->shape, text);
	if (!owl_is_complete(node))
		refuse(reader, psprintf("<%s> lacks an operand", element->name.local));
	if (is_child_of_root(element) && !reader->malformed)
		owl_map_axiom(reader->document, reader->ontology, node);
}

static void
end_element(XmlReader *callbacks, XmlElement *element, Slice text)
{
	Reader *reader = (Reader *) callbacks;

	if (element->state != NULL && !reader->malformed)
		end_node(reader, element, text);
	else
		refuse_text(reader, text);
	if (is_child_of_root(element))
		reader->malformed = false;
}

XmlReader *
owlxml_reader_create(Document *document)
{
	Reader *reader = palloc(sizeof(Reader));

	*reader = (Reader){
		{start_element, end_element}, document, owl_standard_prefixes()};
	return &reader->callbacks;
}
