/*
 * concept_print.c
 *	  Writes class expressions and axioms in Manchester syntax.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/syntax/concept_names.h"
#include "owl/syntax/concept_print.h"
#include "rdf/lexical.h"
#include "store/prefixes.h"

typedef struct Printer
{
	StringInfoData out;
	World *world;
	List *prefixes;
	bool keys;
	bool labels; /* in place of names that are numbers */
} Printer;

static const char *const operators[] = {
	[CONCEPT_THING] = "Thing",		[CONCEPT_NOTHING] = "Nothing",
	[CONCEPT_AND] = " and ",		[CONCEPT_OR] = " or ",
	[CONCEPT_SOME] = " some",		[CONCEPT_ONLY] = " only",
	[CONCEPT_MIN] = " min",			[CONCEPT_MAX] = " max",
	[CONCEPT_EXACTLY] = " exactly", [CONCEPT_VALUE] = " value",
	[CONCEPT_SELF] = " Self",
};

static const char *const verbs[WORD_COUNT] = {
	[RDFS_SUB_CLASS_OF] = "SubClassOf",
	[OWL_EQUIVALENT_CLASS] = "EquivalentTo",
	[OWL_EQUIVALENT_PROPERTY] = "EquivalentTo",
	[OWL_DISJOINT_WITH] = "DisjointWith",
	[OWL_PROPERTY_DISJOINT_WITH] = "DisjointWith",
	[OWL_DISJOINT_UNION_OF] = "DisjointUnionOf",
	[RDFS_DOMAIN] = "Domain",
	[RDFS_RANGE] = "Range",
	[RDFS_SUB_PROPERTY_OF] = "SubPropertyOf",
	[OWL_INVERSE_OF] = "InverseOf",
	[RDF_TYPE] = "Type",
	[OWL_SAME_AS] = "SameAs",
	[OWL_DIFFERENT_FROM] = "DifferentFrom",
	[OWL_HAS_KEY] = "HasKey",
	[OWL_ALL_DISJOINT_CLASSES] = "DisjointClasses:",
	[OWL_ALL_DISJOINT_PROPERTIES] = "DisjointProperties:",
	[OWL_ALL_DIFFERENT] = "DifferentIndividuals:",
};

static void print(Printer *printer, const Concept *concept);

static void
put(Printer *printer, const char *text)
{
	appendStringInfoString(&printer->out, text);
}

/* Whether the scanner would surely take it for one word. */
static bool
is_plain_word(Slice word)
{
	for (int i = 0; i < word.length; i++)
	{
		char letter = (char) pg_ascii_tolower(word.data[i]);

		if ((letter < 'a' || letter > 'z') && !lexical_is_digit(letter) &&
			letter != '_' && (letter != '-' || i == 0))
			return false;
	}
	return word.length > 0;
}

static bool
names_only(Printer *printer, const WrittenName *name, TermId id, NameKind kind)
{
	const Bitmap *candidates = name_candidates(printer->world, name, kind);

	return bitmap_count(candidates) == 1 && bitmap_contains(candidates, id);
}

static bool
print_bare(Printer *printer, Slice word, TermId id, NameKind kind)
{
	WrittenName name = {NAME_BARE, word};
	int meaning;

	if (!is_plain_word(name.text) || lexical_is_digit(name.text.data[0]) ||
		parser_keyword(name.text, true, &meaning) != 0 ||
		(name.text.length == 4 &&
		 pg_strncasecmp(name.text.data, "true", 4) == 0) ||
		(name.text.length == 5 &&
		 pg_strncasecmp(name.text.data, "false", 5) == 0))
		return false;
	if (!names_only(printer, &name, id, kind))
		return false;
	slice_append(&printer->out, name.text);
	return true;
}

static bool
print_label(Printer *printer, Slice local_name, TermId id, NameKind kind)
{
	WrittenName name = {NAME_QUOTED};
	bool has_digit = false;

	for (int i = 0; i < local_name.length; i++)
		has_digit |= lexical_is_digit(local_name.data[i]);
	if (!has_digit || !name_best_label(printer->world, id, &name.text) ||
		memchr(name.text.data, '\0', name.text.length) != NULL)
		return false;
	if (print_bare(printer, name.text, id, kind))
		return true;
	if (!names_only(printer, &name, id, kind))
		return false;
	put(printer, "'");
	for (int i = 0; i < name.text.length; i++)
	{
		put(printer, lexical_is_one_of(name.text.data[i], "'\\") ? "\\" : "");
		appendStringInfoChar(&printer->out, name.text.data[i]);
	}
	put(printer, "'");
	return true;
}

