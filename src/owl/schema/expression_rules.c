/*
 * expression_rules.c
 *	  The rules of class expressions.
 */
#include "postgres.h"

#include "owl/schema/expression_rules.h"
#include "owl/schema/successors.h"

int
clash_vertex(Draft *draft)
{
	int clash = draft_vertex(draft, draft->clash);

	draft_rule(draft, RULE_NEEDS, NOTHING_VERTEX, list_make1_int(clash));
	return clash;
}

static int
range_vertex(Draft *draft, TermId range)
{
	int clash = clash_vertex(draft);
	int vertex = draft_vertex(
		draft, (Vertex){.kind = VERTEX_RANGE, .term = range, .clash = clash});

	draft_rule(draft, RULE_NEEDS, DATA_VERTEX, list_make1_int(vertex));
	return vertex;
}

int
conclusion_vertex(Draft *draft, TermId class)
{
	Symbol *symbol;

	if (class == world_word(draft->world, OWL_THING))
		return THING_VERTEX;
	if (class == world_word(draft->world, OWL_NOTHING))
		return clash_vertex(draft);
	symbol = &draft_symbol(draft, class)->symbol;
	if (symbol->as_class == NO_VERTEX)
		symbol->as_class = draft_vertex(draft, (Vertex){VERTEX_CLASS, class});
	symbol->flags |= SYMBOL_CLASS;
	return symbol->as_class;
}

/* The rules come later, so that no nesting of expressions needs recursion. */
int
condition_vertex(Draft *draft, TermId class)
{
	DraftSymbol *entry;

	/* Nothing follows from a contradiction, so that the rest still answers. */
	if (class == world_word(draft->world, OWL_NOTHING))
		return draft_auxiliary(draft);
	if (class == world_word(draft->world, OWL_THING))
		return THING_VERTEX;
	entry = draft_symbol(draft, class);
	if (entry->form == NULL)
		return conclusion_vertex(draft, class);
	if (entry->as_condition == NO_VERTEX)
	{
		entry->as_condition = draft_auxiliary(draft);
		if (draft->base == NULL || entry->symbol.as_class != NO_VERTEX)
			rule_imply(draft, conclusion_vertex(draft, class),
					   entry->as_condition);
		draft->conditions = lappend(draft->conditions, entry);
	}
	return entry->as_condition;
}

int
role_vertex(Draft *draft, TermId property)
{
	Symbol *symbol = &draft_symbol(draft, property)->symbol;
	Term term;

	if (symbol->as_role != NO_VERTEX)
		return symbol->as_role;
	term = graph_term(draft->world->reader, property);
	symbol->as_role = draft_vertex(draft, (Vertex){VERTEX_ROLE, property});
	draft_vertex(draft, (Vertex){VERTEX_INVERSE, property});
	symbol->flags |= SYMBOL_PROPERTY;
	if (term_is_vocabulary(&term))
		symbol->flags |= SYMBOL_ANNOTATION;
	if (term_is_word(&term, OWL_BOTTOM_OBJECT_PROPERTY) ||
		term_is_word(&term, OWL_BOTTOM_DATA_PROPERTY))
		conclude_at_most(draft, THING_VERTEX, symbol->as_role, 0, THING_VERTEX);
	return symbol->as_role;
}

/* A question shares the nominals of its base, which have no symbol field. */
static int
inherited_nominal(const Schema *base, TermId individual)
{
	for (int i = 0; base != NULL && i < base->vertex_count; i++)
	{
		if (base->vertices[i].kind == VERTEX_NOMINAL &&
			base->vertices[i].term == individual)
			return i;
	}
	return NO_VERTEX;
}

int
nominal_vertex(Draft *draft, TermId individual)
{
	DraftSymbol *entry = draft_symbol(draft, individual);

	if (entry->as_nominal == NO_VERTEX &&
		(entry->symbol.flags & SYMBOL_INDIVIDUAL))
		entry->as_nominal = inherited_nominal(draft->base, individual);
	if (entry->as_nominal == NO_VERTEX)
		entry->as_nominal =
			draft_vertex(draft, (Vertex){VERTEX_NOMINAL, individual});
	entry->symbol.flags |= SYMBOL_INDIVIDUAL;
	return entry->as_nominal;
}

