/*
 * progress.h
 *	  A progress bar on standard error, if that is a terminal.
 */
#ifndef ONTO_PROGRESS_H
#define ONTO_PROGRESS_H

/* The total is negative if it is not known.  A later call corrects it. */
extern void progress_begin(int64 total_bytes);

/* 0 says that a file has ended, and the server is left to index it. */
extern void progress_advance(int bytes);

/* Makes room for a message. */
extern void progress_clear(void);

#endif /* ONTO_PROGRESS_H */
