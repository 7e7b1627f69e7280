/*
 * data_relations.c
 *	  What follows for a literal of which only some data ranges are known.
 *
 * Datatypes, listed values and bounds on numbers cut the literals into finitely
 * many cells.  So it is enough to try one sample of each.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "utils/memutils.h"

#include "owl/reasoner/data_relations.h"
#include "rdf/vocabulary.h"

static const char *const integer_limits[] = {"0",
											 "-128",
											 "127",
											 "255",
											 "-32768",
											 "32767",
											 "65535",
											 "-2147483648",
											 "2147483647",
											 "4294967295",
											 "-9223372036854775808",
											 "9223372036854775807",
											 "18446744073709551615"};

/* The texts are odd ones, which no ontology is likely to list. */
static const char *const other_samples[][2] = {
	{"qz\nqz", XSD_NS "string"},
	{" qzqz", XSD_NS "string"},
	{"qz qz", XSD_NS "string"},
	{"0qzqz", XSD_NS "string"},
	{"qz:qz", XSD_NS "string"},
	{"qz_qz", XSD_NS "string"},
	{"qzqzqz", XSD_NS "string"},
	{"qzqz@qz", RDF_NS "PlainLiteral"},
	{"1/7919", OWL_NS "rational"},
	{"true", XSD_NS "boolean"},
	{"false", XSD_NS "boolean"},
	{"NaN", XSD_NS "double"},
	{"NaN", XSD_NS "float"},
	{"0.7919", XSD_NS "double"},
	{"0.7919", XSD_NS "float"},
	{"7919-01-01T00:00:00", XSD_NS "dateTime"},
	{"7919-01-01T00:00:00Z", XSD_NS "dateTime"},
	{"7919-01-01", XSD_NS "date"},
	{"07:09:19", XSD_NS "time"},
	{"7919", XSD_NS "gYear"},
	{"7919-01", XSD_NS "gYearMonth"},
	{"P7919Y1D", XSD_NS "duration"},
	{"P7919D", XSD_NS "dayTimeDuration"},
	{"P7919Y", XSD_NS "yearMonthDuration"},
	{"qz", "urn:qz"}};

static List *
add_sample(List *samples, Term term)
{
	Literal *sample = palloc(sizeof(Literal));

	*sample = literal_parse(term);
	return lappend(samples, sample);
}

static List *
add_number(List *samples, Number number)
{
	XsdValue value = xsd_from_number(number);

	return add_sample(samples, xsd_term(&value));
}

static List *
add_around_real(List *samples, const Number *number)
{
	for (int side = -1; side <= 1; side += 2)
		samples = add_number(
			samples,
			number_from_real(
				number->type == NUMBER_FLOAT
					? nextafterf((float) number->real, (float) side * HUGE_VALF)
					: nextafter(number->real, side * HUGE_VAL),
				number->type));
	return add_number(add_number(samples, *number), number_negate(number));
}

/* The number, the integers next to it, and two fractions closer than those. */
static List *
add_around(List *samples, const Number *number, const Number *tiny)
{
	Number one = number_from_int64(1);
	Number whole = *number;

	if (!number_is_exact(number))
		return add_around_real(samples, number);
	number_round(number, ROUNDING_FLOOR, &whole);
	for (Arithmetic step = ARITHMETIC_ADD; step <= ARITHMETIC_SUBTRACT; step++)
	{
		Number next;

		if (number_apply(step, &whole, &one, &next))
			samples = add_number(samples, next);
		if (number_apply(step, number, tiny, &next))
			samples = add_number(samples, next);
	}
	return add_number(add_number(samples, whole), *number);
}

/* All the Ranges within one, itself too. */
static List *
add_parts(List *parts, const Range *range)
{
	ListCell *cell;

	check_stack_depth();
	foreach (cell, range->operands)
		parts = add_parts(parts, lfirst(cell));
	if (range->definition != NULL)
		parts = add_parts(parts, range->definition);
	return lappend(parts, unconstify(Range *, range));
}

/* Whether samples tell all about it. */
static bool
is_sampled(const Range *range)
{
	ListCell *cell;

	foreach (cell, add_parts(NIL, range))
	{
		const Range *part = lfirst(cell);

		if (part->concept->kind == CONCEPT_FACET &&
			(part->concept->number > FACET_MAX_EXCLUSIVE ||
			 part->literal.value.kind != XSD_NUMBER))
			return false;
	}
	return !range->is_opaque && !range->is_malformed;
}

static Number
tiny_number(List *parts)
{
	int digits = 1;
	Number tiny;
	ListCell *cell;

	foreach (cell, parts)
	{
		const Literal *literal = &((Range *) lfirst(cell))->literal;

		if (literal->value.kind == XSD_NUMBER)
			digits = Max(digits, literal->term.text.length);
	}
	if (!number_parse(slice_from_cstring(psprintf("0.%0*d", digits + 1, 1)),
					  NUMBER_DECIMAL, &tiny))
		return number_from_int64(0);
	return tiny;
}

