/*
 * column_changes.h
 *	  Carries mappings across the retyping or dropping of what they use.
 */
#ifndef ONTO_COLUMN_CHANGES_H
#define ONTO_COLUMN_CHANGES_H

#include "nodes/parsenodes.h"

extern void column_changes_init(void);

/* Before and after the command.  The table has not been locked before it. */
extern void column_changes_begin(const AlterTableStmt *command);
extern void column_changes_end(const AlterTableStmt *command);

/*
 * For a definition that has gone with something that it used.  Puts back the
 * properties that can do without, and returns whether a mapping is left.
 */
extern bool column_changes_salvage(Oid table, const char *name);

#endif /* ONTO_COLUMN_CHANGES_H */
