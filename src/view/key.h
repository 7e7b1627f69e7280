/*
 * key.h
 *	  Conditions that narrow a scan: a column compared with a value or a list.
 *
 * A key may let too many rows through, since the condition is checked again.
 */
#ifndef ONTO_KEY_H
#define ONTO_KEY_H

#include "access/stratnum.h"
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
	StrategyNumber strategy; /* of a B-tree, with the column on the left */

	/* The operator's hash functions, or else its B-tree comparison. */
	Oid column_hash;
	Oid value_hash;
	Oid comparison;

	Expr *operand; /* the other side of the condition */
	bool is_list;

	/* For one pass; none is NULL. */
	int count;
	Datum *values;
} Key;

typedef struct KeyOrder
{
	const Key *key; /* names the column; NULL if any order will do */
	bool descending;
	bool nulls_first;
} KeyOrder;

/* The column of that relation which the expression is, or NULL. */
extern Var *key_column(Node *node, int varno);

/* The key that a condition puts on a column of that relation, or NULL. */
extern Key *key_from_clause(Expr *clause, int varno);

/* A key without a condition, to sort by; NULL if the column has no index. */
extern Key *key_for_order(const Var *column, Oid collation);

extern Oid key_order_operator(const KeyOrder *order);

/* Whether it is served by an ordered index, rather than by hashing. */
static inline bool
key_is_range(const Key *key)
{
	return !OidIsValid(key->column_hash);
}

/* Whether one ordered index serves both. */
static inline bool
key_shares_order(const Key *a, const Key *b)
{
	return key_is_range(a) && key_is_range(b) && a->column == b->column &&
		   a->collation == b->collation;
}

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
