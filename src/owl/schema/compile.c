/*
 * compile.c
 *	  Turns OWL triples into rules.
 *
 * A blank node that stands for a class expression has two vertices.  Members
 * of its "conclusion" are known to be in the class, and rules draw what follows
 * from that.  Rules derive into its "condition" whatever satisfies it.  A form
 * for which one direction is not supported has no rules in that direction, so
 * that whatever is derived is still true.  ignored.c reports these gaps.
 */
#include "postgres.h"

#include "owl/schema/draft.h"
#include "owl/tree/concept.h"
#include "owl/world/pairset.h"

typedef struct Compiler
{
	Draft *draft;
	List *conditions; /* DraftSymbols, in the order in which they were asked */
} Compiler;

typedef void (*TripleCompiler)(Compiler *compiler, TermId subject,
							   TermId object);

static int
conclusion(Compiler *compiler, TermId class)
{
	Symbol *symbol;

	if (class == world_word(compiler->draft->world, OWL_THING))
		return THING_VERTEX;
	symbol = &draft_symbol(compiler->draft, class)->symbol;
	if (symbol->as_class == NO_VERTEX)
		symbol->as_class = draft_vertex(compiler->draft, VERTEX_CLASS, class);
	symbol->flags |= SYMBOL_CLASS;
	return symbol->as_class;
}

static void
imply(Compiler *compiler, int sub, int super)
{
	draft_rule(compiler->draft, RULE_AND, super, list_make1_int(sub));
}

/* The rules come later, so that no nesting of expressions needs recursion. */
static int
condition(Compiler *compiler, TermId class)
{
	DraftSymbol *entry;

	if (term_id_kind(class) != TERM_BLANK)
		return conclusion(compiler, class);
	entry = draft_symbol(compiler->draft, class);
	if (entry->as_condition == NO_VERTEX)
	{
		entry->as_condition =
			draft_vertex(compiler->draft, VERTEX_AUXILIARY, NO_TERM);
		imply(compiler, conclusion(compiler, class), entry->as_condition);
		compiler->conditions = lappend(compiler->conditions, entry);
	}
	return entry->as_condition;
}

/* "inverse p" is a blank property, which its owl:inverseOf triple defines. */
static int
role(Compiler *compiler, TermId property)
{
	Draft *draft = compiler->draft;
	Symbol *symbol = &draft_symbol(draft, property)->symbol;

	if (symbol->as_role == NO_VERTEX)
	{
		Term term = graph_term(draft->world->reader, property);

		symbol->as_role = draft_vertex(draft, VERTEX_ROLE, property);
		draft_vertex(draft, VERTEX_INVERSE, property);
		symbol->flags |= SYMBOL_PROPERTY;
		if (term_is_vocabulary(&term))
			symbol->flags |= SYMBOL_ANNOTATION;
	}
	return symbol->as_role;
}

static int
nominal(Compiler *compiler, TermId individual)
{
	DraftSymbol *entry = draft_symbol(compiler->draft, individual);

	if (entry->as_nominal == NO_VERTEX)
		entry->as_nominal =
			draft_vertex(compiler->draft, VERTEX_NOMINAL, individual);
	entry->symbol.flags |= SYMBOL_INDIVIDUAL;
	return entry->as_nominal;
}

static bool
is_data_range(Compiler *compiler, TermId node)
{
	Draft *draft = compiler->draft;
	Term term;

	if (term_id_kind(node) == TERM_LITERAL ||
		(draft_symbol(draft, node)->symbol.flags & SYMBOL_DATATYPE))
		return true;
	if (term_id_kind(node) == TERM_BLANK)
		return draft_object(draft, node, OWL_ON_DATATYPE) != NO_TERM ||
			   draft_object(draft, node, OWL_DATATYPE_COMPLEMENT_OF) != NO_TERM;
	term = graph_term(draft->world->reader, node);
	return term_is_builtin_datatype(&term);
}

