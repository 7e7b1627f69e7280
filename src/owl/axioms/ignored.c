/*
 * ignored.c
 *	  Lists the axioms that the reasoner does not use, or uses in part.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/value.h"

#include "owl/axioms/ignored.h"
#include "owl/reasoner/automaton.h"
#include "owl/reasoner/coverage.h"
#include "owl/reasoner/datarange.h"
#include "owl/syntax/concept_print.h"
#include "owl/triples/decode.h"
#include "owl/triples/stated.h"
#include "owl/world/pairset.h"

#define WHOLE ((Coverage){true, NIL})

typedef struct Audit
{
	World *world;
	const Schema *schema;
	List *ignored;
} Audit;

typedef Coverage (*Check)(Audit *audit, const Quad *triple, const Axiom *axiom);

static Coverage
gap(bool used, const char *reason)
{
	return (Coverage){used, list_make1(makeString(pstrdup(reason)))};
}

static void
report(Audit *audit, const char *text, Coverage coverage, bool loses_answers)
{
	IgnoredAxiom *ignored = palloc(sizeof(IgnoredAxiom));

	*ignored = (IgnoredAxiom){
		text,
		psprintf("%s: %s", coverage.used ? "used in part" : "not used",
				 coverage_describe(coverage)),
		loses_answers};
	audit->ignored = lappend(audit->ignored, ignored);
}

static bool
has_flag(const Audit *audit, TermId term, SymbolFlag flag)
{
	return (schema_symbol(audit->schema, term)->flags & flag) != 0;
}

static bool
is_malformed(const Audit *audit, TermId node)
{
	return node >= FIRST_LITERAL_ID ||
		   (node >= FIRST_BLANK_ID && has_flag(audit, node, SYMBOL_MALFORMED));
}

static bool
has_bad_range(World *world, const Concept *concept)
{
	ListCell *cell;

	check_stack_depth();
	if (concept_is_data(concept))
		return range_prepare(world, concept, true)->is_malformed;
	if (concept->kind == CONCEPT_CLASS)
		return concept->term.kind != TERM_IRI;
	foreach (cell, concept->operands)
	{
		if (has_bad_range(world, lfirst(cell)))
			return true;
	}
	return false;
}

static Coverage
check_ranges(Audit *audit, const Axiom *axiom, Coverage coverage)
{
	if (has_bad_range(audit->world, axiom->object) ||
		(axiom->subject != NULL && has_bad_range(audit->world, axiom->subject)))
		coverage.gaps = list_concat(
			coverage.gaps,
			gap(true, "a data range is malformed, and holds no literal").gaps);
	return coverage;
}

static Coverage
of_each(List *concepts, Coverage (*of)(const Concept *))
{
	Coverage coverage = {false, NIL};
	ListCell *cell;

	foreach (cell, concepts)
		coverage = coverage_either(coverage, of(lfirst(cell)));
	return coverage;
}

/* The definition of a datatype is used wherever the datatype is. */
static Coverage
of_classes(const Axiom *axiom)
{
	Concept *parts;

	switch (axiom->predicate)
	{
		case RDFS_SUB_CLASS_OF:
			if (concept_is_data(axiom->subject) ||
				concept_is_data(axiom->object))
				return gap(false, "a datatype is no class");
			return coverage_of_inclusion(axiom->subject, axiom->object);
		case OWL_EQUIVALENT_CLASS:
			return coverage_either(
				coverage_of_inclusion(axiom->subject, axiom->object),
				coverage_of_inclusion(axiom->object, axiom->subject));
		case OWL_DISJOINT_WITH:
			return coverage_of_condition(concept_make(
				CONCEPT_AND, list_make2(axiom->subject, axiom->object)));
		case OWL_DISJOINT_UNION_OF:
			parts = concept_make(CONCEPT_OR, axiom->object->operands);
			return coverage_either(coverage_of_condition(parts),
								   coverage_of_conclusion(parts));
		case OWL_ALL_DISJOINT_CLASSES:
			return of_each(axiom->object->operands, coverage_of_condition);
		case OWL_HAS_KEY:
			return coverage_of_condition(axiom->subject);
		default:
			return coverage_of_conclusion(axiom->object);
	}
}

static bool
has_malformed_list(Audit *audit, const Quad *triple, const Axiom *axiom)
{
	ListCell *cell;

	if (axiom->predicate != OWL_DISJOINT_UNION_OF)
		return axiom_has_list(axiom->predicate) &&
			   axiom->object->operands == NIL;
	foreach (cell, owl_collection(audit->world, triple->id[QUAD_OBJECT]))
	{
		if (is_malformed(audit, lfirst_int(cell)))
			return true;
	}
	return axiom->object->operands == NIL;
}

