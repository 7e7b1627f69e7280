/*
 * learn.c
 *	  The search: refines the most promising expression until time is up.
 *
 * It starts from Thing.  As in CELOE, an expression is refined a step at a
 * time, by ever longer blocks, and its priority falls with each step.
 */
#include "postgres.h"

#include <math.h>

#include "utils/memutils.h"

#include "concept/learn/learn.h"
#include "concept/learn/refine.h"
#include "concept/retrieve/evaluate.h"
#include "owl/schema/schema.h"
#include "owl/syntax/normal.h"

/* After a perfect expression, the work to spend on a shorter one. */
#define PATIENCE_PER_SQUARED_LENGTH 100000

/* A search on part of the vocabulary is better than none on all of it. */
#define SHARE_FOR_GATHERING 0.8

/* To choose a length, each of these is tried with each fold held back. */
static const int trial_lengths[] = {0, 1, 3, 5, 8, 13, 25};

#define TRIALS ((int) lengthof(trial_lengths))
#define FOLDS 5
#define SHARE_FOR_CHOOSING 0.7

/* Of so many trials, one may well lead Thing a little by chance. */
#define ERRORS_ABOVE_THING 3

static const Sample *
gather_sample(World *world, const Examples *examples, Budget *budget)
{
	double seconds = budget->seconds;
	const Sample *sample;

	budget->seconds *= SHARE_FOR_GATHERING;
	sample = sample_create(world, examples, budget);
	budget->seconds = seconds;
	budget->is_over = false;
	budget_check(budget);
	return sample;
}

/* The work at which to stop, now that the best has this length. */
static int64
patience(const Budget *budget, int length)
{
	return 2 * budget->work +
		   (int64) PATIENCE_PER_SQUARED_LENGTH * (length - 1) * (length - 1);
}

static void
search(Refiner *refiner, Agenda *agenda, Budget *budget)
{
	int64 last_work = PG_INT64_MAX;
	int perfect_length = PG_INT32_MAX;
	Candidate candidate;

	while (!budget->is_over && budget->work < last_work &&
		   agenda_take(agenda, &candidate))
	{
		int64 before = budget->work;
		const Candidate *best;

		refine(refiner, &candidate);
		agenda_hand_back(agenda, &candidate, budget->work - before);
		best = linitial(agenda_best(agenda));
		if (score_is_perfect(best->score) &&
			best->sketch.length < perfect_length)
		{
			perfect_length = best->sketch.length;
			last_work = patience(budget, perfect_length);
		}
	}
}

static List *
search_sample(const Sample *sample, int top, int max_length, int64 *tested)
{
	Agenda *agenda = agenda_create(top, max_length);
	Refiner *refiner = refiner_create(sample, agenda);
	List *hypotheses = NIL;
	ListCell *cell;

	search(refiner, agenda, sample->budget);
	foreach (cell, agenda_best(agenda))
	{
		const Candidate *candidate = lfirst(cell);
		Hypothesis *hypothesis = palloc(sizeof(Hypothesis));

		*hypothesis = (Hypothesis){sketch_to_concept(sample, candidate->sketch),
								   candidate->score, candidate->sketch.length};
		hypotheses = lappend(hypotheses, hypothesis);
	}
	*tested += refiner_tested(refiner);
	return hypotheses;
}

static Score
score_of(World *world, const Examples *examples, Concept *concept)
{
	return examples_score(examples,
						  concept_evaluate(world, concept_normalize(concept)));
}

static int
compare_hypotheses(const ListCell *left, const ListCell *right)
{
	const Hypothesis *a = lfirst(left);
	const Hypothesis *b = lfirst(right);
	double lead = score_f1(b->score) - score_f1(a->score);

	return lead != 0 ? (lead > 0) - (lead < 0) : a->length - b->length;
}

