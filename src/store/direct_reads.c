/*
 * direct_reads.c
 *	  Notices reads of the store that no pattern describes: SQL, and exports.
 */
#include "postgres.h"

#include "executor/executor.h"

#include "store/catalog.h"
#include "store/direct_reads.h"
#include "store/own_writes.h"
#include "store/prefixes.h"

static ExecutorStart_hook_type next_executor_start = NULL;
static bool watching = false;
static uint64 read_count = 0;
static uint64 last_of_topic[TOPIC_COUNT];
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

static void
note_topic(Topic topic)
{
	last_of_topic[topic] = ++read_count;
	if (own_writes_touch(&(Pattern){.topic = topic}))
		last_amid_writes = read_count;
}

void
direct_reads_note(void)
{
	for (int topic = 0; topic < TOPIC_COUNT; topic++)
		note_topic(topic);
}

bool
direct_reads_find_prefix(Slice name, Slice *iri)
{
	if (watching)
		note_topic(TOPIC_PREFIX);
	return prefixes_find(name, iri);
}

bool
direct_reads_saw(Topic topic, uint64 since)
{
	return last_of_topic[topic] > since;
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
