/*
 * swrl_join.c
 *	  Applies a SWRL rule to the stored individuals, by nested loops.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "owl/reasoner/deduce.h"
#include "owl/reasoner/deduction_round.h"
#include "owl/reasoner/roles.h"

typedef struct JoinedAtom
{
	const Vertex *predicate;
	TermId *values[2]; /* where each argument's is; NO_TERM while unbound */
	Column pairs;	   /* a class has (member, member) */
	bool is_used;
} JoinedAtom;

typedef struct Join
{
	Round *round;
	JoinedAtom *atoms;
	int body_length;
	int length;
	IdMap *values; /* by argument */
} Join;

static TermId *
value_of(Join *join, TermId argument)
{
	const Schema *schema = schema_get(join->round->world);
	TermId *value = idmap_get(join->values, argument);

	if (value == NULL)
	{
		value = palloc(sizeof(TermId));
		*value = schema_symbol(schema, argument)->flags & SYMBOL_VARIABLE
					 ? NO_TERM
					 : argument;
		idmap_put(join->values, argument, value);
	}
	return value;
}

static Column
pairs_of(Round *round, const Vertex *atom)
{
	PairBuffer pairs = {0};
	TermId *ids;
	int64 count;

	if (atom->object != NO_TERM)
		return role_all_pairs(round->world, atom->role, NULL);
	ids = bitmap_to_array(round_members(round, atom->role), &count);
	for (int64 i = 0; i < count; i++)
		pair_buffer_add(&pairs, ids[i], ids[i]);
	return (Column){pairs.count, pairs.pairs, pairs.pairs};
}

static void
conclude(const Join *join)
{
	for (int i = join->body_length; i < join->length; i++)
	{
		const JoinedAtom *atom = &join->atoms[i];
		TermId subject = *atom->values[0];
		TermId term = atom->predicate->term;

		if (subject >= FIRST_LITERAL_ID || term == NO_TERM)
			continue;
		if (atom->predicate->kind == VERTEX_CLASS)
			round_add(join->round, DEDUCED_TYPE, subject, term);
		else
			round_add(join->round, term, subject, *atom->values[1]);
	}
}

/* A superset of the atom's pairs that fit; "reversed" if they are by object. */
static PairRange
candidates(const JoinedAtom *atom, bool *reversed)
{
	Column reverse = column_inverse(&atom->pairs);
	TermId object = *atom->values[1];

	*reversed = *atom->values[0] == NO_TERM && object != NO_TERM &&
				object < FIRST_LITERAL_ID;
	if (*reversed)
		return column_successors(&reverse, object);
	if (*atom->values[0] != NO_TERM)
		return column_successors(&atom->pairs, *atom->values[0]);
	return (PairRange){atom->pairs.by_subject, atom->pairs.count};
}

/* The unused atom with the fewest candidates; NULL if none is left. */
static JoinedAtom *
next_atom(const Join *join, PairRange *range, bool *reversed)
{
	JoinedAtom *best = NULL;

	for (int i = 0; i < join->body_length; i++)
	{
		bool backwards;
		PairRange pairs;

		if (join->atoms[i].is_used)
			continue;
		pairs = candidates(&join->atoms[i], &backwards);
		if (best == NULL || pairs.count < range->count)
		{
			best = &join->atoms[i];
			*range = pairs;
			*reversed = backwards;
		}
	}
	return best;
}

static bool
bind_value(const Join *join, TermId *value, TermId id)
{
	Differences *differences = join->round->differences;

	if (*value == NO_TERM)
		*value = id;
	return *value == id || (Min(*value, id) >= FIRST_LITERAL_ID &&
							differences_identity(differences, *value) ==
								differences_identity(differences, id));
}

static void
search(Join *join)
{
	PairRange range = {0};
	bool reversed = false;
	JoinedAtom *atom = next_atom(join, &range, &reversed);

	check_stack_depth();
	if (atom == NULL)
	{
		conclude(join);
		return;
	}
	atom->is_used = true;
	for (int64 i = 0; i < range.count; i++)
	{
		TermId before[] = {*atom->values[0], *atom->values[1]};

		CHECK_FOR_INTERRUPTS();
		if (bind_value(join, atom->values[reversed], range.pairs[i].key) &&
			bind_value(join, atom->values[!reversed], range.pairs[i].value))
			search(join);
		*atom->values[0] = before[0];
		*atom->values[1] = before[1];
	}
	atom->is_used = false;
}

void
round_apply_swrl(Round *round, const Rule *rule)
{
	const Schema *schema = schema_get(round->world);
	Join join = {round, palloc0(rule->operand_count * sizeof(JoinedAtom)),
				 rule->number, rule->operand_count, idmap_create()};

	for (int i = 0; i < join.length; i++)
	{
		const Vertex *atom = &schema->vertices[rule_operand(schema, rule, i)];
		TermId second = atom->object != NO_TERM ? atom->object : atom->term;

		join.atoms[i] = (JoinedAtom){
			&schema->vertices[atom->role],
			{value_of(&join, atom->term), value_of(&join, second)}};
		if (i >= join.body_length)
			continue;
		join.atoms[i].pairs = pairs_of(round, atom);
		if (join.atoms[i].pairs.count == 0)
			return;
	}
	search(&join);
}
