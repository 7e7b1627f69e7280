/*
 * row_keys.h
 *	  Finds the rows of a cached result that have some keys, to patch them.
 *
 * The keys of a result are the columns by which its query can be restricted.
 */
#ifndef ONTO_ROW_KEYS_H
#define ONTO_ROW_KEYS_H

#include "sparql/algebra/algebra.h"
#include "sparql/answer/answer_table.h"
#include "sparql/patch/row_numbering.h"

typedef struct RowKeys
{
	List *places;
	List *variables; /* of the query's core; see sparql/patch/spine.h */
} RowKeys;

/* A SELECT's Variables by their places. */
extern List *placed_columns(const SparqlQuery *query, const int32 *places);

/* Ends the buffer, which holds a table of that many rows and nothing else. */
extern void row_keys_write(StringInfo buffer, int64 rows,
						   const SparqlQuery *query, const int32 *places);

/* False if the base was written for keys that this query does not have. */
extern bool row_keys_read(const AnswerTable *table, const SparqlQuery *query,
						  RowKeys *keys);

/* Passes the rows that have the keys of one of some TermRows, and few more. */
typedef struct KeyFilter KeyFilter;

extern KeyFilter *key_filter_create(const RowKeys *keys, List *probes);
extern bool key_filter_passes(const KeyFilter *filter, TermRow row);

/* The rows of the base that it passes, as an integer List. */
extern List *key_filter_base(const KeyFilter *filter, const AnswerTable *table);

#endif /* ONTO_ROW_KEYS_H */
