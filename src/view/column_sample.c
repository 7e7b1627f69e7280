/*
 * column_sample.c
 *	  What ANALYZE would find in a column of a query's result.
 *
 * A cached result is sampled.  Otherwise the column's origins are, as the
 * statistics of a table stand for a join with it.  The first rows of the query
 * itself would mislead, since they come sorted by some variable.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_statistic.h"
#include "catalog/pg_type.h"
#include "commands/vacuum.h"
#include "common/pg_prng.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/sampling.h"
#include "utils/syscache.h"

#include "base/compat.h"
#include "view/column_map.h"
#include "convert/convert.h"
#include "sparql/parse/parse.h"
#include "sparql/plan/execution.h"
#include "view/column_sample.h"
#include "view/origin_query.h"

/* A tenth of ANALYZE's rows, since a query is waiting. */
#define SAMPLED_ROWS 3000
#define STATISTICS_TARGET 100

/* Origins are read in full, so larger ones are only counted. */
#define MAX_ORIGIN_ROWS 2e6

/* With fewer rows for each value, there are no common ones worth finding. */
#define MIN_ROWS_PER_TERM 2

typedef struct Sample
{
	Converter *converter;
	bool skips_misfits;
	int count;
	NullableDatum values[SAMPLED_ROWS];
	double population;
} Sample;

static void
add_term(Sample *sample, const Term *term)
{
	NullableDatum *slot = &sample->values[sample->count];

	slot->isnull = term == NULL;
	if (term != NULL && !sample->skips_misfits)
		slot->value = converter_apply(sample->converter, term, &slot->isnull);
	else if (term != NULL &&
			 !converter_try(sample->converter, term, &slot->value))
		return;
	sample->count++;
}

/* Patches change too few rows to matter. */
static void
sample_table(Sample *sample, const AnswerTable *table, int variable)
{
	BlockSamplerData sampler;
	Term term;

	sample->population = (double) table->rows;
	BlockSampler_Init(&sampler, table->rows, SAMPLED_ROWS, 0);
	while (BlockSampler_HasMore(&sampler))
		add_term(sample, answer_table_cell(table, BlockSampler_Next(&sampler),
										   variable, &term));
}

/* Fills a reservoir, and returns how many rows there were. */
static int64
draw_ids(Execution *execution, TermId *ids)
{
	pg_prng_state generator;
	const TermId *row;
	int64 seen = 0;

	pg_prng_seed(&generator, 0);
	for (; (row = execution_next(execution)) != NULL; seen++)
	{
		uint64 place = seen < SAMPLED_ROWS
						   ? seen
						   : pg_prng_uint64_range(&generator, 0, seen);

		if (place < SAMPLED_ROWS)
			ids[place] = row[0];
	}
	return seen;
}

/*
 * Without inference, which could cost as much as the query.  An application
 * object that is being recorded does not depend on this.
 */
static void
sample_origins(Sample *sample, ReadOptions options, List *origins)
{
	OriginQuery query = origins_query(origins, false);
	TermId *ids = palloc(SAMPLED_ROWS * sizeof(TermId));
	GraphReader *reader;
	Execution *execution;
	struct Recording *suspended;
	int64 rows;

	options.inference = options.infer_hierarchy = false;
	reader = graph_open_with(&options);
	suspended = memo_suspend(reader);
	execution = execution_begin(
		reader, sparql_parse_query(reader, query.text, query.bindings), false);
	rows = draw_ids(execution, ids);
	execution_end(execution);
	sample->population = (double) rows;
	for (int64 i = 0; i < Min(rows, SAMPLED_ROWS); i++)
	{
		Term term = graph_term(reader, ids[i]);

		add_term(sample, &term);
	}
	memo_resume(reader, suspended);
	graph_close(reader);
}

static Datum
fetch_value(VacAttrStats *stats, int row, bool *isnull)
{
	const NullableDatum *slot = (const NullableDatum *) stats->rows + row;

	*isnull = slot->isnull;
	return slot->value;
}

/* By the server's own code for scalars, which also copes with other types. */
static VacAttrStats *
analyze_sample(Sample *sample, const SampledColumn *column)
{
	VacAttrStats *stats = palloc0(sizeof(VacAttrStats));
	HeapTuple type =
		SearchSysCacheCopy1(TYPEOID, ObjectIdGetDatum(column->type));

	if (!HeapTupleIsValid(type))
		elog(ERROR, "cache lookup failed for type %u", column->type);
	SetStatisticsTarget(stats, STATISTICS_TARGET);
	stats->attrtypid = column->type;
	stats->attrtypmod = column->typmod;
	stats->attrtype = (Form_pg_type) GETSTRUCT(type);
	stats->attrcollid = column->collation;
	stats->anl_context = CurrentMemoryContext;
	stats->rows = (HeapTuple *) sample->values;
	std_typanalyze(stats);
	stats->compute_stats(stats, fetch_value, sample->count, sample->population);
	return stats;
}