static int
literals_vertex(Draft *draft, VertexKind kind, int role, TermId range)
{
	return draft_vertex(draft,
						(Vertex){.kind = kind, .term = range, .role = role});
}

int
filler_vertex(Draft *draft, int role, TermId filler)
{
	if (filler == NO_TERM)
		return THING_VERTEX;
	return form_is_data(draft, filler)
			   ? literals_vertex(draft, VERTEX_LITERALS, role, filler)
			   : condition_vertex(draft, filler);
}

void
rule_imply(Draft *draft, int sub, int super)
{
	draft_rule(draft, RULE_AND, super, list_make1_int(sub));
}

int
rule_both(Draft *draft, int a, int b)
{
	int both;

	if (a == THING_VERTEX || b == THING_VERTEX)
		return Max(a, b);
	both = draft_auxiliary(draft);
	draft_rule(draft, RULE_AND, both, list_make2_int(a, b));
	return both;
}

int
rule_some(Draft *draft, int role, int filler)
{
	int some = draft_auxiliary(draft);

	draft_rule(draft, RULE_SOME, some, list_make2_int(role, filler));
	return some;
}

void
rule_exclude(Draft *draft, int a, int b)
{
	int both = rule_both(draft, a, b);

	rule_imply(draft, both, clash_vertex(draft));
}

static void
recognize_at_least(Draft *draft, int role, int number, int filler, int head)
{
	if (number == 0)
		rule_imply(draft, THING_VERTEX, head);
	else
		draft_rule(draft, number == 1 ? RULE_SOME : RULE_MIN, head,
				   list_make2_int(role, filler))
			->number = number;
}

static int
role_of(Draft *draft, const Form *form)
{
	int role = role_vertex(draft, form->property);

	return form->inverse ? draft_inverse(draft, role) : role;
}

static TermId
filler_of(const Form *form)
{
	return form->operands != NIL ? linitial_int(form->operands) : NO_TERM;
}

static void
recognize_restriction(Draft *draft, const Form *form, int head)
{
	int role = role_of(draft, form);
	TermId filler = filler_of(form);

	if (form->kind == CONCEPT_SELF)
		draft_rule(draft, RULE_SELF, head, list_make1_int(role));
	else if (form->kind == CONCEPT_VALUE && filler < FIRST_LITERAL_ID)
		recognize_at_least(draft, role, 1, nominal_vertex(draft, filler), head);
	else if (form->kind == CONCEPT_SOME || form->kind == CONCEPT_VALUE ||
			 form->kind == CONCEPT_MIN)
		recognize_at_least(draft, role,
						   form->kind == CONCEPT_MIN ? form->number : 1,
						   filler_vertex(draft, role, filler), head);
}

static List *
vertices_of(Draft *draft, const Form *form, int (*vertex_of)(Draft *, TermId))
{
	List *vertices = NIL;
	ListCell *cell;

	foreach (cell, form->operands)
		vertices = lappend_int(vertices, vertex_of(draft, lfirst_int(cell)));
	return vertices;
}

void
recognize_form(Draft *draft, const Form *form, int head)
{
	ListCell *cell;

	if (form->property != NO_TERM)
		recognize_restriction(draft, form, head);
	else if (form->kind == CONCEPT_AND)
		draft_rule(draft, RULE_AND, head,
				   vertices_of(draft, form, condition_vertex));
	else if (form->kind == CONCEPT_OR || form->kind == CONCEPT_ONE_OF)
	{
		foreach (cell, vertices_of(draft, form,
								   form->kind == CONCEPT_OR ? condition_vertex
															: nominal_vertex))
			rule_imply(draft, lfirst_int(cell), head);
	}
}

static void
conclude_at_least(Draft *draft, int body, int role, int number, TermId filler)
{
	bool is_data = filler != NO_TERM && form_is_data(draft, filler);
	int vertex = THING_VERTEX;
	Rule *rule;

	if (number == 0)
		return;
	if (filler != NO_TERM)
		vertex = (is_data ? range_vertex : conclusion_vertex)(draft, filler);
	rule = draft_rule(draft, RULE_EXISTS, role,
					  is_data || filler == NO_TERM
						  ? list_make2_int(body, DATA_VERTEX)
						  : list_make1_int(body));
	rule->filler = vertex;
	rule->number = number;
	draft_rule(draft, RULE_NEEDS, WITNESS_VERTEX, list_make1_int(role));
}

