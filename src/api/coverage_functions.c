/*
 * coverage_functions.c
 *	  What a learner outside the database asks about each expression it tests.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/array.h"
#include "utils/varbit.h"

#include "api/call/arguments.h"
#include "api/call/returned_rows.h"
#include "concept/retrieve/evaluate.h"
#include "owl/schema/individuals.h"
#include "owl/syntax/concept_parse.h"

PG_FUNCTION_INFO_V1(onto_coverage);

static VarBit *
zero_bits(int count)
{
	Size size = VARBITTOTALLEN(count);
	VarBit *bits = palloc0(size);

	SET_VARSIZE(bits, size);
	VARBITLEN(bits) = count;
	return bits;
}

/* Sets the bit of each name that is a member's. */
static void
mark_members(VarBit *bits, World *world, const Bitmap *members,
			 ArrayType *names)
{
	ArrayIterator iterator = array_create_iterator(names, 0, NULL);
	Datum name;
	bool is_null;

	for (int i = 0; array_iterate(iterator, &name, &is_null); i++)
	{
		TermId id;

		CHECK_FOR_INTERRUPTS();
		if (is_null)
			ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
							errmsg("an individual must not be null")));
		id = individual_parse(world, slice_from_varlena(DatumGetTextPP(name)));
		if (bitmap_contains(members, id))
			VARBITS(bits)[i / BITS_PER_BYTE] |= HIGHBIT >> (i % BITS_PER_BYTE);
	}
	array_free_iterator(iterator);
}

Datum
onto_coverage(PG_FUNCTION_ARGS)
{
	ArrayType *names = PG_GETARG_ARRAYTYPE_P(1);
	VarBit *bits = zero_bits(ArrayGetNItems(ARR_NDIM(names), ARR_DIMS(names)));
	World *world = world_begin();
	const Bitmap *members =
		extent_members(world, concept_retrieve(world, GETARG_SLICE(0)));
	int64 count = bitmap_count_iris(members);

	mark_members(bits, world, members, names);
	world_end(world);
	return rows_single(
		fcinfo, (Datum[]){Int64GetDatum(count), VarBitPGetDatum(bits)}, NULL);
}
