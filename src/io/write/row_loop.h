/*
 * row_loop.h
 *	  Reads a RowSource so that writing any number of rows takes little memory.
 */
#ifndef ONTO_ROW_LOOP_H
#define ONTO_ROW_LOOP_H

#include "miscadmin.h"
#include "utils/memutils.h"

#include "io/results.h"

typedef struct RowLoop
{
	RowSource next;
	void *source;
	MemoryContext caller;
	MemoryContext scratch;
} RowLoop;

static inline RowLoop
row_loop_begin(RowSource next, void *source)
{
	return (RowLoop){next, source, CurrentMemoryContext,
					 AllocSetContextCreate(CurrentMemoryContext,
										   "ontocache written row",
										   ALLOCSET_DEFAULT_SIZES)};
}

/* What is allocated before the next call is freed by it.  NULL at the end. */
static inline const Term *const *
row_loop_next(RowLoop *loop)
{
	const Term *const *row;

	CHECK_FOR_INTERRUPTS();
	MemoryContextSwitchTo(loop->caller);
	row = loop->next(loop->source);
	if (row == NULL)
		MemoryContextDelete(loop->scratch);
	else
	{
		MemoryContextReset(loop->scratch);
		MemoryContextSwitchTo(loop->scratch);
	}
	return row;
}

#endif /* ONTO_ROW_LOOP_H */
