/*
 * label_table.c
 *	  The table onto.cache_labels, which the cache follows.
 *
 * Each backend has a copy, read when it first derives a class.  A trigger has
 * the relation cache tell all of them, on standbys too, when it is out of date.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/namespace.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/hsearch.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"

#include "graph/report.h"
#include "owl/world/cache_label.h"
#include "store/catalog.h"
#include "tuning/labelling/label_table.h"

enum
{
	LABELS_CONCEPT = 1,
	LABELS_KEEP
};

typedef struct Label
{
	Digest key; /* of the class's key in the cache */
	bool keep;
} Label;

static struct
{
	Oid table;
	HTAB *labels;
	bool is_complete; /* reading it was not cut short by an error */
	bool is_current;
} copy;

static void
forget_copy(Datum argument, Oid relid)
{
	if (!OidIsValid(relid) || relid == copy.table)
		copy.is_current = false;
}

static void
copy_row(HeapTuple row, TupleDesc columns)
{
	bool no_concept;
	bool no_keep;
	Datum concept = fastgetattr(row, LABELS_CONCEPT, columns, &no_concept);
	Datum keep = fastgetattr(row, LABELS_KEEP, columns, &no_keep);
	StringInfoData key;
	Digest digest;
	Term iri;

	if (no_concept || no_keep)
		return;
	iri = term_iri(slice_from_varlena(DatumGetTextPP(concept)));
	initStringInfo(&key);
	term_append_ntriples(&key, &iri);
	digest = digest_of(slice_from_buffer(&key), 0);
	((Label *) hash_search(copy.labels, &digest, HASH_ENTER, NULL))->keep =
		DatumGetBool(keep);
	pfree(key.data);
}

static void
start_copy(void)
{
	HASHCTL sizes = {.keysize = sizeof(Digest), .entrysize = sizeof(Label)};

	copy.is_complete = false;
	hash_destroy(copy.labels);
	copy.labels = NULL;
	copy.labels =
		hash_create("ontocache labels", 64, &sizes, HASH_ELEM | HASH_BLOBS);
}

static void
require_column(Relation table, AttrNumber column, Oid type)
{
	if (get_atttype(RelationGetRelid(table), column) != type)
		ereport(ERROR,
				(errcode(ERRCODE_DATATYPE_MISMATCH),
				 errmsg("table \"onto.cache_labels\" has been altered")));
}

/* Reads the table as a catalog is read: at its latest state. */
static void
read_copy(void)
{
	Relation table;
	SysScanDesc scan;
	HeapTuple row;

	start_copy();
	table = catalog_open_table("cache_labels");
	copy.table = RelationGetRelid(table);
	require_column(table, LABELS_CONCEPT, TEXTOID);
	require_column(table, LABELS_KEEP, BOOLOID);

	/* Set first: a change during the scan must leave the copy out of date. */
	copy.is_current = true;
	scan = systable_beginscan(table, InvalidOid, false, NULL, 0, NULL);
	while ((row = systable_getnext(scan)) != NULL)
	{
		CHECK_FOR_INTERRUPTS();
		copy_row(row, RelationGetDescr(table));
	}
	systable_endscan(scan);
	table_close(table, AccessShareLock);
	copy.is_complete = true;
}

static bool
has_labels(void)
{
	if (!copy.is_current || !copy.is_complete)
		read_copy();
	return hash_get_num_entries(copy.labels) > 0;
}

static CacheLabel
label_of(Slice key)
{
	Digest digest = digest_of(key, 0);
	const Label *label = hash_search(copy.labels, &digest, HASH_FIND, NULL);

	if (label == NULL)
		return LABEL_NONE;
	return label->keep ? LABEL_KEEP : LABEL_DERIVE;
}

void
labels_init(void)
{
	static const LabelSource source = {has_labels, label_of};

	CacheRegisterRelcacheCallback(forget_copy, (Datum) 0);
	label_source = &source;
}

static void
run(const char *statement, int count, Oid *types, Datum *values)
{
	int status;

	SPI_connect();
	status =
		SPI_execute_with_args(statement, count, types, values, NULL, false, 0);
	if (status < 0)
		elog(ERROR, "could not change the cache labels: %s",
			 SPI_result_code_string(status));
	SPI_finish();
}

void
labels_lock(void)
{
	run("LOCK onto.cache_labels IN SHARE ROW EXCLUSIVE MODE", 0, NULL, NULL);
}

static void
insert_labels(Datum *iris, Datum *keeps, int count)
{
	Oid types[] = {TEXTARRAYOID, BOOLARRAYOID};
	Datum values[] = {PointerGetDatum(construct_array(iris, count, TEXTOID, -1,
													  false, TYPALIGN_INT)),
					  PointerGetDatum(construct_array(keeps, count, BOOLOID, 1,
													  true, TYPALIGN_CHAR))};

	run("INSERT INTO onto.cache_labels "
		"SELECT pg_catalog.unnest($1), pg_catalog.unnest($2)",
		lengthof(types), types, values);
}

void
labels_replace(World *world, const InferenceGraph *graph, const bool *keep)
{
	Datum *iris = palloc(graph->count * sizeof(Datum));
	Datum *keeps = palloc(graph->count * sizeof(Datum));

	for (int i = 0; i < graph->count; i++)
	{
		Slice iri = graph_term(world->reader, graph->nodes[i].class).text;

		CHECK_FOR_INTERRUPTS();
		iris[i] = PointerGetDatum(cstring_to_text_with_len(
			iri.data, (int) strnlen(iri.data, iri.length)));
		keeps[i] = BoolGetDatum(keep[i]);
	}
	run("DELETE FROM onto.cache_labels", 0, NULL, NULL);
	insert_labels(iris, keeps, graph->count);
	for (int i = 0; i < graph->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!keep[i])
			graph_discard(world->reader, ENTRY_CONCEPT,
						  world_key(world, "", graph->nodes[i].class));
	}
}
