/*
 * agenda.h
 *	  The expressions worth refining, and the best ones so far.
 */
#ifndef ONTO_AGENDA_H
#define ONTO_AGENDA_H

#include "concept/learn/sketch.h"

typedef struct Candidate
{
	Sketch sketch; /* owns its cells */
	Score score;
	uint64 cover; /* the hash of the examples that it covers */
	int step;	  /* the length of the blocks to refine it with next */
} Candidate;

typedef struct Agenda Agenda;

/* What guides the search: it grows with tp, and falls with fp. */
extern double score_merit(Score score);

extern Agenda *agenda_create(int top, int max_length);

/* The greatest length that can still be of use. */
extern int agenda_length_limit(const Agenda *agenda);

/* Whether an expression could be refined later, and could be among the best. */
extern bool agenda_would_queue(const Agenda *agenda, Score score, int length);
extern bool agenda_would_rank(const Agenda *agenda, Score score, int length);

/* These take a copy.  Of two that cover the same examples, the shorter stays.
 */
extern void agenda_queue(Agenda *agenda, const Candidate *candidate);
extern void agenda_rank(Agenda *agenda, const Candidate *candidate);

/*
 * Takes out the candidate to refine next, if there is one.  Hand it back with
 * the work that it took.
 */
extern bool agenda_take(Agenda *agenda, Candidate *candidate);
extern void agenda_hand_back(Agenda *agenda, Candidate *candidate, int64 work);

/* The ranked Candidates, by F1 and then by length. */
extern List *agenda_best(const Agenda *agenda);

#endif /* ONTO_AGENDA_H */
