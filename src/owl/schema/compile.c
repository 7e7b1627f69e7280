/*
 * compile.c
 *	  Turns the axioms' triples into rules.
 *
 * An axiom with a malformed part makes no rule.  ignored.c reports those.
 */
#include "postgres.h"

#include "owl/schema/expression_rules.h"
#include "owl/schema/swrl.h"

typedef void (*TripleCompiler)(Draft *draft, TermId subject, TermId object);

static bool
is_class(Draft *draft, TermId node)
{
	return form_check(draft, node) && !form_is_data(draft, node);
}

static bool
are_classes(Draft *draft, List *nodes)
{
	bool sound = form_check_each(draft, nodes);
	ListCell *cell;

	foreach (cell, nodes)
		sound = sound && !form_is_data(draft, lfirst_int(cell));
	return sound;
}

/* A name that is beside a malformed expression is a class all the same. */
static bool
check_classes(Draft *draft, TermId a, TermId b)
{
	bool first = is_class(draft, a);
	bool second = is_class(draft, b);
	TermId sound = first ? a : b;

	if (first != second && sound < FIRST_BLANK_ID &&
		!form_check(draft, first ? b : a))
		draft_symbol(draft, sound)->symbol.flags |= SYMBOL_CLASS;
	return first && second;
}

static void
compile_subclass(Draft *draft, TermId sub, TermId super)
{
	if (check_classes(draft, sub, super))
		rule_imply(draft, condition_vertex(draft, sub),
				   conclusion_vertex(draft, super));
}

static void
compile_equivalent_class(Draft *draft, TermId a, TermId b)
{
	compile_subclass(draft, a, b);
	compile_subclass(draft, b, a);
}

static void
compile_disjoint(Draft *draft, TermId a, TermId b)
{
	if (check_classes(draft, a, b))
		rule_exclude(draft, condition_vertex(draft, a),
					 condition_vertex(draft, b));
}

/* By halves, so that the rules are not quadratic.  Returns the union. */
static int
exclude_each_other(Draft *draft, const ListCell *classes, int count, int clash)
{
	int halves[2];
	int either;

	if (count == 1)
		return condition_vertex(draft, lfirst_int(classes));
	halves[0] = exclude_each_other(draft, classes, count / 2, clash);
	halves[1] = exclude_each_other(draft, classes + count / 2,
								   count - count / 2, clash);
	either = draft_auxiliary(draft);
	draft_rule(draft, RULE_AND, clash, list_make2_int(halves[0], halves[1]));
	rule_imply(draft, halves[0], either);
	rule_imply(draft, halves[1], either);
	return either;
}

static void
compile_disjoint_union(Draft *draft, TermId class, TermId list)
{
	Form parts = {.kind = CONCEPT_OR,
				  .operands = draft_collection(draft, list)};

	if (!is_class(draft, class) || !are_classes(draft, parts.operands))
		return;
	recognize_form(draft, &parts, conclusion_vertex(draft, class));
	conclude_form(draft, condition_vertex(draft, class), &parts);
	exclude_each_other(draft, list_head(parts.operands),
					   list_length(parts.operands), clash_vertex(draft));
}

static bool
lists_literal(const Form *form)
{
	ListCell *cell;

	foreach (cell, form->kind == CONCEPT_ONE_OF ? form->operands : NIL)
	{
		if ((TermId) lfirst_int(cell) >= FIRST_LITERAL_ID)
			return true;
	}
	return false;
}

/* OWL 1 let a class name be the subject of an expression, to define it. */
static void
compile_definition(Draft *draft, TermId class)
{
	Form *form = form_read(draft, class, draft->clash.word);
	bool has_classes = form != NULL && form->kind != CONCEPT_VALUE &&
					   form->kind != CONCEPT_ONE_OF && form->operands != NIL;

	if (form == NULL ||
		(has_classes &&
		 !(form->property != NO_TERM ? form_check_each
									 : are_classes)(draft, form->operands)))
		draft_symbol(draft, class)->symbol.flags |= SYMBOL_MALFORMED;
	else if (!lists_literal(form))
	{
		conclude_form(draft, condition_vertex(draft, class), form);
		recognize_form(draft, form, conclusion_vertex(draft, class));
	}
}

/* Any expression may be an individual's type, so each has a conclusion. */
static void
compile_expression(Draft *draft, TermId node, TermId unused)
{
	if (!is_class(draft, node))
		return;
	if (node < FIRST_BLANK_ID)
		compile_definition(draft, node);
	else
		conclude_form(draft, conclusion_vertex(draft, node),
					  draft_symbol(draft, node)->form);
}