static int
literals(Compiler *compiler, int property, TermId range)
{
	int vertex = draft_vertex(compiler->draft, VERTEX_LITERALS, range);

	((Vertex *) llast(compiler->draft->vertices))->role = property;
	return vertex;
}

static void
imply_some(Compiler *compiler, int property, int filler, int head)
{
	draft_rule(compiler->draft, RULE_SOME, head,
			   list_make2_int(property, filler));
}

static void
imply_some_of(Compiler *compiler, int property, TermId filler, int head)
{
	if (filler == NO_TERM)
		imply_some(compiler, property, THING_VERTEX, head);
	else if (is_data_range(compiler, filler))
		imply_some(compiler, property, literals(compiler, property, filler),
				   head);
	else
		imply_some(compiler, property, condition(compiler, filler), head);
}

/* The number under either predicate, or -1; and its filler, or NO_TERM. */
static int
cardinality(Compiler *compiler, TermId node, Word plain, Word qualified,
			TermId *filler)
{
	Draft *draft = compiler->draft;
	TermId number = draft_object(draft, node, plain);
	Term term;

	*filler = NO_TERM;
	if (number == NO_TERM)
	{
		number = draft_object(draft, node, qualified);
		*filler = draft_object(draft, node, OWL_ON_CLASS);
		if (*filler == NO_TERM)
			*filler = draft_object(draft, node, OWL_ON_DATA_RANGE);
		if (number == NO_TERM || *filler == NO_TERM)
			return -1;
	}
	term = graph_term(draft->world->reader, number);
	return literal_to_count(&term);
}

static void
compile_restriction_condition(Compiler *compiler, TermId node, int property,
							  int head)
{
	TermId filler = draft_object(compiler->draft, node, OWL_SOME_VALUES_FROM);
	TermId value = draft_object(compiler->draft, node, OWL_HAS_VALUE);

	if (filler != NO_TERM ||
		cardinality(compiler, node, OWL_MIN_CARDINALITY,
					OWL_MIN_QUALIFIED_CARDINALITY, &filler) == 1)
		imply_some_of(compiler, property, filler, head);
	else if (value >= FIRST_LITERAL_ID)
		imply_some_of(compiler, property, value, head);
	else if (value != NO_TERM)
		imply_some(compiler, property, nominal(compiler, value), head);
}

static List *
operands_under(Compiler *compiler, TermId node, Word predicate)
{
	TermId head = draft_object(compiler->draft, node, predicate);

	return head != NO_TERM ? draft_collection(compiler->draft, head) : NIL;
}

static void
compile_condition(Compiler *compiler, TermId node, int head)
{
	TermId property = draft_object(compiler->draft, node, OWL_ON_PROPERTY);
	List *conjuncts = operands_under(compiler, node, OWL_INTERSECTION_OF);
	ListCell *cell;

	foreach (cell, conjuncts)
		lfirst_int(cell) = condition(compiler, lfirst_int(cell));
	if (conjuncts != NIL)
		draft_rule(compiler->draft, RULE_AND, head, conjuncts);
	foreach (cell, operands_under(compiler, node, OWL_UNION_OF))
		imply(compiler, condition(compiler, lfirst_int(cell)), head);
	foreach (cell, operands_under(compiler, node, OWL_ONE_OF))
	{
		if (term_id_kind(lfirst_int(cell)) != TERM_LITERAL)
			imply(compiler, nominal(compiler, lfirst_int(cell)), head);
	}
	if (property != NO_TERM)
		compile_restriction_condition(compiler, node, role(compiler, property),
									  head);
}

static void
conclude_exists(Compiler *compiler, int body, int property, TermId filler)
{
	Draft *draft = compiler->draft;
	int vertex = filler == NO_TERM || is_data_range(compiler, filler)
					 ? THING_VERTEX
					 : conclusion(compiler, filler);

	draft_rule(draft, RULE_EXISTS, property, list_make1_int(body))->filler =
		vertex;
	draft_rule(draft, RULE_NEEDS, WITNESS_VERTEX, list_make1_int(property));
}

