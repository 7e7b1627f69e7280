/*
 * reuse.c
 *	  Shares the solutions of connected patterns between queries.
 *
 * A costly prefix of a join order is admitted to the cache once a second query
 * wants it.  Any later join that has those patterns may start from the entry,
 * in whatever order it would have taken them.
 *
 * A canonical key takes too long to make for every set of patterns.  So a set
 * goes by its "sketch", which ignores variables, until there is reason to think
 * that it is cached: admission leaves a note under the sketch.
 */
#include "postgres.h"

#include "common/pg_prng.h"
#include "port/pg_bitutils.h"
#include "utils/builtins.h"

#include "graph/memo.h"
#include "sparql/canon/canonical.h"
#include "sparql/plan/fingerprint.h"
#include "sparql/plan/joins.h"

/* Cheaper work is neither looked for nor admitted. */
#define MIN_SHARED_COST 500

/* One set of patterns is looked for per so much of the join's cost. */
#define COST_PER_LOOKUP 100
#define MAX_LOOKUPS 128

/* Filling an entry forgoes early filters and LIMIT, up to this factor. */
#define MAX_FILL_OVERHEAD 10

/* A set of the first patterns of a join, with a bit for each. */
typedef uint64 PatternSet;

#define MAX_PATTERNS 64
#define PATTERN_BIT(number) ((PatternSet) 1 << (number))

#define SKETCH_PREFIX "patterns "
#define SKETCH_DIGITS 16

typedef struct Sketch
{
	char text[sizeof(SKETCH_PREFIX) - 1 + SKETCH_DIGITS];
} Sketch;

typedef struct Search
{
	const Planner *planner;
	const JoinOrder *order;
	const Bitmapset *filtered;
	int count;
	JoinPart *patterns[MAX_PATTERNS]; /* as they come in the order */
	uint64 fingerprints[MAX_PATTERNS];
	PatternSet neighbours[MAX_PATTERNS];
	int prefix_count; /* of patterns that start the order */
} Search;

/* A way to run the join that starts from a cache entry. */
typedef struct Candidate
{
	PatternSet set; /* empty if there is none */
	CanonicalForm form;
	JoinOrder shared;
	JoinOrder rest;
	double cost;
} Candidate;

static void
init_search(Search *search)
{
	ListCell *cell;

	search->count = search->prefix_count = 0;
	foreach (cell, search->order->parts)
	{
		JoinPart *part = lfirst(cell);
		int number = search->count;

		if (part->pattern == NULL || number == MAX_PATTERNS)
			continue;
		search->patterns[search->count++] = part;
		search->fingerprints[number] = fingerprint_pattern(part->pattern);
		search->neighbours[number] = 0;
		for (int i = 0; i < number; i++)
			if (bms_overlap(part->variables, search->patterns[i]->variables))
			{
				search->neighbours[number] |= PATTERN_BIT(i);
				search->neighbours[i] |= PATTERN_BIT(number);
			}
		if (number == foreach_current_index(cell))
			search->prefix_count++;
	}
}

static PatternSet
neighbours_of(const Search *search, PatternSet set)
{
	PatternSet neighbours = 0;

	for (; set != 0; set &= set - 1)
		neighbours |= search->neighbours[pg_rightmost_one_pos64(set)];
	return neighbours;
}

/* A lone triple pattern is read as fast from its index or its column. */
static bool
is_shareable(const Search *search, PatternSet set)
{
	int first = pg_rightmost_one_pos64(set);
	PatternSet reached = PATTERN_BIT(first);
	PatternSet before = 0;

	if (set == reached)
		return search->patterns[first]->pattern->path != NULL;
	while (reached != before)
	{
		before = reached;
		reached |= neighbours_of(search, reached) & set;
	}
	return reached == set;
}

static PatternSet
prefix_set(int length)
{
	return PG_UINT64_MAX >> (MAX_PATTERNS - length);
}

static Slice
make_sketch(const Search *search, PatternSet set, Sketch *sketch)
{
	char *digits = sketch->text + sizeof(sketch->text) - SKETCH_DIGITS;
	uint64 sum = 0;

	for (; set != 0; set &= set - 1)
		sum += search->fingerprints[pg_rightmost_one_pos64(set)];
	memcpy(sketch->text, SKETCH_PREFIX, sizeof(SKETCH_PREFIX) - 1);
	hex_encode((const char *) &sum, sizeof(sum), digits);
	return slice_make(sketch->text, sizeof(sketch->text));
}

