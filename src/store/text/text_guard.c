/*
 * text_guard.c
 *	  What SQL may do to the tables of the text indexes, and to configurations.
 *
 * As with packs, a restore may insert rows and a subscriber follows its
 * publisher.  All else is refused.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "commands/event_trigger.h"
#include "replication/worker_internal.h"
#include "utils/snapmgr.h"

#include "store/obstacles.h"
#include "store/own_writes.h"
#include "store/table_triggers.h"
#include "store/text/text_index.h"

PG_FUNCTION_INFO_V1(onto_guard_text);
PG_FUNCTION_INFO_V1(onto_follow_text_configs);

static bool
is_allowed(const TriggerData *trigger, StoreRelation table)
{
	if (TRIGGER_FIRED_BY_UPDATE(trigger->tg_event))
		return false;
	if (TRIGGER_FIRED_BY_INSERT(trigger->tg_event) || MySubscription != NULL)
		return true;
	return TRIGGER_FIRED_BY_TRUNCATE(trigger->tg_event) &&
		   table == STORE_TEXT_WORDS &&
		   (table_is_being_truncated(STORE_QUADS) ||
			table_is_being_truncated(STORE_TERMS));
}

static HeapTuple
copied_definition(const TriggerData *trigger)
{
	int column = DEFINITION_IS_COPIED + 1;

	/* Quads that are being restored beside it then need not be read again. */
	if (MySubscription == NULL)
		text_indexes_lock();
	text_indexes_require_copied();
	return heap_modify_tuple_by_cols(
		trigger->tg_trigtuple, RelationGetDescr(trigger->tg_relation), 1,
		&column, (Datum[]){BoolGetDatum(true)}, (bool[]){false});
}

/* On onto.text_definitions and onto.text_words. */
Datum
onto_guard_text(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = trigger_of(fcinfo);
	StoreRelation table =
		catalog_is(RelationGetRelid(trigger->tg_relation), STORE_TEXT_WORDS)
			? STORE_TEXT_WORDS
			: STORE_TEXT_DEFINITIONS;
	HeapTuple row = trigger->tg_trigtuple;

	trigger_require_table(trigger, table);
	obstacles_refuse(false);
	if (!is_allowed(trigger, table))
		ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("cannot change or remove the rows of onto.%s",
							   catalog_name(table)),
						errhint("Use onto.create_text_index() or "
								"onto.drop_text_index().")));
	if (table == STORE_TEXT_WORDS)
	{
		own_writes_add_topic(TOPIC_TEXT_INDEX);
		return PointerGetDatum(row);
	}
	if (TRIGGER_FIRED_BY_INSERT(trigger->tg_event))
		row = copied_definition(trigger);
	text_indexes_announce();
	return PointerGetDatum(row);
}

/* The words of a search may now be read in another way. */
Datum
onto_follow_text_configs(PG_FUNCTION_ARGS)
{
	if (!CALLED_AS_EVENT_TRIGGER(fcinfo))
		ereport(ERROR,
				(errcode(ERRCODE_E_R_I_E_EVENT_TRIGGER_PROTOCOL_VIOLATED),
				 errmsg("function must be called as an event trigger")));
	if (obstacles_find() == NIL && text_indexes_visible(SnapshotSelf) != NIL)
		own_writes_add_topic(TOPIC_TEXT_INDEX);
	PG_RETURN_VOID();
}
