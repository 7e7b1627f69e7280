/*
 * learn.c
 *	  The search: refines the most promising expression until time is up.
 *
 * It starts from Thing.  As in CELOE, an expression is refined a step at a
 * time, by ever longer blocks, and its priority falls with each step.
 */
#include "postgres.h"

#include "concept/learn/learn.h"
#include "concept/learn/refine.h"

/* After a perfect expression, the work to spend on a shorter one. */
#define PATIENCE_PER_SQUARED_LENGTH 100000

/* A search on part of the vocabulary is better than none on all of it. */
#define SHARE_FOR_GATHERING 0.8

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

List *
learn(World *world, const Examples *examples, Budget *budget, int top,
	  int max_length, int64 *tested)
{
	const Sample *sample = gather_sample(world, examples, budget);
	Agenda *agenda = agenda_create(top, max_length);
	Refiner *refiner = refiner_create(sample, agenda);
	List *hypotheses = NIL;
	ListCell *cell;

	search(refiner, agenda, budget);
	foreach (cell, agenda_best(agenda))
	{
		const Candidate *candidate = lfirst(cell);
		Hypothesis *hypothesis = palloc(sizeof(Hypothesis));

		*hypothesis = (Hypothesis){sketch_to_concept(sample, candidate->sketch),
								   candidate->score, candidate->sketch.length};
		hypotheses = lappend(hypotheses, hypothesis);
	}
	*tested = refiner_tested(refiner);
	return hypotheses;
}
