/*
 * member_tables.h
 *	  Brings tables into a mapping and takes them out.  No privilege is checked.
 */
#ifndef ONTO_MEMBER_TABLES_H
#define ONTO_MEMBER_TABLES_H

#include "executor/tuptable.h"
#include "utils/snapshot.h"

#include "mapping/mapping.h"

/* Refuses a table whose rows can change without firing triggers. */
extern void require_mappable_table(Oid table);

/* Those that are at work on the table's rows. */
extern List *member_mappings(Oid table);

/* Of the locked table alone.  Each visit has memory that is then freed. */
extern void member_scan(Oid relid, Snapshot snapshot,
						void (*visit)(TupleTableSlot *row, void *argument),
						void *argument);

/*
 * Gives the table and its descendants the triggers and the triples that their
 * mappings call for, if need be none.
 */
extern void members_refresh(Oid table);

/* Replaces the triples of one table, which is locked against writers. */
extern void member_recount(Oid table);

/*
 * That for the table and its descendants, whose triggers stay as they are.  A
 * restore is still bringing those of some, which then keep their triples.
 */
extern void members_recount(Oid table, bool is_restoring);

/* Replaces a mapping, and those of its triples that differ. */
extern void members_alter(const Mapping *old, const Mapping *new);

#endif /* ONTO_MEMBER_TABLES_H */
