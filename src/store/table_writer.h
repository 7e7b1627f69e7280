/*
 * table_writer.h
 *	  Inserts and deletes rows of the store's tables, and keeps their indexes.
 *
 * This is what INSERT ... ON CONFLICT DO NOTHING and DELETE do, with the same
 * waits, constraints and serialization failures, but without a plan.  It fires
 * no trigger: see obstacles.c.
 */
#ifndef ONTO_TABLE_WRITER_H
#define ONTO_TABLE_WRITER_H

#include "access/tableam.h"

#include "base/compat.h"
#include "store/catalog.h"

typedef struct TableWriter TableWriter;

extern TableWriter *table_writer_open(StoreRelation which);
extern void table_writer_close(TableWriter *writer);
extern Relation table_writer_relation(TableWriter *writer);

/* False if the owner may have added an index or a constraint. */
extern bool table_writer_is_plain(TableWriter *writer);

/* For a row that nothing can conflict with.  No value is null. */
extern void table_writer_insert(TableWriter *writer, const Datum *values);

/* Skips the first look for a rival, at the risk of a dead row. */
#define ROW_IS_PROBABLY_NEW 0x01
/* It will be deleted at once, and so need not pass a CHECK. */
#define ROW_IS_A_LOCK 0x02
/* A rival that the snapshot lacks is no conflict. */
#define RIVAL_MAY_BE_NEWER 0x04

/*
 * Returns false if the store's own key has a rival.  "place" is where the new
 * row is, or else its rival.
 */
extern bool table_writer_try_insert(TableWriter *writer, const Datum *values,
									int options, ItemPointer place);

/*
 * As that, but the new row is withdrawn, and "place" invalid, if "ask" returns
 * true.  It is asked once the row is there for others to find, so of two who
 * write and then look, one finds the other.  It must not wait for them.
 */
extern bool table_writer_try_insert_unless(TableWriter *writer,
										   const Datum *values, int options,
										   ItemPointer place,
										   bool (*ask)(void *argument),
										   void *argument);

/*
 * For onto.quads.  Between these two, new rows may be missing from the
 * non-unique indexes, and appended ones from the table.  The current memory
 * context must last as long.
 */
extern void table_writer_begin_bulk(TableWriter *writer);
extern void table_writer_end_bulk(TableWriter *writer);

/*
 * The last stage of a bulk write, for distinct rows that can have no rival.
 * They stay out of the primary key too, so no other insertion may follow.
 */
extern void table_writer_begin_appending(TableWriter *writer);
extern void table_writer_append(TableWriter *writer, const Datum *values);

/*
 * Keeps a row from being deleted.  False if that version is gone.  Here and
 * below, a row may be gone by packing, so it is for the caller to call that a
 * conflict.
 */
extern bool table_writer_hold(TableWriter *writer, ItemPointer row,
							  LockTupleMode mode);

/* For a row that nobody else can be changing. */
extern void table_writer_delete_held(TableWriter *writer, ItemPointer row);

/* Returns false, at once, if another has deleted or locked the row. */
extern bool table_writer_try_delete(TableWriter *writer, ItemPointer row);

/* Of a row that the snapshot sees: TM_Ok, TM_SelfModified or TM_Deleted. */
extern TM_Result table_writer_delete(TableWriter *writer, ItemPointer row,
									 Snapshot snapshot);

/*
 * Whether the transaction's snapshot will be used again.  If it will not, as at
 * a commit, a writer may ignore it and work as under READ COMMITTED.
 */
extern bool writes_heed_snapshot(void);
extern void writes_ignore_snapshot(bool ignore);

/* Above READ COMMITTED, a row committed after the snapshot is a conflict. */
extern void require_row_in_snapshot(Relation table, TupleTableSlot *row);
extern void require_read_committed(void); /* after meeting a newer change */
extern void report_write_conflict(void) pg_attribute_noreturn();

extern bool row_is_own(TupleTableSlot *row);

#endif /* ONTO_TABLE_WRITER_H */
