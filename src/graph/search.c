/*
 * search.c
 *	  The quads whose objects have some words, best first.
 *
 * A text index only proposes literals.  A scan of the scope then finds their
 * quads, so snapshots, graphs and grants count as for any pattern.  Any new
 * literal might match, so a search depends on all quads of its predicates.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "graph/search.h"
#include "graph/state.h"
#include "store/id_bitmap.h"
#include "store/own_writes.h"
#include "store/pending.h"
#include "store/text/word_lookup.h"

#define FIRST_CAPACITY 64

struct GraphSearch
{
	GraphReader *reader;
	const GraphScope *scope;
	SearchRequest request;
	List *indexes; /* of TextIndex */
};

typedef struct HitBuffer
{
	SearchHits hits;
	Size capacity;
} HitBuffer;

/* One search for some words. */
typedef struct Gathering
{
	GraphSearch *search;
	Slice language;
	TermId predicate;	  /* that is being looked up */
	IdBitmap *proposed;	  /* of its literals */
	HitBuffer candidates; /* with a predicate and an object alone */
	HitBuffer found;
	MemoryContext scratch; /* emptied for each literal */
} Gathering;

static HitBuffer
hit_buffer_create(void)
{
	return (HitBuffer){{palloc(FIRST_CAPACITY * sizeof(SearchHit))},
					   FIRST_CAPACITY};
}

static void
hit_buffer_add(HitBuffer *buffer, SearchHit hit)
{
	if (buffer->hits.count == buffer->capacity)
	{
		buffer->capacity *= 2;
		buffer->hits.items = repalloc_huge(
			buffer->hits.items, mul_size(buffer->capacity, sizeof(SearchHit)));
	}
	buffer->hits.items[buffer->hits.count++] = hit;
}

/* Ties are broken so that a limit always cuts in the same place. */
static inline int
compare_hits(const SearchHit *a, const SearchHit *b, const int *first)
{
	static const QuadPosition ties[] = {QUAD_OBJECT, QUAD_PREDICATE,
										QUAD_SUBJECT, QUAD_GRAPH};
	int order = first != NULL
					? term_ids_compare(&a->quad.id[*first], &b->quad.id[*first])
					: 0;

	if (order == 0)
		order = (a->score < b->score) - (a->score > b->score);
	for (int i = 0; order == 0 && i < QUAD_WIDTH; i++)
		order = term_ids_compare(&a->quad.id[ties[i]], &b->quad.id[ties[i]]);
	return order;
}

#define ST_SORT sort_hits
#define ST_ELEMENT_TYPE SearchHit
#define ST_COMPARE(a, b, first) compare_hits(a, b, first)
#define ST_COMPARE_ARG_TYPE const int
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

void
search_hits_sort(SearchHits hits, QuadPosition position)
{
	sort_hits(hits.items, hits.count, &(int){position});
}

static void
report_no_index(const Term *predicate)
{
	ereport(ERROR, (errcode(ERRCODE_UNDEFINED_OBJECT),
					predicate != NULL ? errmsg("predicate %s has no text index",
											   term_describe(predicate))
									  : errmsg("no predicate has a text index"),
					errhint("Make one with onto.create_text_index().")));
}

static List *
choose_indexes(List *all, List *predicates)
{
	List *chosen = predicates == NIL ? all : NIL;
	ListCell *cell;

	foreach (cell, predicates)
	{
		TextIndex *index = text_index_for(all, lfirst(cell));

		if (index == NULL)
			report_no_index(lfirst(cell));
		chosen = list_append_unique_ptr(chosen, index);
	}
	if (chosen == NIL)
		report_no_index(NULL);
	return chosen;
}

GraphSearch *
graph_search_open(GraphReader *reader, const GraphScope *scope,
				  const SearchRequest *request)
{
	GraphSearch *search = palloc(sizeof(GraphSearch));

	depend_on_text_indexes(reader, reader_dependencies(reader));
	*search =
		(GraphSearch){reader, scope, *request,
					  choose_indexes(text_indexes_visible(reader->snapshot),
									 request->predicates)};
	return search;
}

static Quad
pattern_of(TermId predicate)
{
	return (Quad){.id[QUAD_PREDICATE] = predicate};
}

static void
add_candidate(void *argument, TermId literal, float4 score)
{
	Gathering *gathering = argument;
	SearchHit candidate = {pattern_of(gathering->predicate), score};

	if (id_bitmap_contains(gathering->proposed, literal))
		return;
	id_bitmap_add(gathering->proposed, literal);
	candidate.quad.id[QUAD_OBJECT] = literal;
	hit_buffer_add(&gathering->candidates, candidate);
}

static void
read_object(Gathering *gathering, Matcher *matcher, TermId id)
{
	MemoryContext caller = MemoryContextSwitchTo(gathering->scratch);
	Term object = graph_term(gathering->search->reader, id);
	float4 score;

	CHECK_FOR_INTERRUPTS();
	if (object.kind == TERM_LITERAL &&
		matcher_score_literal(matcher, &object, &score))
		add_candidate(gathering, id, score);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(gathering->scratch);
}

static void
read_all_objects(Gathering *gathering, Matcher *matcher, GraphScan *scan)
{
	const Quad *quads;
	int count;

	while ((count = graph_scan_next(scan, &quads)) > 0)
	{
		for (int i = 0; i < count; i++)
		{
			TermId id = quads[i].id[QUAD_OBJECT];

			if (id >= FIRST_LITERAL_ID &&
				!id_bitmap_contains(gathering->proposed, id))
				read_object(gathering, matcher, id);
		}
	}
}

