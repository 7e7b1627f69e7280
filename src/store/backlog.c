/*
 * backlog.c
 *	  The part of a large write of rows that is left until its end.
 *
 * A term is fresh if this transaction has added it since the backlog began.  No
 * stored quad has such a term, and no other transaction can learn its id before
 * we commit.  So a quad that has one can have no rival and waits for nobody: it
 * needs no speculative insertion, and can be written at any time.  Sorting all
 * of them brings duplicates together and gives the order of the primary key.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "store/backlog.h"
#include "store/numbering.h"
#include "store/packing.h"
#include "store/quad_sorter.h"

struct Backlog
{
	MemoryContext context;
	TableWriter *quads;
	QuadSorter waiting;
	TermId first_fresh[TERM_LITERAL + 1]; /* by kind; or NO_TERM */
};

Backlog *
backlog_begin(TableWriter *quads)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache backlog", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Backlog *backlog = palloc0(sizeof(Backlog));

	backlog->context = context;
	backlog->quads = quads;
	quad_sorter_begin(&backlog->waiting, ORDER_SPOG);
	table_writer_begin_bulk(quads);

	/* Fresh terms are told by their ids, which must be above all older ones. */
	for (TermKind kind = TERM_BLANK; kind <= TERM_LITERAL; kind++)
		numbering_skip_stored(kind);
	MemoryContextSwitchTo(caller);
	return backlog;
}

/* Ids ascend, so our own terms from the first fresh one on are all fresh. */
void
backlog_mark_fresh(Backlog *backlog, WantedTerm *terms, int count)
{
	for (int i = 0; i < count; i++)
	{
		TermId *first = &backlog->first_fresh[terms[i].term.kind];

		if (terms[i].fresh && (*first == NO_TERM || terms[i].id < *first))
			*first = terms[i].id;
		terms[i].fresh =
			terms[i].own && *first != NO_TERM && terms[i].id >= *first;
	}
}

void
backlog_add(Backlog *backlog, const Quad *quad)
{
	quad_sorter_add(&backlog->waiting, quad);
}

int64
backlog_finish(Backlog *backlog)
{
	MemoryContext caller = MemoryContextSwitchTo(backlog->context);
	Datum values[QUAD_WIDTH];
	Quad quad;
	int64 count = 0;

	table_writer_begin_appending(backlog->quads);
	for (; quad_sorter_next(&backlog->waiting, &quad); count++)
	{
		quad_to_values(&quad, values);
		table_writer_append(backlog->quads, values);
	}
	quad_sorter_end(&backlog->waiting);
	packing_note_rows(count);
	table_writer_end_bulk(backlog->quads);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(backlog->context);
	return count;
}
