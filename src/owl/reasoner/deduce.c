/*
 * deduce.c
 *	  The facts that no module derives on its way.
 *
 * Each round reasons anew, in a world of its own that has the facts so far.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "owl/reasoner/deduce.h"
#include "owl/reasoner/deduction_round.h"
#include "owl/reasoner/equality.h"

typedef struct Deductions
{
	Bitmap *properties;
	IdMap *columns;
} Deductions;

/* The note is a series of these, each followed by a column's two arrays. */
typedef struct Heading
{
	int64 property;
	int64 count;
} Heading;

/* Without one of these predicates or types, no rule deduces anything. */
static const Word telltale_predicates[] = {
	OWL_HAS_KEY,		 OWL_ONE_OF,
	OWL_CARDINALITY,	 OWL_QUALIFIED_CARDINALITY,
	OWL_MAX_CARDINALITY, OWL_MAX_QUALIFIED_CARDINALITY};
static const Word telltale_types[] = {
	OWL_FUNCTIONAL_PROPERTY, OWL_INVERSE_FUNCTIONAL_PROPERTY, SWRL_IMP};

static bool
may_deduce(World *world)
{
	bool found = graph_options(world->reader)->infer_hierarchy ||
				 (world->schema != NULL &&
				  vertex_has_rules(world->schema, DEDUCTION_VERTEX));

	for (size_t i = 0; !found && i < lengthof(telltale_predicates); i++)
		found = world_has(world, NO_TERM,
						  world_word(world, telltale_predicates[i]), NO_TERM);
	for (size_t i = 0; !found && i < lengthof(telltale_types); i++)
		found = world_has_type(world, NO_TERM, telltale_types[i]);
	return found;
}

static Deductions *
unpack(const Memo *memo)
{
	Deductions *deductions = palloc(sizeof(Deductions));

	*deductions = (Deductions){bitmap_create(), idmap_create()};
	for (Size at = 0; at < memo->size;)
	{
		const Heading *heading = (const Heading *) (memo->data + at);
		Column *column = palloc(sizeof(Column));

		*column = column_read(heading + 1, heading->count);
		bitmap_add(deductions->properties, (TermId) heading->property);
		idmap_put(deductions->columns, (TermId) heading->property, column);
		at += sizeof(Heading) + 2 * heading->count * sizeof(TermPair);
	}
	return deductions;
}

void
round_add(Round *round, TermId property, TermId subject, TermId object)
{
	PairBuffer *pairs = idmap_get(round->facts, property);

	if (pairs == NULL)
	{
		pairs = palloc0(sizeof(PairBuffer));
		idmap_put(round->facts, property, pairs);
		round->properties = lappend_int(round->properties, (int) property);
	}
	pair_buffer_add(pairs, subject, object);
}

static void
round_add_column(Round *round, TermId property, const Column *column)
{
	for (int64 i = 0; i < column->count; i++)
		round_add(round, property, column->by_subject[i].key,
				  column->by_subject[i].value);
}

/* Into the round's own world. */
static Memo
pack(Round *round)
{
	Memo memo = {0};
	Size size = 0;
	char *bytes;
	ListCell *cell;

	foreach (cell, round->properties)
	{
		PairBuffer *pairs = idmap_get(round->facts, lfirst_int(cell));

		pair_buffer_sort(pairs);
		size += sizeof(Heading) + 2 * pairs->count * sizeof(TermPair);
	}
	bytes = world_allocate(round->world, &memo, size);
	foreach (cell, round->properties)
	{
		Column column =
			pair_buffer_finish(idmap_get(round->facts, lfirst_int(cell)));

		*(Heading *) bytes = (Heading){(TermId) lfirst_int(cell), column.count};
		bytes = column_write(&column, bytes + sizeof(Heading));
	}
	return memo;
}

/* The facts before the round, and those that it finds. */
static Memo
run_round(World *fork, const Memo *before)
{
	Round round = {fork, idmap_create()};
	int64 count;
	TermId *properties;

	fork->deductions = unpack(before);
	fork->is_deducing = true;
	properties = bitmap_to_array(fork->deductions->properties, &count);
	for (int64 i = 0; i < count; i++)
		round_add_column(&round, properties[i],
						 deduced_column(fork, properties[i]));
	round_apply_rules(&round);
	if (idmap_get(round.facts, DEDUCED_SAME) != NULL)
		round_add_column(&round, DEDUCED_SAME, equality_get(fork));
	return pack(&round);
}

static void
produce_deductions(World *world, const void *unused, Memo *result)
{
	MemoryContext caller = CurrentMemoryContext;
	World *previous = NULL;
	Memo facts = {""};
	bool grown = may_deduce(world);

	if (grown)
		(void) schema_get_whole(world);
	while (grown)
	{
		World *fork = world_fork(world);
		Size size = facts.size;

		if (fork->schema->stated != NULL)
			fork->schema = fork->schema->stated;
		MemoryContextSwitchTo(fork->context);
		facts = run_round(fork, &facts);
		grown = facts.size > size;
		MemoryContextSwitchTo(caller);
		if (previous != NULL)
			world_close(previous);
		previous = fork;
	}
	memcpy(world_allocate(world, result, facts.size), facts.data, facts.size);
}

static const Deductions *
deductions_get(World *world)
{
	uint64 recording = memo_recording(world->reader);
	Memo memo;

	if (world->is_deducing ||
		(world->deductions && world->deductions_recording == recording))
		return world->deductions;
	memo = world_recall(world, ENTRY_NOTE, SLICE("deductions"),
						produce_deductions, NULL);
	if (world->deductions == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(world->context);

		world->deductions = unpack(&memo);
		MemoryContextSwitchTo(caller);
	}
	world->deductions_recording = recording;
	return world->deductions;
}

const Column *
deduced_column(World *world, TermId property)
{
	return idmap_get(deductions_get(world)->columns, property);
}

const Bitmap *
deduced_properties(World *world)
{
	return deductions_get(world)->properties;
}
