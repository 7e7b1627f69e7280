/*
 * direct_reads.c
 *	  Notices reads of the store that no pattern describes: SQL, and exports.
 */
#include "postgres.h"

#include "executor/executor.h"

#include "store/catalog.h"
#include "store/direct_reads.h"
#include "store/own_writes.h"

static ExecutorStart_hook_type next_executor_start = NULL;
static bool watching = false;
static uint64 read_count = 0;
static uint64 last_amid_writes = 0;

static bool
reads_store(const PlannedStmt *statement)
{
	ListCell *cell;

	foreach (cell, statement->relationOids)
	{
		if (catalog_is(lfirst_oid(cell), STORE_QUADS) ||
			catalog_is(lfirst_oid(cell), STORE_GRAPHS) ||
			catalog_is(lfirst_oid(cell), STORE_PREFIXES))
			return true;
	}
	return false;
}

static void
at_executor_start(QueryDesc *query, int flags)
{
	if (watching && reads_store(query->plannedstmt))
		direct_reads_note();
	if (next_executor_start != NULL)
		next_executor_start(query, flags);
	else
		standard_ExecutorStart(query, flags);
}

void
direct_reads_init(void)
{
	next_executor_start = ExecutorStart_hook;
	ExecutorStart_hook = at_executor_start;
}

void
direct_reads_watch(bool watch)
{
	watching = watch;
}

void
direct_reads_note(void)
{
	read_count++;
	if (own_writes_exist())
		last_amid_writes = read_count;
}

bool
direct_reads_saw_own_writes(uint64 since)
{
	return last_amid_writes > since;
}

uint64
direct_reads_count(void)
{
	return read_count;
}
