/*
 * record_log.h
 *	  Records that are appended, read back, and cut off at the end.
 */
#ifndef ONTO_RECORD_LOG_H
#define ONTO_RECORD_LOG_H

typedef struct RecordLog RecordLog;

/* Lasts no longer than the transaction, which must close it before it commits.
 */
extern RecordLog *record_log_open(void);
extern void record_log_close(RecordLog *log);

/* Offsets are in bytes, and are those of records or of the end. */
extern int64 record_log_end(const RecordLog *log);
extern void record_log_cut(RecordLog *log, int64 end);

/* Room for a record, aligned for an int32, to be filled before the next call.
 */
extern void *record_log_append(RecordLog *log, Size size);

/* Valid until the next call.  Moves the offset to the next record. */
extern const void *record_log_read(RecordLog *log, int64 *offset);

#endif /* ONTO_RECORD_LOG_H */