static bool
print_short(Printer *printer, const Term *iri, NameKind kind)
{
	TermId id = graph_term_id(printer->world->reader, iri);
	Slice local_name = iri_local_name(iri->text);

	return (printer->labels && kind != NAME_OF_INDIVIDUAL &&
			print_label(printer, local_name, id, kind)) ||
		   print_bare(printer, local_name, id, kind);
}

static bool
print_prefixed(Printer *printer, Slice iri)
{
	ListCell *cell;

	foreach (cell, printer->prefixes)
	{
		const Prefix *prefix = lfirst(cell);
		Slice local = iri;

		if (!slice_starts_with(iri, prefix->iri))
			continue;
		lexical_take(&local, prefix->iri.length);
		if (is_plain_word(local) && !slice_equal(prefix->name, SLICE("_")) &&
			(prefix->name.length == 0 || is_plain_word(prefix->name)))
		{
			appendStringInfo(&printer->out, "%.*s:%.*s",
							 SLICE_ARGS(prefix->name), SLICE_ARGS(local));
			return true;
		}
	}
	return false;
}

static void
print_name(Printer *printer, const Term *term, NameKind kind)
{
	if (printer->world == NULL || term->kind != TERM_IRI ||
		!(print_short(printer, term, kind) ||
		  print_prefixed(printer, term->text)))
		term_append_ntriples(&printer->out, term);
}

/* Whether the lexical form alone reads back as this literal. */
static bool
has_short_form(const Term *literal)
{
	Slice rest = literal->text;

	if (literal->datatype == DATATYPE_BOOLEAN)
		return slice_equal(rest, SLICE("true")) ||
			   slice_equal(rest, SLICE("false"));
	lexical_sign(&rest);
	if (lexical_digits(&rest).length == 0)
		return false;
	if (literal->datatype == DATATYPE_DECIMAL)
		return lexical_skip(&rest, '.') && lexical_digits(&rest).length > 0 &&
			   rest.length == 0;
	return literal->datatype == DATATYPE_INTEGER && rest.length == 0;
}

static void
print_term(Printer *printer, const Term *term)
{
	if (term->kind != TERM_LITERAL)
		print_name(printer, term, NAME_OF_INDIVIDUAL);
	else if (has_short_form(term))
		slice_append(&printer->out, term->text);
	else if (term->datatype == DATATYPE_STRING ||
			 term->datatype == DATATYPE_LANG_STRING)
		term_append_ntriples(&printer->out, term);
	else
	{
		Term datatype = term_iri(term_datatype_iri(term));

		term_append_quoted(&printer->out, term->text);
		put(printer, "^^");
		print_name(printer, &datatype, NAME_OF_CLASS);
	}
}

static void
print_operand(Printer *printer, const Concept *operand)
{
	bool compound =
		operand->kind == CONCEPT_NOT || operand->kind == CONCEPT_AND ||
		operand->kind == CONCEPT_OR || concept_is_restriction(operand);

	put(printer, compound ? "(" : "");
	if (printer->keys)
		slice_append(&printer->out, operand->key);
	else
		print(printer, operand);
	put(printer, compound ? ")" : "");
}

static void
print_list(Printer *printer, List *operands, const char *open,
		   const char *separator, const char *close)
{
	ListCell *cell;

	foreach (cell, operands)
	{
		put(printer, foreach_current_index(cell) == 0 ? open : separator);
		print_operand(printer, lfirst(cell));
	}
	put(printer, operands != NIL ? close : "");
}

static void
print_property(Printer *printer, const Concept *concept)
{
	put(printer, concept->inverse ? "inverse " : "");
	print_name(printer, &concept->term, NAME_OF_PROPERTY);
	if (concept->kind == CONCEPT_PROPERTY)
		return;
	put(printer, operators[concept->kind]);
	if (concept->kind >= CONCEPT_MIN && concept->kind <= CONCEPT_EXACTLY)
		appendStringInfo(&printer->out, " %d", concept->number);
	print_list(printer, concept->operands, " ", "", "");
}

