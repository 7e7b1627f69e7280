/*
 * restore.h
 *	  Makes the triples agree with the rows, whatever a restore has brought.
 */
#ifndef ONTO_RESTORE_H
#define ONTO_RESTORE_H

/* This session has created a table. */
extern void restore_note_table(void);

/* One of a mapping's triggers has arrived on the table. */
extern void restore_follow_trigger(Oid table);

#endif /* ONTO_RESTORE_H */