/* The sample has only stored successors, but a score counts implied ones. */
static void
rescore(World *world, const Examples *examples, List *hypotheses)
{
	ListCell *cell;

	if (!vertex_has_rules(schema_get(world), WITNESS_VERTEX))
		return;
	foreach (cell, hypotheses)
	{
		Hypothesis *hypothesis = lfirst(cell);

		hypothesis->score = score_of(world, examples, hypothesis->concept);
	}
	list_sort(hypotheses, compare_hypotheses);
}

/* Every FOLDS-th member, from the fold's own on, moves to the result. */
static Bitmap *
hold_back(Bitmap *examples, int fold)
{
	Bitmap *held = bitmap_create();
	int64 count;
	TermId *ids = bitmap_to_array(examples, &count);

	for (int64 i = fold; i < count; i += FOLDS)
		bitmap_add(held, ids[i]);
	bitmap_remove_all(examples, held);
	return held;
}

/* The F1 on the fold's examples: of Thing, and then of each trial length. */
static void
try_fold(World *world, const Examples *examples, int fold, double seconds,
		 double *f1, int64 *tested)
{
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache fold", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Examples rest = {bitmap_copy(examples->positives),
					 bitmap_copy(examples->negatives)};
	Examples held = {hold_back(rest.positives, fold),
					 hold_back(rest.negatives, fold)};
	Budget budget = budget_start(seconds);
	const Sample *sample = gather_sample(world, &rest, &budget);

	f1[0] = score_f1(examples_score(&held, (Extent){bitmap_create(), true}));
	for (int i = 1; i < TRIALS; i++)
	{
		const Hypothesis *best;

		budget = budget_start(Max(seconds - budget_elapsed(&budget), 0));
		seconds = budget.seconds;
		budget.seconds /= TRIALS - i;
		best = linitial(search_sample(sample, 1, trial_lengths[i], tested));
		f1[i] = score_f1(score_of(world, &held, best->concept));
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

/* Whether one trial leads another by more than so many standard errors. */
static bool
is_better(double f1[FOLDS][TRIALS], int trial, int other, int errors)
{
	double sum = 0;
	double squares = 0;

	for (int fold = 0; fold < FOLDS; fold++)
	{
		double lead = f1[fold][trial] - f1[fold][other];

		sum += lead;
		squares += lead * lead;
	}
	return sum / FOLDS > errors * sqrt(Max(squares - sum * sum / FOLDS, 0) /
									   (FOLDS - 1) / FOLDS);
}

/* By cross-validation.  0 if no length does better than Thing. */
static int
choose_length(World *world, const Examples *examples, double seconds,
			  int64 *tested)
{
	double f1[FOLDS][TRIALS];
	int chosen = 0;

	if (bitmap_count(examples->positives) < FOLDS)
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("choosing the length needs at least %d positive examples",
					FOLDS),
			 errhint("Give a max_length other than 0.")));
	for (int fold = 0; fold < FOLDS; fold++)
		try_fold(world, examples, fold, seconds / FOLDS, f1[fold], tested);
	for (int trial = 1; trial < TRIALS; trial++)
	{
		if (is_better(f1, trial, 0, ERRORS_ABOVE_THING) &&
			is_better(f1, trial, chosen, 1))
			chosen = trial;
	}
	return trial_lengths[chosen];
}

List *
learn(World *world, const Examples *examples, Budget *budget, int top,
	  int max_length, int64 *tested)
{
	List *hypotheses;

	*tested = 0;
	if (max_length == 0)
		max_length = choose_length(
			world, examples, budget->seconds * SHARE_FOR_CHOOSING, tested);
	if (max_length == 0)
	{
		Hypothesis *thing = palloc(sizeof(Hypothesis));

		*thing = (Hypothesis){
			concept_make(CONCEPT_THING, NIL),
			examples_score(examples, (Extent){bitmap_create(), true}), 1};
		return list_make1(thing);
	}
	hypotheses = search_sample(gather_sample(world, examples, budget), top,
							   max_length, tested);
	rescore(world, examples, hypotheses);
	return hypotheses;
}
