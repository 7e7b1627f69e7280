/*
 * inheritance.h
 *	  Partitions and inheritance.  A mapping's members are its table and all
 *	  that table's descendants.
 */
#ifndef ONTO_INHERITANCE_H
#define ONTO_INHERITANCE_H

#include "nodes/pg_list.h"
#include "storage/lockdefs.h"

/* Lists of OIDs that start with the table itself. */
extern List *table_and_ancestors(Oid table);
extern List *table_and_descendants(Oid table, LOCKMODE lock);

/* The table whose mapping covers this one, if any.  Two are an error. */
extern Oid mapped_ancestor(Oid table);

#endif /* ONTO_INHERITANCE_H */
