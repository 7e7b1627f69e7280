/*
 * prefixes.c
 *	  The table onto.prefixes.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "store/obstacles.h"
#include "store/own_indexes.h"
#include "store/prefixes.h"

/* Well within what a B-tree can index. */
#define LONGEST_NAME 255

enum
{
	PREFIXES_PREFIX = 1,
	PREFIXES_IRI
};

static Slice
copy_column(Relation table, HeapTuple row, int column)
{
	bool isnull;
	Datum value = fastgetattr(row, column, RelationGetDescr(table), &isnull);

	return slice_copy(slice_from_varlena(DatumGetTextPP(value)));
}

/* All prefixes in order, or the one with that name. */
static List *
read_prefixes(Snapshot snapshot, const Slice *name)
{
	Relation table = store_table_open(STORE_PREFIXES, AccessShareLock);
	Relation index = own_index_open(table, STORE_PREFIXES_BY_NAME);
	List *prefixes = NIL;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple row;

	if (name != NULL)
		ScanKeyInit(&key, PREFIXES_PREFIX, BTEqualStrategyNumber, F_TEXTEQ,
					PointerGetDatum(
						cstring_to_text_with_len(name->data, name->length)));
	scan = systable_beginscan_ordered(table, index, snapshot,
									  name != NULL ? 1 : 0, &key);
	while ((row = systable_getnext_ordered(scan, ForwardScanDirection)) != NULL)
	{
		Prefix *prefix = palloc(sizeof(Prefix));

		CHECK_FOR_INTERRUPTS();
		prefix->name = copy_column(table, row, PREFIXES_PREFIX);
		prefix->iri = copy_column(table, row, PREFIXES_IRI);
		prefixes = lappend(prefixes, prefix);
	}
	systable_endscan_ordered(scan);
	index_close(index, NoLock);
	table_close(table, NoLock);
	return prefixes;
}

static bool
user_may(StoreRelation relation, AclMode mode)
{
	return pg_class_aclcheck(catalog_oid(relation), GetUserId(), mode) ==
		   ACLCHECK_OK;
}

/* The right to read the store includes its prefixes. */
static List *
read_as_user(const Slice *name)
{
	Snapshot snapshot;
	List *prefixes;

	if (!user_may(STORE_TRIPLES, ACL_SELECT) &&
		!user_may(STORE_PREFIXES, ACL_SELECT))
		aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_TABLE, "prefixes");

	/* A type's input function may be called with no snapshot. */
	snapshot = RegisterSnapshot(ActiveSnapshotSet() ? GetActiveSnapshot()
													: GetTransactionSnapshot());
	prefixes = read_prefixes(snapshot, name);
	UnregisterSnapshot(snapshot);
	return prefixes;
}

bool
prefixes_find(Slice name, Slice *iri)
{
	List *found = read_as_user(&name);

	if (found != NIL)
		*iri = ((Prefix *) linitial(found))->iri;
	return found != NIL;
}

List *
prefixes_list(void)
{
	return read_as_user(NULL);
}

/* Whether the row would break a constraint of the table. */
static bool
is_unfit(Slice name, Slice iri)
{
	if (name.length > LONGEST_NAME ||
		(iri.length > 0 && memchr(iri.data, '\0', iri.length) != NULL))
		return true;
	for (int i = 0; i < name.length; i++)
	{
		if ((unsigned char) name.data[i] <= ' ' || name.data[i] == ':')
			return true;
	}
	return slice_equal(name, SLICE("rdf")) ||
		   slice_equal(name, SLICE("rdfs")) ||
		   slice_equal(name, SLICE("owl")) || slice_equal(name, SLICE("xsd"));
}

void
prefixes_add_if_free(Slice name, Slice iri)
{
	Oid types[] = {TEXTOID, TEXTOID};
	Datum values[lengthof(types)];
	SnapshotData dirty;

	/* A name that another load is adding counts as taken: do not wait. */
	InitDirtySnapshot(dirty);
	if (is_unfit(name, iri) || !user_may(STORE_PREFIXES, ACL_INSERT) ||
		read_prefixes(&dirty, &name) != NIL)
		return;

	SPI_connect();
	values[0] =
		PointerGetDatum(cstring_to_text_with_len(name.data, name.length));
	values[1] = PointerGetDatum(cstring_to_text_with_len(iri.data, iri.length));
	if (SPI_execute_with_args(
			"INSERT INTO onto.prefixes VALUES ($1, $2) ON CONFLICT DO NOTHING",
			lengthof(types), types, values, NULL, false, 0) != SPI_OK_INSERT)
		elog(ERROR, "could not add a prefix");
	SPI_finish();
}
