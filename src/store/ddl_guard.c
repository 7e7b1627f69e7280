/*
 * ddl_guard.c
 *	  Event triggers that refuse a command which puts an obstacle in the store.
 *
 * Comparing the store before and after needs no knowledge of the commands, and
 * sees what they do by cascading.  Obstacles that were there already are let
 * be, so that they can be removed one at a time.
 */
#include "postgres.h"

#include "commands/event_trigger.h"
#include "commands/extension.h"
#include "fmgr.h"
#include "nodes/value.h"
#include "utils/fmgrprotos.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "store/obstacles.h"
#include "store/own_writes.h"

PG_FUNCTION_INFO_V1(onto_guard_store);

/* The store before this transaction's first such command. */
static struct
{
	bool is_known;
	bool was_unreadable;
	List *obstacles; /* their descriptions, as Strings */
	MemoryContextCallback at_end;
} before;

static void
forget_before(void *argument)
{
	before.is_known = false;
}

static void
remember_before(void)
{
	List *obstacles = obstacles_find();
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
	ListCell *cell;

	before.obstacles = NIL;
	before.was_unreadable = false;
	foreach (cell, obstacles)
	{
		const Obstacle *obstacle = lfirst(cell);

		before.was_unreadable |= obstacle->kind->hindrance == HINDERS_READING;
		before.obstacles = lappend(before.obstacles,
								   makeString(pstrdup(obstacle->description)));
	}
	before.at_end.func = forget_before;
	MemoryContextRegisterResetCallback(TopTransactionContext, &before.at_end);
	before.is_known = true;
	MemoryContextSwitchTo(caller);
}

/* Behind a relation that had been moved, other obstacles may come to light. */
static void
refuse_new_obstacles(void)
{
	ListCell *cell;

	if (before.was_unreadable)
		return;
	foreach (cell, obstacles_find())
	{
		const Obstacle *obstacle = lfirst(cell);

		if (!list_member(before.obstacles, makeString(obstacle->description)))
			ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
							errmsg("ontocache does not support %s",
								   obstacle->description),
							errdetail("%s", obstacle->kind->reason)));
	}
}

/*
 * A rewrite fires no row trigger, and leaves the table empty to older
 * snapshots.  To the cache it is therefore a change of everything.
 */
static void
guard_rewrite(void)
{
	LOCAL_FCINFO(no_arguments, 0);
	Oid relid;
	int reason;

	InitFunctionCallInfoData(*no_arguments, NULL, 0, InvalidOid, NULL, NULL);
	relid = DatumGetObjectId(pg_event_trigger_table_rewrite_oid(no_arguments));
	reason = DatumGetInt32(pg_event_trigger_table_rewrite_reason(no_arguments));
	if (!catalog_has(relid) || before.was_unreadable)
		return;
	if ((reason & AT_REWRITE_COLUMN_REWRITE) || catalog_is(relid, STORE_LOG))
		ereport(
			ERROR,
			(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			 errmsg(
				 "ontocache does not support rewriting the rows of \"onto.%s\"",
				 get_rel_name(relid)),
			 errdetail("The cache would not learn what has changed.")));
	for (int topic = 0; topic < TOPIC_COUNT; topic++)
		own_writes_add_topic(topic);
}

static bool
is_own_script(void)
{
	return creating_extension &&
		   CurrentExtensionObject == get_extension_oid("ontocache", true);
}

Datum
onto_guard_store(PG_FUNCTION_ARGS)
{
	const char *event;

	if (!CALLED_AS_EVENT_TRIGGER(fcinfo))
		ereport(ERROR,
				(errcode(ERRCODE_E_R_I_E_EVENT_TRIGGER_PROTOCOL_VIOLATED),
				 errmsg("function must be called as an event trigger")));
	if (is_own_script())
		PG_RETURN_VOID();

	event = ((EventTriggerData *) fcinfo->context)->event;
	if (!before.is_known)
		remember_before();
	if (strcmp(event, "table_rewrite") == 0)
		guard_rewrite();
	else if (strcmp(event, "ddl_command_end") == 0)
		refuse_new_obstacles();
	PG_RETURN_VOID();
}
