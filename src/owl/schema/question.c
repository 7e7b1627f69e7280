/*
 * question.c
 *	  Extends a world's schema for a while, by the expressions of a question.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/schema/expression_rules.h"
#include "owl/schema/question.h"

Question
question_begin(World *world)
{
	return (Question){draft_extend(world, schema_get(world)),
					  FIRST_LITERAL_ID - 1};
}

static TermId add_node(Question *question, const Concept *concept,
					   bool concluded);

static void
fill_form(Question *question, const Concept *concept, bool concluded,
		  Form *form)
{
	ListCell *cell;

	*form = (Form){concept->kind, NO_TERM, concept->inverse, concept->number};
	if (concept_is_restriction(concept))
		form->property =
			graph_term_id(question->draft->world->reader, &concept->term);

	/* Its term may be a local id, which does not tell its kind. */
	if (concept->kind == CONCEPT_VALUE)
	{
		form->kind = CONCEPT_SOME;
		form->operands = list_make1_int((int) add_node(
			question, concept_make(CONCEPT_ONE_OF, concept->operands),
			concluded));
		return;
	}
	foreach (cell, concept->operands)
		form->operands = lappend_int(
			form->operands, (int) add_node(question, lfirst(cell), concluded));
}

/* The term of a name, or else a blank node that has the expression's form. */
static TermId
add_node(Question *question, const Concept *concept, bool concluded)
{
	Draft *draft = question->draft;
	bool is_data = concept_is_data(concept);
	TermId node;
	Form *form;

	check_stack_depth();
	if (concept->kind <= CONCEPT_NOTHING)
		return world_word(draft->world, concept->kind == CONCEPT_THING
											? OWL_THING
											: OWL_NOTHING);
	question->has_individuals |= concept->kind == CONCEPT_TERM;
	if (concept->kind == CONCEPT_CLASS || concept->kind == CONCEPT_TERM)
		return graph_term_id(draft->world->reader, &concept->term);
	node = question->next_node--;
	form = draft_symbol(draft, node)->form = palloc0(sizeof(Form));
	if (is_data)
	{
		form->kind = CONCEPT_DATATYPE;
		idmap_put(draft->ranges, node, unconstify(Concept *, concept));
		return node;
	}
	fill_form(question, concept, concluded, form);
	if (concluded)
	{
		int body = draft_auxiliary(draft);

		draft_symbol(draft, node)->symbol.as_class = body;
		conclude_form(draft, body, form);
	}
	return node;
}

int
question_condition(Question *question, const Concept *concept)
{
	return condition_vertex(question->draft,
							add_node(question, concept, false));
}

int
question_conclusion(Question *question, const Concept *concept)
{
	return conclusion_vertex(question->draft,
							 add_node(question, concept, true));
}

void
question_assert(Question *question, const Concept *individual,
				const Concept *class)
{
	int nominal =
		nominal_vertex(question->draft, add_node(question, individual, false));

	Assert(question->draft->world->mode == CACHE_MODE_OFF);
	question->asserts = true;
	rule_imply(question->draft, nominal, question_conclusion(question, class));
}

void
question_pose(Question *question)
{
	Draft *draft = question->draft;
	Schema *schema = rules_finish(draft);

	/* They come last, and take nothing from the cache. */
	for (int i = draft->base->vertex_count; i < schema->vertex_count; i++)
	{
		schema->vertices[i].component = draft->base->vertex_count;
		schema->vertices[i].witnessed = true;
	}
	schema->stated = question->asserts ? NULL : draft->base;
	draft->world->schema = schema;
}

void
question_end(Question *question)
{
	question->draft->world->schema = question->draft->base;
}
