/*
 * evidence.c
 *	  What samples, and the plans that have run so far, show about a query.
 */
#include "postgres.h"

#include "sparql/plan/joins.h"

/* An alarm goes off at so many times the estimate, but not for few rows. */
#define ALARM_FACTOR 8
#define LEAST_ALARM 4096

/* A ratio is trusted if this many rows went in or came out. */
#define TELLING_ROWS 64

/* The lists are searched from end to end. */
#define MAX_WATCHES 256

typedef struct Ratio
{
	const void *subject;
	int number;
	double ratio;
} Ratio;

typedef struct Watch
{
	const void *subject;
	int number;
	uint32
		mark; /* unlike the subject, the same if the planner made that anew */
	const Operator *watched;
} Watch;

static Ratio *
find_ratio(const Evidence *evidence, const void *subject, int number)
{
	ListCell *cell;

	foreach (cell, evidence->ratios)
	{
		Ratio *known = lfirst(cell);

		if (known->subject == subject && known->number == number)
			return known;
	}
	return NULL;
}

bool
evidence_find(const Evidence *evidence, const void *subject, int number,
			  double *ratio)
{
	const Ratio *known = find_ratio(evidence, subject, number);

	if (known != NULL)
		*ratio = known->ratio;
	return known != NULL;
}

void
evidence_add(Evidence *evidence, const void *subject, int number, double ratio)
{
	Ratio *known = find_ratio(evidence, subject, number);

	if (known == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(evidence->context);

		known = palloc(sizeof(Ratio));
		evidence->ratios = lappend(evidence->ratios, known);
		MemoryContextSwitchTo(caller);
	}
	*known = (Ratio){subject, number, ratio};
}

double
condition_selectivity(const Planner *planner, const Expression *condition)
{
	double ratio = FILTER_SELECTIVITY;

	evidence_find(planner->evidence, condition, 0, &ratio);
	return ratio;
}

void
evidence_watch(const Planner *planner, Stream stream, const void *subject,
			   int number)
{
	Evidence *evidence = planner->evidence;
	double alarm = stream.rows * planner->runs * ALARM_FACTOR;
	Watch *watch;

	if (!shortcut_is_taken(true) ||
		list_length(evidence->watches) == MAX_WATCHES)
		return;
	watch = palloc(sizeof(Watch));
	*watch =
		(Watch){subject, number, bms_hash_value(stream.certain), stream.top};
	evidence->watches = lappend(evidence->watches, watch);
	stream.top->alarm = shortcut_is_taken(false)
							? 1
							: (int64) Min(Max(alarm, LEAST_ALARM), ALL_ROWS);
}

void
alarm_postpone(Operator *watched)
{
	watched->alarm =
		(int64) Min((double) watched->rows * ALARM_FACTOR, ALL_ROWS);
}

void
evidence_learn(Evidence *evidence, List *watches)
{
	ListCell *cell;

	foreach (cell, watches)
	{
		const Watch *watch = lfirst(cell);
		const Operator *watched = watch->watched;
		int64 taken =
			watched->input->rows - (watched->pending.count - watched->position);

		if (taken > 0 &&
			shortcut_is_taken(Max(taken, watched->rows) >= TELLING_ROWS))
			evidence_add(evidence, watch->subject, watch->number,
						 Max((double) watched->rows, 0.5) / (double) taken);
	}
}

bool
watches_agree(List *a, List *b)
{
	ListCell *first;
	ListCell *second;

	forboth (first, a, second, b)
	{
		const Watch *x = lfirst(first);
		const Watch *y = lfirst(second);

		if (x->number != y->number ||
			x->watched->methods != y->watched->methods ||
			x->watched->input->methods != y->watched->input->methods ||
			x->mark != y->mark)
			return false;
	}
	return list_length(a) == list_length(b);
}
