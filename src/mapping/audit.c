/*
 * audit.c
 *	  Compares the store with the rows of mapped tables.
 *
 * The quads of the rows and those of the supports are sorted together, by ids.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "mapping/audit.h"
#include "mapping/member_tables.h"
#include "mapping/row_mapper.h"
#include "store/dictionary.h"
#include "store/mapped_quads.h"
#include "store/pending.h"
#include "store/record_sorter.h"

typedef struct Record
{
	Quad quad;
	int32 derived;
	int32 counted;
} Record;

typedef struct Audit
{
	RowMapper *mapper;
	QuadTable *quads;
	Dictionary *dictionary;
	RecordSorter *sorter;
	MemoryContext report_context;
	DiscrepancyVisitor visit;
	void *argument;
	bool is_well;
} Audit;

static bool
find_ids(Audit *audit, const Term *const *terms, Quad *quad)
{
	bool own;

	for (int i = 0; i < QUAD_WIDTH && terms[i] != NULL; i++)
	{
		quad->id[i] = dictionary_find(audit->dictionary, terms[i],
									  term_digest(terms[i]), &own);
		if (quad->id[i] == NO_TERM)
			return false;
	}
	return true;
}

static void
sort_row(TupleTableSlot *row, void *argument)
{
	Audit *audit = argument;
	ListCell *cell;

	if (!audit->is_well && audit->visit == NULL)
		return;
	foreach (cell, row_mapper_quads(audit->mapper, row))
	{
		const MappedQuad *quad = lfirst(cell);
		Record record = {.derived = 1};

		if (find_ids(audit, quad->terms, &record.quad))
		{
			record_sorter_add(audit->sorter, (const int32 *) &record);
			continue;
		}
		audit->is_well = false;
		if (audit->visit != NULL)
			audit->visit(QUAD_MISSING, quad->terms, audit->argument);
	}
}

/* Counts are compared in their lowest 32 bits. */
static void
sort_support(const QuadCount *count, void *argument)
{
	Record record = {count->quad, 0, (int32) count->rows};

	record_sorter_add(((Audit *) argument)->sorter, (const int32 *) &record);
}

static bool
is_stored(Audit *audit, Quad quad)
{
	QuadScan *scan = quad_scan_begin(audit->quads, &quad, QUAD_ALL);
	bool found = quad_scan_next(scan, &quad);

	quad_scan_end(scan);
	return found;
}

/* After a partial restore, a term may be lacking. */
static void
report(Audit *audit, Discrepancy kind, const Quad *quad)
{
	const Term *terms[QUAD_WIDTH] = {NULL};
	Term found[QUAD_WIDTH];
	MemoryContext caller;

	audit->is_well = false;
	if (audit->visit == NULL)
		return;
	caller = MemoryContextSwitchTo(audit->report_context);
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (quad->id[i] != NO_TERM &&
			dictionary_try_term(audit->dictionary, quad->id[i], &found[i]))
			terms[i] = &found[i];
	}
	audit->visit(kind, terms, audit->argument);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(audit->report_context);
}

static void
judge(Audit *audit, const Record *sum)
{
	CHECK_FOR_INTERRUPTS();
	if (sum->derived != 0 && !is_stored(audit, sum->quad))
		report(audit, QUAD_MISSING, &sum->quad);
	else if (sum->derived != sum->counted)
		report(audit,
			   sum->derived == 0 && is_stored(audit, sum->quad)
				   ? QUAD_LEFT_OVER
				   : QUAD_MISCOUNTED,
			   &sum->quad);
}

static void
judge_sorted(Audit *audit)
{
	const Record *next = (const Record *) record_sorter_next(audit->sorter);

	while (next != NULL && (audit->is_well || audit->visit != NULL))
	{
		Record sum = *next;

		while ((next = (const Record *) record_sorter_next(audit->sorter)) !=
				   NULL &&
			   memcmp(&next->quad, &sum.quad, sizeof(Quad)) == 0)
		{
			sum.derived += next->derived;
			sum.counted += next->counted;
		}
		judge(audit, &sum);
	}
}

bool
audit_member(Oid table, DiscrepancyVisitor visit, void *argument)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache audit", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Audit audit = {.visit = visit, .argument = argument, .is_well = true};

	audit.mapper = row_mapper_for(table);
	audit.quads = quad_table_open(GetActiveSnapshot());
	audit.dictionary = dictionary_open();
	audit.sorter =
		record_sorter_begin(sizeof(Record) / sizeof(int32), QUAD_WIDTH);
	audit.report_context = AllocSetContextCreate(
		context, "ontocache discrepancy", ALLOCSET_SMALL_SIZES);
	member_scan(table, GetActiveSnapshot(), sort_row, &audit);
	supports_walk(table, pending_meet(GetActiveSnapshot()), sort_support,
				  &audit);
	judge_sorted(&audit);
	record_sorter_end(audit.sorter);
	dictionary_close(audit.dictionary);
	quad_table_close(audit.quads);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
	return audit.is_well;
}
