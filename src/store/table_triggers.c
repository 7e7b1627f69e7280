/*
 * table_triggers.c
 *	  Notes the changes that SQL makes to the store's tables directly.
 *
 * That is TRUNCATE, any change to the prefixes, a restore, logical replication
 * and the owner's own statements.  The triggers fire before each row, so that
 * not even a function called by the same statement can see an unnoted change.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_subscription_rel.h"
#include "commands/trigger.h"
#include "replication/worker_internal.h"
#include "utils/snapmgr.h"

#include "store/absence.h"
#include "store/catalog.h"
#include "store/dictionary.h"
#include "store/mapped_quads.h"
#include "store/own_writes.h"
#include "store/prefixes.h"
#include "store/quad_table.h"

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
	{
		change->hash[position] = term_hash_of(term_digest(&term));
		absence_end(term.text);
	}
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

static bool
prefix_is_stored(TupleTableSlot *row)
{
	Slice iri;

	slot_getallattrs(row);
	return !row->tts_isnull[0] && !row->tts_isnull[1] &&
		   prefixes_find(slice_from_varlena(DatumGetTextPP(row->tts_values[0])),
						 &iri) &&
		   slice_equal(iri,
					   slice_from_varlena(DatumGetTextPP(row->tts_values[1])));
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

	/* A subscriber has the standard prefixes before its initial copy. */
	if (topic == TOPIC_PREFIX && MySubscription != NULL &&
		TRIGGER_FIRED_BY_INSERT(trigger->tg_event) &&
		prefix_is_stored(trigger->tg_trigslot))
		return PointerGetDatum(NULL);
	note_row(topic, trigger->tg_trigslot);
	if (!TRIGGER_FIRED_BY_UPDATE(trigger->tg_event))
		return PointerGetDatum(trigger->tg_trigtuple);
	note_row(topic, trigger->tg_newslot);
	return PointerGetDatum(trigger->tg_newtuple);
}

static bool
quads_exist(void)
{
	QuadTable *table = quad_table_open(SnapshotSelf);
	Quad probe = {0};
	Quad quad;
	bool found = quad_scan_next(quad_scan_begin(table, &probe, 0), &quad);

	quad_table_close(table);
	return found;
}

/* Whether this is a subscriber that is past its initial copy of the table. */
static bool
follows_publisher(StoreRelation table)
{
	XLogRecPtr position;

	return MySubscription != NULL &&
		   GetSubscriptionRelState(MySubscription->oid, catalog_oid(table),
								   &position) == SUBREL_STATE_READY;
}

/*
 * A term that arrives after its quads gives them meaning.  Looking for them
 * would miss those that another process is restoring, so assume the worst,
 * unless rows come in the order in which a publisher wrote them.
 */
static void
note_term(void)
{
	bool in_order = follows_publisher(STORE_TERMS);

	if (!in_order || !follows_publisher(STORE_QUADS))
		own_writes_add_topic(TOPIC_QUAD);
	if (!in_order || !follows_publisher(STORE_GRAPHS))
		own_writes_add_topic(TOPIC_GRAPH);
}

/* On onto.terms.  Ids are cached on the promise that rows never change. */
Datum
onto_guard_terms(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = trigger_of(fcinfo);

	if (TRIGGER_FIRED_BY_INSERT(trigger->tg_event))
	{
		note_term();
		return PointerGetDatum(trigger->tg_trigtuple);
	}
	if (!TRIGGER_FIRED_BY_TRUNCATE(trigger->tg_event) || quads_exist())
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
	if (TRIGGER_FIRED_BY_TRUNCATE(trigger_of(fcinfo)->tg_event))
		ereport(ERROR,
				(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				 errmsg("cannot truncate onto.change_log"),
				 errdetail("The cache learns from it what has changed, and "
						   "writers keep it short.")));
	return PointerGetDatum(NULL);
}
