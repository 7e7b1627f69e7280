/*
 * pack_triggers.c
 *	  What SQL may do to the tables of packs.
 *
 * A restore may insert rows, a subscriber follows its publisher, and TRUNCATE
 * of onto.quads or onto.terms takes their packs along.  All else is refused.
 */
#include "postgres.h"

#include "access/table.h"
#include "commands/trigger.h"
#include "replication/worker_internal.h"
#include "storage/lmgr.h"
#include "utils/snapmgr.h"

#include "store/dictionary.h"
#include "store/integrity.h"
#include "store/obstacles.h"
#include "store/own_writes.h"
#include "store/pack/pack_list.h"
#include "store/pending.h"
#include "store/table_triggers.h"
#include "store/text/text_index.h"

PG_FUNCTION_INFO_V1(onto_guard_packs);
PG_FUNCTION_INFO_V1(onto_mind_packs);

static StoreRelation
table_of(const TriggerData *trigger)
{
	Oid relid = RelationGetRelid(trigger->tg_relation);

	if (catalog_is(relid, STORE_QUAD_BLOCKS))
		return STORE_QUAD_BLOCKS;
	if (catalog_is(relid, STORE_TERM_BLOCKS))
		return STORE_TERM_BLOCKS;
	trigger_require_table(trigger, STORE_DELETIONS);
	return STORE_DELETIONS;
}

/* A TRUNCATE keeps all its tables open, and nothing else can have them so. */
bool
table_is_being_truncated(StoreRelation which)
{
	Relation table = store_table_open(which, AccessShareLock);
	bool result = table->rd_refcnt > 1 &&
				  CheckRelationLockedByMe(table, AccessExclusiveLock, false);

	table_close(table, NoLock);
	return result;
}

/* No unique index stops a restore into a store that has terms already. */
static void
require_unused_ids(const Pack *pack)
{
	for (TermKind kind = TERM_BLANK; kind <= TERM_LITERAL; kind++)
	{
		if (pack->ranges[kind].first <= pack->ranges[kind].last)
			integrity_require_unused((TermId) pack->ranges[kind].first);
	}
}

/* Blocks mean nothing without a header, but one restore may bring it first. */
static void
note_block(StoreRelation table, TriggerData *trigger)
{
	TupleTableSlot *row = trigger->tg_trigslot;

	slot_getallattrs(row);
	for (int i = 0; i < row->tts_nvalid; i++)
	{
		if (row->tts_isnull[i])
			return;
	}
	if (block_address_of(table, row).part != PART_HEADER)
		return;
	if (table == STORE_TERM_BLOCKS && MySubscription == NULL)
	{
		Pack pack = pack_of_row(table, row);

		require_unused_ids(&pack);
	}
	text_indexes_require_copied();
	pack_list_note_write();
	if (table == STORE_TERM_BLOCKS)
		trigger_note_terms(table);
	else
		own_writes_add_topic(TOPIC_QUAD);
}

/* On onto.quad_blocks, onto.term_blocks and onto.deleted_quads. */
Datum
onto_guard_packs(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = trigger_of(fcinfo);
	StoreRelation table = table_of(trigger);

	if (TRIGGER_FIRED_BY_TRUNCATE(trigger->tg_event))
	{
		if (MySubscription == NULL && !table_is_being_truncated(STORE_TERMS) &&
			(table == STORE_TERM_BLOCKS ||
			 !table_is_being_truncated(STORE_QUADS)))
			trigger_refuse(table);
		pack_list_note_write();
		own_writes_add_topic(TOPIC_QUAD);
		return PointerGetDatum(NULL);
	}
	if (TRIGGER_FIRED_BY_UPDATE(trigger->tg_event) ||
		(TRIGGER_FIRED_BY_DELETE(trigger->tg_event) && MySubscription == NULL))
		trigger_refuse(table);
	obstacles_refuse(false);
	if (table == STORE_DELETIONS)
		trigger_note_row(TOPIC_QUAD, trigger->tg_trigslot);
	else
		note_block(table, trigger);
	return PointerGetDatum(trigger->tg_trigtuple);
}

static void
truncate_along(StoreRelation which)
{
	if (!table_is_being_truncated(which))
		integrity_truncate(which);
}

static bool
has_packs(StoreRelation table)
{
	return packs_visible(table, GetActiveSnapshot())->count > 0;
}

static void
mind_term_packs(bool is_truncation)
{
	if (is_truncation)
	{
		truncate_along(STORE_TERM_BLOCKS);
		truncate_along(STORE_TEXT_WORDS);
		if (MySubscription == NULL)
			text_indexes_adopt();
	}
	else if (has_packs(STORE_TERM_BLOCKS))
		trigger_refuse(STORE_TERMS);
}

static void
mind_quad_packs(bool is_truncation)
{
	if (is_truncation)
	{
		truncate_along(STORE_QUAD_BLOCKS);
		truncate_along(STORE_DELETIONS);
		truncate_along(STORE_TEXT_WORDS);
	}
	else if (has_packs(STORE_QUAD_BLOCKS))
		ereport(
			WARNING,
			(errmsg("onto.quads has only the quads that are not packed"),
			 errhint("Use onto.triples or TRUNCATE to reach all of them.")));
}

/* For statements on the tables that have only the rows. */
Datum
onto_mind_packs(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = trigger_of(fcinfo);
	bool is_truncation = TRIGGER_FIRED_BY_TRUNCATE(trigger->tg_event);

	pending_write();
	if (catalog_is(RelationGetRelid(trigger->tg_relation), STORE_TERMS))
		mind_term_packs(is_truncation);
	else if (catalog_is(RelationGetRelid(trigger->tg_relation), STORE_SUPPORTS))
		truncate_along(STORE_COUNT_BLOCKS);
	else
	{
		trigger_require_table(trigger, STORE_QUADS);
		mind_quad_packs(is_truncation);
	}
	return PointerGetDatum(NULL);
}