static bool
has_note(const Search *search, PatternSet set)
{
	Sketch sketch;
	Memo memo;

	if (!memo_recall(search->planner->run->reader, ENTRY_NOTE,
					 make_sketch(search, set, &sketch), &memo))
		return false;
	memo_release(&memo);
	return true;
}

static void
leave_note(const Search *search, PatternSet set)
{
	GraphReader *reader = search->planner->run->reader;
	Sketch sketch;

	memo_begin(reader);
	memo_store(reader, ENTRY_NOTE, make_sketch(search, set, &sketch), "", 1, 0);
}

static List *
parts_in(const Search *search, PatternSet set)
{
	List *parts = NIL;

	for (; set != 0; set &= set - 1)
		parts = lappend(parts, search->patterns[pg_rightmost_one_pos64(set)]);
	return parts;
}

/* The key names the graphs, unless they are the usual default graph. */
static CanonicalForm
make_key(const Planner *planner, List *parts)
{
	const GraphScope *scope = planner->graph.scope;
	List *patterns = NIL;
	CanonicalForm form;
	StringInfoData key;
	ListCell *cell;

	foreach (cell, parts)
		patterns =
			lappend(patterns, unconstify(TriplePattern *,
										 ((JoinPart *) lfirst(cell))->pattern));
	form = canonical_patterns(patterns);
	if (scope == graph_default_scope(planner->run->reader) ||
		scope->derivation != NULL)
		return form;

	initStringInfo(&key);
	appendStringInfoString(&key, "FROM (");
	for (int i = 0; i < scope->count; i++)
	{
		Term name = graph_term(planner->run->reader, scope->graphs[i]);

		term_append_ntriples(&key, &name);
	}
	appendStringInfoString(&key, ") ");
	slice_append(&key, form.key);
	form.key = slice_from_buffer(&key);
	return form;
}

/* Orders the rest of the join, to follow the candidate's rows. */
static void
order_rest(const Search *search, Candidate *candidate, double rows)
{
	candidate->rest = order_parts(
		search->planner,
		list_difference_ptr(search->order->parts, candidate->shared.parts),
		candidate->shared.bound, rows, search->filtered);
	candidate->cost = rows * ROW_COST + candidate->rest.cost;
}

static void
consider_entry(const Search *search, PatternSet set, Candidate *best)
{
	const Planner *planner = search->planner;
	Candidate candidate = {set};
	List *parts;
	int64 rows;

	if (!has_note(search, set))
		return;
	parts = parts_in(search, set);
	candidate.form = make_key(planner, parts);
	if (!memo_peek(planner->run->reader, ENTRY_SUBQUERY, candidate.form.key,
				   &rows))
		return;

	/* Where the estimate was too low, it is so for the plain plan as well. */
	candidate.shared = order_parts(planner, parts, NULL, 1, NULL);
	order_rest(search, &candidate, Min(candidate.shared.rows, Max(rows, 1)));
	candidate.shared.rows = (double) rows;
	if (candidate.cost < best->cost)
		*best = candidate;
}

static bool
is_listed(const PatternSet *sets, int count, PatternSet set)
{
	for (int i = 0; i < count; i++)
		if (sets[i] == set)
			return true;
	return false;
}

/* The order's own prefixes, then other connected sets from the smallest up. */
static Candidate
find_entry(const Search *search)
{
	int budget = (int) Min(search->order->cost / COST_PER_LOOKUP, MAX_LOOKUPS);
	Candidate best = {.cost = search->order->cost};
	PatternSet sets[MAX_PATTERNS + MAX_LOOKUPS];
	int count = 0;

	for (int length = search->prefix_count; length > 0; length--)
		if (is_shareable(search, prefix_set(length)))
			consider_entry(search, prefix_set(length), &best);

	for (; count < search->count; count++)
		sets[count] = PATTERN_BIT(count);
	for (int i = 0; i < count && best.cost >= MIN_SHARED_COST; i++)
	{
		PatternSet set = sets[i];
		bool is_prefix = (set & (set + 1)) == 0 &&
						 pg_popcount64(set) <= search->prefix_count;

		if (!is_prefix && is_shareable(search, set))
			consider_entry(search, set, &best);
		for (PatternSet more = neighbours_of(search, set) & ~set;
			 more != 0 && count < search->count + budget; more &= more - 1)
		{
			sets[count] = set | PATTERN_BIT(pg_rightmost_one_pos64(more));
			count += !is_listed(sets, count, sets[count]);
		}
	}
	return best;
}

