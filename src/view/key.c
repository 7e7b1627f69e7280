/*
 * key.c
 *	  Conditions that narrow a scan: a column compared with a value or a list.
 */
#include "postgres.h"

#include "access/nbtree.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "utils/array.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/typcache.h"

#include "base/compat.h"
#include "convert/convert.h"
#include "convert/term_type.h"
#include "view/key.h"

Var *
key_column(Node *node, int varno)
{
	Var *column;

	while (IsA(node, RelabelType))
		node = (Node *) ((RelabelType *) node)->arg;
	column = (Var *) node;
	return IsA(node, Var) && column->varno == varno && column->varattno > 0 &&
				   column->varlevelsup == 0
			   ? column
			   : NULL;
}

/* False for a type whose values depend on settings, as an index must not. */
static bool
classify(Key *key, Oid operator)
{
	Oid input;
	Oid parameter;
	FmgrInfo info;

	getTypeInputInfo(key->type, &input, &parameter);
	fmgr_info(input, &info);
	if ((key->type == TEXTOID || key->type == VARCHAROID) && key->typmod < 0 &&
		get_opcode(operator) == F_TEXTEQ)
		key->kind = KEY_TEXT;
	else if (info.fn_addr == onto_term_in &&
			 lookup_type_cache(key->type, TYPECACHE_EQ_OPR)->eq_opr == operator)
		key->kind = KEY_TERM;
	else
		return converter_can_try(key->type, key->typmod) ||
			   func_volatile(input) == PROVOLATILE_IMMUTABLE;
	return true;
}

static Key *
key_on_column(const Var *column, Oid collation)
{
	Key *key;

	if (OidIsValid(collation) && !get_collation_isdeterministic(collation))
		return NULL;
	key = palloc0(sizeof(Key));
	key->column = column->varattno - 1;
	key->typmod = column->vartypmod;
	key->type = getBaseTypeAndTypmod(column->vartype, &key->typmod);
	key->collation = collation;
	return key;
}

Key *
key_for_order(const Var *column, Oid collation)
{
	Key *key = key_on_column(column, collation);

	return key != NULL && converter_can_try(key->type, key->typmod) ? key
																	: NULL;
}

Oid
key_order_operator(const KeyOrder *order)
{
	TypeCacheEntry *type = lookup_type_cache(
		order->key->type, TYPECACHE_LT_OPR | TYPECACHE_GT_OPR);

	return order->descending ? type->gt_opr : type->lt_opr;
}

static bool
find_hashes(Key *key, Oid operator, int side, Oid left_type)
{
	RegProcedure hashes[2];

	if (!op_hashjoinable(operator, left_type) ||
		!get_op_hash_functions(operator, & hashes[0], &hashes[1]))
		return false;
	key->strategy = BTEqualStrategyNumber;
	key->column_hash = hashes[side];
	key->value_hash = hashes[1 - side];
	return classify(key, operator);
}

static bool
find_comparison(Key *key, Oid operator)
{
	TypeCacheEntry *type =
		lookup_type_cache(key->type, TYPECACHE_BTREE_OPFAMILY);
	int strategy;
	Oid left;
	Oid right;

	if (!converter_can_try(key->type, key->typmod) ||
		!op_in_opfamily(operator, type->btree_opf))
		return false;
	get_op_opfamily_properties(operator, type->btree_opf, false, &strategy,
							   &left, &right);

	/* Local times in the gap before summer time are unordered as instants. */
	if (left != type->btree_opintype ||
		(left == TIMESTAMPOID && right == TIMESTAMPTZOID))
		return false;
	key->strategy = strategy;
	key->comparison =
		get_opfamily_proc(type->btree_opf, left, right, BTORDER_PROC);
	return OidIsValid(key->comparison);
}

