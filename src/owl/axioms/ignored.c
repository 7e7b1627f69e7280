/*
 * ignored.c
 *	  Lists the axioms that the reasoner does not use, or uses in part.
 */
#include "postgres.h"

#include "owl/axioms/coverage.h"
#include "owl/axioms/ignored.h"
#include "owl/reasoner/automaton.h"
#include "owl/syntax/concept_print.h"
#include "owl/triples/decode.h"

#define CONSISTENCY "consistency is not checked"
#define UNNAMED "no pair is derived through a successor that \"some\" implies"
#define EQUALITY "equality follows from owl:sameAs alone"

typedef struct Audit
{
	World *world;
	List *ignored;
} Audit;

typedef struct Check Check;

/* Looks at the triples with a predicate and, for rdf:type, a class. */
struct Check
{
	void (*run)(Audit *audit, const Check *check, TermId subject,
				TermId object);
	Word predicate;
	Word type;
	const char *reason;
};

static void
report(Audit *audit, const char *text, Coverage coverage)
{
	IgnoredAxiom *ignored = palloc(sizeof(IgnoredAxiom));

	ignored->text = text;
	ignored->reason = psprintf(
		"%s: %s", coverage.used ? "used in part" : "not used", coverage.gap);
	audit->ignored = lappend(audit->ignored, ignored);
}

static void
report_axiom(Audit *audit, const Axiom *axiom, Coverage coverage)
{
	if (coverage.gap != NULL)
		report(audit, axiom_print(audit->world, axiom), coverage);
}

static void
check_unused(Audit *audit, const Check *check, TermId subject, TermId object)
{
	Axiom axiom =
		owl_decode_axiom(audit->world, subject, check->predicate, object);

	report_axiom(
		audit, &axiom,
		(Coverage){check->predicate == OWL_DISJOINT_UNION_OF, check->reason});
}

/* The definition of a datatype is used wherever the datatype is. */
static void
check_inclusions(Audit *audit, const Axiom *axiom)
{
	Coverage coverage = coverage_of_inclusion(axiom->subject, axiom->object);

	if (axiom->predicate == OWL_EQUIVALENT_CLASS)
	{
		if (concept_is_data(axiom->subject) || concept_is_data(axiom->object))
			return;
		coverage = coverage_either(
			coverage, coverage_of_inclusion(axiom->object, axiom->subject));
	}
	report_axiom(audit, axiom, coverage);
}

static void
check_class_axiom(Audit *audit, const Check *check, TermId subject,
				  TermId object)
{
	TermId nothing = world_word(audit->world, OWL_NOTHING);
	Axiom axiom;

	if (Max(subject, object) < FIRST_BLANK_ID && subject != nothing &&
		object != nothing)
		return;
	axiom = owl_decode_axiom(audit->world, subject, check->predicate, object);
	check_inclusions(audit, &axiom);
}

static void
check_definition(Audit *audit, const Check *check, TermId subject,
				 TermId object)
{
	Axiom axiom = {NULL, OWL_EQUIVALENT_CLASS};

	if (subject >= FIRST_BLANK_ID)
		return;
	axiom.subject = owl_decode(audit->world, subject, SORT_CLASS);
	axiom.object = owl_decode_definition(audit->world, subject);
	if (axiom.object != NULL)
		check_inclusions(audit, &axiom);
	else
		report(audit, concept_print(audit->world, axiom.subject),
			   (Coverage){false, "its definition is malformed"});
}

static void
check_assertion(Audit *audit, const Check *check, TermId subject, TermId object)
{
	Axiom axiom;

	if (object < FIRST_BLANK_ID)
		return;
	axiom = owl_decode_axiom(audit->world, subject, RDF_TYPE, object);
	report_axiom(audit, &axiom, coverage_of_inclusion(NULL, axiom.object));
}

static void
check_domain(Audit *audit, const Check *check, TermId subject, TermId object)
{
	Axiom axiom =
		owl_decode_axiom(audit->world, subject, check->predicate, object);
	Coverage coverage = coverage_of_inclusion(NULL, axiom.object);

	if (schema_symbol(schema_get(audit->world), subject)->flags &
		SYMBOL_ANNOTATION)
		coverage = (Coverage){false, "annotations entail nothing"};
	report_axiom(audit, &axiom, coverage);
}

/* NIL if the reasoner does not know them all. */
static List *
roles_of(World *world, List *properties)
{
	List *roles = NIL;
	ListCell *cell;

	foreach (cell, properties)
	{
		const Concept *property = lfirst(cell);
		TermId id = graph_term_id(world->reader, &property->term);
		int role = schema_symbol(schema_get(world), id)->as_role;

		if (role == NO_VERTEX)
			return NIL;
		roles = lappend_int(roles, role + property->inverse);
	}
	return roles;
}

static void
check_chain(Audit *audit, const Check *check, TermId subject, TermId object)
{
	World *world = audit->world;
	Axiom axiom = owl_decode_axiom(world, subject, check->predicate, object);

	if (axiom.object->operands == NIL)
		report(audit, concept_print(world, axiom.subject),
			   (Coverage){false, "its property chain is malformed"});
	else if (!automaton_build(
				  schema_get(world),
				  schema_symbol(schema_get(world), subject)->as_role)
				  ->regular)
		report_axiom(
			audit, &axiom,
			(Coverage){
				true,
				"irregular chains are followed among stored individuals only"});
	else if (chain_may_pass_unnamed(schema_get(world),
									roles_of(world, axiom.object->operands)))
		report_axiom(audit, &axiom, (Coverage){true, UNNAMED});
}

