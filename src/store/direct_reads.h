/*
 * direct_reads.h
 *	  Notices reads of the store that no pattern describes: SQL, and exports.
 */
#ifndef ONTO_DIRECT_READS_H
#define ONTO_DIRECT_READS_H

extern void direct_reads_init(void);

/* Statements are examined only while someone is watching. */
extern void direct_reads_watch(bool watch);
extern void direct_reads_note(void);
extern uint64 direct_reads_count(void);

/* Whether one since that count may have seen uncommitted changes. */
extern bool direct_reads_saw_own_writes(uint64 since);

#endif /* ONTO_DIRECT_READS_H */
