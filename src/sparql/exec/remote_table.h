/*
 * remote_table.h
 *	  What one run has learnt from the endpoints of one SERVICE.
 *
 * A row's "key" is its endpoint, and its values for the variables that can be
 * sent.  The table has the solutions for each key that was asked, so that none
 * is asked twice, and the keys that are "pending" until the next fetch.
 */
#ifndef ONTO_REMOTE_TABLE_H
#define ONTO_REMOTE_TABLE_H

#include "sparql/algebra/remote_pattern.h"
#include "sparql/exec/operator.h"
#include "sparql/rows/row_table.h"

typedef enum KeyState
{
	KEY_IDLE,
	KEY_PENDING,
	KEY_IN_REQUEST,
	KEY_ANSWERED
} KeyState;

/* What follows a key in its row.  Solutions are numbered from 1. */
typedef struct KeyEntry
{
	uint32 state; /* a KeyState */
	uint32 first;
	uint32 last;
} KeyEntry;

typedef struct RemoteTable
{
	Run *run;
	const Algebra *service;
	Bitmapset *substituted; /* the variables of openings that EXISTS binds */
	Columns columns;		/* of a solution; those of the key come first */
	const char **names;		/* of those */
	int key_count;

	RowTable keys;	 /* the columns, the endpoint, and a KeyEntry */
	List *pending;	 /* their numbers */
	RowTable failed; /* the endpoints of a SILENT that have */
	bool has_met_blank_node;
	int64 requests;

	TermId *solutions; /* each is the number of the next, and the columns */
	uint32 count;
	uint32 capacity;
	TermId *scratch; /* room for a key */
} RemoteTable;

/* remote_table.c */

/* All that plan the same SERVICE for the same environment share a table. */
extern RemoteTable *remote_table_for(Run *run, const Algebra *service,
									 const Bitmapset *outer,
									 VariableNames names);

/* The key's number.  It becomes pending unless it is settled. */
extern uint32 remote_table_want(RemoteTable *table, const TermId *row,
								const TermId *environment);

/* Whether its endpoint has failed, which counts as one empty solution. */
extern bool remote_key_has_failed(const RemoteTable *table, uint32 key);
extern void remote_table_note_failure(RemoteTable *table, TermId endpoint);

extern void remote_table_add(RemoteTable *table, uint32 key,
							 const TermId *solution);
extern void remote_table_forget_pending(RemoteTable *table);

static inline const TermId *
remote_key(const RemoteTable *table, uint32 key)
{
	return row_table_row(&table->keys, key);
}

/* NO_TERM if it is a constant, or unbound. */
static inline TermId
remote_key_endpoint(const RemoteTable *table, uint32 key)
{
	return remote_key(table, key)[table->key_count];
}

static inline KeyEntry *
remote_key_entry(const RemoteTable *table, uint32 key)
{
	return (KeyEntry *) (row_table_row(&table->keys, key) +
						 table->keys.key_width);
}

static inline TermId *
remote_solution(const RemoteTable *table, uint32 number)
{
	return table->solutions + (Size) (number - 1) * (1 + table->columns.count);
}

/*
 * The standard calls an endpoint once.  Batches would show if a SILENT failed
 * after some were given, or if a blank node were in two answers.
 */
static inline bool
remote_table_needs_all_keys(const RemoteTable *table)
{
	return table->service->remote->is_silent || table->has_met_blank_node;
}

/* remote_fetch.c */

/*
 * Settles the pending keys.  Unless they are the last, it may find that it
 * needs all keys first, and leave them pending.
 */
extern void remote_table_fetch(RemoteTable *table, bool are_last);

#endif /* ONTO_REMOTE_TABLE_H */
