/*
 * member_tables.h
 *	  Brings tables into a mapping and takes them out.  No privilege is checked.
 */
#ifndef ONTO_MEMBER_TABLES_H
#define ONTO_MEMBER_TABLES_H

#include "utils/rel.h"

/* Refuses a table whose rows can change without firing triggers. */
extern void require_mappable_table(Oid table);

/*
 * Gives the table and its descendants the triggers and the triples that their
 * mappings call for, if need be none.
 */
extern void members_refresh(Oid table);

/* Replaces the triples of one table, which is locked against writers. */
extern void member_recount(Relation table);

#endif /* ONTO_MEMBER_TABLES_H */
