/*
 * claim.c
 *	  Whether an axiom follows.
 *
 * Each is restated as inclusions between class expressions.
 */
#include "postgres.h"

#include "owl/axioms/claim.h"
#include "owl/classify/contradictions.h"
#include "owl/classify/subsumption.h"
#include "owl/reasoner/coverage.h"
#include "owl/schema/question.h"
#include "owl/syntax/normal.h"

static bool
includes(World *world, Concept *sub, Concept *super)
{
	return subsumption_derive(world, concept_normalize(sub),
							  concept_normalize(super),
							  sub->kind != CONCEPT_ONE_OF);
}

static Concept *
wrapped(ConceptKind kind, Concept *operand)
{
	return concept_make(kind, list_make1(operand));
}

static Concept *
restricted(ConceptKind kind, const Concept *property, bool inverse,
		   Concept *filler)
{
	return concept_restriction(kind, property->term,
							   property->inverse != inverse,
							   kind == CONCEPT_MAX, filler);
}

/* Whatever the chain leads to, in a class of no meaning, the property does. */
static bool
includes_chain(World *world, List *chain, const Concept *super, bool inverse)
{
	Concept *any =
		concept_leaf(CONCEPT_CLASS, term_blank(term_fresh_blank_prefix()));
	Concept *path = any;

	for (int i = list_length(chain) - 1; i >= 0; i--)
		path = restricted(CONCEPT_SOME, list_nth(chain, i), false, path);
	return includes(world, path, restricted(CONCEPT_SOME, super, inverse, any));
}

static bool
includes_property(World *world, Concept *sub, Concept *super, bool inverse)
{
	return includes_chain(world, list_make1(sub), super, inverse);
}

/* Given NULL, of any individual or none. */
static bool
has_contradiction(World *world, const Concept *individual)
{
	TermId id =
		individual ? graph_term_id(world->reader, &individual->term) : NO_TERM;
	int64 count;
	const Contradiction *contradictions = contradictions_get(world, &count);

	for (int64 i = 0; i < count; i++)
	{
		if (id == NO_TERM || contradictions[i].individual == id)
			return true;
	}
	return false;
}

static void report_unsupported(void) pg_attribute_noreturn();

static void
report_unsupported(void)
{
	ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
					errmsg("this kind of axiom cannot be explained"),
					errhint("Ask about a type, a fact, or an inclusion of "
							"classes or of properties.")));
}

static bool
has_characteristic(World *world, Concept *property, const Term *type)
{
	Concept *thing = concept_make(CONCEPT_THING, NIL);
	Concept *self = restricted(CONCEPT_SELF, property, false, NULL);
	bool inverse = term_is_word(type, OWL_INVERSE_FUNCTIONAL_PROPERTY);

	if (term_is_word(type, OWL_TRANSITIVE_PROPERTY))
		return includes_chain(world, list_make2(property, property), property,
							  false);
	if (term_is_word(type, OWL_SYMMETRIC_PROPERTY))
		return includes_property(world, property, property, true);
	if (term_is_word(type, OWL_REFLEXIVE_PROPERTY))
		return includes(world, thing, self);
	if (term_is_word(type, OWL_IRREFLEXIVE_PROPERTY))
		return includes(world, thing, wrapped(CONCEPT_NOT, self));
	if (!inverse && !term_is_word(type, OWL_FUNCTIONAL_PROPERTY))
		report_unsupported();
	return includes(world, thing,
					restricted(CONCEPT_MAX, property, inverse, NULL));
}

/* Whether it would bring a contradiction into a store that has none. */
static bool
is_refuted(World *world, Concept *individual, Concept *class)
{
	World *fork;
	Question question;
	bool refuted;

	if (has_contradiction(world, NULL))
		return false;
	fork = world_fork(world);
	question = question_begin(fork);
	question_assert(&question, individual, class);
	question_pose(&question);
	refuted = has_contradiction(fork, NULL);
	world_close(fork);
	return refuted;
}

static bool
has_type(World *world, Concept *individual, Concept *class)
{
	if (class->kind == CONCEPT_NOTHING)
		return has_contradiction(world, individual);
	return includes(world, wrapped(CONCEPT_ONE_OF, individual), class) ||
		   (coverage_of_condition(class).gaps != NIL &&
			is_refuted(world, individual, concept_negate(class)));
}

bool
claim_holds(World *world, const Axiom *claim)
{
	Concept *thing = concept_make(CONCEPT_THING, NIL);
	Concept *a = claim->subject;
	Concept *b = claim->object;
	bool inverse = claim->predicate == OWL_INVERSE_OF;

	switch (claim->predicate)
	{
		case RDFS_SUB_CLASS_OF:
			if (a->kind == CONCEPT_THING && b->kind == CONCEPT_NOTHING)
				return has_contradiction(world, NULL);
			return includes(world, a, b);
		case OWL_EQUIVALENT_CLASS:
			return includes(world, a, b) && includes(world, b, a);
		case OWL_DISJOINT_WITH:
			return includes(world, concept_make(CONCEPT_AND, list_make2(a, b)),
							concept_make(CONCEPT_NOTHING, NIL));
		case RDFS_DOMAIN:
			return includes(world, restricted(CONCEPT_SOME, a, false, thing),
							b);
		case RDFS_RANGE:
			return includes(world, thing,
							restricted(CONCEPT_ONLY, a, false, b));
		case RDFS_SUB_PROPERTY_OF:
			return includes_property(world, a, b, false);
		case OWL_EQUIVALENT_PROPERTY:
		case OWL_INVERSE_OF:
			return includes_property(world, a, b, inverse) &&
				   includes_property(world, b, a, inverse);
		case OWL_PROPERTY_CHAIN_AXIOM:
			return includes_chain(world, b->operands, a, false);
		case RDF_TYPE:
			return a->kind == CONCEPT_PROPERTY
					   ? has_characteristic(world, a, &b->term)
					   : has_type(world, a, b);
		case OWL_ASSERTION_PROPERTY:
			return has_type(world, a, b);
		case OWL_NEGATIVE_PROPERTY_ASSERTION:
			return has_type(world, a, wrapped(CONCEPT_NOT, b));
		case OWL_SAME_AS:
			return has_type(world, a, wrapped(CONCEPT_ONE_OF, b));
		case OWL_DIFFERENT_FROM:
			return has_type(world, a,
							wrapped(CONCEPT_NOT, wrapped(CONCEPT_ONE_OF, b)));
		default:
			report_unsupported();
	}
}