static void
compile_domain(Draft *draft, TermId property, TermId class)
{
	int role = role_vertex(draft, property);

	if (is_class(draft, class))
		draft_rule(draft, RULE_SOME, conclusion_vertex(draft, class),
				   list_make2_int(role, THING_VERTEX));
}

static void
compile_range(Draft *draft, TermId property, TermId range)
{
	int role = role_vertex(draft, property);

	if (form_check(draft, range))
		conclude_only(draft, THING_VERTEX, role, range);
}

/* Includes a chain of roles in a role, and the reverse in its inverse. */
static void
include_roles(Draft *draft, List *chain, int super)
{
	RuleKind kind = list_length(chain) > 1 ? RULE_CHAIN : RULE_SUBROLE;
	List *reverse = NIL;

	for (int i = list_length(chain) - 1; i >= 0; i--)
		reverse =
			lappend_int(reverse, draft_inverse(draft, list_nth_int(chain, i)));
	draft_rule(draft, kind, super, chain);
	draft_rule(draft, kind, draft_inverse(draft, super), reverse);
}

static void
compile_subproperty(Draft *draft, TermId sub, TermId super)
{
	List *chain = list_make1_int(role_vertex(draft, sub));

	include_roles(draft, chain, role_vertex(draft, super));
}

static void
compile_equivalent_property(Draft *draft, TermId a, TermId b)
{
	compile_subproperty(draft, a, b);
	compile_subproperty(draft, b, a);
}

static void
compile_inverse(Draft *draft, TermId a, TermId b)
{
	int forward = role_vertex(draft, a);
	int backward = draft_inverse(draft, role_vertex(draft, b));

	include_roles(draft, list_make1_int(forward), backward);
	include_roles(draft, list_make1_int(backward), forward);
}

static List *
roles_in(Draft *draft, TermId list)
{
	List *roles = draft_collection(draft, list);
	ListCell *cell;

	foreach (cell, roles)
		lfirst_int(cell) = role_vertex(draft, lfirst_int(cell));
	return roles;
}

static void
compile_chain(Draft *draft, TermId super, TermId list)
{
	List *chain = roles_in(draft, list);

	if (chain != NIL)
		include_roles(draft, chain, role_vertex(draft, super));
}

static void
compile_key(Draft *draft, TermId class, TermId list)
{
	List *roles = roles_in(draft, list);

	if (roles != NIL && is_class(draft, class))
		draft_rule(draft, RULE_KEY, DEDUCTION_VERTEX,
				   lcons_int(condition_vertex(draft, class), roles));
}

static void
exclude_roles(Draft *draft, int a, int b)
{
	draft_rule(draft, RULE_OVERLAP, clash_vertex(draft), list_make2_int(a, b));
}

static void
compile_disjoint_properties(Draft *draft, TermId a, TermId b)
{
	int first = role_vertex(draft, a);

	exclude_roles(draft, first, role_vertex(draft, b));
}

static void
compile_characteristic(Draft *draft, TermId property, Word type)
{
	int role = role_vertex(draft, property);
	int inverse = draft_inverse(draft, role);

	if (type == OWL_TRANSITIVE_PROPERTY)
		include_roles(draft, list_make2_int(role, role), role);
	else if (type == OWL_SYMMETRIC_PROPERTY)
		compile_inverse(draft, property, property);
	else if (type == OWL_ASYMMETRIC_PROPERTY)
		exclude_roles(draft, role, inverse);
	else if (type == OWL_REFLEXIVE_PROPERTY)
		conclude_loop(draft, THING_VERTEX, role);
	else if (type == OWL_IRREFLEXIVE_PROPERTY)
		draft_rule(draft, RULE_SELF, clash_vertex(draft), list_make1_int(role));
	else
		conclude_at_most(draft, THING_VERTEX,
						 type == OWL_FUNCTIONAL_PROPERTY ? role : inverse, 1,
						 THING_VERTEX);
}

static bool
compile_all_disjoint_classes(Draft *draft, TermId node)
{
	List *classes =
		draft_collection(draft, world_object(draft->world, node, OWL_MEMBERS));

	if (!are_classes(draft, classes))
		return false;
	exclude_each_other(draft, list_head(classes), list_length(classes),
					   clash_vertex(draft));
	return true;
}

