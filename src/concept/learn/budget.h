/*
 * budget.h
 *	  The learner's work so far, and its time limit.
 *
 * The search decides by work, which is the same on every run.  The clock only
 * ends it.
 */
#ifndef ONTO_BUDGET_H
#define ONTO_BUDGET_H

#include "miscadmin.h"
#include "portability/instr_time.h"

#define WORK_BETWEEN_CHECKS 20000

typedef struct Budget
{
	instr_time started;
	double seconds;
	int64 work; /* about one for each word or link visited */
	int64 next_check;
	bool is_over;
} Budget;

static inline Budget
budget_start(double seconds)
{
	Budget budget = {.seconds = seconds};

	INSTR_TIME_SET_CURRENT(budget.started);
	return budget;
}

static inline double
budget_elapsed(const Budget *budget)
{
	instr_time elapsed;

	INSTR_TIME_SET_CURRENT(elapsed);
	INSTR_TIME_SUBTRACT(elapsed, budget->started);
	return INSTR_TIME_GET_DOUBLE(elapsed);
}

/* Looks at the clock and for a cancel.  Returns whether there is time left. */
static inline bool
budget_check(Budget *budget)
{
	CHECK_FOR_INTERRUPTS();
	budget->is_over |= budget_elapsed(budget) >= budget->seconds;
	budget->next_check = budget->work + WORK_BETWEEN_CHECKS;
	return !budget->is_over;
}

static inline void
budget_spend(Budget *budget, int64 work)
{
	budget->work += work;
	if (unlikely(budget->work >= budget->next_check))
		budget_check(budget);
}

#endif /* ONTO_BUDGET_H */
