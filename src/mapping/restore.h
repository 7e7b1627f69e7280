/*
 * restore.h
 *	  Makes the triples agree with the rows, whatever a restore has brought.
 */
#ifndef ONTO_RESTORE_H
#define ONTO_RESTORE_H

#include "mapping/mapping.h"

/* Whether this session has the settings with which a dump begins. */
extern bool restore_is_running(void);

/* What this session has done.  The mapping must last as long as a restore. */
extern void restore_note_dropped_trigger(void);
extern void restore_note_dropped_table(const char *schema, const char *table,
									   Mapping *mapping);
extern void restore_note_created_table(Oid table);

/* One of a mapping's triggers has arrived on the table. */
extern void restore_follow_trigger(Oid table);

#endif /* ONTO_RESTORE_H */
