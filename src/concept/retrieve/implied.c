/*
 * implied.c
 *	  What restrictions owe to successors that have no name.
 */
#include "postgres.h"

#include "concept/retrieve/implied.h"
#include "owl/reasoner/coverage.h"
#include "owl/reasoner/module.h"
#include "owl/schema/question.h"
#include "owl/syntax/normal.h"

/* "So many successors in this filler", which is it or its negation. */
static const Concept *
as_lower_bound(const Concept *restriction)
{
	if (restriction->kind != CONCEPT_ONLY && restriction->kind != CONCEPT_MAX)
		return restriction;
	return concept_negate(unconstify(Concept *, restriction));
}

bool
implied_successors_matter(World *world, const Concept *restriction)
{
	const Schema *schema = schema_get(world);
	const Concept *filler = concept_operand(restriction);
	const Symbol *property;
	int role;

	if (graph_options(world->reader)->stored_successors_only ||
		restriction->kind == CONCEPT_SELF)
		return false;
	property =
		schema_symbol(schema, graph_term_id(world->reader, &restriction->term));
	if (property->as_role == NO_VERTEX)
		return false;
	role = property->as_role + restriction->inverse;
	schema_watch_role(world, role);

	/* In a query, no literal is a Thing. */
	if ((property->flags & SYMBOL_DATA_PROPERTY) && filler != NULL &&
		!concept_is_data(filler))
		return false;
	return (schema_role_has(schema, role, RULE_EXISTS) ||
			schema_role_has(schema, role, RULE_VALUE_OF)) &&
		   coverage_of_condition(as_lower_bound(restriction)).used;
}

const Bitmap *
implied_holders(World *world, const Concept *restriction)
{
	Question question = question_begin(world);
	int vertex = question_condition(&question, as_lower_bound(restriction));
	const Bitmap *holders;

	question_pose(&question);
	holders =
		module_members(module_solve(world, list_make1_int(vertex)), vertex);
	question_end(&question);
	return holders;
}
