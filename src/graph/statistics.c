/*
 * statistics.c
 *	  Estimates for planning.
 *
 * A backend keeps what it has found until the store's size changes.
 */
#include "postgres.h"

#include <math.h>

#include "utils/memutils.h"

#include "graph/confine.h"
#include "graph/state.h"
#include "graph/statistics.h"
#include "store/analyze.h"
#include "store/catalog.h"

#define SAMPLED_QUADS 8
#define MAX_RANGES 16384
#define TOLERATED_GROWTH 0.1

/* For patterns with no constant predicate, of which little can be known. */
#define TYPICAL_PREDICATES 30.0
#define TYPICAL_PER_SUBJECT 10.0
#define TYPICAL_PER_OBJECT 5.0
#define TYPICAL_GRAPHS 10.0

/* The quads that match some constants. */
typedef struct Range
{
	Quad constants;
	uint64 audience; /* of the reader that counted */
	float count;
	float per_subject; /* these two only for a predicate alone */
	float per_object;
	char status;
} Range;

#define SH_PREFIX ranges
#define SH_ELEMENT_TYPE Range
#define SH_KEY_TYPE Quad
#define SH_KEY constants
#define SH_HASH_KEY(table, key) ((uint32) digest_short(&(key), sizeof(Quad), 0))
#define SH_EQUAL(table, a, b) (memcmp(&(a), &(b), sizeof(Quad)) == 0)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

static ranges_hash *known_ranges = NULL;
static double known_quad_count;
static uint64 known_generation;

static void
forget_if_outdated(GraphReader *reader)
{
	reader->quad_count = analyzed_size(reader->quads);
	if (known_ranges == NULL)
		known_ranges = ranges_create(TopMemoryContext, 256, NULL);
	else if (known_generation == catalog_generation() &&
			 known_ranges->members < MAX_RANGES &&
			 fabs(reader->quad_count - known_quad_count) <=
				 TOLERATED_GROWTH * known_quad_count)
		return;
	ranges_reset(known_ranges);
	known_quad_count = reader->quad_count;
	known_generation = catalog_generation();
}

static QuadMask
bound_positions(const Quad *constants)
{
	QuadMask bound = 0;

	for (int i = 0; i < QUAD_WIDTH; i++)
		bound |= constants->id[i] != NO_TERM ? QUAD_BIT(i) : 0;
	return bound;
}

/*
 * The mean number of quads for a term in that position.  A term is sampled as
 * often as it occurs, which the harmonic mean makes up for.
 */
static float
mean_fan(GraphReader *reader, const Quad *sample, int count,
		 QuadPosition position)
{
	QuadMask bound = QUAD_BIT(position) | QUAD_BIT(QUAD_PREDICATE);
	double fan = 1;
	double sum = 0;

	for (int i = 0; i < count; i++)
	{
		if (i == 0 || sample[i].id[position] != sample[i - 1].id[position])
			fan = analyzed_count(reader->quads, &sample[i], bound);
		sum += 1 / Max(fan, 1);
	}
	return count > 0 ? (float) (count / sum) : 1;
}

static void
measure_fan(GraphReader *reader, Range *range)
{
	Quad sample[SAMPLED_QUADS];
	int count =
		quad_table_sample(reader->quads, &range->constants,
						  QUAD_BIT(QUAD_PREDICATE), sample, SAMPLED_QUADS);

	range->per_subject = mean_fan(reader, sample, count, QUAD_SUBJECT);
	range->per_object = mean_fan(reader, sample, count, QUAD_OBJECT);
}

static Range
measure(GraphReader *reader, const Quad *constants)
{
	QuadMask bound = bound_positions(constants);
	Range range = {*constants, reader_audience(reader),
				   (float) analyzed_count(reader->quads, constants, bound), 1,
				   1};

	if (bound == QUAD_BIT(QUAD_PREDICATE) && range.count > 0)
		measure_fan(reader, &range);
	return range;
}

/* An empty range is not kept: it is cheap to count, and may be about to fill.
 */
static Range
find_range(GraphReader *reader, const Quad *constants)
{
	Range *known = ranges_lookup(known_ranges, *constants);
	Range range;
	bool found;

	if (known != NULL && known->audience == reader_audience(reader))
		return *known;
	range = measure(reader, constants);
	if (range.count > 0)
	{
		known = ranges_insert(known_ranges, *constants, &found);
		range.status = known->status;
		*known = range;
	}
	return range;
}

