/*
 * spool.h
 *	  Records that are appended, read back, and cut off at the end.
 */
#ifndef ONTO_SPOOL_H
#define ONTO_SPOOL_H

typedef struct Spool Spool;

/* Lasts no longer than the transaction, which must close it before it commits.
 */
extern Spool *spool_open(void);
extern void spool_close(Spool *spool);

/* Offsets are in bytes, and are those of records or of the end. */
extern int64 spool_end(const Spool *spool);
extern void spool_cut(Spool *spool, int64 end);

/* Room for a record, aligned for an int32, to be filled before the next call.
 */
extern void *spool_append(Spool *spool, Size size);

/* Valid until the next call.  Moves the offset to the next record. */
extern const void *spool_read(Spool *spool, int64 *offset);

#endif /* ONTO_SPOOL_H */
