/*
 * triples_view.c
 *	  Makes the view onto.triples writable.
 */
#include "postgres.h"

#include "commands/trigger.h"

#include "store/catalog.h"
#include "store/deferred_quads.h"
#include "store/term_rows.h"
#include "store/writer.h"
#include "view/triples/triple_rights.h"

PG_FUNCTION_INFO_V1(onto_write_triple);
PG_FUNCTION_INFO_V1(onto_finish_triples);
PG_FUNCTION_INFO_V1(onto_digest);

typedef struct TripleRow
{
	Term terms[QUAD_WIDTH];
	const Term *graph; /* NULL for the default graph */
} TripleRow;

static void
read_row(const TriggerData *trigger, TupleTableSlot *slot, TripleRow *row)
{
	slot_getallattrs(slot);
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (!slot->tts_isnull[i])
			row->terms[i] = term_from_datum(slot->tts_values[i]);
		else if (i != QUAD_GRAPH)
			ereport(ERROR,
					(errcode(ERRCODE_NOT_NULL_VIOLATION),
					 errmsg("a triple's %s must not be null",
							NameStr(TupleDescAttr(slot->tts_tupleDescriptor, i)
										->attname))));
	}
	row->graph = slot->tts_isnull[QUAD_GRAPH] ? NULL : &row->terms[QUAD_GRAPH];
	triple_require_writable(trigger, row->graph);
}

static void
add_row(QuadWriter *writer, const TripleRow *row)
{
	quad_writer_add(writer, &row->terms[QUAD_SUBJECT],
					&row->terms[QUAD_PREDICATE], &row->terms[QUAD_OBJECT],
					row->graph);
}

static bool
remove_row(QuadWriter *writer, const TripleRow *row)
{
	return quad_writer_remove(writer, &row->terms[QUAD_SUBJECT],
							  &row->terms[QUAD_PREDICATE],
							  &row->terms[QUAD_OBJECT], row->graph);
}

static bool
rows_equal(const TripleRow *a, const TripleRow *b)
{
	for (int i = 0; i < QUAD_GRAPH; i++)
	{
		if (!term_equal(&a->terms[i], &b->terms[i]))
			return false;
	}
	if (a->graph == NULL || b->graph == NULL)
		return a->graph == b->graph;
	return term_equal(a->graph, b->graph);
}

/*
 * The new triple may be one that this statement has yet to update, as when all
 * numbers are raised by one.  Writing it anew puts it out of that update's
 * reach, which removes only the version that the statement sees.
 */
static bool
update_row(QuadWriter *writer, const TripleRow *old, const TripleRow *new)
{
	if (rows_equal(old, new))
		return true;
	if (!remove_row(writer, old))
		return false;
	remove_row(writer, new);
	add_row(writer, new);
	return true;
}

/* Under that role, the trigger at the end of the statement does not fire. */
static bool
insert_row(FunctionCallInfo fcinfo, const TripleRow *row)
{
	const TriggerData *trigger = (TriggerData *) fcinfo->context;
	const Term *terms[QUAD_WIDTH] = {&row->terms[QUAD_SUBJECT],
									 &row->terms[QUAD_PREDICATE],
									 &row->terms[QUAD_OBJECT], row->graph};

	return deferred_quads_add(
		fcinfo->flinfo, terms,
		catalog_has_packs() &&
			trigger->tg_relation->trigdesc->trig_insert_after_statement &&
			SessionReplicationRole != SESSION_REPLICATION_ROLE_REPLICA);
}

/* INSTEAD OF each row.  Returning NULL leaves a row out of the row count. */
Datum
onto_write_triple(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = (TriggerData *) fcinfo->context;
	QuadWriter *writer;
	TripleRow row;

	/* The statement's privileges were checked only if it is on our view. */
	if (!CALLED_AS_TRIGGER(fcinfo) ||
		!TRIGGER_FIRED_INSTEAD(trigger->tg_event) ||
		RelationGetRelid(trigger->tg_relation) != catalog_oid(STORE_TRIPLES))
		ereport(
			ERROR,
			(errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
			 errmsg("function must be called as a trigger of onto.triples")));

	read_row(trigger, trigger->tg_trigslot, &row);
	if (TRIGGER_FIRED_BY_INSERT(trigger->tg_event))
		return PointerGetDatum(insert_row(fcinfo, &row) ? trigger->tg_trigtuple
														: NULL);
	writer = quad_writer_begin_trusted();
	if (TRIGGER_FIRED_BY_UPDATE(trigger->tg_event))
	{
		TripleRow new;
		bool updated;

		read_row(trigger, trigger->tg_newslot, &new);
		updated = update_row(writer, &row, &new);
		quad_writer_finish(writer);
		return PointerGetDatum(updated ? trigger->tg_newtuple : NULL);
	}
	remove_row(writer, &row);
	return PointerGetDatum(
		quad_writer_finish(writer) > 0 ? trigger->tg_trigtuple : NULL);
}

/* AFTER each INSERT or COPY. */
Datum
onto_finish_triples(PG_FUNCTION_ARGS)
{
	deferred_quads_finish();
	return PointerGetDatum(NULL);
}

Datum
onto_digest(PG_FUNCTION_ARGS)
{
	Term term = term_from_datum(PG_GETARG_DATUM(0));

	return term_rows_key(term_digest(&term));
}