static double
count_with_object(GraphReader *reader, TermId predicate, TermId object)
{
	const Column *column = column_if_cached(
		column_state(reader, graph_default_scope(reader), predicate));

	if (column != NULL && column->count > 0)
		return (double) (column_lower_bound(column->by_object, column->count,
											object + 1) -
						 column_lower_bound(column->by_object, column->count,
											object));
	return find_range(reader, &(Quad){.id[QUAD_PREDICATE] = predicate,
									  .id[QUAD_OBJECT] = object})
		.count;
}

/* A constant subject is taken to be typical: counting would cost a probe. */
static double
estimate_with_predicate(GraphReader *reader, const Quad *constants,
						QuadMask given)
{
	TermId predicate = constants->id[QUAD_PREDICATE];
	TermId object = constants->id[QUAD_OBJECT];
	Range all = find_range(reader, &(Quad){.id[QUAD_PREDICATE] = predicate});
	double count = all.count;

	if (count == 0)
		return 0;
	if (object != NO_TERM)
		count = count_with_object(reader, predicate, object);
	else if (given & QUAD_BIT(QUAD_OBJECT))
		count = all.per_object;
	if (given & QUAD_BIT(QUAD_SUBJECT))
		count *= all.per_subject / all.count;
	return (given & QUAD_BIT(QUAD_SUBJECT)) && (given & QUAD_BIT(QUAD_OBJECT))
			   ? Min(count, 1)
			   : count;
}

static double
estimate_without_predicate(GraphReader *reader, const Quad *constants,
						   QuadMask given)
{
	TermId object = constants->id[QUAD_OBJECT];
	double count = reader->quad_count;

	if (given & QUAD_BIT(QUAD_SUBJECT))
		count = (given & QUAD_BIT(QUAD_OBJECT)) ? 0.5 : TYPICAL_PER_SUBJECT;
	else if (object != NO_TERM)
		count = find_range(reader, &(Quad){.id[QUAD_OBJECT] = object}).count;
	else if (given & QUAD_BIT(QUAD_OBJECT))
		count = TYPICAL_PER_OBJECT;
	if (given & QUAD_BIT(QUAD_PREDICATE))
		count /= Min(TYPICAL_PREDICATES, Max(count, 1));
	return count;
}

double
graph_estimate(GraphReader *reader, const Quad *constants, QuadMask probed)
{
	QuadMask given = probed | bound_positions(constants);
	TermId graph = constants->id[QUAD_GRAPH];
	double count;

	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (confine_lacks(reader, (QuadPosition) i, constants->id[i]))
			return 0;
	}
	if (reader->quad_count < 0)
		forget_if_outdated(reader);
	if (reader->graphs != NULL)
		reader->quad_count = find_range(reader, &(Quad){0}).count;
	count = constants->id[QUAD_PREDICATE] != NO_TERM
				? estimate_with_predicate(reader, constants, given)
				: estimate_without_predicate(reader, constants, given);

	if (graph != NO_TERM)
	{
		Range in_graph = find_range(reader, &(Quad){.id[QUAD_GRAPH] = graph});

		return Min(count, in_graph.count);
	}
	if (given & QUAD_BIT(QUAD_GRAPH))
		return Min(count, reader->quad_count / TYPICAL_GRAPHS);
	return count;
}

/* The store's sample has quads that are not there, whose terms may be gone. */
int
graph_sample(GraphReader *reader, const GraphScope *scope,
			 const Quad *constants, Quad *sample, int limit)
{
	int count = quad_table_sample(reader->quads, constants,
								  bound_positions(constants), sample, limit);
	GraphScan *scan = graph_scan_open_plain(reader, scope);
	int kept = 0;

	for (int i = 0; i < count; i++)
	{
		const Quad *found;

		sample[i].id[QUAD_GRAPH] = NO_TERM;
		graph_scan_seek(scan, &sample[i]);
		if (graph_scan_next(scan, &found) > 0)
			sample[kept++] = *found;
	}
	graph_scan_close(scan);
	return kept;
}
