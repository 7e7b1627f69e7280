/*
 * grant_functions.c
 *	  onto.grant_graph() and onto.revoke_graph(), and the tickets that follow.
 *
 * onto.graph_grants is all that is stored.  Its trigger gives each role that it
 * lists the tickets (store/grants.h), so a restore or a subscriber gets them
 * too.  They also keep the role from being dropped, as any privilege does.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_authid.h"
#include "catalog/pg_type.h"
#include "commands/event_trigger.h"
#include "commands/trigger.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "tcop/utility.h"
#include "utils/builtins.h"
#include "utils/inval.h"
#include "utils/snapmgr.h"

#include "api/call/arguments.h"
#include "store/access.h"
#include "store/catalog.h"
#include "store/grants.h"

PG_FUNCTION_INFO_V1(onto_grant_graph);
PG_FUNCTION_INFO_V1(onto_revoke_graph);
PG_FUNCTION_INFO_V1(onto_has_graph_privilege);
PG_FUNCTION_INFO_V1(onto_follow_grants);
PG_FUNCTION_INFO_V1(onto_follow_drop_owned);

/* Each but the first three calls a function that checks the caller's rights. */
#define READABLE_RELATIONS                                                     \
	"onto.triples, onto.prefixes, onto.contexts, onto.concepts, "              \
	"onto.ignored_axioms, onto.unsatisfiable_classes, onto.inconsistencies, "  \
	"onto.cache_query_result, onto.cache_query_triple, onto.cache_query_rt"

#define OF_ROLE " FROM onto.graph_grants WHERE role::oid = $1"
#define OF_GRAPH OF_ROLE " AND (graph = $2 OR graph IS NULL AND $2 IS NULL)"

/* pg_dump leaves out the privileges that pg_init_privs lists. */
#define KEEP_TICKETS_FROM_DUMPS                                                \
	"UPDATE pg_init_privs SET initprivs = ARRAY("                              \
	"SELECT i FROM unnest(initprivs) i WHERE NOT ARRAY[i] @> ticket) || "      \
	"ARRAY(SELECT i FROM unnest(relacl) i WHERE ARRAY[i] @> ticket) "          \
	"FROM pg_class c, "                                                        \
	"makeaclitem($1, '" GRANTOR_NAME "'::regrole, 'SELECT', false) ticket "    \
	"WHERE c.oid = ANY ('{" READABLE_RELATIONS "}'::regclass[]) "              \
	"AND classoid = 'pg_class'::regclass AND objoid = c.oid AND objsubid = 0"

typedef struct Grant
{
	Oid role;		   /* or ACL_ID_PUBLIC */
	const Term *graph; /* NULL for the default graph */
	bool writes;
} Grant;

/* One at a time, as a second GRANT on a relation would fail, and not wait. */
static void
lock_grants(void)
{
	LockRelationOid(catalog_oid(STORE_GRANTS), ShareUpdateExclusiveLock);
}

/* On the latest grants, at any isolation level.  Returns the count of rows. */
static uint64
run_as(Oid role, const char *command, const Grant *grant)
{
	Oid types[] = {OIDOID, TEXTOID, TEXTOID};
	Slice iri = grant->graph != NULL ? grant->graph->text : SLICE("");
	Datum values[] = {
		ObjectIdGetDatum(grant->role),
		PointerGetDatum(cstring_to_text_with_len(iri.data, iri.length)),
		CStringGetTextDatum(grant->writes ? "write" : "read")};
	Impersonation before = access_become(role);
	uint64 rows;

	SPI_connect();
	if (SPI_execute_snapshot(SPI_prepare(command, lengthof(types), types),
							 values, grant->graph != NULL ? "   " : " n ",
							 GetLatestSnapshot(), InvalidSnapshot, false, true,
							 0) < 0)
		elog(ERROR, "could not execute \"%s\"", command);
	rows = SPI_processed;
	SPI_finish();
	access_revert(before);
	return rows;
}

static uint64
run(const char *command, const Grant *grant)
{
	return run_as(catalog_owner(STORE_GRANTS), command, grant);
}

