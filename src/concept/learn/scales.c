/*
 * scales.c
 *	  Ranks the numbers that a property has, so that thresholds are integers.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "concept/learn/sample.h"
#include "rdf/xsd.h"

typedef struct Value
{
	TermId id;
	Number number;
	int rank;
} Value;

static int
compare_numbers(const Value *a, const Value *b)
{
	PartialOrder order = number_compare(&a->number, &b->number);

	return (order == ORDER_GREATER) - (order == ORDER_LESS);
}

static int
compare_values(const ListCell *a, const ListCell *b)
{
	CHECK_FOR_INTERRUPTS();
	return compare_numbers(lfirst(a), lfirst(b));
}

/* Returns the Values by id. */
static IdMap *
rank_values(Scale *scale, List *values)
{
	IdMap *ranked = idmap_create();
	const Value *previous = NULL;
	ListCell *cell;

	list_sort(values, compare_values);
	scale->values = palloc(list_length(values) * sizeof(TermId));
	foreach (cell, values)
	{
		Value *value = lfirst(cell);

		if (previous == NULL || compare_numbers(previous, value) != 0)
			scale->values[scale->value_count++] = value->id;
		value->rank = scale->value_count - 1;
		idmap_put(ranked, value->id, value);
		previous = value;
	}
	return ranked;
}

static void
take_readings(const Sample *sample, Scale *scale, const Column *pairs,
			  IdMap *ranked)
{
	StringInfoData readings;

	initStringInfo(&readings);
	for (int i = 0; i < sample->ids.count; i++)
	{
		PairRange range = column_successors(pairs, sample->ids.ids[i]);

		CHECK_FOR_INTERRUPTS();
		for (int64 j = 0; j < range.count; j++)
		{
			const Value *value = idmap_get(ranked, range.pairs[j].value);

			if (value != NULL)
				appendBinaryStringInfo(&readings,
									   (char *) &(Reading){i, value->rank},
									   sizeof(Reading));
		}
	}
	scale->readings = (Reading *) readings.data;
	scale->reading_count = readings.len / (int) sizeof(Reading);
}

static void
add_scale(Sample *sample, Term property, Datatype datatype, const Column *pairs,
		  List *values)
{
	Term model = term_literal(SLICE(""), datatype);
	Scale *scale;

	if (list_length(values) < 2 || !budget_check(sample->budget))
		return;
	scale = palloc0(sizeof(Scale));
	scale->property = property;
	scale->datatype = term_iri(term_datatype_iri(&model));
	take_readings(sample, scale, pairs, rank_values(scale, values));
	sample->scales = lappend(sample->scales, scale);
	sample->stored += scale->reading_count;
	list_free_deep(values);
}

/* False for NaN too, which no threshold takes in. */
static bool
parse_number(const Sample *sample, TermId id, Number *number)
{
	Term literal = graph_term(sample->world->reader, id);
	XsdValue parsed;

	if (!xsd_parse(&literal, &parsed) || parsed.kind != XSD_NUMBER)
		return false;
	*number = parsed.number;
	return number_compare(number, number) == ORDER_EQUAL;
}

static Value *
copy_value(Value value)
{
	Value *copy = palloc(sizeof(Value));

	*copy = value;
	if (value.number.big != NULL)
		copy->number.big =
			DatumGetNumericCopy(NumericGetDatum(value.number.big));
	return copy;
}

/* As in data ranges, xsd:decimal takes in the integers, and nothing else. */
void
scales_find(Sample *sample, Term property, const Column *pairs,
			const Bitmap *literals)
{
	List *values[NUMBER_DOUBLE + 1] = {NIL};
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache literal", ALLOCSET_SMALL_SIZES);
	int64 count;
	TermId *ids = bitmap_to_array(literals, &count);

	for (int64 i = 0; i < count && budget_check(sample->budget); i++)
	{
		MemoryContext caller = MemoryContextSwitchTo(scratch);
		Value value = {ids[i]};
		bool is_number = parse_number(sample, ids[i], &value.number);
		List **alike = &values[value.number.type];

		MemoryContextSwitchTo(caller);
		if (is_number)
			*alike = lappend(*alike, copy_value(value));
		MemoryContextReset(scratch);
	}
	MemoryContextDelete(scratch);
	add_scale(
		sample, property,
		values[NUMBER_DECIMAL] != NIL ? DATATYPE_DECIMAL : DATATYPE_INTEGER,
		pairs, list_concat(values[NUMBER_INTEGER], values[NUMBER_DECIMAL]));
	add_scale(sample, property, DATATYPE_FLOAT, pairs, values[NUMBER_FLOAT]);
	add_scale(sample, property, DATATYPE_DOUBLE, pairs, values[NUMBER_DOUBLE]);
}
