/*
 * normal.c
 *	  The normal form of class expressions, whose text is their cache key.
 */
#include "postgres.h"

#include "common/cryptohash.h"
#include "common/sha2.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "owl/syntax/concept_print.h"
#include "owl/syntax/normal.h"

/* A longer key is cut, or nested ones would take quadratic space. */
#define MAX_KEY_LENGTH 2000
#define CUT_KEY_LENGTH 300

static Concept *normalize(Concept *concept, bool negated);

/* The hash is a strong one, as roles that distrust each other share keys. */
static Slice
cut_key(Slice text)
{
	pg_cryptohash_ctx *hash = pg_cryptohash_create(PG_SHA256);
	uint8 digest[PG_SHA256_DIGEST_LENGTH];
	char hex[2 * sizeof(digest) + 1] = {0};
	int kept = pg_mbcliplen(text.data, text.length, CUT_KEY_LENGTH);

	if (pg_cryptohash_init(hash) < 0 ||
		pg_cryptohash_update(hash, (const uint8 *) text.data, text.length) <
			0 ||
		pg_cryptohash_final(hash, digest, sizeof(digest)) < 0)
		elog(ERROR, "could not hash a class expression: %s",
			 pg_cryptohash_error(hash));
	pg_cryptohash_free(hash);
	hex_encode((const char *) digest, sizeof(digest), hex);
	return slice_from_cstring(psprintf("%.*s... #%s", kept, text.data, hex));
}

static Concept *
with_key(Concept *concept)
{
	Slice text = concept_print_key(concept);

	concept->key =
		text.length > MAX_KEY_LENGTH ? cut_key(text) : slice_copy(text);
	pfree(unconstify(char *, text.data));
	return concept;
}

static Concept *
constant(bool everything)
{
	return with_key(
		concept_make(everything ? CONCEPT_THING : CONCEPT_NOTHING, NIL));
}

static int
compare_keys(const ListCell *a, const ListCell *b)
{
	return slice_compare(((Concept *) lfirst(a))->key,
						 ((Concept *) lfirst(b))->key);
}

static List *
sort_distinct(List *operands)
{
	List *distinct = NIL;
	ListCell *cell;

	list_sort(operands, compare_keys);
	foreach (cell, operands)
	{
		if (distinct == NIL || compare_keys(cell, list_tail(distinct)) != 0)
			distinct = lappend(distinct, lfirst(cell));
	}
	return distinct;
}

/* Joins operands that are in normal form. */
static Concept *
join(ConceptKind kind, List *operands)
{
	ConceptKind neutral = kind == CONCEPT_AND ? CONCEPT_THING : CONCEPT_NOTHING;
	List *flat = NIL;
	ListCell *cell;

	foreach (cell, operands)
	{
		Concept *operand = lfirst(cell);

		if (operand->kind == kind)
			flat = list_concat(flat, operand->operands);
		else if (operand->kind > CONCEPT_NOTHING)
			flat = lappend(flat, operand);
		else if (operand->kind != neutral)
			return operand;
	}
	flat = sort_distinct(flat);
	if (flat == NIL)
		return constant(kind == CONCEPT_AND);
	if (list_length(flat) == 1)
		return linitial(flat);
	return with_key(concept_make(kind, flat));
}

static List *
normalize_each(List *operands, bool negated)
{
	List *normal = NIL;
	ListCell *cell;

	foreach (cell, operands)
		normal = lappend(normal, normalize(lfirst(cell), negated));
	return normal;
}

static Concept *
normalize_leaf(const Concept *concept, bool negated)
{
	Concept *leaf = palloc(sizeof(Concept));

	*leaf = *concept;
	leaf->operands = sort_distinct(normalize_each(concept->operands, false));
	with_key(leaf);
	return negated ? with_key(concept_make(CONCEPT_NOT, list_make1(leaf)))
				   : leaf;
}

static Concept *
restrict_like(const Concept *model, ConceptKind kind, int number,
			  Concept *filler)
{
	return with_key(
		concept_restriction(kind, model->term, model->inverse, number, filler));
}

/* "More than so many successors in the filler", or its negation. */
static Concept *
more_than(const Concept *model, int number, Concept *filler, bool outside,
		  bool negated)
{
	bool only = negated && number == 0 && filler != NULL;

	if (number < 0)
		return constant(!negated);
	if (filler != NULL)
	{
		filler = normalize(filler, outside != only);
		if (filler->kind == (only ? CONCEPT_THING : CONCEPT_NOTHING))
			return constant(negated);
	}
	if (only)
		return restrict_like(model, CONCEPT_ONLY, 0, filler);
	if (negated)
		return restrict_like(model, CONCEPT_MAX, number, filler);
	if (number == 0 && filler != NULL)
		return restrict_like(model, CONCEPT_SOME, 0, filler);
	return restrict_like(model, CONCEPT_MIN, number + 1, filler);
}

static Concept *
normalize_exactly(const Concept *concept, bool negated)
{
	Concept *filler = concept_operand(concept);
	int number = concept->number;

	if (number == 0)
		return more_than(concept, 0, filler, false, !negated);

	/* Once for both bounds, or nesting would take exponential time. */
	if (filler != NULL)
		filler = normalize(filler, false);
	return join(
		negated ? CONCEPT_OR : CONCEPT_AND,
		list_make2(more_than(concept, number - 1, filler, false, negated),
				   more_than(concept, number, filler, false, !negated)));
}

static Concept *
normalize_node(Concept *concept, bool negated)
{
	Concept *operand = concept_operand(concept);

	switch (concept->kind)
	{
		case CONCEPT_THING:
		case CONCEPT_NOTHING:
			return constant((concept->kind == CONCEPT_THING) != negated);
		case CONCEPT_NOT:
			return normalize(operand, !negated);
		case CONCEPT_AND:
		case CONCEPT_OR:
			return join((concept->kind == CONCEPT_AND) != negated ? CONCEPT_AND
																  : CONCEPT_OR,
						normalize_each(concept->operands, negated));
		case CONCEPT_SOME:
			return more_than(concept, 0, operand, false, negated);
		case CONCEPT_ONLY:
			return more_than(concept, 0, operand, true, !negated);
		case CONCEPT_MIN:
			return more_than(concept, concept->number - 1, operand, false,
							 negated);
		case CONCEPT_MAX:
			return more_than(concept, concept->number, operand, false,
							 !negated);
		case CONCEPT_EXACTLY:
			return normalize_exactly(concept, negated);
		case CONCEPT_VALUE:
			return more_than(concept, 0,
							 concept_make(CONCEPT_ONE_OF, concept->operands),
							 false, negated);
		default:
			return normalize_leaf(concept, negated);
	}
}

static Concept *
normalize(Concept *concept, bool negated)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (concept->key.length > 0 && !negated)
		return concept;
	return normalize_node(concept, negated);
}

Concept *
concept_normalize(Concept *concept)
{
	return normalize(concept, false);
}

Concept *
concept_negate(Concept *concept)
{
	return normalize(concept, true);
}
