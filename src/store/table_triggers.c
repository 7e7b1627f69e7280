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
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "replication/worker_internal.h"

#include "store/absence.h"
#include "store/dictionary.h"
#include "store/integrity.h"
#include "store/mapped_quads.h"
#include "store/obstacles.h"
#include "store/own_writes.h"
#include "store/pack_locks.h"
#include "store/pending.h"
#include "store/prefixes.h"
#include "store/table_triggers.h"
#include "store/text/word_table.h"

PG_FUNCTION_INFO_V1(onto_note_change);
PG_FUNCTION_INFO_V1(onto_guard_terms);
PG_FUNCTION_INFO_V1(onto_guard_graphs);
PG_FUNCTION_INFO_V1(onto_guard_mapped_quads);
PG_FUNCTION_INFO_V1(onto_skip_row);

TriggerData *
trigger_of(FunctionCallInfo fcinfo)
{
	if (!CALLED_AS_TRIGGER(fcinfo))
		ereport(ERROR, (errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
						errmsg("function must be called as a trigger")));
	return (TriggerData *) fcinfo->context;
}

static Datum
let_pass(const TriggerData *trigger)
{
	return PointerGetDatum(TRIGGER_FIRED_BY_UPDATE(trigger->tg_event)
							   ? trigger->tg_newtuple
							   : trigger->tg_trigtuple);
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

/* The position that the first column of onto.quads or onto.graphs holds. */
static QuadPosition
first_position(Topic topic)
{
	return topic == TOPIC_QUAD ? QUAD_SUBJECT : QUAD_GRAPH;
}

/* A null is about to fail its constraint, and so changes nothing. */
static void
set_positions(Change *change, TupleTableSlot *row, QuadPosition first)
{
	Dictionary *dictionary = dictionary_open();

	for (int position = first; position < QUAD_WIDTH; position++)
	{
		if (!row->tts_isnull[position - first])
			set_position(change, dictionary, position,
						 DatumGetUInt32(row->tts_values[position - first]));
	}
	dictionary_close(dictionary);
}

void
trigger_note_row(Topic topic, TupleTableSlot *row)
{
	Change change = {.topic = topic, .known = QUAD_ALL};

	slot_getallattrs(row);
	if (topic != TOPIC_PREFIX)
		set_positions(&change, row, first_position(topic));
	else if (!row->tts_isnull[0])
		change.hash[QUAD_PREDICATE] =
			prefix_hash(slice_from_varlena(DatumGetTextPP(row->tts_values[0])));
	own_writes_add(&change);
}

/* Whether a later trigger may put another row in place of the one we see. */
static bool
row_may_change(const TriggerData *trigger)
{
	const TriggerDesc *all = trigger->tg_relation->trigdesc;

	for (const Trigger *other = all->triggers;
		 other < all->triggers + all->numtriggers; other++)
	{
		if (TRIGGER_FOR_ROW(other->tgtype) &&
			TRIGGER_FOR_BEFORE(other->tgtype) &&
			strcmp(other->tgname, trigger->tg_trigger->tgname) > 0)
			return true;
	}
	return false;
}

void
trigger_require_table(const TriggerData *trigger, StoreRelation which)
{
	Relation table = trigger->tg_relation;

	if (RelationGetRelid(table) != catalog_oid(which))
		ereport(ERROR, (errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
						errmsg("function cannot be a trigger of table \"%s\"",
							   RelationGetRelationName(table))));
}

static Topic
topic_of(const TriggerData *trigger)
{
	Relation table = trigger->tg_relation;

	if (catalog_is(RelationGetRelid(table), STORE_QUADS))
		return TOPIC_QUAD;
	if (catalog_is(RelationGetRelid(table), STORE_GRAPHS))
		return TOPIC_GRAPH;
	trigger_require_table(trigger, STORE_PREFIXES);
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

/* A publisher sends the words along with its quads. */
static void
index_new_quad(TupleTableSlot *row)
{
	slot_getallattrs(row);
	if (MySubscription != NULL)
		text_indexes_require_copied();
	else
		text_words_add_row(row);
}

/* An insertion may be part of a restore, whose other rows are yet to come. */
static void
admit_new_row(const TriggerData *trigger, Topic topic)
{
	bool is_update = TRIGGER_FIRED_BY_UPDATE(trigger->tg_event);
	TupleTableSlot *row =
		is_update ? trigger->tg_newslot : trigger->tg_trigslot;
	QuadPosition first = first_position(topic);

	integrity_check_kinds(row, first);
	if (is_update && MySubscription == NULL)
		integrity_keep_references(row, first);
	if (topic == TOPIC_QUAD)
		index_new_quad(row);
}

/* On onto.quads, onto.graphs and onto.prefixes. */
Datum
onto_note_change(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = trigger_of(fcinfo);
	Topic topic = topic_of(trigger);

	if (!TRIGGER_FIRED_FOR_ROW(trigger->tg_event))
	{
		if (topic != TOPIC_PREFIX)
			pending_write();
		own_writes_add_topic(topic);
		return PointerGetDatum(NULL);
	}

	obstacles_refuse(false);
	if (row_may_change(trigger))
		own_writes_add_topic(topic);
	if (topic != TOPIC_PREFIX && !TRIGGER_FIRED_BY_DELETE(trigger->tg_event))
	{
		/* For the rest of the transaction, as no more is told of this row. */
		gate_enter();
		admit_new_row(trigger, topic);
	}

	/* A subscriber has the standard prefixes before its initial copy. */
	if (topic == TOPIC_PREFIX && MySubscription != NULL &&
		TRIGGER_FIRED_BY_INSERT(trigger->tg_event) &&
		prefix_is_stored(trigger->tg_trigslot))
		return PointerGetDatum(NULL);
	trigger_note_row(topic, trigger->tg_trigslot);
	if (TRIGGER_FIRED_BY_UPDATE(trigger->tg_event))
		trigger_note_row(topic, trigger->tg_newslot);
	return let_pass(trigger);
}

/* Whether this subscriber is past its initial copy of the table, or takes none.
 */
static bool
follows_publisher(StoreRelation table)
{
	XLogRecPtr position;
	char state;

	if (MySubscription == NULL)
		return false;
	state = GetSubscriptionRelState(MySubscription->oid, catalog_oid(table),
									&position);
	return state == SUBREL_STATE_READY ||
		   (state == SUBREL_STATE_UNKNOWN && table == STORE_QUAD_BLOCKS);
}

/*
 * A term that arrives after its quads gives them meaning.  Looking for them
 * would miss those that another process is restoring, so assume the worst,
 * unless rows come in the order in which a publisher wrote them.
 */
void
trigger_note_terms(StoreRelation table)
{
	bool in_order = follows_publisher(table);

	if (!in_order || !follows_publisher(STORE_QUADS) ||
		!follows_publisher(STORE_QUAD_BLOCKS))
		own_writes_add_topic(TOPIC_QUAD);
	if (!in_order || !follows_publisher(STORE_GRAPHS))
		own_writes_add_topic(TOPIC_GRAPH);
}

void
trigger_refuse(StoreRelation table)
{
	ereport(ERROR,
			(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			 errmsg("cannot change or remove the rows of onto.%s",
					catalog_name(table)),
			 errhint("To remove unused terms, use CALL onto.erase_terms(). To "
					 "empty the store, use TRUNCATE onto.quads, onto.graphs, "
					 "onto.terms.")));
}

/* On onto.terms.  Ids are cached on the promise that rows never change. */
Datum
onto_guard_terms(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = trigger_of(fcinfo);

	if (TRIGGER_FIRED_BY_INSERT(trigger->tg_event))
	{
		trigger_require_table(trigger, STORE_TERMS);
		obstacles_refuse(false);
		integrity_check_term(trigger->tg_trigslot, MySubscription == NULL);
		trigger_note_terms(STORE_TERMS);
		return let_pass(trigger);
	}

	/* The publisher has packed or erased the term. */
	if (TRIGGER_FIRED_BY_DELETE(trigger->tg_event) && MySubscription != NULL)
		return let_pass(trigger);
	if (!TRIGGER_FIRED_BY_TRUNCATE(trigger->tg_event) ||
		integrity_terms_are_used())
		trigger_refuse(STORE_TERMS);
	if (supports_exist())
		ereport(
			ERROR,
			(errcode(ERRCODE_OBJECT_IN_USE),
			 errmsg("cannot empty onto.terms while mapped tables have rows"),
			 errhint("Call onto.unmap_table() for each table in onto.mappings "
					 "first.")));
	integrity_remove_old_ids();
	own_writes_add_topic(TOPIC_QUAD);
	own_writes_add_topic(TOPIC_GRAPH);
	return PointerGetDatum(NULL);
}

/* On onto.graphs.  A subscriber takes changes in the publisher's order. */
Datum
onto_guard_graphs(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = trigger_of(fcinfo);
	bool is_update = TRIGGER_FIRED_BY_UPDATE(trigger->tg_event);

	trigger_require_table(trigger, STORE_GRAPHS);
	if (MySubscription == NULL)
		integrity_require_empty(TRIGGER_FIRED_FOR_ROW(trigger->tg_event)
									? trigger->tg_trigslot
									: NULL,
								is_update ? trigger->tg_newslot : NULL);
	return let_pass(trigger);
}

/* On the two tables of supports, without which no quad could be withdrawn. */
Datum
onto_guard_mapped_quads(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = trigger_of(fcinfo);

	if (MySubscription == NULL &&
		(TRIGGER_FIRED_FOR_ROW(trigger->tg_event) || integrity_quads_exist()))
		ereport(ERROR,
				(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				 errmsg("cannot change or remove the rows of onto.%s",
						RelationGetRelationName(trigger->tg_relation)),
				 errhint("Use onto.remap_table() or onto.unmap_table().")));
	return let_pass(trigger);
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