static void
check_transitive(Audit *audit, const Check *check, TermId subject,
				 TermId object)
{
	const Schema *schema = schema_get(audit->world);
	int role = schema_symbol(schema, subject)->as_role;
	Axiom axiom = owl_decode_axiom(audit->world, subject, RDF_TYPE, object);

	if (chain_may_pass_unnamed(schema, list_make2_int(role, role)))
		report_axiom(audit, &axiom, (Coverage){true, UNNAMED});
}

/* "Title: a, b, c", for the axioms that a node of their own stands for. */
static void
report_parts(Audit *audit, const char *title, List *parts, const char *reason)
{
	StringInfoData text;
	ListCell *cell;

	initStringInfo(&text);
	appendStringInfo(&text, "%s:", title);
	foreach (cell, parts)
		appendStringInfo(&text, "%s %s",
						 foreach_current_index(cell) > 0 ? "," : "",
						 concept_print(audit->world, lfirst(cell)));
	report(audit, text.data, (Coverage){false, reason});
}

static void
check_members(Audit *audit, const Check *check, TermId subject, TermId object)
{
	World *world = audit->world;
	TermId head = world_object(world, subject, OWL_MEMBERS);
	const char *title = "DifferentIndividuals";
	OwlSort sort = SORT_TERM;

	if (check->type != OWL_ALL_DIFFERENT)
	{
		sort = check->type == OWL_ALL_DISJOINT_CLASSES ? SORT_CLASS
													   : SORT_PROPERTY;
		title = sort == SORT_CLASS ? "DisjointClasses" : "DisjointProperties";
	}
	if (head == NO_TERM)
		head = world_object(world, subject, OWL_DISTINCT_MEMBERS);
	report_parts(audit, title, owl_decode_list(world, head, sort)->operands,
				 CONSISTENCY);
}

static void
check_negative(Audit *audit, const Check *check, TermId subject, TermId object)
{
	List *parts = NIL;

	for (Word word = OWL_SOURCE_INDIVIDUAL; word <= OWL_TARGET_VALUE; word++)
	{
		TermId part = world_object(audit->world, subject, word);
		OwlSort sort =
			word == OWL_ASSERTION_PROPERTY ? SORT_PROPERTY : SORT_TERM;

		if (part != NO_TERM)
			parts = lappend(parts, owl_decode(audit->world, part, sort));
	}
	report_parts(audit, "NegativePropertyAssertion", parts, CONSISTENCY);
}

static void
check_rule(Audit *audit, const Check *check, TermId subject, TermId object)
{
	report_parts(audit, "Rule",
				 list_make1(owl_decode(audit->world, subject, SORT_TERM)),
				 "SWRL rules are not supported");
}

static void
check_import(Audit *audit, const Check *check, TermId subject, TermId object)
{
	if (!world_has_type(audit->world, object, OWL_ONTOLOGY))
		report_parts(audit, "Import",
					 list_make1(owl_decode(audit->world, object, SORT_TERM)),
					 "that ontology is not loaded");
}

static const Check checks[] = {
	{check_class_axiom, RDFS_SUB_CLASS_OF},
	{check_class_axiom, OWL_EQUIVALENT_CLASS},
	{check_definition, OWL_INTERSECTION_OF},
	{check_definition, OWL_UNION_OF},
	{check_definition, OWL_ONE_OF},
	{check_definition, OWL_COMPLEMENT_OF},
	{check_definition, OWL_ON_PROPERTY},
	{check_domain, RDFS_DOMAIN},
	{check_domain, RDFS_RANGE},
	{check_assertion, RDF_TYPE},
	{check_chain, OWL_PROPERTY_CHAIN_AXIOM},
	{check_transitive, RDF_TYPE, OWL_TRANSITIVE_PROPERTY},
	{check_import, OWL_IMPORTS},
	{check_unused, OWL_DISJOINT_UNION_OF,
	 .reason = "only that each part is a subclass"},
	{check_unused, OWL_DISJOINT_WITH, .reason = CONSISTENCY},
	{check_unused, OWL_PROPERTY_DISJOINT_WITH, .reason = CONSISTENCY},
	{check_unused, OWL_DIFFERENT_FROM, .reason = CONSISTENCY},
	{check_unused, OWL_HAS_KEY, .reason = EQUALITY},
	{check_unused, RDF_TYPE, OWL_FUNCTIONAL_PROPERTY, EQUALITY},
	{check_unused, RDF_TYPE, OWL_INVERSE_FUNCTIONAL_PROPERTY, EQUALITY},
	{check_unused, RDF_TYPE, OWL_ASYMMETRIC_PROPERTY, CONSISTENCY},
	{check_unused, RDF_TYPE, OWL_IRREFLEXIVE_PROPERTY, CONSISTENCY},
	{check_unused, RDF_TYPE, OWL_REFLEXIVE_PROPERTY,
	 "reflexivity is not supported"},
	{check_members, RDF_TYPE, OWL_ALL_DISJOINT_CLASSES},
	{check_members, RDF_TYPE, OWL_ALL_DISJOINT_PROPERTIES},
	{check_members, RDF_TYPE, OWL_ALL_DIFFERENT},
	{check_negative, RDF_TYPE, OWL_NEGATIVE_PROPERTY_ASSERTION},
	{check_rule, RDF_TYPE, SWRL_IMP},
};

List *
axioms_ignored(World *world)
{
	Audit audit = {world};

	(void) schema_get_whole(world);
	for (const Check *check = checks; check < checks + lengthof(checks);
		 check++)
	{
		QuadCursor cursor = {world_scan(
			world, NO_TERM, world_word(world, check->predicate),
			check->type != 0 ? world_word(world, check->type) : NO_TERM)};
		const Quad *quad;

		while ((quad = quad_cursor_next(&cursor)) != NULL)
			check->run(&audit, check, quad->id[QUAD_SUBJECT],
					   quad->id[QUAD_OBJECT]);
	}
	return audit.ignored;
}
