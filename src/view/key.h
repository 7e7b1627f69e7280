/*
 * key.h
 *	  Conditions "column = value" and "column IN (values)" that narrow a scan.
 *
 * A key may let too many rows through, since the condition is checked again.
 */
#ifndef ONTO_KEY_H
#define ONTO_KEY_H

#include "fmgr.h"
#include "nodes/primnodes.h"

#include "graph/reader.h"

/* What a value tells about the term behind it. */
typedef enum KeyKind
{
	KEY_TYPED, /* nothing: 1 may be "01", or "1.0e0" */
	KEY_TEXT,  /* its text, but not its kind, datatype or language */
	KEY_TERM
} KeyKind;

typedef struct Key
{
	KeyKind kind;
	int column; /* of the function, from 0 */
	Oid type;	/* of the column; never a domain */
	int32 typmod;
	Oid collation;
	Oid column_hash; /* the operator's hash functions */
	Oid value_hash;
	Expr *operand; /* the other side of the condition */
	bool is_list;

	/* For one pass; none is NULL. */
	int count;
	Datum *values;
} Key;

/* The column of that relation which the expression is, or NULL. */
extern Var *key_column(Node *node, int varno);

/* The key that a condition puts on a column of that relation, or NULL. */
extern Key *key_from_clause(Expr *clause, int varno);

/* Takes the value of the operand. */
extern void key_bind(Key *key, Datum operand, bool isnull);

/* Whether the values can be turned back into terms. */
extern bool key_spells_terms(const Key *key);

/*
 * A sorted List of the Terms that could show as one of the values: any IRI,
 * any blank node, and, given a reader, the stored literals.
 */
extern List *key_candidates(const Key *key, GraphReader *reader);

#endif /* ONTO_KEY_H */