static void
conclude_value(Draft *draft, int body, int role, TermId value)
{
	successor_rules_for_value(draft, body, role,
							  value >= FIRST_LITERAL_ID
								  ? range_vertex(draft, value)
								  : nominal_vertex(draft, value));
}

void
conclude_only(Draft *draft, int body, int role, TermId filler)
{
	bool is_data = form_is_data(draft, filler);
	int head = (is_data ? range_vertex : conclusion_vertex)(draft, filler);

	draft_rule(draft, RULE_SOME, head,
			   list_make2_int(draft_inverse(draft, role), body));
	if (is_data)
		conclude_at_most(draft, body, role, 0,
						 literals_vertex(draft, VERTEX_OUTSIDE, role, filler));
}

void
conclude_at_most(Draft *draft, int body, int role, int number, int filler)
{
	int too_many = draft_auxiliary(draft);

	recognize_at_least(draft, role, number + 1, filler, too_many);
	rule_exclude(draft, body, too_many);
	if (number == 1)
		draft_rule(draft, RULE_AT_MOST, DEDUCTION_VERTEX,
				   list_make3_int(body, role, filler));
}

void
conclude_loop(Draft *draft, int body, int role)
{
	draft_rule(draft, RULE_LOOP, role, list_make1_int(body));
	draft_rule(draft, RULE_LOOP, draft_inverse(draft, role),
			   list_make1_int(body));
}

static void
conclude_restriction(Draft *draft, int body, const Form *form)
{
	int role = role_of(draft, form);
	TermId filler = filler_of(form);

	if (form->kind == CONCEPT_SOME)
		conclude_at_least(draft, body, role, 1, filler);
	else if (form->kind == CONCEPT_ONLY)
		conclude_only(draft, body, role, filler);
	else if (form->kind == CONCEPT_VALUE)
		conclude_value(draft, body, role, filler);
	else if (form->kind == CONCEPT_SELF)
		conclude_loop(draft, body, role);
	if (form->kind == CONCEPT_MIN || form->kind == CONCEPT_EXACTLY)
		conclude_at_least(draft, body, role, form->number, filler);
	if (form->kind == CONCEPT_MAX || form->kind == CONCEPT_EXACTLY)
		conclude_at_most(draft, body, role, form->number,
						 filler_vertex(draft, role, filler));
}

static void
conclude_one_of(Draft *draft, int body, List *cases)
{
	int first = linitial_int(cases);

	if (list_length(cases) > 1)
		draft_rule(draft, RULE_CASES, NOTHING_VERTEX, lcons_int(body, cases));
	else
	{
		rule_imply(draft, body, first);
		if (draft_vertex_at(draft, first)->kind == VERTEX_NOMINAL)
			draft_rule(draft, RULE_SAME, DEDUCTION_VERTEX, cases);
	}
}

void
conclude_form(Draft *draft, int body, const Form *form)
{
	ListCell *cell;

	switch (form->kind)
	{
		case CONCEPT_AND:
			foreach (cell, form->operands)
				rule_imply(draft, body,
						   conclusion_vertex(draft, lfirst_int(cell)));
			break;
		case CONCEPT_OR:
			conclude_one_of(draft, body,
							vertices_of(draft, form, conclusion_vertex));
			break;
		case CONCEPT_ONE_OF:
			conclude_one_of(draft, body,
							vertices_of(draft, form, nominal_vertex));
			break;
		case CONCEPT_NOT:
			rule_exclude(draft, body, condition_vertex(draft, filler_of(form)));
			break;
		default:
			conclude_restriction(draft, body, form);
	}
}

Schema *
rules_finish(Draft *draft)
{
	Schema *schema;

	for (int i = 0; i < list_length(draft->conditions); i++)
	{
		const DraftSymbol *entry = list_nth(draft->conditions, i);

		recognize_form(draft, entry->form, entry->as_condition);
	}
	draft_rule(draft, RULE_NEEDS, NOTHING_VERTEX,
			   list_make1_int(WITNESS_VERTEX));
	schema = draft_finish(draft);
	return successor_rules_add(draft, schema) ? draft_finish(draft) : schema;
}
