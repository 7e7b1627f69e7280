/*
 * direct_reads.h
 *	  Notices reads of the store that no pattern describes: SQL, and exports.
 */
#ifndef ONTO_DIRECT_READS_H
#define ONTO_DIRECT_READS_H

#include "base/slice.h"
#include "store/change.h"

extern void direct_reads_init(void);

/* Statements are examined only while someone is watching. */
extern void direct_reads_watch(bool watch);
extern void direct_reads_note(void);
extern uint64 direct_reads_count(void);

/* prefixes_find(), noted as a read of the prefixes alone. */
extern bool direct_reads_find_prefix(Slice name, Slice *iri);

/* Whether one since that count may have read anything of the topic. */
extern bool direct_reads_saw(Topic topic, uint64 since);

/* Whether one since that count may have seen uncommitted changes. */
extern bool direct_reads_saw_own_writes(uint64 since);

#endif /* ONTO_DIRECT_READS_H */
