/*
 * prefetch_model.c
 *	  The weights of the similarities, and the total that earns a prefetch.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/tableam.h"
#include "catalog/namespace.h"
#include "catalog/pg_type.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "store/catalog.h"
#include "tuning/prefetch/prefetch_model.h"

const Model default_model = {{0.1, 0.1, 0.4, 0.4}, 0.35};

void
model_normalize(Model *model)
{
	double sum = 0;

	for (int i = 0; i < MEASURE_COUNT; i++)
		sum += model->weights[i];
	for (int i = 0; i < MEASURE_COUNT; i++)
		model->weights[i] =
			sum > 0 ? model->weights[i] / sum : 1.0 / MEASURE_COUNT;
}

static double
column_value(TupleTableSlot *row, int index)
{
	TupleDesc columns = row->tts_tupleDescriptor;
	bool isnull = true;
	Datum value = 0;

	if (index < columns->natts &&
		TupleDescAttr(columns, index)->atttypid == FLOAT8OID)
		value = slot_getattr(row, index + 1, &isnull);
	if (isnull)
		ereport(ERROR,
				(errcode(ERRCODE_DATATYPE_MISMATCH),
				 errmsg("table \"onto.prefetch_model\" has been altered")));
	return DatumGetFloat8(value);
}

/* Read directly: every miss needs it, whatever the caller may select. */
bool
model_read(Model *model)
{
	Relation table = catalog_open_table("prefetch_model");
	TupleTableSlot *row = table_slot_create(table, NULL);
	TableScanDesc scan = table_beginscan(table, GetActiveSnapshot(), 0, NULL);
	bool found = table_scan_getnextslot(scan, ForwardScanDirection, row);

	*model = default_model;
	if (found)
	{
		for (int i = 0; i < MEASURE_COUNT; i++)
			model->weights[i] = column_value(row, i);
		model->threshold = column_value(row, MEASURE_COUNT);
		model_normalize(model);
	}
	table_endscan(scan);
	ExecDropSingleTupleTableSlot(row);
	table_close(table, AccessShareLock);
	return found;
}
