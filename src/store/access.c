/*
 * access.c
 *	  Privilege checks, which direct reads and writes would otherwise skip.
 */
#include "postgres.h"

#include "executor/spi.h"
#include "miscadmin.h"
#include "tcop/utility.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"

#include "store/access.h"
#include "store/catalog.h"
#include "store/grants.h"

static void
refuse_row_security(Oid role, StoreRelation table)
{
	Oid relid = catalog_oid(table);

	if (check_enable_rls(relid, role, true) == RLS_ENABLED)
		ereport(ERROR,
				(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				 errmsg("row-level security applies to table \"onto.%s\"",
						get_rel_name(relid)),
				 errdetail("ontocache shares answers between roles, and so "
						   "cannot apply policies.")));
}

void
access_require_writable(void)
{
	PreventCommandIfReadOnly("a change to the ontocache store");
	PreventCommandIfParallelMode("a change to the ontocache store");
}

static void
deny(AclMode mode, bool has_graphs)
{
	ereport(ERROR,
			(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
			 errmsg("permission denied for view triples"),
			 has_graphs ? errdetail("This needs a right to the whole store, "
									"and not just to some of its graphs.")
						: 0,
			 mode == ACL_SELECT
				 ? errhint("Role \"onto_reader\" may read the store.")
				 : errhint("Role \"onto_writer\" may change the store.")));
}

/* NULL for all.  Valid until grants_of() is called again. */
static const GraphSet *
granted_graphs(Oid role, AclMode mode)
{
	const Rights *rights = grants_of(role);
	const GraphSet *granted =
		mode == ACL_SELECT ? rights->readable : rights->writable;

	if (rights->whole & mode)
		return NULL;
	if (granted == NULL)
		deny(mode, false);
	return granted;
}

GraphSet *
access_graphs(Oid role, AclMode mode)
{
	GraphSet *graphs = graph_set_copy(granted_graphs(role, mode));

	refuse_row_security(role, STORE_QUADS);
	refuse_row_security(role, STORE_TERMS);
	refuse_row_security(role, STORE_GRAPHS);
	refuse_row_security(role, STORE_PREFIXES);
	if (mode != ACL_SELECT)
		access_require_writable();
	return graphs;
}

void
access_require(AclMode mode)
{
	if (access_graphs(GetUserId(), mode) != NULL)
		deny(mode, true);
}

/* The error is the same whether or not the graph exists. */
void
access_require_among(const GraphSet *writable, const Term *graph)
{
	if (!graph_set_contains(writable, graph))
		ereport(
			ERROR,
			(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
			 graph != NULL
				 ? errmsg("permission denied to change graph %s",
						  term_describe(graph))
				 : errmsg("permission denied to change the default graph"),
			 errhint("onto.grant_graph() gives the right to write a graph.")));
}

void
access_require_graph(Oid role, AclMode mode, const Term *graph)
{
	access_require_among(granted_graphs(role, mode), graph);
}

Impersonation
access_become(Oid role)
{
	Impersonation before = {.settings = NewGUCNestLevel()};

	GetUserIdAndSecContext(&before.user, &before.security);
	SetUserIdAndSecContext(role, before.security |
									 SECURITY_LOCAL_USERID_CHANGE |
									 SECURITY_RESTRICTED_OPERATION);
	set_config_option("search_path", "pg_catalog, pg_temp", PGC_USERSET,
					  PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
	return before;
}

void
access_revert(Impersonation impersonation)
{
	SetUserIdAndSecContext(impersonation.user, impersonation.security);
	AtEOXact_GUC(false, impersonation.settings);
}

void
access_run_as(Oid role, const char *command)
{
	Impersonation before = access_become(role);

	SPI_connect();
	if (SPI_execute(command, false, 0) != SPI_OK_UTILITY)
		elog(ERROR, "could not execute \"%s\"", command);
	SPI_finish();
	access_revert(before);
}