static void
conclude_value(Compiler *compiler, int body, int property, TermId value)
{
	Draft *draft = compiler->draft;

	draft_rule(draft, RULE_VALUE, property, list_make1_int(body))->term = value;
	if (term_id_kind(value) == TERM_LITERAL)
		return;
	draft_symbol(draft, value)->symbol.flags |= SYMBOL_INDIVIDUAL;

	/* What an unnamed member of the body implies for the value counts too. */
	draft_rule(draft, RULE_VALUE_OF, draft_inverse(draft, property),
			   list_make2_int(body, WITNESS_VERTEX))
		->term = value;
}

/* OWL 1 let a class name be the subject of an expression, to define it. */
static void
compile_if_named(Compiler *compiler, TermId node, TermId unused)
{
	if (term_id_kind(node) == TERM_IRI &&
		!(draft_symbol(compiler->draft, node)->symbol.flags & SYMBOL_DATATYPE))
		compile_condition(compiler, node, conclusion(compiler, node));
}

static void
compile_restriction(Compiler *compiler, TermId node, TermId on_property)
{
	Draft *draft = compiler->draft;
	int body = conclusion(compiler, node);
	int property = role(compiler, on_property);
	TermId only = draft_object(draft, node, OWL_ALL_VALUES_FROM);
	TermId value = draft_object(draft, node, OWL_HAS_VALUE);
	TermId filler = draft_object(draft, node, OWL_SOME_VALUES_FROM);

	if (filler != NO_TERM ||
		cardinality(compiler, node, OWL_MIN_CARDINALITY,
					OWL_MIN_QUALIFIED_CARDINALITY, &filler) > 0 ||
		cardinality(compiler, node, OWL_CARDINALITY, OWL_QUALIFIED_CARDINALITY,
					&filler) > 0)
		conclude_exists(compiler, body, property, filler);
	if (only != NO_TERM && !is_data_range(compiler, only))
		imply_some(compiler, draft_inverse(draft, property), body,
				   conclusion(compiler, only));
	if (value != NO_TERM)
		conclude_value(compiler, body, property, value);
	compile_if_named(compiler, node, NO_TERM);
}

static void
compile_intersection(Compiler *compiler, TermId node, TermId list)
{
	ListCell *cell;

	if (is_data_range(compiler, node))
		return;
	foreach (cell, draft_collection(compiler->draft, list))
		imply(compiler, conclusion(compiler, node),
			  conclusion(compiler, lfirst_int(cell)));
	compile_if_named(compiler, node, NO_TERM);
}

static void
compile_subclass(Compiler *compiler, TermId sub, TermId super)
{
	imply(compiler, condition(compiler, sub), conclusion(compiler, super));
}

static void
compile_equivalent_class(Compiler *compiler, TermId a, TermId b)
{
	compile_subclass(compiler, a, b);
	compile_subclass(compiler, b, a);
}

static void
compile_disjoint_union(Compiler *compiler, TermId class, TermId list)
{
	ListCell *cell;

	foreach (cell, draft_collection(compiler->draft, list))
		compile_subclass(compiler, lfirst_int(cell), class);
}

static void
compile_domain(Compiler *compiler, TermId property, TermId class)
{
	imply_some(compiler, role(compiler, property), THING_VERTEX,
			   conclusion(compiler, class));
}

static void
compile_range(Compiler *compiler, TermId property, TermId class)
{
	imply_some(compiler,
			   draft_inverse(compiler->draft, role(compiler, property)),
			   THING_VERTEX, conclusion(compiler, class));
}

