/*
 * functional.c
 *	  The triples of a document in OWL 2 functional syntax.
 *
 * Each axiom is built into a tree and mapped at its last parenthesis.  The
 * table of constructs is the grammar.  Unlike OWL/XML, this syntax does not say
 * what sort of thing a name is, so a name takes the first place that is free.
 *
 * A function that meets a fault reports it, and returns false or NULL with the
 * scanner at the token at fault.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "io/owl/functional.h"
#include "io/owl/functional_tokens.h"
#include "io/owl/owl_mapping.h"
#include "rdf/iri.h"
#include "rdf/vocabulary.h"

#define MAX_DEPTH 2000

typedef struct Reader
{
	Document *document;
	FunctionalScanner scanner;
	MemoryContext ontology_context; /* holds its name */
	NameTable *prefixes;
	ReadTerm ontology;
	bool is_embedded;
	bool is_bare; /* axioms alone, with no Ontology around them */
	bool in_ontology;
	bool has_axioms;
	int depth; /* parentheses that are open within the axiom */
} Reader;

static bool read_operand(Reader *reader, OwlNode *parent);
static bool read_arguments(Reader *reader, OwlNode *node);

static Place
locate(void *reader, Slice text)
{
	const FunctionalScanner *scanner = &((Reader *) reader)->scanner;
	int invalid =
		window_find_invalid(&scanner->window, scanner->start, scanner->end);

	return window_place(&scanner->window, Max(scanner->start, invalid));
}

static bool
at(const Reader *reader, FunctionalToken token)
{
	return reader->scanner.token == token;
}

/* As it is written, and valid until the scanner moves. */
static Slice
token_text(const Reader *reader)
{
	const FunctionalScanner *scanner = &reader->scanner;

	return window_slice(&scanner->window, scanner->start, scanner->end);
}

static void
advance(Reader *reader)
{
	reader->depth += at(reader, FUNCTIONAL_OPEN) - at(reader, FUNCTIONAL_CLOSE);
	functional_advance(&reader->scanner);
}

static bool
refuse(Reader *reader, const char *message)
{
	document_reject(reader->document, FAULT_SYNTAX, SLICE(""), message);
	return false;
}

static bool
unexpected(Reader *reader, const char *expected)
{
	if (at(reader, FUNCTIONAL_NOT_UTF8))
		document_reject(reader->document, FAULT_ENCODING, SLICE(""),
						"invalid byte sequence for encoding \"UTF8\"");
	else if (at(reader, FUNCTIONAL_UNCLOSED))
		refuse(reader,
			   psprintf("%s is not closed",
						token_text(reader).data[0] == '<' ? "IRI" : "string"));
	else
		refuse(reader, psprintf("expected %s, found %s", expected,
								at(reader, FUNCTIONAL_END)
									? "the end of the document"
									: document_quote(token_text(reader))));
	return false;
}

static bool
expect(Reader *reader, FunctionalToken token, const char *expected)
{
	if (!at(reader, token))
		return unexpected(reader, expected);
	advance(reader);
	return true;
}

static bool
at_blank(const Reader *reader)
{
	return at(reader, FUNCTIONAL_NAME) &&
		   slice_starts_with(token_text(reader), SLICE("_:"));
}

static bool
at_iri(const Reader *reader)
{
	return at(reader, FUNCTIONAL_IRI) ||
		   (at(reader, FUNCTIONAL_NAME) && !at_blank(reader));
}

static bool
expand_name(Reader *reader, Slice name, ReadTerm *iri)
{
	const char *colon = memchr(name.data, ':', name.length);
	Slice prefix = slice_make(name.data, (int) (colon - name.data));
	Slice local = slice_make(colon + 1, name.length - prefix.length - 1);
	Slice namespace;

	if (!name_table_get(reader->prefixes, prefix, &namespace))
		return refuse(reader, psprintf("prefix %s is not declared",
									   document_quote(prefix)));
	*iri =
		owl_expanded_name(reader->document, name_join(namespace, local), name);
	return true;
}

static bool
read_iri(Reader *reader, ReadTerm *iri)
{
	Document *document = reader->document;
	Slice text;

	if (!at_iri(reader))
		return unexpected(reader, "an IRI");
	text = functional_value(&reader->scanner);
	if (at(reader, FUNCTIONAL_IRI))
		*iri = document_iri(document, document->base, text);
	else if (!expand_name(reader, text, iri))
		return false;
	advance(reader);
	return true;
}