/*
 * It lacks what only inference gives the predicate; and our own writes, if it
 * has been dropped since our snapshot.
 */
static bool
index_is_complete(const Gathering *gathering, const TextIndex *index)
{
	Derivation *derivation = gathering->search->scope->derivation;

	return (derivation == NULL ||
			!derivation->adds_literals(derivation, gathering->predicate)) &&
		   (!own_writes_exist() || text_index_is_current(index));
}

static void
find_candidates(Gathering *gathering, const TextIndex *index,
				const Clause *clause)
{
	GraphReader *reader = gathering->search->reader;
	Matcher *matcher = matcher_create(index, clause);
	Quad pattern = pattern_of(graph_term_id(reader, &index->predicate));
	GraphScan *scan =
		graph_scan_open(reader, gathering->search->scope, &pattern);

	/* This is what records the dependency. */
	graph_scan_seek(scan, &pattern);
	gathering->predicate = pattern.id[QUAD_PREDICATE];
	gathering->proposed = id_bitmap_create();
	if (index_is_complete(gathering, index))
		text_words_find(
			&(WordLookup){index, matcher, pending_meet(reader->snapshot),
						  reader->dictionary, add_candidate, gathering});
	else
		read_all_objects(gathering, matcher, scan);
	graph_scan_close(scan);
}

static bool
has_language(const Gathering *gathering, TermId id)
{
	MemoryContext caller;
	Term literal;
	bool matches;

	if (gathering->language.length == 0)
		return true;
	caller = MemoryContextSwitchTo(gathering->scratch);
	literal = graph_term(gathering->search->reader, id);
	matches = literal.datatype == DATATYPE_LANG_STRING
				  ? language_matches(literal.qualifier, gathering->language)
				  : slice_equal(gathering->language, SLICE("none"));
	MemoryContextSwitchTo(caller);
	MemoryContextReset(gathering->scratch);
	return matches;
}

static void
add_quads(Gathering *gathering, GraphScan *scan, const SearchHit *candidate)
{
	const Quad *quads;
	int count;

	graph_scan_seek(scan, &candidate->quad);
	while ((count = graph_scan_next(scan, &quads)) > 0 &&
		   has_language(gathering, candidate->quad.id[QUAD_OBJECT]))
	{
		for (int i = 0; i < count; i++)
			hit_buffer_add(&gathering->found,
						   (SearchHit){quads[i], candidate->score});
	}
}

/* Stops once no further candidate can be among the best. */
static void
add_hits(Gathering *gathering, GraphScope scope)
{
	const GraphSearch *search = gathering->search;
	SearchHits candidates = gathering->candidates.hits;
	Size wanted = search->request.limit > 0 && search->scope->merged
					  ? gathering->found.hits.count + search->request.limit
					  : SIZE_MAX;
	Quad constants = pattern_of(
		list_length(search->indexes) == 1 ? gathering->predicate : NO_TERM);
	GraphScan *scan = graph_scan_open(search->reader, &scope, &constants);

	for (Size i = 0;
		 i < candidates.count && gathering->found.hits.count < wanted; i++)
		add_quads(gathering, scan, &candidates.items[i]);
	graph_scan_close(scan);
}

/* The probes must not be recorded: they name literals of hidden graphs too. */
static void
confirm_candidates(Gathering *gathering)
{
	static const TermId default_graph = DEFAULT_GRAPH;
	const GraphSearch *search = gathering->search;
	Recording *suspended = memo_suspend(search->reader);
	GraphScope scope = *search->scope;

	if (search->request.shows_graphs && scope.merged &&
		scope.derivation == NULL)
	{
		scope.merged = false;
		if (scope.every)
			add_hits(gathering, (GraphScope){true, false, 1, &default_graph});
	}
	add_hits(gathering, scope);
	memo_resume(search->reader, suspended);
}

static void
keep_best_of_each_graph(SearchHits *hits, int64 limit)
{
	Size kept = 0;

	search_hits_sort(*hits, QUAD_GRAPH);
	for (Size i = 0; i < hits->count; i++)
	{
		if (kept < (Size) limit ||
			hits->items[kept - limit].quad.id[QUAD_GRAPH] !=
				hits->items[i].quad.id[QUAD_GRAPH])
			hits->items[kept++] = hits->items[i];
	}
	hits->count = kept;
}

static SearchHits
best_hits(const GraphSearch *search, SearchHits hits)
{
	int64 limit = search->request.limit;

	if (limit > 0 && !search->scope->merged)
		keep_best_of_each_graph(&hits, limit);
	sort_hits(hits.items, hits.count, NULL);
	if (limit > 0 && search->scope->merged)
		hits.count = Min(hits.count, (Size) limit);
	return hits;
}

SearchHits
graph_search(GraphSearch *search, const Term *words)
{
	const Clause *clause = clauses_parse(words->text);
	Gathering gathering = {
		.search = search,
		.language = search->request.language,
		.candidates = hit_buffer_create(),
		.found = hit_buffer_create(),
		.scratch = AllocSetContextCreate(
			CurrentMemoryContext, "ontocache search", ALLOCSET_DEFAULT_SIZES)};
	ListCell *cell;

	if (gathering.language.length == 0 &&
		words->datatype == DATATYPE_LANG_STRING)
		gathering.language = words->qualifier;
	foreach (cell, search->indexes)
		find_candidates(&gathering, lfirst(cell), clause);
	sort_hits(gathering.candidates.hits.items, gathering.candidates.hits.count,
			  NULL);
	confirm_candidates(&gathering);
	pfree(gathering.candidates.hits.items);
	MemoryContextDelete(gathering.scratch);
	return best_hits(search, gathering.found.hits);
}