static Key *
create_key(List *operands, int side, Oid operator, Oid collation, int varno)
{
	Var *column = key_column(list_nth(operands, side), varno);
	Key *key = column != NULL ? key_on_column(column, collation) : NULL;

	if (key == NULL || !op_strict(operator))
		return NULL;
	key->operand = list_nth(operands, 1 - side);
	return find_hashes(key, operator, side, exprType(linitial(operands))) ||
				   find_comparison(key, side == 0 ? operator : get_commutator(operator))
			   ? key
			   : NULL;
}

Key *
key_from_clause(Expr *clause, int varno)
{
	OpExpr *one = (OpExpr *) clause;
	ScalarArrayOpExpr *any = (ScalarArrayOpExpr *) clause;
	Key *key = NULL;

	if (IsA(clause, OpExpr) && list_length(one->args) == 2)
	{
		for (int side = 0; side < 2 && key == NULL; side++)
			key =
				create_key(one->args, side, one->opno, one->inputcollid, varno);
	}
	else if (IsA(clause, ScalarArrayOpExpr) && any->useOr)
	{
		key = create_key(any->args, 0, any->opno, any->inputcollid, varno);
		if (key == NULL || key_is_range(key))
			return NULL;
		key->is_list = true;
	}
	return key;
}

static void
bind_list(Key *key, ArrayType *array)
{
	int16 length;
	bool by_value;
	char alignment;
	bool *nulls;
	int count;

	get_typlenbyvalalign(ARR_ELEMTYPE(array), &length, &by_value, &alignment);
	deconstruct_array(array, ARR_ELEMTYPE(array), length, by_value, alignment,
					  &key->values, &nulls, &count);
	for (int i = 0; i < count; i++)
	{
		if (!nulls[i])
			key->values[key->count++] = key->values[i];
	}
}

void
key_bind(Key *key, Datum operand, bool isnull)
{
	key->count = 0;
	if (isnull)
		return;
	if (key->is_list)
		bind_list(key, DatumGetArrayTypeP(operand));
	else
	{
		key->values = palloc(sizeof(Datum));
		key->values[key->count++] = operand;
	}
}

static Slice
text_of(Datum value)
{
	return slice_copy(slice_from_varlena(DatumGetTextPP(value)));
}

/* Text shows U+0000 as an escape, which a term may also hold as it stands. */
bool
key_spells_terms(const Key *key)
{
	for (int i = 0; i < key->count && key->kind == KEY_TEXT; i++)
	{
		if (strstr(text_of(key->values[i]).data, "\\u0000") != NULL)
			return false;
	}
	return key->kind != KEY_TYPED;
}

static List *
append_term(List *terms, Term term)
{
	return lappend(terms, term_boxed(term));
}

static List *
append_texts(List *terms, Slice text, GraphReader *reader)
{
	ListCell *cell;

	terms = append_term(terms, term_iri(text));
	if (slice_starts_with(text, SLICE("_:")))
		terms = append_term(
			terms, term_blank(slice_make(text.data + 2, text.length - 2)));
	if (reader == NULL)
		return terms;
	foreach (cell, graph_terms_with_text(reader, text))
	{
		if (((Term *) lfirst(cell))->kind == TERM_LITERAL)
			terms = lappend(terms, lfirst(cell));
	}
	return terms;
}

static int
compare_terms(const ListCell *a, const ListCell *b)
{
	CHECK_FOR_INTERRUPTS();
	return term_compare(lfirst(a), lfirst(b));
}

List *
key_candidates(const Key *key, GraphReader *reader)
{
	List *terms = NIL;
	List *distinct = NIL;
	ListCell *cell;

	for (int i = 0; i < key->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		terms = key->kind == KEY_TERM
					? append_term(terms, term_from_datum(key->values[i]))
					: append_texts(terms, text_of(key->values[i]), reader);
	}
	list_sort(terms, compare_terms);
	foreach (cell, terms)
	{
		if (distinct == NIL || !term_equal(llast(distinct), lfirst(cell)))
			distinct = lappend(distinct, lfirst(cell));
	}
	return distinct;
}
