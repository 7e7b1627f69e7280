/*
 * resolve.c
 *	  Resolves the names of a parsed tree, and checks that its parts fit.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/schema/schema.h"
#include "owl/syntax/concept_names.h"
#include "owl/syntax/concept_print.h"
#include "owl/tree/concept.h"
#include "rdf/vocabulary.h"
#include "rdf/xsd.h"

static void resolve(ConceptParser *parser, Concept *concept);

static void
report_misfit(const ConceptParser *parser, const Concept *part,
			  const char *hint)
{
	const char *text = concept_print(NULL, part);

	while (part->name == NULL && part->operands != NIL)
		part = concept_operand(part);
	ereport(ERROR,
			(errcode(ERRCODE_DATATYPE_MISMATCH),
			 errmsg("%s is not allowed here", text),
			 part->name ? parser_errdetail(parser, part->name->offset) : 0,
			 errhint("%s", hint)));
}

static bool
is_unknown_bare(ConceptParser *parser, const WrittenName *name, NameKind kind)
{
	return name->form == NAME_BARE &&
		   bitmap_is_empty(name_candidates(parser->world, name, kind));
}

/* "integer" stands for xsd:integer, unless the ontology has such a class. */
static Term
resolve_class_name(ConceptParser *parser, const WrittenName *name)
{
	if (name->form == NAME_BARE)
	{
		bool literal = slice_equal(name->text, SLICE("Literal"));
		Slice iri = slice_from_cstring(psprintf(
			"%s%.*s", literal ? RDFS_NS : XSD_NS, SLICE_ARGS(name->text)));

		if ((literal ||
			 term_typed_literal(SLICE(""), iri).datatype != DATATYPE_OTHER) &&
			is_unknown_bare(parser, name, NAME_OF_CLASS))
			return term_iri(iri);
	}
	return name_resolve(parser->world, parser, name, NAME_OF_CLASS);
}

static int
flags_of(World *world, const Term *term)
{
	return schema_symbol(schema_get_whole(world),
						 graph_term_id(world->reader, term))
		->flags;
}

static void
resolve_class(ConceptParser *parser, Concept *class)
{
	class->term = resolve_class_name(parser, class->name);
	if (term_is_builtin_datatype(&class->term) ||
		(flags_of(parser->world, &class->term) & SYMBOL_DATATYPE))
		class->kind = CONCEPT_DATATYPE;
	else if (term_is_word(&class->term, OWL_THING))
		class->kind = CONCEPT_THING;
	else if (term_is_word(&class->term, OWL_NOTHING))
		class->kind = CONCEPT_NOTHING;
}

static void
resolve_term(ConceptParser *parser, Concept *term)
{
	const WrittenName *name = term->name;

	if (name == NULL)
		return;
	if (term->term.kind == TERM_LITERAL)
		term->term = term_typed_literal(term->term.text,
										resolve_class_name(parser, name).text);
	else if (name->form == NAME_BARE &&
			 (slice_equal(name->text, SLICE("true")) ||
			  slice_equal(name->text, SLICE("True"))))
		term->term = term_literal(SLICE("true"), DATATYPE_BOOLEAN);
	else if (name->form == NAME_BARE &&
			 (slice_equal(name->text, SLICE("false")) ||
			  slice_equal(name->text, SLICE("False"))))
		term->term = term_literal(SLICE("false"), DATATYPE_BOOLEAN);
	else
		term->term =
			name_resolve(parser->world, parser, name, NAME_OF_INDIVIDUAL);
}

/* A quoted bound takes the type that it bounds, as in xsd:date[> "2020-01-01"].
 */
static bool
fit_bound(Term *bound, const Term *datatype)
{
	Term typed = term_typed_literal(bound->text, datatype->text);
	XsdKind wanted = xsd_kind(typed.datatype);
	XsdValue value;

	if (bound->datatype == DATATYPE_STRING && wanted != XSD_NONE)
		*bound = typed;
	return xsd_parse(bound, &value) &&
		   (wanted == XSD_NONE || value.kind == wanted);
}

static bool
fit_facet(Concept *facet, const Term *datatype)
{
	if (facet->number <= FACET_MAX_EXCLUSIVE)
		return fit_bound(&facet->term, datatype);
	if (facet->number == FACET_PATTERN || facet->number == FACET_LANG_RANGE)
		return facet->term.datatype == DATATYPE_STRING;
	return literal_to_count(&facet->term) >= 0;
}

static void
resolve_datatype(ConceptParser *parser, Concept *datatype)
{
	ListCell *cell;

	datatype->term = resolve_class_name(parser, datatype->name);
	foreach (cell, datatype->operands)
	{
		Concept *facet = lfirst(cell);

		resolve_term(parser, facet);
		if (!fit_facet(facet, &datatype->term))
			ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
							errmsg("%s is no value for the facet \"%s\" of %s",
								   term_describe(&facet->term),
								   facet_symbol(facet->number),
								   term_describe(&datatype->term)),
							parser_errdetail(parser, datatype->name->offset)));
	}
}

