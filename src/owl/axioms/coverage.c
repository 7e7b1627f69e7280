/*
 * coverage.c
 *	  How much of an axiom schema/compile.c makes rules of.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/axioms/coverage.h"
#include "owl/tree/words.h"

#define FULLY ((Coverage){true, NULL})

static const char *const operators[] = {
	[CONCEPT_NOT] = "not",		   [CONCEPT_OR] = "or",
	[CONCEPT_ONE_OF] = "{...}",	   [CONCEPT_ONLY] = "only",
	[CONCEPT_MIN] = "min",		   [CONCEPT_MAX] = "max",
	[CONCEPT_EXACTLY] = "exactly", [CONCEPT_SELF] = "Self",
};

Coverage
coverage_either(Coverage a, Coverage b)
{
	return (Coverage){a.used || b.used, a.gap != NULL ? a.gap : b.gap};
}

static Coverage
coverage_both(Coverage a, Coverage b)
{
	return (Coverage){a.used && b.used,
					  !b.used && a.used ? b.gap : coverage_either(a, b).gap};
}

static Coverage
unsupported(const Concept *concept, const char *side)
{
	return (Coverage){false, psprintf("\"%s\" is not supported in a %s",
									  operators[concept->kind], side)};
}

static Coverage
of_class(const Concept *class)
{
	return class->term.kind == TERM_IRI
			   ? FULLY
			   : (Coverage){false, "a class expression is malformed"};
}

static Coverage
of_operands(const Concept *concept, Coverage (*of)(const Concept *), bool all)
{
	Coverage coverage = {all, NULL};
	ListCell *cell;

	foreach (cell, concept->operands)
		coverage =
			(all ? coverage_both : coverage_either)(coverage, of(lfirst(cell)));
	return coverage;
}

static Coverage
of_condition(const Concept *concept)
{
	check_stack_depth();
	switch (concept->kind)
	{
		case CONCEPT_CLASS:
			return of_class(concept);
		case CONCEPT_AND:
		case CONCEPT_OR:
			return of_operands(concept, of_condition,
							   concept->kind == CONCEPT_AND);
		case CONCEPT_MIN:
		case CONCEPT_SOME:
			if (concept->kind == CONCEPT_MIN && concept->number != 1)
				return unsupported(concept, "subclass");
			if (concept->operands != NIL &&
				concept_is_data(concept_operand(concept)))
				return FULLY;
			return of_operands(concept, of_condition, true);
		case CONCEPT_NOT:
		case CONCEPT_ONLY:
		case CONCEPT_MAX:
		case CONCEPT_EXACTLY:
		case CONCEPT_SELF:
			return unsupported(concept, "subclass");
		default:
			return FULLY;
	}
}

static Coverage of_conclusion(const Concept *concept);

/* A successor is concluded, whatever is left out of its description. */
static Coverage
of_successor(const Concept *concept)
{
	Coverage coverage = of_operands(concept, of_conclusion, true);

	if (concept->kind == CONCEPT_MIN && concept->number == 0)
		return FULLY;
	if (concept->kind == CONCEPT_EXACTLY && concept->number == 0)
		return unsupported(concept, "superclass");
	if (concept->kind == CONCEPT_EXACTLY || concept->number > 1)
		coverage.gap =
			psprintf("\"%s %d\" in a superclass is read as \"min 1\"",
					 operators[concept->kind], concept->number);
	return (Coverage){true, coverage.gap};
}

static Coverage
of_conclusion(const Concept *concept)
{
	check_stack_depth();
	if (concept_is_data(concept))
		return term_is_word(&concept->term, RDFS_LITERAL)
				   ? FULLY
				   : (Coverage){false, "nothing is concluded about literals"};
	switch (concept->kind)
	{
		case CONCEPT_THING:
		case CONCEPT_VALUE:
			return FULLY;
		case CONCEPT_NOTHING:
			return (Coverage){false, "consistency is not checked"};
		case CONCEPT_CLASS:
			return of_class(concept);
		case CONCEPT_AND:
		case CONCEPT_ONLY:
			return of_operands(concept, of_conclusion, false);
		case CONCEPT_SOME:
		case CONCEPT_MIN:
		case CONCEPT_EXACTLY:
			return of_successor(concept);
		default:
			return unsupported(concept, "superclass");
	}
}

Coverage
coverage_of_inclusion(const Concept *sub, const Concept *super)
{
	return coverage_both(sub != NULL ? of_condition(sub) : FULLY,
						 of_conclusion(super));
}

/* Whether a pair of the role could lead from a stored to an unnamed one. */
static bool
leads_to_unnamed(const Schema *schema, int role)
{
	List *roles = list_make1_int(role);
	Bitmap *seen = bitmap_create();
	bool found = false;

	for (int i = 0; !found && i < list_length(roles); i++)
	{
		int head = list_nth_int(roles, i);

		CHECK_FOR_INTERRUPTS();
		foreach_rule (rule, schema, head)
		{
			bool has_roles =
				rule->kind == RULE_SUBROLE || rule->kind == RULE_CHAIN;

			found |= rule->kind == RULE_EXISTS || rule->kind == RULE_VALUE_OF;
			for (int j = 0; has_roles && j < rule->operand_count; j++)
			{
				if (bitmap_add(seen, rule_operand(schema, rule, j)))
					roles = lappend_int(roles, rule_operand(schema, rule, j));
			}
		}
	}
	bitmap_free(seen);
	list_free(roles);
	return found;
}

/* One step must lead away from the stored individuals, and a later one back. */
bool
chain_may_pass_unnamed(const Schema *schema, List *roles)
{
	const Vertex *witness = &schema->vertices[WITNESS_VERTEX];
	bool has_left = false;
	ListCell *cell;

	if (witness[0].first_rule == witness[1].first_rule)
		return false;
	foreach (cell, roles)
	{
		if (has_left &&
			leads_to_unnamed(schema, role_inverse(schema, lfirst_int(cell))))
			return true;
		has_left = has_left || leads_to_unnamed(schema, lfirst_int(cell));
	}
	return false;
}
