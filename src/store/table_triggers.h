/*
 * table_triggers.h
 *	  What the triggers on the store's tables share.
 */
#ifndef ONTO_TABLE_TRIGGERS_H
#define ONTO_TABLE_TRIGGERS_H

#include "commands/trigger.h"

#include "store/catalog.h"
#include "store/change.h"

extern TriggerData *trigger_of(FunctionCallInfo fcinfo);
extern void trigger_require_table(const TriggerData *trigger,
								  StoreRelation which);

/* By the TRUNCATE that has fired the trigger. */
extern bool table_is_being_truncated(StoreRelation which);

extern void trigger_refuse(StoreRelation table) pg_attribute_noreturn();

/* These add to the own writes: a row, or new terms in that table. */
extern void trigger_note_row(Topic topic, TupleTableSlot *row);
extern void trigger_note_terms(StoreRelation table);

#endif /* ONTO_TABLE_TRIGGERS_H */
