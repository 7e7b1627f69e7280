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

void
access_require(AclMode mode)
{
	access_require_of(GetUserId(), mode);
}

void
access_require_of(Oid role, AclMode mode)
{
	if (pg_class_aclcheck(catalog_oid(STORE_TRIPLES), role, mode) !=
		ACLCHECK_OK)
		ereport(ERROR,
				(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				 errmsg("permission denied for view triples"),
				 mode == ACL_SELECT
					 ? errhint("Role \"onto_reader\" may read the store.")
					 : errhint("Role \"onto_writer\" may change the store.")));

	refuse_row_security(role, STORE_QUADS);
	refuse_row_security(role, STORE_TERMS);
	refuse_row_security(role, STORE_GRAPHS);
	refuse_row_security(role, STORE_PREFIXES);
	if (mode != ACL_SELECT)
		access_require_writable();
}

void
access_run_as(Oid role, const char *command)
{
	Oid user;
	int security;
	int settings = NewGUCNestLevel();

	GetUserIdAndSecContext(&user, &security);
	SetUserIdAndSecContext(role, security | SECURITY_LOCAL_USERID_CHANGE |
									 SECURITY_RESTRICTED_OPERATION);
	SPI_connect();
	if (SPI_execute(command, false, 0) != SPI_OK_UTILITY)
		elog(ERROR, "could not execute \"%s\"", command);
	SPI_finish();
	SetUserIdAndSecContext(user, security);
	AtEOXact_GUC(false, settings);
}