static Datum
numbers_array(const float4 *numbers, int count)
{
	Datum *datums = palloc(count * sizeof(Datum));

	for (int i = 0; i < count; i++)
		datums[i] = Float4GetDatum(numbers[i]);
	return PointerGetDatum(construct_array(datums, count, FLOAT4OID,
										   sizeof(float4), true, TYPALIGN_INT));
}

static void
form_slot(const VacAttrStats *stats, int slot, Datum *values, bool *nulls)
{
	int numbers = Anum_pg_statistic_stanumbers1 - 1 + slot;
	int samples = Anum_pg_statistic_stavalues1 - 1 + slot;
	Form_pg_type type = stats->attrtype;

	values[Anum_pg_statistic_stakind1 - 1 + slot] =
		Int16GetDatum(stats->stakind[slot]);
	values[Anum_pg_statistic_staop1 - 1 + slot] =
		ObjectIdGetDatum(stats->staop[slot]);
	values[Anum_pg_statistic_stacoll1 - 1 + slot] =
		ObjectIdGetDatum(stats->stacoll[slot]);
	nulls[numbers] = stats->numnumbers[slot] == 0;
	nulls[samples] = stats->numvalues[slot] == 0;
	if (!nulls[numbers])
		values[numbers] =
			numbers_array(stats->stanumbers[slot], stats->numnumbers[slot]);
	if (!nulls[samples])
		values[samples] = PointerGetDatum(construct_array(
			stats->stavalues[slot], stats->numvalues[slot], stats->attrtypid,
			type->typlen, type->typbyval, type->typalign));
}

static HeapTuple
form_statistics(const VacAttrStats *stats)
{
	Relation catalog = table_open(StatisticRelationId, AccessShareLock);
	Datum values[Natts_pg_statistic] = {0};
	bool nulls[Natts_pg_statistic] = {0};
	HeapTuple tuple;

	values[Anum_pg_statistic_stanullfrac - 1] =
		Float4GetDatum(stats->stanullfrac);
	values[Anum_pg_statistic_stawidth - 1] = Int32GetDatum(stats->stawidth);
	values[Anum_pg_statistic_stadistinct - 1] =
		Float4GetDatum(stats->stadistinct);
	for (int slot = 0; slot < STATISTIC_NUM_SLOTS; slot++)
		form_slot(stats, slot, values, nulls);
	tuple = heap_form_tuple(RelationGetDescr(catalog), values, nulls);
	table_close(catalog, AccessShareLock);
	return tuple;
}

HeapTuple
column_with_distinct(double distinct)
{
	return form_statistics(&(VacAttrStats){.stadistinct = (float4) distinct});
}

/* A negative count is a share of the rows, which here are not the result's. */
static HeapTuple
summarize(Sample *sample, const SampledColumn *column)
{
	VacAttrStats *stats;

	if (sample->count == 0)
		return NULL;
	stats = analyze_sample(sample, column);
	if (stats->stadistinct < 0)
		stats->stadistinct *= (float4) (sample->population / column->rows);
	stats->stadistinct =
		(float4) Max(-1, Min(stats->stadistinct, column->rows));
	return stats->stats_valid ? form_statistics(stats) : NULL;
}

static HeapTuple
describe_origins(Sample *sample, Answer *answer, List *origins,
				 const SampledColumn *column)
{
	GraphReader *reader = answer_reader(answer);
	OriginSize size = origins_measure(reader, origins);

	if (size.rows == 0)
		return NULL;

	/* A serializable transaction would conflict with any write to them. */
	if (size.rows > MAX_ORIGIN_ROWS || IsolationIsSerializable() ||
		(size.rows < MIN_ROWS_PER_TERM * size.terms && !column->wants_spread))
		return column_with_distinct(Max(1, Min(size.terms, column->rows)));
	sample_origins(sample, *graph_options(reader), origins);
	return summarize(sample, column);
}

HeapTuple
column_sample(const Request *request, const SampledColumn *column)
{
	Answer *answer =
		answer_prepare(&request->options, request->text, request->bindings);
	int variable = column_find_variable(answer_shape(answer), column->name);
	Sample *sample = palloc0(sizeof(Sample));
	HeapTuple statistics;
	AnswerTable table;

	sample->converter =
		converter_create(column->type, column->typmod, column->name);
	sample->skips_misfits = converter_can_try(column->type, column->typmod);
	if (answer_glimpse(answer, &table))
	{
		sample_table(sample, &table, variable);
		statistics = summarize(sample, column);
	}
	else
		statistics = describe_origins(
			sample, answer, origins_of_column(answer, variable), column);
	answer_close(answer);
	return statistics;
}