/* Nobody passes on more than a GRANT of their own could. */
static bool
has_grant_option(bool writes)
{
	AclMode options =
		ACL_GRANT_OPTION_FOR(writes ? ACL_SELECT | ACL_WRITE_ROWS : ACL_SELECT);

	return pg_class_aclmask(catalog_oid(STORE_TRIPLES), GetUserId(), options,
							ACLMASK_ALL) == options;
}

static void
require_grant_option(bool writes)
{
	if (!has_grant_option(writes))
		ereport(ERROR,
				(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				 errmsg("permission denied to grant or revoke graphs"),
				 errdetail("That takes %s on onto.triples, with the grant "
						   "option.",
						   writes ? "SELECT, INSERT, UPDATE and DELETE"
								  : "SELECT")));
}

/* A name as it is, or else in quotes as regrole prints it, or PUBLIC. */
static Oid
role_by_name(const char *name)
{
	Oid role = get_role_oid(name, true);

	if (OidIsValid(role))
		return role;
	if (pg_strcasecmp(name, "public") == 0)
		return ACL_ID_PUBLIC;
	return name[0] == '"' ? DatumGetObjectId(DirectFunctionCall1(
								regrolein, CStringGetDatum(name)))
						  : get_role_oid(name, false);
}

static Grant
grant_of_arguments(FunctionCallInfo fcinfo)
{
	const char *role = string_argument(fcinfo, 0);
	const char *privilege = string_argument(fcinfo, 2);

	if (role == NULL || privilege == NULL)
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("%s must not be null",
							   role == NULL ? "role" : "privilege")));
	if (pg_strcasecmp(privilege, "read") != 0 &&
		pg_strcasecmp(privilege, "write") != 0)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("unknown privilege \"%s\"", privilege),
						errhint("The privileges are read and write.")));
	return (Grant){role_by_name(role), iri_argument(fcinfo, 1, "graph"),
				   pg_strcasecmp(privilege, "write") == 0};
}

static Grant
begin_change(FunctionCallInfo fcinfo)
{
	Grant grant;

	require_grant_option(false);
	grant = grant_of_arguments(fcinfo);
	require_grant_option(grant.writes);
	PreventCommandIfReadOnly("a change of graph grants");
	lock_grants();
	return grant;
}

Datum
onto_grant_graph(PG_FUNCTION_ARGS)
{
	Grant grant = begin_change(fcinfo);

	run("INSERT INTO onto.graph_grants SELECT $1, $2, $3 "
		"WHERE NOT EXISTS (SELECT" OF_GRAPH " AND privilege = $3)",
		&grant);
	PG_RETURN_VOID();
}

/* Writing includes reading, so it goes with that. */
Datum
onto_revoke_graph(PG_FUNCTION_ARGS)
{
	Grant grant = begin_change(fcinfo);

	if (run("DELETE" OF_GRAPH " AND privilege IN ($3, 'write')", &grant) == 0)
		ereport(NOTICE,
				(errmsg("role \"%s\" has no such grant of its own, skipping",
						string_argument(fcinfo, 0))));
	PG_RETURN_VOID();
}

Datum
onto_has_graph_privilege(PG_FUNCTION_ARGS)
{
	Grant grant;
	AclMode mode;
	const Rights *rights;
	const GraphSet *granted;

	/* The names of others' graphs are not for a confined role to probe. */
	if (access_graphs(GetUserId(), ACL_SELECT) != NULL && !PG_ARGISNULL(0) &&
		!has_privs_of_role(GetUserId(),
						   role_by_name(string_argument(fcinfo, 0))))
		access_require(ACL_SELECT);
	grant = grant_of_arguments(fcinfo);
	mode = grant.writes ? ACL_INSERT | ACL_DELETE : ACL_SELECT;
	rights = grants_of(grant.role);
	granted = grant.writes ? rights->writable : rights->readable;
	PG_RETURN_BOOL(
		(rights->whole & mode) == mode ||
		(granted != NULL && graph_set_contains(granted, grant.graph)));
}