static Coverage
check_classes(Audit *audit, const Quad *triple, const Axiom *axiom)
{
	if (is_malformed(audit, triple->id[QUAD_SUBJECT]) ||
		is_malformed(audit, triple->id[QUAD_OBJECT]) ||
		has_malformed_list(audit, triple, axiom))
		return gap(false, "a class expression is malformed");
	return check_ranges(audit, axiom, of_classes(axiom));
}

/* The compiler never meets a type that spells nothing. */
static Coverage
check_assertion(Audit *audit, const Quad *triple, const Axiom *axiom)
{
	if (axiom->object->kind == CONCEPT_CLASS)
		return gap(false, "a class expression is malformed");
	return check_classes(audit, triple, axiom);
}

static Coverage
check_definition(Audit *audit, const Quad *triple, const Axiom *axiom)
{
	if (has_flag(audit, triple->id[QUAD_SUBJECT], SYMBOL_MALFORMED))
		return gap(false, "the definition is malformed");
	return check_ranges(audit, axiom, of_classes(axiom));
}

static Coverage
check_node(Audit *audit, const Quad *triple, const Axiom *axiom)
{
	if (has_flag(audit, triple->id[QUAD_SUBJECT], SYMBOL_MALFORMED) ||
		has_malformed_list(audit, triple, axiom))
		return gap(false, "it is malformed");
	return axiom->predicate == OWL_ALL_DISJOINT_CLASSES
			   ? check_ranges(audit, axiom, of_classes(axiom))
			   : WHOLE;
}

static Coverage
check_rule(Audit *audit, const Quad *triple, const Axiom *axiom)
{
	Coverage coverage = WHOLE;
	ListCell *cell;

	if (has_flag(audit, triple->id[QUAD_SUBJECT], SYMBOL_MALFORMED))
		return gap(false, "a rule must have only class and property atoms, and "
						  "all its variables in its body");
	foreach (cell, axiom->subject->operands)
		coverage = coverage_both(
			coverage, coverage_of_condition(concept_operand(lfirst(cell))));
	foreach (cell, axiom->object->operands)
		coverage.gaps = list_union(
			coverage.gaps,
			coverage_of_conclusion(concept_operand(lfirst(cell))).gaps);
	return coverage;
}

static Coverage
check_subproperty(Audit *audit, const Quad *triple, const Axiom *axiom)
{
	const Term *super = &axiom->object->term;

	if (!term_is_vocabulary(super) || term_is_vocabulary(&axiom->subject->term))
		return WHOLE;
	for (Word word = 0; word <= OWL_TARGET_VALUE; word++)
	{
		if (word != RDF_TYPE && word != RDFS_LABEL && term_is_word(super, word))
			return gap(false, "only the property itself states axioms");
	}
	for (Word word = OWL_TOP_OBJECT_PROPERTY; word <= OWL_BOTTOM_DATA_PROPERTY;
		 word++)
	{
		if (term_is_word(super, word))
			return WHOLE;
	}
	return graph_options(audit->world->reader)->infer_hierarchy
			   ? WHOLE
			   : gap(false, "it needs onto.inference and onto.infer_hierarchy");
}

/* NIL if the reasoner does not know them all. */
static List *
roles_of(Audit *audit, List *properties)
{
	List *roles = NIL;
	ListCell *cell;

	foreach (cell, properties)
	{
		const Concept *property = lfirst(cell);
		TermId id = graph_term_id(audit->world->reader, &property->term);
		int role = schema_symbol(audit->schema, id)->as_role;

		if (role == NO_VERTEX)
			return NIL;
		roles = lappend_int(roles, role + property->inverse);
	}
	return roles;
}

static bool
leads_to_unnamed(const Schema *schema, int role)
{
	return schema_role_has(schema, role, RULE_EXISTS) ||
		   schema_role_has(schema, role, RULE_VALUE_OF);
}

/*
 * Such a pair counts in restrictions, but is not listed.  One step must lead
 * away from the stored individuals, and a later one back.
 */
static Coverage
check_steps(Audit *audit, List *properties)
{
	const Schema *schema = audit->schema;
	bool has_left = false;
	ListCell *cell;

	if (!vertex_has_rules(schema, WITNESS_VERTEX))
		return WHOLE;
	foreach (cell, roles_of(audit, properties))
	{
		if (has_left &&
			leads_to_unnamed(schema, role_inverse(schema, lfirst_int(cell))))
			return gap(
				true,
				"no pair is derived through a successor that \"some\" implies");
		has_left = has_left || leads_to_unnamed(schema, lfirst_int(cell));
	}
	return WHOLE;
}

static Coverage
check_chain(Audit *audit, const Quad *triple, const Axiom *axiom)
{
	int role = schema_symbol(audit->schema, triple->id[QUAD_SUBJECT])->as_role;

	if (axiom->object->operands == NIL || role == NO_VERTEX)
		return gap(false, "the property chain is malformed");
	if (!automaton_build(audit->schema, role)->regular)
		return gap(
			true,
			"irregular chains are followed among stored individuals only");
	return check_steps(audit, axiom->object->operands);
}

