/*
 * change_log.h
 *	  The table through which readers learn what has been committed.
 */
#ifndef ONTO_CHANGE_LOG_H
#define ONTO_CHANGE_LOG_H

#include "nodes/pg_list.h"
#include "utils/snapshot.h"

#include "store/change.h"

typedef struct LogRecord
{
	uint64 xid; /* of the top-level transaction, with its epoch */
	int change_count;
	const Change *changes;
	int pruned_count;
	const uint64 *pruned; /* the transactions whose rows it removed */
} LogRecord;

extern void change_log_append(const Change *changes, int count);

/*
 * A List of the LogRecords that the snapshot sees, of the transactions from
 * "first" on and of the listed earlier ones.
 */
extern List *change_log_read(Snapshot snapshot, uint64 first,
							 const uint64 *earlier, int earlier_count);

#endif /* ONTO_CHANGE_LOG_H */
