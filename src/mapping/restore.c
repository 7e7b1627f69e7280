/*
 * restore.c
 *	  Makes the triples agree with the rows, whatever a restore has brought.
 *
 * A dump has the triggers after all data, so a table is recounted when they are
 * complete.  But a parallel restore may still be filling the store then, which
 * a write would spoil.  It leaves the work to a background worker, which waits
 * for the end of the restore.
 *
 * A restore may also replace a table and bring no triggers, as "pg_restore -t"
 * does.  The new table then gets the mappings of the old.
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "access/xact.h"
#include "catalog/pg_authid.h"
#include "catalog/pg_type.h"
#include "commands/trigger.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "postmaster/bgworker.h"
#include "replication/worker_internal.h"
#include "storage/latch.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "base/digest.h"
#include "mapping/inheritance.h"
#include "mapping/mapping_triggers.h"
#include "mapping/member_tables.h"
#include "mapping/restore.h"
#include "mapping/role_scope.h"
#include "store/pack_worker.h"
#include "store/table_triggers.h"
#include "mapping/audit.h"
#include "mapping/column_changes.h"

PG_FUNCTION_INFO_V1(onto_check_restored_count);
PGDLLEXPORT void onto_restore_worker(Datum database);

#define PAUSE_MS 10

#define RESTORE_GOES_ON                                                        \
	"SELECT FROM pg_stat_activity WHERE datname = current_database() "         \
	"AND application_name = $1 AND pid <> pg_backend_pid()"

/* Then the restore that made the table did not also make the store. */
#define STORE_WAS_WRITTEN_BEFORE                                               \
	"SELECT FROM onto.change_log l, pg_type t, pg_extension e "                \
	"WHERE t.typrelid = $1 AND e.extname = 'ontocache' "                       \
	"AND age(l.xid::xid) > age(t.xmin) AND age(l.xid::xid) < age(e.xmin)"

typedef struct Orphan
{
	char *schema;
	char *table;
	Oid store; /* onto.quads, in case the extension is replaced too */
	Mapping *mapping;
} Orphan;

/* Of this session. */
static List *orphans = NIL;
static bool has_dropped_trigger = false;
static bool has_created_table = false;
static bool has_started_worker = false;

static bool
finds_row(const char *query, Oid type, Datum argument)
{
	Impersonation scope = role_scope_enter(BOOTSTRAP_SUPERUSERID);
	bool found;

	pgstat_clear_snapshot();
	SPI_connect();
	if (SPI_execute_with_args(query, 1, &type, &argument, NULL, true, 1) !=
		SPI_OK_SELECT)
		elog(ERROR, "could not run \"%s\"", query);
	found = SPI_processed > 0;
	SPI_finish();
	access_revert(scope);
	return found;
}

static bool
restore_goes_on(const char *program)
{
	return finds_row(RESTORE_GOES_ON, TEXTOID, CStringGetTextDatum(program));
}

bool
restore_is_running(void)
{
	return !check_function_bodies && namespace_search_path[0] == '\0';
}

/*
 * A session of pg_restore has a name even if the user gives none.  The parallel
 * ones come after the tables are created.
 */
static bool
may_be_parallel_restore(void)
{
	return restore_is_running() && !has_created_table &&
		   application_name[0] != '\0' && strcmp(application_name, "psql") != 0;
}

static void
start_worker(void)
{
	BackgroundWorker worker = {.bgw_name = "ontocache restorer",
							   .bgw_type = "ontocache restorer",
							   .bgw_flags =
								   BGWORKER_SHMEM_ACCESS |
								   BGWORKER_BACKEND_DATABASE_CONNECTION,
							   .bgw_start_time = BgWorkerStart_RecoveryFinished,
							   .bgw_restart_time = BGW_NEVER_RESTART,
							   .bgw_library_name = "ontocache",
							   .bgw_function_name = "onto_restore_worker",
							   .bgw_main_arg = ObjectIdGetDatum(MyDatabaseId)};

	if (has_started_worker)
		return;
	strlcpy(worker.bgw_extra, application_name, sizeof(worker.bgw_extra));
	has_started_worker = RegisterDynamicBackgroundWorker(&worker, NULL);
	if (!has_started_worker)
		ereport(
			WARNING,
			(errmsg(
				 "no background worker is free to check the restored mappings"),
			 errhint("Unless the whole database is restored, call "
					 "onto.remap_table() afterwards.")));
}

/* A dump that has triggers drops them by name, before any table. */
void
restore_note_dropped_trigger(void)
{
	has_dropped_trigger = true;
}

void
restore_note_dropped_table(const char *schema, const char *table,
						   Mapping *mapping)
{
	MemoryContext caller;
	Orphan *orphan;

	if (!restore_is_running() || has_dropped_trigger)
		return;
	caller = MemoryContextSwitchTo(TopMemoryContext);
	orphan = palloc(sizeof(Orphan));
	*orphan = (Orphan){pstrdup(schema), pstrdup(table),
					   catalog_oid(STORE_QUADS), mapping};
	orphans = lappend(orphans, orphan);
	MemoryContextSwitchTo(caller);
}