/* An rdf:PlainLiteral ends in "@" and its language, which may be empty. */
static ReadTerm
plain_literal(Document *document, Slice text)
{
	int tag = text.length;

	while (tag > 0 && text.data[tag - 1] != '@')
		tag--;
	if (tag > 0 && tag < text.length)
		return document_lang_literal(
			document, slice_make(text.data, tag - 1),
			slice_make(text.data + tag, text.length - tag));
	text.length -= tag > 0;
	return sound_term(term_literal(text, DATATYPE_STRING));
}

static bool
read_datatype(Reader *reader, Slice lexical, ReadTerm *literal)
{
	ReadTerm datatype;

	if (!read_iri(reader, &datatype))
		return false;
	if (slice_equal(datatype.term.text, SLICE(RDF_NS "PlainLiteral")))
		*literal = plain_literal(reader->document, lexical);
	else
		*literal = read_typed_literal(lexical, datatype);
	return true;
}

static bool
read_literal(Reader *reader, ReadTerm *literal)
{
	Slice lexical = functional_value(&reader->scanner);

	if (!expect(reader, FUNCTIONAL_STRING, "a literal"))
		return false;
	*literal = sound_term(term_literal(lexical, DATATYPE_STRING));
	if (at(reader, FUNCTIONAL_CARETS))
	{
		advance(reader);
		return read_datatype(reader, lexical, literal);
	}
	if (!at(reader, FUNCTIONAL_LANGUAGE))
		return true;
	if (token_text(reader).length == 1)
		return refuse(reader, "language tag is empty");
	*literal = document_lang_literal(reader->document, lexical,
									 functional_value(&reader->scanner));
	advance(reader);
	return true;
}

static bool
read_term(Reader *reader, ReadTerm *term)
{
	if (at(reader, FUNCTIONAL_STRING))
		return read_literal(reader, term);
	if (!at_blank(reader))
		return read_iri(reader, term);
	*term = document_labelled_blank(reader->document, token_text(reader));
	advance(reader);
	return true;
}

static bool
read_cardinality(Reader *reader, ReadTerm *number)
{
	Slice digits = functional_value(&reader->scanner);

	if (!at(reader, FUNCTIONAL_WORD) ||
		strspn(digits.data, "0123456789") != digits.length)
		return unexpected(reader, "a whole number");
	*number = sound_term(term_literal(digits, DATATYPE_NON_NEGATIVE_INTEGER));
	advance(reader);
	return true;
}

/* NULL if the token is no keyword, as some elements of OWL/XML are not. */
static const OwlConstruct *
keyword(const Reader *reader)
{
	Slice word = token_text(reader);
	const OwlConstruct *construct;
	char name[NAMEDATALEN] = "";

	if (!at(reader, FUNCTIONAL_WORD) || word.length >= sizeof(name))
		return NULL;
	construct = owl_find_construct(memcpy(name, word.data, word.length));
	if (construct == NULL ||
		(construct->sorts & (OWL_LITERAL | OWL_RESOURCE | OWL_FACET)) != 0)
		return NULL;
	return construct;
}

static bool
place_operand(Reader *reader, OwlNode *parent, OwlNode *operand)
{
	return owl_attach(parent, operand) ||
		   refuse(reader, psprintf("%s is not allowed here in %s",
								   document_quote(token_text(reader)),
								   parent->construct->name));
}

static bool
read_facet(Reader *reader, OwlNode *parent)
{
	OwlNode *facet = owl_node_create(owl_find_construct("FacetRestriction"));
	ReadTerm value;

	return place_operand(reader, parent, facet) &&
		   read_iri(reader, &facet->term) && read_literal(reader, &value) &&
		   owl_attach(facet, owl_leaf(value));
}

/* The object properties or the data properties of HasKey. */
static bool
read_keys(Reader *reader, OwlNode *axiom)
{
	if (!expect(reader, FUNCTIONAL_OPEN, "\"(\""))
		return false;
	while (!at(reader, FUNCTIONAL_CLOSE))
	{
		if (!read_operand(reader, axiom))
			return false;
	}
	advance(reader);
	return true;
}

/* It is placed before it is read, so that a fault is reported at its start. */
static bool
read_operand(Reader *reader, OwlNode *parent)
{
	const OwlConstruct *construct = keyword(reader);
	TermKind kind = at(reader, FUNCTIONAL_STRING) ? TERM_LITERAL
					: at_blank(reader)			  ? TERM_BLANK
												  : TERM_IRI;
	OwlNode *operand;

	owl_check_memory(reader->document);
	if (construct != NULL)
	{
		operand = owl_node_create(construct);
		return place_operand(reader, parent, operand) &&
			   read_arguments(reader, operand);
	}
	if (kind == TERM_IRI && !at_iri(reader))
		return unexpected(reader, "an operand or \")\"");
	operand = owl_leaf((ReadTerm){{kind}});
	return place_operand(reader, parent, operand) &&
		   read_term(reader, &operand->term);
}