static void
print(Printer *printer, const Concept *concept)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	switch (concept->kind)
	{
		case CONCEPT_THING:
		case CONCEPT_NOTHING:
			put(printer, operators[concept->kind]);
			break;
		case CONCEPT_CLASS:
		case CONCEPT_DATATYPE:
			print_name(printer, &concept->term, NAME_OF_CLASS);
			print_list(printer, concept->operands, "[", ", ", "]");
			break;
		case CONCEPT_NOT:
			print_list(printer, concept->operands, "not ", "", "");
			break;
		case CONCEPT_AND:
		case CONCEPT_OR:
			print_list(printer, concept->operands, "", operators[concept->kind],
					   "");
			break;
		case CONCEPT_ONE_OF:
			print_list(printer, concept->operands, "{", ", ", "}");
			break;
		case CONCEPT_FACET:
			appendStringInfo(&printer->out, "%s ",
							 facet_symbol(concept->number));
			print_term(printer, &concept->term);
			break;
		case CONCEPT_ATOM:
			print_operand(printer, concept_operand(concept));
			print_list(printer, list_copy_tail(concept->operands, 1), "(", ", ",
					   ")");
			break;
		case CONCEPT_VARIABLE:
			put(printer, "?");
			slice_append(&printer->out, iri_local_name(concept->term.text));
			break;
		case CONCEPT_TERM:
			print_term(printer, &concept->term);
			break;
		default:
			print_property(printer, concept);
	}
}

static void
start_printer(Printer *printer, World *world, bool keys)
{
	*printer = (Printer){.world = world, .keys = keys};
	initStringInfo(&printer->out);
	if (world != NULL)
		printer->prefixes = graph_prefixes(world->reader);
}

char *
concept_print(World *world, const Concept *concept)
{
	Printer printer;

	start_printer(&printer, world, false);
	print(&printer, concept);
	return printer.out.data;
}

Slice
concept_print_key(const Concept *concept)
{
	Printer printer;

	start_printer(&printer, NULL, true);
	print(&printer, concept);
	return slice_from_buffer(&printer.out);
}

static void
print_characteristic(Printer *printer, const Axiom *axiom)
{
	Slice type = iri_local_name(axiom->object->term.text);

	type.length -= (int) strlen("Property");
	appendStringInfo(&printer->out, "%.*s: ", SLICE_ARGS(type));
	print(printer, axiom->subject);
}

static void
print_fact(Printer *printer, const Axiom *axiom)
{
	const Concept *value = concept_operand(axiom->object);
	bool inverse = axiom->object->inverse;

	print(printer, inverse ? value : axiom->subject);
	put(printer, axiom->predicate == OWL_ASSERTION_PROPERTY ? " " : " not ");
	print_name(printer, &axiom->object->term, NAME_OF_PROPERTY);
	put(printer, " ");
	print(printer, inverse ? axiom->subject : value);
}

static void
print_with_verb(Printer *printer, const Axiom *axiom)
{
	if (axiom->subject != NULL)
	{
		print(printer, axiom->subject);
		put(printer, " ");
	}
	appendStringInfo(&printer->out, "%s ", verbs[axiom->predicate]);
	if (axiom_has_list(axiom->predicate))
		print_list(printer, axiom->object->operands, "", ", ", "");
	else
		print(printer, axiom->object);
}

char *
axiom_print(World *world, const Axiom *axiom)
{
	Printer printer;

	start_printer(&printer, world, false);
	printer.labels = true;
	if (axiom->predicate == OWL_PROPERTY_CHAIN_AXIOM)
	{
		print_list(&printer, axiom->object->operands, "", " o ", " ");
		put(&printer, "SubPropertyOf ");
		print(&printer, axiom->subject);
	}
	else if (axiom->predicate == SWRL_IMP)
	{
		put(&printer, "Rule: ");
		print_list(&printer, axiom->subject->operands, "", ", ", " ");
		put(&printer, "->");
		print_list(&printer, axiom->object->operands, " ", ", ", "");
	}
	else if (axiom->predicate == OWL_ASSERTION_PROPERTY ||
			 axiom->predicate == OWL_NEGATIVE_PROPERTY_ASSERTION)
		print_fact(&printer, axiom);
	else if (axiom->predicate == RDF_TYPE &&
			 axiom->subject->kind == CONCEPT_PROPERTY)
		print_characteristic(&printer, axiom);
	else
		print_with_verb(&printer, axiom);
	return printer.out.data;
}