static List *
samples_for(List *parts)
{
	Number tiny = tiny_number(parts);
	List *samples = NIL;
	ListCell *cell;

	for (size_t i = 0; i < lengthof(integer_limits); i++)
	{
		Number limit;

		number_parse(slice_from_cstring(integer_limits[i]), NUMBER_INTEGER,
					 &limit);
		samples = add_around(samples, &limit, &tiny);
	}
	for (size_t i = 0; i < lengthof(other_samples); i++)
		samples = add_sample(
			samples,
			term_typed_literal(slice_from_cstring(other_samples[i][0]),
							   slice_from_cstring(other_samples[i][1])));
	foreach (cell, parts)
	{
		Range *part = lfirst(cell);

		if (part->literal.value.kind == XSD_NUMBER)
			samples = add_around(samples, &part->literal.value.number, &tiny);
		else if (part->concept->kind == CONCEPT_TERM)
			samples = lappend(samples, &part->literal);
		else if (part->concept->kind == CONCEPT_DATATYPE)
			samples = add_sample(
				samples,
				term_typed_literal(SLICE("7919"), part->concept->term.text));
	}
	return samples;
}

/* The Literals of a range that lists them; otherwise NIL. */
static List *
listed_values(Range *range)
{
	List *values = NIL;
	ListCell *cell;

	if (range->is_opaque)
		return NIL;
	if (range->concept->kind == CONCEPT_TERM)
		return list_make1(&range->literal);
	foreach (cell,
			 range->concept->kind == CONCEPT_ONE_OF ? range->operands : NIL)
		values = lappend(values, &((Range *) lfirst(cell))->literal);
	return values;
}

/* Adds ranges that samples tell all about, and that hold at least this one. */
static List *
add_widened(List *ranges, Range *range)
{
	ListCell *cell;

	check_stack_depth();
	if (is_sampled(range))
		return lappend(ranges, range);
	if (range->is_malformed || range->is_opaque)
		return ranges;
	if (range->concept->kind == CONCEPT_AND)
	{
		foreach (cell, range->operands)
			ranges = add_widened(ranges, lfirst(cell));
	}
	else if (range->definition != NULL)
		ranges = add_widened(ranges, range->definition);
	else if (range->concept->kind == CONCEPT_DATATYPE)
	{
		Range *bare = palloc(sizeof(Range));

		*bare = *range;
		bare->operands = NIL;
		ranges = lappend(ranges, bare);
	}
	return ranges;
}

static bool
is_in_all(List *ranges, const Literal *literal)
{
	ListCell *cell;

	foreach (cell, ranges)
	{
		const Range *range = lfirst(cell);

		if (!range->is_opaque && !range->is_malformed &&
			!range_has(range, literal))
			return false;
	}
	return true;
}

/* Whether a literal may be in all the ranges, and outside any "other". */
static bool
may_have_literal(List *ranges, const Range *other)
{
	List *samples = NIL;
	ListCell *cell;

	foreach (cell, ranges)
		samples = samples != NIL ? samples : listed_values(lfirst(cell));
	if (samples == NIL)
	{
		List *parts = other != NULL ? add_parts(NIL, other) : NIL;
		List *widened = NIL;

		if (other != NULL && !is_sampled(other))
			return true;
		foreach (cell, ranges)
			widened = add_widened(widened, lfirst(cell));
		foreach (cell, ranges = widened)
			parts = add_parts(parts, lfirst(cell));
		samples = samples_for(parts);
	}
	foreach (cell, samples)
	{
		if (is_in_all(ranges, lfirst(cell)) &&
			(other == NULL || !range_has(other, lfirst(cell))))
			return true;
	}
	return false;
}

static bool
is_ruled_out(List *ranges, const Range *other)
{
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache samples", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	bool possible = may_have_literal(ranges, other);

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return !possible;
}

/* Whether both are written alike, but for further facets in the first. */
static bool
restates(const Range *range, const Range *other)
{
	const Concept *a = range->concept;
	const Concept *b = other->concept;
	int found = 0;

	check_stack_depth();
	if (a->kind != b->kind || a->number != b->number ||
		!term_equal(&a->term, &b->term) ||
		(a->kind != CONCEPT_DATATYPE &&
		 list_length(a->operands) != list_length(b->operands)))
		return false;
	for (int i = 0; i < list_length(range->operands); i++)
	{
		const Range *own = list_nth(range->operands, i);

		if (found < list_length(other->operands))
			found += a->kind == CONCEPT_NOT
						 ? restates(linitial(other->operands), own)
						 : restates(own, list_nth(other->operands, found));
	}
	return found == list_length(other->operands);
}

bool
ranges_imply(List *ranges, const Range *other)
{
	ListCell *cell;

	if (other->is_malformed)
		return false;
	foreach (cell, ranges)
	{
		if (restates(lfirst(cell), other))
			return true;
	}
	return is_ruled_out(ranges, other);
}

bool
ranges_are_disjoint(List *ranges)
{
	return is_ruled_out(ranges, NULL);
}