/* Read as any other property, these two would silently have too few pairs. */
static void
resolve_property(ConceptParser *parser, Concept *concept)
{
	const Term *term = &concept->term;

	concept->term =
		name_resolve(parser->world, parser, concept->name, NAME_OF_PROPERTY);
	if (concept->kind != CONCEPT_PROPERTY &&
		(term_is_word(term, OWL_TOP_OBJECT_PROPERTY) ||
		 term_is_word(term, OWL_TOP_DATA_PROPERTY)))
		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
						errmsg("a restriction on %s is not supported",
							   term_describe(term)),
						parser_errdetail(parser, concept->name->offset)));
}

static void
resolve_operands(ConceptParser *parser, Concept *concept)
{
	ListCell *cell;

	foreach (cell, concept->operands)
	{
		resolve(parser, lfirst(cell));
		if (foreach_current_index(cell) > 0 &&
			concept_is_data(lfirst(cell)) != concept_is_data(concept))
			report_misfit(parser, lfirst(cell),
						  "Classes and individuals do not mix with datatypes "
						  "and literals.");
	}
}

static void
resolve(ConceptParser *parser, Concept *concept)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (concept->kind == CONCEPT_DATATYPE)
	{
		resolve_datatype(parser, concept);
		return;
	}
	if (concept->kind == CONCEPT_TERM)
		resolve_term(parser, concept);
	else if (concept->kind == CONCEPT_CLASS && concept->name != NULL)
		resolve_class(parser, concept);
	else if (concept->name != NULL)
		resolve_property(parser, concept);
	resolve_operands(parser, concept);
}

void
resolve_class_expression(ConceptParser *parser, Concept *concept)
{
	resolve(parser, concept);
	if (concept_is_data(concept))
		report_misfit(
			parser, concept,
			"Literals need a property, as in \"age some xsd:integer\".");
}

static bool
names_only_a_property(ConceptParser *parser, const Concept *concept)
{
	World *world = parser->world;
	Term term;
	TermId id;

	if (concept->kind != CONCEPT_CLASS)
		return false;
	if (concept->name->form == NAME_BARE || concept->name->form == NAME_QUOTED)
		return bitmap_is_empty(
				   name_candidates(world, concept->name, NAME_OF_CLASS)) &&
			   !bitmap_is_empty(
				   name_candidates(world, concept->name, NAME_OF_PROPERTY));
	term = name_resolve(world, parser, concept->name, NAME_OF_PROPERTY);
	id = graph_term_id(world->reader, &term);
	return !bitmap_contains(names_in_use(world, NAME_OF_CLASS), id) &&
		   bitmap_contains(names_in_use(world, NAME_OF_PROPERTY), id);
}

/* EquivalentTo and DisjointWith serve for properties too. */
static void
recognize_properties(ConceptParser *parser, Axiom *axiom)
{
	if ((axiom->predicate != OWL_EQUIVALENT_CLASS &&
		 axiom->predicate != OWL_DISJOINT_WITH) ||
		axiom->subject->kind != CONCEPT_CLASS ||
		axiom->object->kind != CONCEPT_CLASS ||
		!(names_only_a_property(parser, axiom->subject) ||
		  names_only_a_property(parser, axiom->object)))
		return;
	axiom->subject->kind = axiom->object->kind = CONCEPT_PROPERTY;
	axiom->predicate = axiom->predicate == OWL_EQUIVALENT_CLASS
						   ? OWL_EQUIVALENT_PROPERTY
						   : OWL_PROPERTY_DISJOINT_WITH;
}

static void
resolve_atom(ConceptParser *parser, Concept *atom)
{
	Concept *predicate = concept_operand(atom);
	ListCell *cell;

	foreach (cell, atom->operands)
		(foreach_current_index(cell) < 2 ? resolve_class_expression
										 : resolve)(parser, lfirst(cell));
	if (predicate->kind == CONCEPT_PROPERTY)
		predicate->number =
			concept_is_data(llast(atom->operands)) ||
			(flags_of(parser->world, &predicate->term) & SYMBOL_DATA_PROPERTY);
}

static void
resolve_rule(ConceptParser *parser, Axiom *rule)
{
	ListCell *cell;

	foreach (cell,
			 list_concat_copy(rule->subject->operands, rule->object->operands))
		resolve_atom(parser, lfirst(cell));
}

/* With a misspelt keyword, "Car SubclassOf Vehicle" reads as a fact. */
static void
check_verb(ConceptParser *parser, const Axiom *fact)
{
	const WrittenName *verb = fact->object->name;
	const WrittenName *subject = fact->subject->name;

	if (!is_unknown_bare(parser, verb, NAME_OF_PROPERTY) ||
		(subject->form == NAME_BARE &&
		 !is_unknown_bare(parser, subject, NAME_OF_INDIVIDUAL)))
		return;
	parser->token_offset = verb->offset;
	parser->token_length = verb->text.length;
	parser_fail(parser, NULL);
}

void
resolve_axiom(ConceptParser *parser, Axiom *axiom)
{
	if (axiom->predicate == SWRL_IMP)
	{
		resolve_rule(parser, axiom);
		return;
	}
	if (axiom->predicate == OWL_ASSERTION_PROPERTY)
		check_verb(parser, axiom);
	recognize_properties(parser, axiom);
	if (axiom->subject != NULL)
		resolve_class_expression(parser, axiom->subject);
	if (axiom->predicate == RDFS_RANGE)
		resolve(parser, axiom->object);
	else
		resolve_class_expression(parser, axiom->object);
}