/* The argument that OWL/XML has as an attribute or as text. */
static bool
read_own_term(Reader *reader, OwlNode *node)
{
	OwlShape shape = node->construct->shape;

	if (shape == SHAPE_CARDINALITY)
		return read_cardinality(reader, &node->term);
	if (shape == SHAPE_ENTITY || shape == SHAPE_IMPORT ||
		shape == SHAPE_BUILT_IN)
		return read_iri(reader, &node->term);
	return true;
}

static bool
read_argument(Reader *reader, OwlNode *node)
{
	const OwlOperand *second = &node->construct->operands[1];

	if (node->operands[0] == NIL)
		return read_operand(reader, node);
	if (second->sorts == OWL_FACET)
		return read_facet(reader, node);
	if (second->sorts == (OWL_OBJECT_PROPERTY | OWL_DATA_PROPERTY))
		return read_keys(reader, node);
	return read_operand(reader, node);
}

/* In DataSomeValuesFrom(p q T), only the end shows that T is no property. */
static void
take_last_name_as_range(OwlNode *node)
{
	List *names = node->operands[0];

	if (node->construct->operands[0].count != COUNT_ONE_OR_LIST ||
		node->operands[1] != NIL || list_length(names) < 2)
		return;
	node->operands[1] = list_make1(llast(names));
	node->operands[0] = list_delete_last(names);
}

/* From the keyword to its closing parenthesis. */
static bool
read_arguments(Reader *reader, OwlNode *node)
{
	check_stack_depth();
	if (reader->depth >= MAX_DEPTH)
		document_fail(
			reader->document, ERRCODE_PROGRAM_LIMIT_EXCEEDED,
			reader->document->locate(reader->document->reader, SLICE("")),
			psprintf("parentheses are nested more than %d deep", MAX_DEPTH),
			NULL);
	advance(reader);
	if (!expect(reader, FUNCTIONAL_OPEN, "\"(\"") ||
		!read_own_term(reader, node))
		return false;
	while (!at(reader, FUNCTIONAL_CLOSE))
	{
		if (!read_argument(reader, node))
			return false;
	}
	take_last_name_as_range(node);
	if (!owl_is_complete(node))
		return refuse(reader,
					  psprintf("%s lacks an operand", node->construct->name));
	advance(reader);
	return true;
}

static bool
at_item(const Reader *reader)
{
	return at(reader, FUNCTIONAL_WORD) || at(reader, FUNCTIONAL_CLOSE) ||
		   at(reader, FUNCTIONAL_END);
}

/* Or an import, or an annotation of the ontology. */
static bool
read_axiom(Reader *reader, const OwlConstruct *construct)
{
	OwlNode *axiom = owl_node_create(construct);

	if (construct->sorts == OWL_AXIOM && construct->shape != SHAPE_IMPORT)
		reader->has_axioms = true;
	if (!read_arguments(reader, axiom))
		return false;

	/* More operands on its line show that a spare ")" has cut it short. */
	if (!at_item(reader) && !reader->scanner.starts_line)
		return unexpected(reader, "an axiom");
	owl_map_axiom(reader->document, reader->ontology, axiom);
	return true;
}

static bool
read_prefix(Reader *reader)
{
	Slice base = reader->document->base;
	Slice name;
	Slice iri;

	advance(reader);
	if (!expect(reader, FUNCTIONAL_OPEN, "\"(\""))
		return false;
	name = functional_value(&reader->scanner);
	if (!at(reader, FUNCTIONAL_NAME) || name.data[--name.length] != ':')
		return unexpected(reader, "a prefix and its colon");

	/* After a fault, names do not stand for what they did before. */
	name_table_remove(reader->prefixes, name);
	advance(reader);
	if (!expect(reader, FUNCTIONAL_EQUALS, "\"=\""))
		return false;
	iri = functional_value(&reader->scanner);
	if (!expect(reader, FUNCTIONAL_IRI, "an IRI in angle brackets") ||
		!expect(reader, FUNCTIONAL_CLOSE, "\")\""))
		return false;
	if (base.length > 0)
		iri = iri_resolve(base, iri);
	name_table_put(reader->prefixes, name, iri);
	document_add_prefix(reader->document, name, iri);
	return true;
}

