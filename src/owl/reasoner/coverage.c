/*
 * coverage.c
 *	  How much of an expression schema/expression_rules.c makes rules of.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/value.h"

#include "owl/reasoner/coverage.h"
#include "owl/tree/words.h"

#define FULLY ((Coverage){true, NIL})

static const char *const operators[] = {
	[CONCEPT_NOT] = "not",		   [CONCEPT_OR] = "or",
	[CONCEPT_ONE_OF] = "{...}",	   [CONCEPT_ONLY] = "only",
	[CONCEPT_MIN] = "min",		   [CONCEPT_MAX] = "max",
	[CONCEPT_EXACTLY] = "exactly",
};

Coverage
coverage_either(Coverage a, Coverage b)
{
	return (Coverage){a.used || b.used, list_union(a.gaps, b.gaps)};
}

Coverage
coverage_both(Coverage a, Coverage b)
{
	return (Coverage){a.used && b.used, list_union(a.gaps, b.gaps)};
}

static Coverage
gap(bool used, const Concept *concept, const char *fate)
{
	const char *number =
		concept->kind >= CONCEPT_MIN ? psprintf(" %d", concept->number) : "";

	return (Coverage){
		used, list_make1(makeString(psprintf(
				  "\"%s%s\" %s", operators[concept->kind], number, fate)))};
}

static Coverage
of_operands(const Concept *concept, Coverage (*of)(const Concept *), bool all)
{
	Coverage coverage = {all, NIL};
	ListCell *cell;

	foreach (cell, concept->operands)
		coverage =
			(all ? coverage_both : coverage_either)(coverage, of(lfirst(cell)));
	return coverage;
}

static Coverage
of_property(const Concept *restriction, Coverage rest)
{
	if (!term_is_word(&restriction->term, OWL_TOP_OBJECT_PROPERTY) &&
		!term_is_word(&restriction->term, OWL_TOP_DATA_PROPERTY))
		return rest;
	rest.gaps = lappend(
		rest.gaps,
		makeString(pstrdup(
			"the top property has only the pairs of its subproperties")));
	return rest;
}

Coverage
coverage_of_condition(const Concept *concept)
{
	Coverage filler;

	check_stack_depth();
	if (concept_is_data(concept))
		return FULLY;
	switch (concept->kind)
	{
		case CONCEPT_AND:
		case CONCEPT_OR:
			return of_operands(concept, coverage_of_condition,
							   concept->kind == CONCEPT_AND);
		case CONCEPT_MIN:
		case CONCEPT_SOME:
			filler = of_operands(concept, coverage_of_condition, true);
			if (concept->number > 1 && filler.used)
				return coverage_both(
					filler, gap(true, concept,
								"in a subclass counts only successors that "
								"are stated to differ"));
			return of_property(concept, filler);
		case CONCEPT_NOT:
		case CONCEPT_ONLY:
		case CONCEPT_MAX:
		case CONCEPT_EXACTLY:
			return gap(false, concept, "is not supported in a subclass");
		default:
			return FULLY;
	}
}

static Coverage
of_cardinality(const Concept *concept)
{
	Coverage coverage = FULLY;

	if (concept->kind != CONCEPT_MAX && concept->number > 0)
		coverage.gaps = of_operands(concept, coverage_of_conclusion, true).gaps;
	if (concept->kind == CONCEPT_MIN)
		return coverage;
	coverage = coverage_either(
		coverage, of_operands(concept, coverage_of_condition, true));
	if (concept->number <= 1)
		return coverage;
	return coverage_both(coverage, gap(true, concept,
									   "in a superclass is checked, but makes "
									   "no successors the same"));
}

Coverage
coverage_of_conclusion(const Concept *concept)
{
	check_stack_depth();
	if (concept_is_data(concept))
		return FULLY;
	switch (concept->kind)
	{
		case CONCEPT_NOT:
			return coverage_of_condition(concept_operand(concept));
		case CONCEPT_AND:
		case CONCEPT_ONLY:
			return of_property(
				concept, of_operands(concept, coverage_of_conclusion, false));
		case CONCEPT_SOME:
			return (Coverage){
				true, coverage_of_conclusion(concept_operand(concept)).gaps};
		case CONCEPT_MIN:
		case CONCEPT_MAX:
		case CONCEPT_EXACTLY:
			return of_cardinality(concept);
		case CONCEPT_OR:
		case CONCEPT_ONE_OF:
			if (list_length(concept->operands) == 1)
				return coverage_of_conclusion(concept_operand(concept));
			return gap(true, concept,
					   "in a superclass gives subclasses only what all its "
					   "cases share");
		default:
			return FULLY;
	}
}

Coverage
coverage_of_inclusion(const Concept *sub, const Concept *super)
{
	return coverage_both(coverage_of_condition(sub),
						 coverage_of_conclusion(super));
}

char *
coverage_describe(Coverage coverage)
{
	StringInfoData text;
	ListCell *cell;

	initStringInfo(&text);
	foreach (cell, coverage.gaps)
		appendStringInfo(&text, "%s%s", text.len > 0 ? "; " : "",
						 strVal(lfirst(cell)));
	return text.data;
}
