/*
 * accumulator.c
 *	  The running state of one aggregate over one group.
 */
#include "postgres.h"

#include "common/int.h"
#include "utils/memutils.h"

#include "rdf/term_length.h"
#include "sparql/expr/accumulator.h"
#include "sparql/expr/formula.h"

/* There may be millions of groups, so a buffer starts small. */
#define INITIAL_BUFFER_SIZE 32

struct Accumulator
{
	const Aggregate *aggregate;
	int64 count; /* of the terms taken */
	bool failed;
	TermId last_id;
	StringInfoData buffer; /* the text so far, or the chosen term's order key */
	union
	{
		Number sum;
		Term chosen;
	};
};

static inline MemoryContext
context_of(Accumulator *accumulator)
{
	return GetMemoryChunkContext(accumulator);
}

Accumulator *
accumulator_create(const Aggregate *aggregate)
{
	Accumulator *accumulator = palloc0(sizeof(Accumulator));

	accumulator->aggregate = aggregate;
	if (aggregate_is_numeric(aggregate))
		accumulator->sum = number_from_int64(0);
	else
		accumulator->buffer =
			(StringInfoData){.data = palloc0(INITIAL_BUFFER_SIZE),
							 .maxlen = INITIAL_BUFFER_SIZE};
	return accumulator;
}

void
accumulator_add_value(Accumulator *accumulator, const XsdValue *value,
					  int64 times)
{
	Numeric old = accumulator->sum.big;
	Number factor = number_from_int64(times);
	Number sum = value->number;

	if (accumulator->failed || value->kind != XSD_NUMBER ||
		(times > 1 &&
		 !number_apply(ARITHMETIC_MULTIPLY, &sum, &factor, &sum)) ||
		!number_apply(ARITHMETIC_ADD, &accumulator->sum, &sum, &sum))
	{
		accumulator->failed = true;
		return;
	}
	if (sum.big != NULL)
		sum.big = memcpy(
			MemoryContextAlloc(context_of(accumulator), VARSIZE(sum.big)),
			sum.big, VARSIZE(sum.big));
	if (old != NULL)
		pfree(old);
	accumulator->sum = sum;
	accumulator->failed =
		pg_add_s64_overflow(accumulator->count, times, &accumulator->count);
}

static bool
add_to_text(Accumulator *accumulator, const Term *term)
{
	if (accumulator->count > 0)
		term_text_append(&accumulator->buffer,
						 accumulator->aggregate->separator);
	term_text_append(&accumulator->buffer, term->text);
	return term->kind != TERM_BLANK;
}

/* The term is kept in the buffer, beyond the end of its key. */
static void
choose(Accumulator *accumulator, const Term *term, Slice key)
{
	StringInfo buffer = &accumulator->buffer;
	int size = term_packed_size(term);

	resetStringInfo(buffer);
	slice_append(buffer, key);
	enlargeStringInfo(buffer, size);
	term_pack(term, buffer->data + buffer->len);
	accumulator->chosen =
		term_unpack(slice_make(buffer->data + buffer->len, size));
}

/* Spelling settles a tie, so that the order of the rows does not matter. */
static void
add_to_extreme(Accumulator *accumulator, const Term *term)
{
	StringInfoData key;
	int order = -1;

	initStringInfo(&key);
	order_key_append(&key, term, accumulator->aggregate->kind == AGGREGATE_MAX);
	if (accumulator->count > 0)
		order = slice_compare(slice_from_buffer(&key),
							  slice_from_buffer(&accumulator->buffer));
	if (order < 0 ||
		(order == 0 && term_compare(term, &accumulator->chosen) < 0))
		choose(accumulator, term, slice_from_buffer(&key));
	pfree(key.data);
}

void
accumulator_add(Accumulator *accumulator, const Term *term)
{
	AggregateKind kind = accumulator->aggregate->kind;

	/* An error comes first in the order, so MAX passes over it. */
	if (term == NULL && kind != AGGREGATE_MAX && kind != AGGREGATE_SAMPLE)
		accumulator->failed = true;
	if (term == NULL || accumulator->failed)
		return;

	if (kind == AGGREGATE_GROUP_CONCAT)
		accumulator->failed = !add_to_text(accumulator, term);
	else if (kind == AGGREGATE_MIN || kind == AGGREGATE_MAX)
		add_to_extreme(accumulator, term);
	else if (accumulator->count == 0)
		choose(accumulator, term, SLICE(""));
	accumulator->count++;
}

bool
accumulator_repeats(Accumulator *accumulator, TermId id)
{
	bool repeats = id == accumulator->last_id;

	accumulator->last_id = id;
	return repeats && accumulator->aggregate->kind != AGGREGATE_GROUP_CONCAT;
}

static bool
numeric_result(const Accumulator *accumulator, Term *result)
{
	Number count = number_from_int64(accumulator->count);
	Number number = accumulator->sum;
	XsdValue value;

	if (accumulator->aggregate->kind == AGGREGATE_AVG &&
		accumulator->count > 0 &&
		!number_apply(ARITHMETIC_DIVIDE, &number, &count, &number))
		return false;
	value = xsd_from_number(number);
	*result = xsd_term(&value);
	return true;
}

bool
accumulator_result(Accumulator *accumulator, Term *result)
{
	if (accumulator->failed)
		return false;
	switch (accumulator->aggregate->kind)
	{
		case AGGREGATE_SUM:
		case AGGREGATE_AVG:
			return numeric_result(accumulator, result);
		case AGGREGATE_GROUP_CONCAT:
			*result = term_literal(slice_from_buffer(&accumulator->buffer),
								   DATATYPE_STRING);
			return true;
		default:
			*result = accumulator->chosen;
			return accumulator->count > 0;
	}
}