/* Includes a chain of roles in a role, and the reverse in its inverse. */
static void
include_roles(Compiler *compiler, List *chain, int super)
{
	Draft *draft = compiler->draft;
	RuleKind kind = list_length(chain) > 1 ? RULE_CHAIN : RULE_SUBROLE;
	List *reverse = NIL;

	for (int i = list_length(chain) - 1; i >= 0; i--)
		reverse =
			lappend_int(reverse, draft_inverse(draft, list_nth_int(chain, i)));
	draft_rule(draft, kind, super, chain);
	draft_rule(draft, kind, draft_inverse(draft, super), reverse);
}

static void
compile_subproperty(Compiler *compiler, TermId sub, TermId super)
{
	List *chain = list_make1_int(role(compiler, sub));

	include_roles(compiler, chain, role(compiler, super));
}

static void
compile_equivalent_property(Compiler *compiler, TermId a, TermId b)
{
	compile_subproperty(compiler, a, b);
	compile_subproperty(compiler, b, a);
}

static void
compile_inverse(Compiler *compiler, TermId a, TermId b)
{
	int forward = role(compiler, a);
	int backward = draft_inverse(compiler->draft, role(compiler, b));

	include_roles(compiler, list_make1_int(forward), backward);
	include_roles(compiler, list_make1_int(backward), forward);
}

static void
compile_chain(Compiler *compiler, TermId super, TermId list)
{
	List *chain = draft_collection(compiler->draft, list);
	ListCell *cell;

	foreach (cell, chain)
		lfirst_int(cell) = role(compiler, lfirst_int(cell));
	if (chain != NIL)
		include_roles(compiler, chain, role(compiler, super));
}

static void
compile_characteristic(Compiler *compiler, Word type)
{
	World *world = compiler->draft->world;
	int64 count;
	TermId *properties =
		bitmap_to_array(world_subjects(world, world_word(world, RDF_TYPE),
									   world_word(world, type)),
						&count);

	for (int64 i = 0; i < count; i++)
	{
		int property = role(compiler, properties[i]);

		if (type == OWL_TRANSITIVE_PROPERTY)
			include_roles(compiler, list_make2_int(property, property),
						  property);
		else
			compile_inverse(compiler, properties[i], properties[i]);
	}
}

static const TripleCompiler triple_compilers[LAST_STRUCTURE_WORD + 1] = {
	[RDFS_SUB_CLASS_OF] = compile_subclass,
	[OWL_EQUIVALENT_CLASS] = compile_equivalent_class,
	[RDFS_DOMAIN] = compile_domain,
	[RDFS_RANGE] = compile_range,
	[RDFS_SUB_PROPERTY_OF] = compile_subproperty,
	[OWL_EQUIVALENT_PROPERTY] = compile_equivalent_property,
	[OWL_INVERSE_OF] = compile_inverse,
	[OWL_PROPERTY_CHAIN_AXIOM] = compile_chain,
	[OWL_DISJOINT_UNION_OF] = compile_disjoint_union,
	[OWL_INTERSECTION_OF] = compile_intersection,
	[OWL_UNION_OF] = compile_if_named,
	[OWL_ONE_OF] = compile_if_named,
	[OWL_ON_PROPERTY] = compile_restriction,
};

Schema *
schema_compile(World *world)
{
	Compiler compiler = {draft_begin(world)};

	for (Word word = 0; word <= LAST_STRUCTURE_WORD; word++)
	{
		const Column *triples = &compiler.draft->triples[word];

		for (int64 i = 0; triple_compilers[word] && i < triples->count; i++)
			triple_compilers[word](&compiler, triples->by_subject[i].key,
								   triples->by_subject[i].value);
	}
	compile_characteristic(&compiler, OWL_TRANSITIVE_PROPERTY);
	compile_characteristic(&compiler, OWL_SYMMETRIC_PROPERTY);
	for (int i = 0; i < list_length(compiler.conditions); i++)
	{
		const DraftSymbol *entry = list_nth(compiler.conditions, i);

		compile_condition(&compiler, entry->symbol.term, entry->as_condition);
	}
	return draft_finish(compiler.draft);
}
