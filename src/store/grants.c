/*
 * grants.c
 *	  What a role may do: to the whole store, or to the graphs it was granted.
 *
 * onto.graph_grants is read as a catalog is: its latest state counts, and a
 * backend remembers what it has found until an invalidation arrives.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_authid.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/hsearch.h"
#include "utils/inval.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

#include "store/grants.h"
#include "store/obstacles.h"

enum
{
	GRANTS_ROLE = 1,
	GRANTS_GRAPH,
	GRANTS_PRIVILEGE
};

static struct
{
	MemoryContext context;
	HTAB *rights;
	uint64 generation; /* 0 if there is no table */
} known;

static uint64 role_changes = 0;

static void
note_role_change(Datum argument, int cache, uint32 hash)
{
	role_changes++;
}

/* The database's owner is a member of pg_database_owner. */
void
grants_init(void)
{
	CacheRegisterSyscacheCallback(AUTHOID, note_role_change, (Datum) 0);
	CacheRegisterSyscacheCallback(AUTHMEMROLEMEM, note_role_change, (Datum) 0);
	CacheRegisterSyscacheCallback(DATABASEOID, note_role_change, (Datum) 0);
}

Oid
grants_grantor(void)
{
	return OidIsValid(catalog_oid(STORE_GRANTS))
			   ? get_role_oid(GRANTOR_NAME, true)
			   : InvalidOid;
}

/* Under another name, its tickets would pass for rights to the whole store. */
Oid
grants_require_grantor(void)
{
	Oid grantor = grants_grantor();

	if (!OidIsValid(grantor) || superuser_arg(grantor) ||
		pg_class_aclcheck(catalog_oid(STORE_TRIPLES), grantor,
						  ACL_GRANT_OPTION_FOR(ACL_SELECT)) != ACLCHECK_OK)
		ereport(
			ERROR,
			(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			 errmsg("graph grants need the role \"%s\"", GRANTOR_NAME),
			 errdetail("It has been renamed or made a superuser, or has lost "
					   "its privileges on onto.triples.")));
	return grantor;
}

List *
grants_acl_items(Oid relation)
{
	HeapTuple row = SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(relation));
	List *items = NIL;
	bool is_null;
	Datum value;
	Acl *acl;

	if (row == NULL)
		elog(ERROR, "cache lookup failed for relation %u", relation);
	value = SysCacheGetAttr(RELOID, row, Anum_pg_class_relacl, &is_null);
	if (is_null)
		return NIL;
	acl = DatumGetAclP(value);
	for (int i = 0; i < ACL_NUM(acl); i++)
		items = lappend(items, &ACL_DAT(acl)[i]);
	return items;
}

AclMode
grants_tickets(const Oid *grantee)
{
	Oid grantor = grants_grantor();
	AclMode tickets = ACL_NO_RIGHTS;
	ListCell *cell;

	foreach (cell, grants_acl_items(catalog_oid(STORE_TRIPLES)))
	{
		const AclItem *item = lfirst(cell);

		if (item->ai_grantor == grantor &&
			(grantee == NULL || item->ai_grantee == *grantee))
			tickets |= ACLITEM_GET_PRIVS(*item);
	}
	return tickets;
}

static bool
applies_to(Oid role, Oid grantee)
{
	return grantee == ACL_ID_PUBLIC || has_privs_of_role(role, grantee);
}

/* As pg_class_aclmask(), but for the tickets.  Superusers have all roles. */
static AclMode
whole_privileges(Oid role)
{
	Oid grantor = grants_grantor();
	AclMode whole = ACL_NO_RIGHTS;
	ListCell *cell;

	foreach (cell, grants_acl_items(catalog_oid(STORE_TRIPLES)))
	{
		const AclItem *item = lfirst(cell);

		if (item->ai_grantor != grantor && applies_to(role, item->ai_grantee))
			whole |= ACLITEM_GET_PRIVS(*item);
	}
	if (has_privs_of_role(role, ROLE_PG_READ_ALL_DATA))
		whole |= ACL_SELECT;
	if (has_privs_of_role(role, ROLE_PG_WRITE_ALL_DATA))
		whole |= ACL_WRITE_ROWS;
	return whole;
}

/* NULL if the column is. */
static char *
text_column(Relation table, HeapTuple row, int column)
{
	bool is_null;
	Datum value = heap_getattr(row, column, RelationGetDescr(table), &is_null);

	return is_null ? NULL : TextDatumGetCString(value);
}

static void
read_grants(Oid role, List **readable, List **writable)
{
	Relation table = store_table_open(STORE_GRANTS, AccessShareLock);
	SysScanDesc scan =
		systable_beginscan(table, InvalidOid, false, NULL, 0, NULL);
	HeapTuple row;

	while ((row = systable_getnext(scan)) != NULL)
	{
		bool is_null;
		Datum grantee =
			heap_getattr(row, GRANTS_ROLE, RelationGetDescr(table), &is_null);

		CHECK_FOR_INTERRUPTS();
		if (!applies_to(role, DatumGetObjectId(grantee)))
			continue;
		*readable = lappend(*readable, text_column(table, row, GRANTS_GRAPH));
		if (strcmp(text_column(table, row, GRANTS_PRIVILEGE), "write") == 0)
			*writable = lappend(*writable, llast(*readable));
	}
	systable_endscan(scan);
	table_close(table, AccessShareLock);
}

static const GraphSet *
keep_set(List *iris)
{
	GraphSet *set = iris != NIL ? graph_set_create(iris) : NULL;
	MemoryContext caller = MemoryContextSwitchTo(known.context);

	set = graph_set_copy(set);
	MemoryContextSwitchTo(caller);
	return set;
}

static Rights
find_rights(Oid role)
{
	Rights rights = {role, whole_privileges(role)};
	List *readable = NIL;
	List *writable = NIL;

	if (OidIsValid(catalog_oid(STORE_GRANTS)) && !superuser_arg(role))
		read_grants(role, &readable, &writable);
	rights.readable = keep_set(readable);
	rights.writable = keep_set(writable);
	return rights;
}

static inline uint64
current_generation(void)
{
	return catalog_generation() + role_changes;
}

static void
forget_rights(void)
{
	HASHCTL options = {.keysize = sizeof(Oid), .entrysize = sizeof(Rights)};

	known.generation = 0;
	if (known.context == NULL)
		known.context = AllocSetContextCreate(
			TopMemoryContext, "ontocache rights", ALLOCSET_SMALL_SIZES);
	MemoryContextReset(known.context);
	options.hcxt = known.context;
	known.rights = hash_create("ontocache rights by role", 8, &options,
							   HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	known.generation = current_generation();
}

static void
learn_rights(Oid role)
{
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache grants", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Rights rights = find_rights(role);

	if (rights.readable != NULL)
		grants_require_grantor();
	*(Rights *) hash_search(known.rights, &role, HASH_ENTER, NULL) = rights;
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

/* What was learnt while a grant changed is learnt again. */
const Rights *
grants_of(Oid role)
{
	for (;;)
	{
		const Rights *rights;

		/* A transaction that has all its locks would not hear of a revoke. */
		AcceptInvalidationMessages();
		if (known.generation != current_generation())
			forget_rights();
		rights = hash_search(known.rights, &role, HASH_FIND, NULL);
		if (rights != NULL)
			return rights;
		learn_rights(role);
	}
}
