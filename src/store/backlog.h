/*
 * backlog.h
 *	  The part of a large write of rows that is left until its end.
 *
 * Until the backlog is finished, this transaction must not read the quads that
 * it is adding, nor add any by another writer.
 */
#ifndef ONTO_BACKLOG_H
#define ONTO_BACKLOG_H

#include "store/dictionary.h"
#include "store/table_writer.h"

typedef struct Backlog Backlog;

/* Lives in a memory context of its own, under the current one. */
extern Backlog *backlog_begin(TableWriter *quads);

/* For the terms of each batch, after dictionary_add().  Sets their "fresh". */
extern void backlog_mark_fresh(Backlog *backlog, WantedTerm *terms, int count);

/* For a quad with a fresh term.  It may be given more than once. */
extern void backlog_add(Backlog *backlog, const Quad *quad);

/* Completes the table and its indexes.  Returns the distinct quads given. */
extern int64 backlog_finish(Backlog *backlog);

#endif /* ONTO_BACKLOG_H */
