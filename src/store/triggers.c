/*
 * triggers.c
 *	  Notes the changes that SQL makes to the store's tables directly.
 *
 * That is TRUNCATE, any change to the prefixes, a restore, logical replication
 * and the owner's own statements.  The triggers fire before each row, so that
 * not even a function called by the same statement can see an unnoted change.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "commands/trigger.h"
#include "utils/snapmgr.h"

#include "store/catalog.h"
#include "store/dictionary.h"
#include "store/own_writes.h"
#include "store/quad_table.h"
#include "store/support.h"

PG_FUNCTION_INFO_V1(onto_note_change);
PG_FUNCTION_INFO_V1(onto_guard_terms);
PG_FUNCTION_INFO_V1(onto_skip_row);

static TriggerData *
trigger_of(FunctionCallInfo fcinfo)
{
	if (!CALLED_AS_TRIGGER(fcinfo))
		ereport(ERROR, (errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
						errmsg("function must be called as a trigger")));
	return (TriggerData *) fcinfo->context;
}

/* During a restore a term may be missing yet; then it could be any term. */
static void
set_position(Change *change, Dictionary *dictionary, int position, TermId id)
{
	Term term;

	change->id[position] = id;
	if (id == DEFAULT_GRAPH)
		return;
	if (dictionary_try_term(dictionary, id, &term))
		change->hash[position] = term_hash_of(term_digest(&term));
	else
		change->known &= ~QUAD_BIT(position);
}

/* A null is about to fail its constraint, and so changes nothing. */
static void
note_row(Topic topic, TupleTableSlot *row)
{
	Change change = {.topic = topic, .known = QUAD_ALL};
	Dictionary *dictionary = dictionary_open();

	slot_getallattrs(row);
	if (topic == TOPIC_QUAD)
	{
		for (int i = 0; i < QUAD_WIDTH; i++)
		{
			if (!row->tts_isnull[i])
				set_position(&change, dictionary, i,
							 DatumGetUInt32(row->tts_values[i]));
		}
	}
	else if (topic == TOPIC_GRAPH && !row->tts_isnull[0])
		set_position(&change, dictionary, QUAD_GRAPH,
					 DatumGetUInt32(row->tts_values[0]));
	else if (topic == TOPIC_PREFIX && !row->tts_isnull[0])
		change.hash[QUAD_PREDICATE] =
			prefix_hash(slice_from_varlena(DatumGetTextPP(row->tts_values[0])));
	dictionary_close(dictionary);
	own_writes_add(&change);
}

static Topic
topic_of(Relation table)
{
	Oid relid = RelationGetRelid(table);

	if (relid == catalog_oid(STORE_QUADS))
		return TOPIC_QUAD;
	if (relid == catalog_oid(STORE_GRAPHS))
		return TOPIC_GRAPH;
	if (relid != catalog_oid(STORE_PREFIXES))
		ereport(ERROR, (errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
						errmsg("table \"%s\" is not part of the store",
							   RelationGetRelationName(table))));
	return TOPIC_PREFIX;
}

/* On onto.quads, onto.graphs and onto.prefixes. */
Datum
onto_note_change(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = trigger_of(fcinfo);
	Topic topic = topic_of(trigger->tg_relation);

	if (!TRIGGER_FIRED_FOR_ROW(trigger->tg_event))
	{
		own_writes_add_topic(topic);
		return PointerGetDatum(NULL);
	}
	note_row(topic, trigger->tg_trigslot);
	if (!TRIGGER_FIRED_BY_UPDATE(trigger->tg_event))
		return PointerGetDatum(trigger->tg_trigtuple);
	note_row(topic, trigger->tg_newslot);
	return PointerGetDatum(trigger->tg_newtuple);
}

static bool
any_quad_matches(TermId id, QuadMask bound)
{
	QuadTable *table = quad_table_open(SnapshotSelf);
	Quad probe = {{id, id, id, id}};
	Quad quad;
	bool found = quad_scan_next(quad_scan_begin(table, &probe, bound), &quad);

	quad_table_close(table);
	return found;
}

/*
 * On onto.terms.  Ids are cached on the promise that rows never change.  And
 * a term that is restored after its quads gives them meaning.
 */
Datum
onto_guard_terms(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = trigger_of(fcinfo);

	if (TRIGGER_FIRED_BY_INSERT(trigger->tg_event))
	{
		bool isnull;
		Datum id = slot_getattr(trigger->tg_trigslot, 1, &isnull);

		for (int i = 0; i < QUAD_WIDTH && !isnull; i++)
		{
			if (!own_writes_cover(TOPIC_QUAD) &&
				any_quad_matches(DatumGetUInt32(id), QUAD_BIT(i)))
				own_writes_add_topic(TOPIC_QUAD);
		}
		return PointerGetDatum(trigger->tg_trigtuple);
	}
	if (!TRIGGER_FIRED_BY_TRUNCATE(trigger->tg_event) ||
		any_quad_matches(NO_TERM, 0))
		ereport(ERROR,
				(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				 errmsg("cannot change or remove the rows of onto.terms"),
				 errhint("To empty the store, use TRUNCATE onto.quads, "
						 "onto.graphs, onto.terms.")));
	if (supports_exist())
		ereport(
			ERROR,
			(errcode(ERRCODE_OBJECT_IN_USE),
			 errmsg("cannot empty onto.terms while mapped tables have rows"),
			 errhint("Call onto.unmap_table() for each table in onto.mappings "
					 "first.")));
	own_writes_add_topic(TOPIC_QUAD);
	own_writes_add_topic(TOPIC_GRAPH);
	return PointerGetDatum(NULL);
}

/* On onto.change_log, where a publisher's rows would name foreign xids. */
Datum
onto_skip_row(PG_FUNCTION_ARGS)
{
	trigger_of(fcinfo);
	return PointerGetDatum(NULL);
}
