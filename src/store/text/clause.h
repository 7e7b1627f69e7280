/*
 * clause.h
 *	  Reads the words to search for, in the syntax of Lucene's classic parser.
 */
#ifndef ONTO_TEXT_CLAUSE_H
#define ONTO_TEXT_CLAUSE_H

#include "nodes/pg_list.h"

#include "base/slice.h"

/* Optional clauses decide only in a group that requires none. */
typedef enum Occurrence
{
	OCCURRENCE_OPTIONAL,
	OCCURRENCE_REQUIRED,
	OCCURRENCE_EXCLUDED
} Occurrence;

typedef struct Clause
{
	Occurrence occurrence;
	Slice phrase; /* one word or more; empty in a group */
	bool is_prefix;
	List *members; /* of a group: Clauses */
} Clause;

/* Returns a group.  What it cannot express is an error. */
extern const Clause *clauses_parse(Slice words);

#endif /* ONTO_TEXT_CLAUSE_H */