static Coverage
check_transitive(Audit *audit, const Quad *triple, const Axiom *axiom)
{
	return check_steps(audit, list_make2(axiom->subject, axiom->subject));
}

/* In OWL too, the domain of an annotation property means nothing. */
static void
check_triple(Audit *audit, Check check, const Quad *triple)
{
	Axiom axiom = statement_decode(audit->world, triple);
	bool annotates =
		(axiom.predicate == RDFS_DOMAIN || axiom.predicate == RDFS_RANGE) &&
		has_flag(audit, triple->id[QUAD_SUBJECT], SYMBOL_ANNOTATION);
	Coverage coverage = annotates ? gap(false, "annotations entail nothing")
								  : check(audit, triple, &axiom);

	if (coverage.gaps != NIL)
		report(audit, axiom_print(audit->world, &axiom), coverage, !annotates);
}

static const struct
{
	Check check;
	Word predicate;
	Word type; /* for rdf:type, or 0 */
} checks[] = {
	{check_classes, RDFS_SUB_CLASS_OF},
	{check_classes, OWL_EQUIVALENT_CLASS},
	{check_classes, OWL_DISJOINT_WITH},
	{check_classes, OWL_DISJOINT_UNION_OF},
	{check_classes, OWL_HAS_KEY},
	{check_classes, RDFS_DOMAIN},
	{check_classes, RDFS_RANGE},
	{check_definition, OWL_INTERSECTION_OF},
	{check_definition, OWL_UNION_OF},
	{check_definition, OWL_ONE_OF},
	{check_definition, OWL_COMPLEMENT_OF},
	{check_definition, OWL_ON_PROPERTY},
	{check_assertion, RDF_TYPE},
	{check_subproperty, RDFS_SUB_PROPERTY_OF},
	{check_chain, OWL_PROPERTY_CHAIN_AXIOM},
	{check_transitive, RDF_TYPE, OWL_TRANSITIVE_PROPERTY},
	{check_node, RDF_TYPE, OWL_ALL_DISJOINT_CLASSES},
	{check_node, RDF_TYPE, OWL_ALL_DISJOINT_PROPERTIES},
	{check_node, RDF_TYPE, OWL_ALL_DIFFERENT},
	{check_node, RDF_TYPE, OWL_NEGATIVE_PROPERTY_ASSERTION},
	{check_rule, RDF_TYPE, SWRL_IMP},
};

static void
check_imports(Audit *audit)
{
	World *world = audit->world;
	Column importers =
		column_inverse(world_column(world, world_word(world, OWL_IMPORTS)));
	PairRange range;

	for (int64 i = 0; column_next_subject(&importers, &i, &range);)
	{
		TermId ontology = range.pairs->key;

		if (!world_has_type(world, ontology, OWL_ONTOLOGY) &&
			!world_has(world, NO_TERM, world_word(world, OWL_VERSION_IRI),
					   ontology))
			report(audit,
				   psprintf("Import: %s",
							concept_print(
								world, owl_decode(world, ontology, SORT_TERM))),
				   gap(false, "that ontology is not loaded"), true);
	}
}

static void
check_datatypes(Audit *audit)
{
	World *world = audit->world;
	const Column *bases =
		world_column(world, world_word(world, OWL_ON_DATATYPE));

	for (int64 i = 0;
		 i < bases->count && bases->by_subject[i].key < FIRST_BLANK_ID; i++)
	{
		TermId id = bases->by_subject[i].key;
		const Concept *range = owl_decode_datatype_definition(world, id);

		if (range == NULL || range_prepare(world, range, true)->is_malformed)
			report(audit,
				   concept_print(world, owl_decode(world, id, SORT_CLASS)),
				   gap(false, "the definition is malformed"), true);
	}
}

List *
axioms_ignored(World *world)
{
	Audit audit = {world, schema_get_whole(world)};

	for (size_t i = 0; i < lengthof(checks); i++)
	{
		QuadCursor cursor = {world_scan(
			world, NO_TERM, world_word(world, checks[i].predicate),
			checks[i].type != 0 ? world_word(world, checks[i].type) : NO_TERM)};
		const Quad *quad;

		while ((quad = quad_cursor_next(&cursor)) != NULL)
		{
			if ((checks[i].check != check_assertion ||
				 quad->id[QUAD_OBJECT] >= FIRST_BLANK_ID) &&
				statement_word(world, quad) != NO_WORD)
				check_triple(&audit, checks[i].check, quad);
		}
	}
	check_imports(&audit);
	check_datatypes(&audit);
	return audit.ignored;
}
