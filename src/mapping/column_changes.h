/*
 * column_changes.h
 *	  Carries mappings across the retyping or dropping of what they use.
 */
#ifndef ONTO_COLUMN_CHANGES_H
#define ONTO_COLUMN_CHANGES_H

#include "nodes/parsenodes.h"

#include "mapping/mapping.h"

extern void column_changes_init(void);

/* Before and after the command.  The table has not been locked before it. */
extern void column_changes_begin(const AlterTableStmt *command);
extern void column_changes_end(const AlterTableStmt *command);

/* The definition that the command in hand has dropped, or NULL. */
extern Mapping *column_changes_take_dropped(const char *schema,
											const char *table,
											const char *name);

/*
 * Defines such a mapping on the table, with the properties that can do without
 * what is gone.  Returns whether a mapping is left.
 */
extern bool column_changes_salvage(Mapping *mapping, Oid table);

#endif /* ONTO_COLUMN_CHANGES_H */