static bool
is_worth_filling(const Search *search, const JoinOrder *prefix)
{
	const Planner *planner = search->planner;
	double share_read = Min(planner->wanted / search->order->rows, 1);
	double bytes =
		prefix->rows * bms_num_members(prefix->bound) * sizeof(TermId);

	return prefix->cost >= MIN_SHARED_COST &&
		   prefix->cost <=
			   search->order->cost * share_read * MAX_FILL_OVERHEAD &&
		   bytes <= (double) memo_size_limit(planner->run->reader);
}

/* No result serves a repeat of a query with SERVICE, so each is another. */
static uint32
asker_of(const SparqlQuery *query)
{
	return query->has_service ? pg_prng_uint32(&pg_global_prng_state)
							  : (uint32) fingerprint_algebra(query->algebra);
}

/* The longest prefix that another query has wanted too; empty if none. */
static PatternSet
find_wanted_prefix(const Search *search)
{
	const Planner *planner = search->planner;
	JoinOrder prefix = {.rows = 1};
	PatternSet wanted = 0;

	for (int i = 0; i < search->prefix_count; i++)
	{
		PatternSet set = prefix_set(i + 1);
		Sketch sketch;

		order_append(planner, &prefix, search->patterns[i], NULL);
		if (!is_shareable(search, set) || !is_worth_filling(search, &prefix))
			continue;
		if (*planner->asker == 0)
			*planner->asker = asker_of(planner->query);
		if (memo_wanted_before(planner->run->reader,
							   make_sketch(search, set, &sketch),
							   *planner->asker))
			wanted = set;
	}
	return wanted;
}

static Candidate
admit(const Search *search, PatternSet set)
{
	Candidate candidate = {set};
	List *parts = parts_in(search, set);

	leave_note(search, set);
	candidate.form = make_key(search->planner, parts);
	candidate.shared = order_parts(search->planner, parts, NULL, 1, NULL);
	order_rest(search, &candidate, candidate.shared.rows);
	return candidate;
}

/* An entry may vanish before it is read, so there is always a plan to fill it.
 */
static Stream
plan_candidate(const Planner *planner, Stream stream,
			   const Candidate *candidate, bool is_cached)
{
	Planner filler = planner_wanting(planner, ALL_ROWS);
	Columns columns = {candidate->form.width,
					   unconstify(Variable *, candidate->form.columns)};
	Stream fill = stream_start(&filler);

	filler.demand = (Demand){DUPLICATES_KEPT};
	filler.sharing = is_cached ? SHARING_NONE : SHARING_READ;
	fill = plan_sharing(&filler, fill, &candidate->shared);
	stream =
		stream_add(stream,
				   subquery_operator(stream.top, fill.top, candidate->form.key,
									 columns, is_cached),
				   candidate->shared.rows);
	stream =
		stream_bind(stream, candidate->shared.bound, candidate->shared.bound);
	return plan_parts(planner, plan_ready_filters(planner, stream),
					  candidate->rest.parts);
}

static bool
may_share(const Planner *planner, Stream stream, const JoinOrder *order)
{
	return order->cost >= MIN_SHARED_COST && planner->sharing != SHARING_NONE &&
		   operator_is_start(stream.top) &&
		   planner->environment == planner->root &&
		   planner->graph.scope->merged &&
		   memo_mode(planner->run->reader) == CACHE_MODE_ON;
}

Stream
plan_sharing(const Planner *planner, Stream stream, const JoinOrder *order)
{
	Search *search;
	Candidate best;
	PatternSet wanted = 0;

	if (!may_share(planner, stream, order))
		return plan_parts(planner, stream, order->parts);

	search = palloc(sizeof(Search));
	search->planner = planner;
	search->order = order;
	search->filtered = stream_filtered_variables(stream);
	init_search(search);
	best = find_entry(search);
	if (planner->sharing == SHARING_FULL &&
		(best.set == 0 || best.rest.cost >= MIN_SHARED_COST))
		wanted = find_wanted_prefix(search);

	if (pg_popcount64(wanted) > pg_popcount64(best.set))
	{
		best = admit(search, wanted);
		return plan_candidate(planner, stream, &best, false);
	}
	return best.set != 0 ? plan_candidate(planner, stream, &best, true)
						 : plan_parts(planner, stream, order->parts);
}