static void
change_tickets(Oid role, bool grants, const char *what)
{
	Oid grantor = grants_require_grantor();

	access_run_as(
		grantor,
		psprintf(grants ? "GRANT %s TO %s" : "REVOKE %s FROM %s", what,
				 role == ACL_ID_PUBLIC
					 ? "PUBLIC"
					 : quote_identifier(GetUserNameFromId(role, false))));
}

/* Gives the role the tickets that its grants call for, and no others. */
static void
settle_tickets(Oid role)
{
	Grant grant = {role};
	bool reads;
	bool writes;
	AclMode tickets;

	lock_grants();
	reads = run("SELECT" OF_ROLE " LIMIT 1", &grant) > 0;
	writes =
		run("SELECT" OF_ROLE " AND privilege = 'write' LIMIT 1", &grant) > 0;
	tickets = grants_tickets(&role);
	if (reads != ((tickets & ACL_SELECT) != 0))
		change_tickets(role, reads, "SELECT ON " READABLE_RELATIONS);
	if (writes != ((tickets & ACL_INSERT) != 0))
		change_tickets(role, writes, "INSERT, UPDATE, DELETE ON onto.triples");

	/*
	 * A dump must have no tickets.  A script that fails to become their grantor
	 * goes on, and grants them as rights to the whole store.
	 */
	if (grants_tickets(&role) != tickets)
		run_as(BOOTSTRAP_SUPERUSERID, KEEP_TICKETS_FROM_DUMPS, &grant);
}

static void
follow_row(Relation table, HeapTuple row)
{
	const char *privilege = SPI_getvalue(row, RelationGetDescr(table), 3);
	bool is_null;

	require_grant_option(strcmp(privilege, "write") == 0);
	settle_tickets(DatumGetObjectId(
		SPI_getbinval(row, RelationGetDescr(table), 1, &is_null)));
}

static void
follow_truncation(void)
{
	Oid grantor = grants_grantor();
	ListCell *cell;

	require_grant_option(true);
	foreach (cell, grants_acl_items(catalog_oid(STORE_TRIPLES)))
	{
		const AclItem *item = lfirst(cell);

		if (item->ai_grantor == grantor)
			settle_tickets(item->ai_grantee);
	}
}

/* AFTER each row of onto.graph_grants, and after its TRUNCATE. */
Datum
onto_follow_grants(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = (TriggerData *) fcinfo->context;

	if (!CALLED_AS_TRIGGER(fcinfo) ||
		!catalog_is(RelationGetRelid(trigger->tg_relation), STORE_GRANTS))
		ereport(ERROR, (errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
						errmsg("function must be called as a trigger of "
							   "onto.graph_grants")));

	/* Else a role's last grant could go, and leave its tickets unrecognized. */
	grants_require_grantor();
	if (TRIGGER_FIRED_BY_TRUNCATE(trigger->tg_event))
		follow_truncation();
	else
		follow_row(trigger->tg_relation, trigger->tg_trigtuple);
	if (TRIGGER_FIRED_BY_UPDATE(trigger->tg_event))
		follow_row(trigger->tg_relation, trigger->tg_newtuple);
	CacheInvalidateRelcache(trigger->tg_relation);
	return PointerGetDatum(NULL);
}

/*
 * The server's DROP OWNED leaves privileges that have another grantor.  As it
 * does, this revokes only what the user could have granted.
 */
Datum
onto_follow_drop_owned(PG_FUNCTION_ARGS)
{
	const EventTriggerData *event = (EventTriggerData *) fcinfo->context;
	ListCell *cell;

	if (!CALLED_AS_EVENT_TRIGGER(fcinfo) ||
		!IsA(event->parsetree, DropOwnedStmt))
		ereport(ERROR,
				(errcode(ERRCODE_E_R_I_E_EVENT_TRIGGER_PROTOCOL_VIOLATED),
				 errmsg("function must be called as an event trigger")));
	if (catalog_missing() != NULL || !has_grant_option(false))
		PG_RETURN_VOID();
	foreach (cell, ((DropOwnedStmt *) event->parsetree)->roles)
	{
		Grant grant = {get_rolespec_oid(lfirst(cell), false)};

		lock_grants();
		run("DELETE" OF_ROLE, &grant);
		settle_tickets(grant.role);
	}
	PG_RETURN_VOID();
}
