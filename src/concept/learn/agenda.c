/*
 * agenda.c
 *	  The expressions worth refining, and the best ones so far.
 *
 * In a single queue, the many variations of one good and long expression would
 * crowd out everything else.  So each length has a small queue of its own, and
 * the queues share the work, the shorter the more.
 */
#include "postgres.h"

#include "concept/learn/agenda.h"
#include "concept/learn/blocks.h"

#define QUEUE_CAPACITY 128

/* What each step of refinement takes from a candidate's priority. */
#define STEP_PENALTY 0.02

#define LOG_SEEN_SLOTS 17

typedef struct Queue
{
	int count;
	Candidate *candidates; /* by priority, the highest last */
	int64 work;
} Queue;

struct Agenda
{
	int top;
	int length_limit;
	List *best;
	Seen queued;

	/* Thing, which all else is refined from, has queue 0 to itself. */
	Queue queues[MAX_SKETCH_LENGTH + 1];
};

/* F1 alone would scorn a precise expression, which "or" can widen later. */
double
score_merit(Score score)
{
	double recall = (double) score.tp / (double) (score.tp + score.fn);
	double rejected = (double) score.tn / (double) Max(score.tn + score.fp, 1);

	return score_f1(score) / 2 + (recall + rejected) / 4;
}

static double
priority(const Candidate *candidate)
{
	return score_merit(candidate->score) - STEP_PENALTY * (candidate->step - 1);
}

Agenda *
agenda_create(int top, int max_length)
{
	Agenda *agenda = palloc0(sizeof(Agenda));

	agenda->top = top;
	agenda->length_limit = max_length;
	agenda->queued = seen_create(LOG_SEEN_SLOTS);
	for (int i = 0; i <= max_length; i++)
		agenda->queues[i].candidates =
			palloc((QUEUE_CAPACITY + 1) * sizeof(Candidate));
	return agenda;
}

int
agenda_length_limit(const Agenda *agenda)
{
	return agenda->length_limit;
}

static Candidate
copy_candidate(const Candidate *candidate)
{
	Candidate copy = *candidate;

	copy.sketch = sketch_concat(&candidate->sketch, 1);
	return copy;
}

static void
free_cells(Candidate *candidate)
{
	pfree(unconstify(Cell *, candidate->sketch.cells));
}

static Queue *
queue_for(Agenda *agenda, const Candidate *candidate)
{
	const Sketch *sketch = &candidate->sketch;

	return &agenda
				->queues[sketch->cells[0].kind == CELL_THING ? 0
															 : sketch->length];
}

/* Of equal priorities, the earlier is taken first and dropped last. */
static void
enqueue(Queue *queue, Candidate candidate)
{
	Candidate *candidates = queue->candidates;
	double own = priority(&candidate);
	int place = queue->count++;

	for (; place > 0 && priority(&candidates[place - 1]) >= own; place--)
		candidates[place] = candidates[place - 1];
	candidates[place] = candidate;
	if (queue->count > QUEUE_CAPACITY)
	{
		free_cells(&candidates[0]);
		memmove(candidates, candidates + 1, --queue->count * sizeof(Candidate));
	}
}

bool
agenda_would_queue(const Agenda *agenda, Score score, int length)
{
	const Queue *queue = &agenda->queues[length];

	return score.tp > 0 && (queue->count < QUEUE_CAPACITY ||
							score_merit(score) > priority(queue->candidates));
}

void
agenda_queue(Agenda *agenda, const Candidate *candidate)
{
	if (seen_add(&agenda->queued, candidate->cover, candidate->sketch.length))
		enqueue(queue_for(agenda, candidate), copy_candidate(candidate));
}

static bool
outranks(Score score, int length, const Candidate *other)
{
	double lead = score_f1(score) - score_f1(other->score);

	return lead > 0 || (lead == 0 && length < other->sketch.length);
}

bool
agenda_would_rank(const Agenda *agenda, Score score, int length)
{
	return list_length(agenda->best) < agenda->top
			   ? score.tp > 0
			   : outranks(score, length, llast(agenda->best));
}

static void
unrank(Agenda *agenda, int place)
{
	Candidate *candidate = list_nth(agenda->best, place);

	agenda->best = list_delete_nth_cell(agenda->best, place);
	free_cells(candidate);
	pfree(candidate);
}

void
agenda_rank(Agenda *agenda, const Candidate *candidate)
{
	int length = candidate->sketch.length;
	int place = 0;
	Candidate *copy;

	for (int i = 0; i < list_length(agenda->best); i++)
	{
		const Candidate *other = list_nth(agenda->best, i);
		bool is_better = outranks(candidate->score, length, other);

		place += !is_better;
		if (other->cover != candidate->cover)
			continue;
		if (!is_better)
			return;
		unrank(agenda, i);
		break;
	}
	copy = palloc(sizeof(Candidate));
	*copy = copy_candidate(candidate);
	agenda->best = list_insert_nth(agenda->best, place, copy);
	if (list_length(agenda->best) > agenda->top)
		unrank(agenda, agenda->top);
	if (score_is_perfect(candidate->score))
		agenda->length_limit = Min(agenda->length_limit, length);
}

bool
agenda_take(Agenda *agenda, Candidate *candidate)
{
	Queue *next = NULL;
	int64 least = PG_INT64_MAX;

	for (int length = 0; length <= agenda->length_limit; length++)
	{
		Queue *queue = &agenda->queues[length];
		int64 weighted = queue->work * (length + 4);

		if (queue->count > 0 && weighted < least)
		{
			next = queue;
			least = weighted;
		}
	}
	if (next != NULL)
		*candidate = next->candidates[--next->count];
	return next != NULL;
}

void
agenda_hand_back(Agenda *agenda, Candidate *candidate, int64 work)
{
	Queue *queue = queue_for(agenda, candidate);

	queue->work += work;
	if (++candidate->step <= Min(MAX_BLOCK_LENGTH, agenda->length_limit))
		enqueue(queue, *candidate);
	else
		free_cells(candidate);
}

List *
agenda_best(const Agenda *agenda)
{
	return agenda->best;
}