static void
enter_ontology(Reader *reader, ReadTerm ontology)
{
	MemoryContext caller = MemoryContextSwitchTo(reader->ontology_context);

	MemoryContextReset(reader->ontology_context);
	if (!reader->is_embedded)
		reader->ontology = (ReadTerm){term_copy(&ontology.term), ontology.fate};
	MemoryContextSwitchTo(caller);
	reader->in_ontology = true;
	reader->has_axioms = false;
}

static bool
read_ontology_start(Reader *reader)
{
	ReadTerm names[2] = {document_new_blank(reader->document)};
	int count = 0;

	/* Its annotations are lost with a name that cannot be read. */
	enter_ontology(reader, (ReadTerm){names[0].term, FATE_SKIPPED});
	advance(reader);
	if (!expect(reader, FUNCTIONAL_OPEN, "\"(\""))
		return false;
	reader->depth = 0;
	while (count < lengthof(names) && at_iri(reader))
	{
		if (!read_iri(reader, &names[count++]))
			return false;
	}
	enter_ontology(reader, names[0]);
	if (!reader->is_embedded)
		owl_map_ontology(reader->document, names[0],
						 count == 2 ? &names[1] : NULL);
	return true;
}

static bool
at_word(const Reader *reader, Slice word)
{
	return slice_equal(token_text(reader), word);
}

static bool
at_axiom(const Reader *reader)
{
	const OwlConstruct *construct = keyword(reader);

	return construct != NULL && construct->sorts == OWL_AXIOM;
}

/* Always gets past one token at least, or into the ontology. */
static bool
read_item(Reader *reader)
{
	const OwlConstruct *construct = keyword(reader);
	int sorts = construct != NULL ? construct->sorts : 0;

	if (at_word(reader, SLICE("Prefix")))
		return read_prefix(reader);
	if (!reader->in_ontology && at_word(reader, SLICE("Ontology")))
		return read_ontology_start(reader);
	if (reader->in_ontology &&
		(sorts == OWL_AXIOM ||
		 (sorts == OWL_ANNOTATION && !reader->has_axioms)))
		return read_axiom(reader, construct);
	if (reader->in_ontology && !reader->is_bare && at(reader, FUNCTIONAL_CLOSE))
	{
		reader->in_ontology = false;
		advance(reader);
		return true;
	}
	unexpected(reader,
			   reader->in_ontology ? "an axiom" : "\"Prefix\" or \"Ontology\"");

	/* A spare ")" is not to cost all the axioms after it. */
	if (sorts == OWL_AXIOM)
		reader->in_ontology = true;
	else
		advance(reader);
	return false;
}

/* Axioms do not nest, so one that starts a line makes up for a missing ")". */
static void
skip_rest_of_item(Reader *reader)
{
	while (!at(reader, FUNCTIONAL_END) &&
		   !(reader->depth <= 0 && at_item(reader)) &&
		   !(reader->scanner.starts_line && at_axiom(reader)))
	{
		functional_release(&reader->scanner);
		advance(reader);
	}
}

static void
read_items(Reader *reader, Input *input)
{
	MemoryContext item_context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache axiom", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller;

	reader->ontology_context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache ontology name", ALLOCSET_SMALL_SIZES);
	functional_scanner_init(&reader->scanner, input);
	reader->in_ontology = reader->is_bare = reader->is_embedded &&
											!at_word(reader, SLICE("Prefix")) &&
											!at_word(reader, SLICE("Ontology"));
	caller = MemoryContextSwitchTo(item_context);
	while (!at(reader, FUNCTIONAL_END))
	{
		functional_release(&reader->scanner);
		reader->depth = 0;
		if (!read_item(reader))
			skip_rest_of_item(reader);
		MemoryContextReset(item_context);
	}
	if (reader->in_ontology && !reader->is_bare)
		refuse(reader, "Ontology has no closing \")\"");
	MemoryContextSwitchTo(caller);
}

void
functional_read_document(Document *document)
{
	Reader *reader = palloc(sizeof(Reader));

	*reader = (Reader){document, .prefixes = owl_standard_prefixes(),
					   .ontology = document_new_blank(document)};
	document->locate = locate;
	document->reader = reader;
	read_items(reader, document->input);
}

void
functional_read_embedded(Document *document, Slice text, ReadTerm ontology,
						 NameTable *prefixes)
{
	Reader reader = {document, .prefixes = prefixes, .ontology = ontology,
					 .is_embedded = true};
	MemoryContext caller = MemoryContextSwitchTo(
		AllocSetContextCreate(CurrentMemoryContext, "ontocache embedded axioms",
							  ALLOCSET_DEFAULT_SIZES));

	read_items(&reader, input_from_text(text));
	MemoryContextDelete(MemoryContextSwitchTo(caller));
}
