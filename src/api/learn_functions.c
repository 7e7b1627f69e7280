/*
 * learn_functions.c
 *	  The SQL functions that score and learn class expressions.
 */
#include "postgres.h"

#include <math.h>

#include "utils/array.h"
#include "utils/builtins.h"

#include "api/call/arguments.h"
#include "api/call/returned_rows.h"
#include "concept/learn/learn.h"
#include "concept/retrieve/evaluate.h"
#include "owl/schema/individuals.h"
#include "owl/syntax/concept_print.h"

#define MAX_TOP 1000

PG_FUNCTION_INFO_V1(onto_score);
PG_FUNCTION_INFO_V1(onto_learn);

static void
add_examples(Examples *examples, World *world, ArrayType *names, bool positive)
{
	const Bitmap *individuals = individuals_aside(world);
	ArrayIterator iterator = array_create_iterator(names, 0, NULL);
	Datum name;
	bool is_null;

	while (array_iterate(iterator, &name, &is_null))
	{
		CHECK_FOR_INTERRUPTS();
		if (is_null)
			ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
							errmsg("an example must not be null")));
		examples_add(examples, world, individuals,
					 slice_from_varlena(DatumGetTextPP(name)), positive);
	}
	array_free_iterator(iterator);
}

/* From two arguments: the positives, and then the negatives. */
static Examples
get_examples(World *world, FunctionCallInfo fcinfo, int first)
{
	Examples examples = examples_create();

	add_examples(&examples, world, PG_GETARG_ARRAYTYPE_P(first), true);
	add_examples(&examples, world, PG_GETARG_ARRAYTYPE_P(first + 1), false);
	return examples;
}

static Datum
score_datum(FunctionCallInfo fcinfo, Score score)
{
	Datum values[] = {
		Int64GetDatum(score.tp),		 Int64GetDatum(score.fp),
		Int64GetDatum(score.fn),		 Int64GetDatum(score.tn),
		Float8GetDatum(score_f1(score)), Float8GetDatum(score_accuracy(score))};

	return rows_single(fcinfo, values, NULL);
}

Datum
onto_score(PG_FUNCTION_ARGS)
{
	World *world = world_begin();
	Extent extent = concept_retrieve(world, GETARG_SLICE(0));
	Examples examples = get_examples(world, fcinfo, 1);
	Score score = examples_score(&examples, extent);

	world_end(world);
	return score_datum(fcinfo, score);
}

static double
checked_seconds(double seconds)
{
	if (isnan(seconds) || seconds <= 0)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("max_seconds must be greater than zero")));
	return seconds;
}

static int
checked_count(const char *name, int count, int least, int limit)
{
	if (count < least || count > limit)
		ereport(ERROR,
				(errcode(count < least ? ERRCODE_INVALID_PARAMETER_VALUE
									   : ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("%s must be between %d and %d", name, least, limit)));
	return count;
}

static void
add_hypothesis(Rows *rows, World *world, const Hypothesis *hypothesis,
			   int64 tested)
{
	Datum values[] = {
		CStringGetTextDatum(concept_print(world, hypothesis->concept)),
		Float8GetDatum(score_f1(hypothesis->score)),
		Float8GetDatum(score_accuracy(hypothesis->score)),
		Int32GetDatum(hypothesis->length), Int64GetDatum(tested)};

	rows_add(rows, values, NULL);
}

Datum
onto_learn(PG_FUNCTION_ARGS)
{
	Budget budget = budget_start(checked_seconds(PG_GETARG_FLOAT8(2)));
	int top = checked_count("top", PG_GETARG_INT32(3), 1, MAX_TOP);
	int max_length =
		checked_count("max_length", PG_GETARG_INT32(4), 0, MAX_SKETCH_LENGTH);
	Rows rows = rows_begin(fcinfo);
	World *world = world_begin();
	Examples examples = get_examples(world, fcinfo, 0);
	int64 tested;
	List *hypotheses;
	ListCell *cell;

	if (bitmap_is_empty(examples.positives))
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("learning needs at least one positive example")));
	hypotheses = learn(world, &examples, &budget, top, max_length, &tested);
	foreach (cell, hypotheses)
		add_hypothesis(&rows, world, lfirst(cell), tested);
	world_end(world);
	return (Datum) 0;
}