static bool
compile_all_disjoint_properties(Draft *draft, TermId node)
{
	List *roles =
		roles_in(draft, world_object(draft->world, node, OWL_MEMBERS));

	for (int i = 0; i < list_length(roles); i++)
	{
		for (int j = 0; j < i; j++)
			exclude_roles(draft, list_nth_int(roles, i),
						  list_nth_int(roles, j));
	}
	return roles != NIL;
}

static bool
compile_negative_assertion(Draft *draft, TermId node)
{
	World *world = draft->world;
	TermId source = world_object(world, node, OWL_SOURCE_INDIVIDUAL);
	TermId property = world_object(world, node, OWL_ASSERTION_PROPERTY);
	TermId target = Max(world_object(world, node, OWL_TARGET_INDIVIDUAL),
						world_object(world, node, OWL_TARGET_VALUE));
	Form value = {CONCEPT_VALUE, property,
				  .operands = list_make1_int((int) target)};
	int holders = draft_auxiliary(draft);

	if (source == NO_TERM || property == NO_TERM || target == NO_TERM ||
		Max(source, property) >= FIRST_LITERAL_ID)
		return false;
	recognize_form(draft, &value, holders);
	rule_exclude(draft, nominal_vertex(draft, source), holders);
	return true;
}

static const TripleCompiler triple_compilers[LAST_STRUCTURE_WORD + 1] = {
	[RDFS_SUB_CLASS_OF] = compile_subclass,
	[OWL_EQUIVALENT_CLASS] = compile_equivalent_class,
	[RDFS_DOMAIN] = compile_domain,
	[RDFS_RANGE] = compile_range,
	[RDFS_SUB_PROPERTY_OF] = compile_subproperty,
	[OWL_EQUIVALENT_PROPERTY] = compile_equivalent_property,
	[OWL_INVERSE_OF] = compile_inverse,
	[OWL_DISJOINT_WITH] = compile_disjoint,
	[OWL_PROPERTY_DISJOINT_WITH] = compile_disjoint_properties,
	[OWL_PROPERTY_CHAIN_AXIOM] = compile_chain,
	[OWL_DISJOINT_UNION_OF] = compile_disjoint_union,
	[OWL_HAS_KEY] = compile_key,
	[OWL_INTERSECTION_OF] = compile_expression,
	[OWL_UNION_OF] = compile_expression,
	[OWL_ONE_OF] = compile_expression,
	[OWL_COMPLEMENT_OF] = compile_expression,
	[OWL_ON_PROPERTY] = compile_expression,
};

/* By the node's type.  These return whether it is well formed. */
static bool (*const node_compilers[WORD_COUNT])(Draft *, TermId) = {
	[OWL_ALL_DISJOINT_CLASSES] = compile_all_disjoint_classes,
	[OWL_ALL_DISJOINT_PROPERTIES] = compile_all_disjoint_properties,
	[OWL_NEGATIVE_PROPERTY_ASSERTION] = compile_negative_assertion,
	[SWRL_IMP] = swrl_compile,
};

static void
start_triple(Draft *draft, TermId subject, Word predicate, TermId object)
{
	draft->clash.term = subject;
	draft->clash.word = predicate;
	draft->clash.object = object;
}

static void
compile_typed(Draft *draft, Word type)
{
	World *world = draft->world;
	int64 count;
	TermId *nodes =
		bitmap_to_array(world_subjects(world, world_word(world, RDF_TYPE),
									   world_word(world, type)),
						&count);

	for (int64 i = 0; i < count; i++)
	{
		start_triple(draft, nodes[i], RDF_TYPE, world_word(world, type));
		if (node_compilers[type] == NULL)
			compile_characteristic(draft, nodes[i], type);
		else if (!node_compilers[type](draft, nodes[i]))
			draft_symbol(draft, nodes[i])->symbol.flags |= SYMBOL_MALFORMED;
	}
}

Schema *
schema_compile(World *world)
{
	Draft *draft = draft_begin(world);

	for (Word word = 0; word <= LAST_STRUCTURE_WORD; word++)
	{
		const Column *triples = &draft->triples[word];

		for (int64 i = 0; triple_compilers[word] && i < triples->count; i++)
		{
			TermPair pair = triples->by_subject[i];

			start_triple(draft, pair.key, word, pair.value);
			triple_compilers[word](draft, pair.key, pair.value);
		}
	}
	for (Word type = OWL_TRANSITIVE_PROPERTY; type < WORD_COUNT; type++)
	{
		if (type <= OWL_INVERSE_FUNCTIONAL_PROPERTY || node_compilers[type])
			compile_typed(draft, type);
	}
	return rules_finish(draft);
}
