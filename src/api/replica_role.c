/*
 * replica_role.c
 *	  Writes to onto.triples under session_replication_role = replica.
 *
 * There the server skips the view's trigger and reports success.  SQL cannot
 * make a view's trigger fire always, and if we did so in the catalog, pg_dump
 * would write a command that pg_upgrade cannot run.  So the trigger has a twin
 * for replicas, which is internal and therefore never dumped.
 *
 * pg_upgrade leaves the twin behind.  Until it is added again, a hook refuses
 * the writes that it gets to see.
 */
#include "postgres.h"

#include "access/table.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "executor/executor.h"
#include "parser/parsetree.h"

#include "api/replica_role.h"
#include "store/catalog.h"

PG_FUNCTION_INFO_V1(onto_add_replica_trigger);

static ExecutorStart_hook_type next_executor_start = NULL;

static bool
has_replica_trigger(LOCKMODE lock)
{
	Relation view = table_open(catalog_oid(STORE_TRIPLES), lock);
	const TriggerDesc *triggers = view->trigdesc;
	bool found = false;

	for (int i = 0; triggers != NULL && i < triggers->numtriggers; i++)
		found |= triggers->triggers[i].tgenabled == TRIGGER_FIRES_ON_REPLICA;
	table_close(view, NoLock);
	return found;
}

Datum
onto_add_replica_trigger(PG_FUNCTION_ARGS)
{
	CreateTrigStmt *statement = makeNode(CreateTrigStmt);

	statement->trigname = "write_triple_on_replica";
	statement->funcname =
		list_make2(makeString("onto"), makeString("write_triple"));
	statement->row = true;
	statement->timing = TRIGGER_TYPE_INSTEAD;
	statement->events =
		TRIGGER_TYPE_INSERT | TRIGGER_TYPE_UPDATE | TRIGGER_TYPE_DELETE;
	if (!has_replica_trigger(ShareRowExclusiveLock))
		CreateTriggerFiringOn(statement, NULL, catalog_oid(STORE_TRIPLES),
							  InvalidOid, InvalidOid, InvalidOid, InvalidOid,
							  InvalidOid, NULL, true, false,
							  TRIGGER_FIRES_ON_REPLICA);
	PG_RETURN_VOID();
}

static void
refuse_lost_writes(const PlannedStmt *statement)
{
	ListCell *cell;

	foreach (cell, statement->resultRelations)
	{
		if (catalog_is(rt_fetch(lfirst_int(cell), statement->rtable)->relid,
					   STORE_TRIPLES) &&
			!has_replica_trigger(RowExclusiveLock))
			ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
							errmsg("cannot write to onto.triples while "
								   "session_replication_role is \"replica\""),
							errdetail("The view has no trigger for that role, "
									  "as happens after pg_upgrade."),
							errhint("Call onto.add_replica_trigger() once.")));
	}
}

static void
at_executor_start(QueryDesc *query, int flags)
{
	if (SessionReplicationRole == SESSION_REPLICATION_ROLE_REPLICA)
		refuse_lost_writes(query->plannedstmt);
	if (next_executor_start != NULL)
		next_executor_start(query, flags);
	else
		standard_ExecutorStart(query, flags);
}

void
replica_role_init(void)
{
	next_executor_start = ExecutorStart_hook;
	ExecutorStart_hook = at_executor_start;
}
