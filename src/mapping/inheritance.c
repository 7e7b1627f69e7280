/*
 * inheritance.c
 *	  Partitions and inheritance.
 *
 * A partition that is being detached counts until it has been.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "mapping/inheritance.h"
#include "mapping/mapping_triggers.h"

List *
table_and_ancestors(Oid table)
{
	Relation catalog = table_open(InheritsRelationId, AccessShareLock);
	List *tables = list_make1_oid(table);

	for (int i = 0; i < list_length(tables); i++)
	{
		ScanKeyData key;
		SysScanDesc scan;
		HeapTuple row;

		ScanKeyInit(&key, Anum_pg_inherits_inhrelid, BTEqualStrategyNumber,
					F_OIDEQ, ObjectIdGetDatum(list_nth_oid(tables, i)));
		scan = systable_beginscan(catalog, InheritsRelidSeqnoIndexId, true,
								  NULL, 1, &key);
		while ((row = systable_getnext(scan)) != NULL)
			tables = list_append_unique_oid(
				tables, ((Form_pg_inherits) GETSTRUCT(row))->inhparent);
		systable_endscan(scan);
	}
	table_close(catalog, AccessShareLock);
	return tables;
}

List *
table_and_descendants(Oid table, LOCKMODE lock)
{
	List *tables = list_make1_oid(table);

	if (lock != NoLock)
		LockRelationOid(table, lock);
	for (int i = 0; i < list_length(tables); i++)
	{
		CHECK_FOR_INTERRUPTS();
		tables = list_concat_unique_oid(
			tables, find_inheritance_children_extended(
						list_nth_oid(tables, i), false, lock, NULL, NULL));
	}
	return tables;
}

Oid
mapped_ancestor(Oid table)
{
	List *ancestors = table_and_ancestors(table);
	Oid mapped = InvalidOid;
	ListCell *cell;

	foreach (cell, ancestors)
	{
		if (!mapping_trigger_exists(lfirst_oid(cell), MAPPING_DEFINITION))
			continue;
		if (OidIsValid(mapped))
			ereport(ERROR, (errcode(ERRCODE_DUPLICATE_OBJECT),
							errmsg("table \"%s\" would have two mappings",
								   get_rel_name(table)),
							errdetail("The mappings of \"%s\" and \"%s\" would "
									  "both cover its rows.",
									  get_rel_name(mapped),
									  get_rel_name(lfirst_oid(cell)))));
		mapped = lfirst_oid(cell);
	}
	return mapped;
}