void
restore_note_created_table(Oid table)
{
	ListCell *cell;

	has_created_table = true;
	foreach (cell, orphans)
	{
		const Orphan *orphan = lfirst(cell);

		if (get_relname_relid(orphan->table,
							  get_namespace_oid(orphan->schema, true)) != table)
			continue;
		orphans = foreach_delete_current(orphans, cell);
		if (restore_is_running() && orphan->store == catalog_oid(STORE_QUADS))
			column_changes_salvage(orphan->mapping, table);
	}
}

void
restore_follow_trigger(Oid table)
{
	if (IsBinaryUpgrade)
		return;
	if (may_be_parallel_restore() &&
		!finds_row(STORE_WAS_WRITTEN_BEFORE, OIDOID, ObjectIdGetDatum(table)))
		start_worker();
	else
		members_recount(table, true);
}

static void
check_source(Oid table)
{
	if (member_mappings(table) == NIL)
		return;
	if (may_be_parallel_restore() &&
		(has_started_worker || restore_goes_on(application_name)))
		start_worker();
	else
		ereport(
			ERROR,
			(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			 errmsg("cannot restore the triples of table \"%s\", which is "
					"mapped already",
					get_rel_name(table)),
			 errdetail("Its rows would give them a second time."),
			 errhint("Restore the data before the triggers, as a whole dump "
					 "does, or leave out the data of the schema onto.")));
}

/* On the two tables of supports. */
Datum
onto_check_restored_count(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = trigger_of(fcinfo);
	Oid *checked = fcinfo->flinfo->fn_extra;
	bool isnull;
	Oid source;

	if (!catalog_is(RelationGetRelid(trigger->tg_relation), STORE_SUPPORTS))
		trigger_require_table(trigger, STORE_COUNT_BLOCKS);
	if (checked == NULL)
		checked = fcinfo->flinfo->fn_extra =
			MemoryContextAllocZero(fcinfo->flinfo->fn_mcxt, sizeof(Oid));
	source = DatumGetObjectId(slot_getattr(
		trigger->tg_trigslot,
		SPI_fnumber(RelationGetDescr(trigger->tg_relation), "source"),
		&isnull));
	if (!isnull && source != *checked && MySubscription == NULL)
		check_source(source);
	*checked = source;
	return PointerGetDatum(trigger->tg_trigtuple);
}

static void
begin_step(void)
{
	SetCurrentStatementStartTimestamp();
	StartTransactionCommand();
	PushActiveSnapshot(GetTransactionSnapshot());
}

static void
end_step(void)
{
	PopActiveSnapshot();
	CommitTransactionCommand();
}

/* Returns false if another worker is waiting for it already. */
static bool
await_restore(const char *program)
{
	LOCKTAG waiting;
	bool goes_on = true;

	SET_LOCKTAG_OBJECT(waiting, MyDatabaseId, InvalidOid,
					   (Oid) digest_short(program, strlen(program), 0), 0);
	if (LockAcquire(&waiting, ExclusiveLock, true, true) ==
		LOCKACQUIRE_NOT_AVAIL)
		return false;
	while (goes_on)
	{
		(void) WaitLatch(MyLatch,
						 WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH,
						 PAUSE_MS, PG_WAIT_EXTENSION);
		ResetLatch(MyLatch);
		CHECK_FOR_INTERRUPTS();
		begin_step();
		goes_on = restore_goes_on(program);
		end_step();
	}
	LockRelease(&waiting, ExclusiveLock, true);
	return true;
}

/* The application may be running by now, so look before locking it out. */
static void
check_table(Oid table)
{
	bool agrees = true;
	ListCell *cell;

	foreach (cell, table_and_descendants(table, AccessShareLock))
	{
		PushActiveSnapshot(GetTransactionSnapshot());
		agrees = agrees && (member_mappings(lfirst_oid(cell)) == NIL ||
							audit_member(lfirst_oid(cell), NULL, NULL));
		PopActiveSnapshot();
	}
	if (!agrees)
		members_recount(table, true);
}

void
onto_restore_worker(Datum database)
{
	List *tables;
	ListCell *cell;

	worker_connect(DatumGetObjectId(database));
	pgstat_report_activity(STATE_RUNNING, "waiting for a restore to end");
	if (!await_restore(MyBgworkerEntry->bgw_extra))
		return;
	pgstat_report_activity(STATE_RUNNING, "checking mapped tables");
	begin_step();
	MemoryContextSwitchTo(TopMemoryContext);
	tables = mapped_tables();
	end_step();
	foreach (cell, tables)
	{
		begin_step();
		check_table(lfirst_oid(cell));
		end_step();
	}
}
