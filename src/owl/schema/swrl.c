/*
 * swrl.c
 *	  Compiles SWRL rules that are made of class and property atoms.
 */
#include "postgres.h"

#include "owl/schema/expression_rules.h"
#include "owl/schema/swrl.h"

typedef struct Atom
{
	TermId node;
	TermId predicate;
	TermId arguments[2]; /* a class has no second */
} Atom;

static bool
read_atom(Draft *draft, TermId node, Atom *atom)
{
	World *world = draft->world;
	TermId class = world_object(world, node, SWRL_CLASS_PREDICATE);
	TermId property = world_object(world, node, SWRL_PROPERTY_PREDICATE);

	*atom = (Atom){node,
				   Max(class, property),
				   {world_object(world, node, SWRL_ARGUMENT1),
					world_object(world, node, SWRL_ARGUMENT2)}};
	if (atom->arguments[0] == NO_TERM ||
		Max(atom->predicate, atom->arguments[0]) >= FIRST_LITERAL_ID)
		return false;
	if (atom->arguments[1] != NO_TERM)
		return class == NO_TERM && property != NO_TERM &&
			   property != world_word(world, OWL_SAME_AS) &&
			   property != world_word(world, OWL_DIFFERENT_FROM);
	return property == NO_TERM && class != NO_TERM &&
		   form_check(draft, class) && !form_is_data(draft, class);
}

/* Appends to the atoms; NIL if the part is empty or has an unfit one. */
static List *
read_atoms(Draft *draft, TermId rule, Word part, List *atoms)
{
	List *nodes =
		draft_collection(draft, world_object(draft->world, rule, part));
	ListCell *cell;

	foreach (cell, nodes)
	{
		Atom *atom = palloc(sizeof(Atom));

		if (!read_atom(draft, lfirst_int(cell), atom))
			return NIL;
		atoms = lappend(atoms, atom);
	}
	return nodes != NIL ? atoms : NIL;
}

static bool
is_variable(Draft *draft, TermId term)
{
	return term != NO_TERM &&
		   (draft_symbol(draft, term)->symbol.flags & SYMBOL_VARIABLE);
}

static bool
is_safe(Draft *draft, List *atoms, int body_length)
{
	List *bound = NIL;

	for (int i = 0; i < 2 * list_length(atoms); i++)
	{
		TermId term = ((Atom *) list_nth(atoms, i / 2))->arguments[i % 2];

		if (i / 2 < body_length)
			bound = lappend_int(bound, (int) term);
		else if (is_variable(draft, term) &&
				 !list_member_int(bound, (int) term))
			return false;
	}
	return true;
}

/* A head is a fact to deduce, so its class must have a vertex with a term. */
static int
concluded_class(Draft *draft, const Atom *atom)
{
	int conclusion = conclusion_vertex(draft, atom->predicate);
	int vertex;

	if (draft_vertex_at(draft, conclusion)->kind != VERTEX_CLASH)
		return conclusion;
	vertex = draft_vertex(draft, (Vertex){VERTEX_CLASS, atom->node});
	rule_imply(draft, vertex, conclusion);
	return vertex;
}

static int
atom_vertex(Draft *draft, const Atom *atom, bool in_head)
{
	Vertex vertex = {VERTEX_ATOM, atom->arguments[0], atom->arguments[1]};

	for (int i = 0; i < 2; i++)
	{
		TermId term = atom->arguments[i];

		if (term != NO_TERM && term < FIRST_LITERAL_ID &&
			!is_variable(draft, term))
			nominal_vertex(draft, term);
	}
	if (vertex.object == NO_TERM)
		vertex.role = in_head ? concluded_class(draft, atom)
							  : condition_vertex(draft, atom->predicate);
	else
		vertex.role = role_vertex(draft, atom->predicate);
	return draft_vertex(draft, vertex);
}

bool
swrl_compile(Draft *draft, TermId rule)
{
	List *body = read_atoms(draft, rule, SWRL_BODY, NIL);
	int body_length = list_length(body);
	List *atoms = body != NIL ? read_atoms(draft, rule, SWRL_HEAD, body) : NIL;
	List *operands = NIL;

	if (atoms == NIL || !is_safe(draft, atoms, body_length))
		return false;
	for (int i = 0; i < list_length(atoms); i++)
		operands = lappend_int(
			operands, atom_vertex(draft, list_nth(atoms, i), i >= body_length));
	draft_rule(draft, RULE_SWRL, DEDUCTION_VERTEX, operands)->number =
		body_length;
	return true;
}
