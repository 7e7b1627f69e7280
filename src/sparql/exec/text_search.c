/*
 * text_search.c
 *	  Joins the hits of a text search to each input row.
 *
 * The hits do not depend on what a row binds, but for the words.  So they are
 * kept while those stay the same, and a row finds its own by bisection.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "graph/search.h"
#include "rdf/xsd.h"
#include "sparql/algebra/analysis.h"
#include "sparql/exec/constructors.h"

/* In place of a QuadPosition, for hits that are in the order of their scores.
 */
#define NO_KEY (-1)

typedef struct SearchOperator
{
	Operator base;
	const TextSearch *pattern;
	ActiveGraph graph;
	GraphSearch *search;
	TermId constants[SEARCH_OUTPUTS];

	MemoryContext context; /* of the hits */
	bool has_hits;
	TermId words; /* that they are for, if those are a variable */
	SearchHits hits;
	int key; /* the position by which they are sorted */

	const TermId *row; /* being joined */
	Size next;		   /* the hits that are left for it */
	Size end;

	float4 last_score;
	TermId last_score_id; /* NO_TERM until there is one */
} SearchOperator;

static const QuadPosition positions[SEARCH_OUTPUTS] = {
	[SEARCH_SUBJECT] = QUAD_SUBJECT,
	[SEARCH_TEXT] = QUAD_OBJECT,
	[SEARCH_GRAPH] = QUAD_GRAPH,
	[SEARCH_PREDICATE] = QUAD_PREDICATE};

/* Words that are unbound, or no literal, find nothing. */
static void
find_hits(SearchOperator *self)
{
	Slot slot = self->pattern->words;
	TermId id = slot.term == NULL ? self->row[slot.variable] : NO_TERM;
	const Term *words = slot.term;
	MemoryContext caller;

	if (self->has_hits && id == self->words)
		return;
	MemoryContextReset(self->context);
	caller = MemoryContextSwitchTo(self->context);
	if (id != NO_TERM)
		words = term_boxed(graph_term(self->base.run->reader, id));
	self->hits = words != NULL && words->kind == TERM_LITERAL
					 ? graph_search(self->search, words)
					 : (SearchHits){NULL};
	MemoryContextSwitchTo(caller);
	self->has_hits = true;
	self->words = id;
	self->key = NO_KEY;
}

/* The number of hits whose key is less than that, or no greater. */
static Size
count_before(const SearchOperator *self, TermId id, bool inclusive)
{
	Size low = 0;
	Size high = self->hits.count;

	while (low < high)
	{
		Size middle = low + (high - low) / 2;
		TermId key = self->hits.items[middle].quad.id[self->key];

		if (key < id || (inclusive && key == id))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* The first variable that a row is found to bind stays the key. */
static bool
narrow_by(SearchOperator *self, Variable variable, QuadPosition position)
{
	if (variable == NO_VARIABLE || self->row[variable] == NO_TERM ||
		(self->key != NO_KEY && self->key != (int) position))
		return false;
	if (self->key == NO_KEY)
		search_hits_sort(self->hits, position);
	self->key = position;
	self->next = count_before(self, self->row[variable], false);
	self->end = count_before(self, self->row[variable], true);
	return true;
}

static void
seek(SearchOperator *self)
{
	const Slot *outputs = self->pattern->outputs;

	find_hits(self);
	self->next = 0;
	self->end = self->hits.count;
	if (!narrow_by(self, outputs[SEARCH_SUBJECT].variable, QUAD_SUBJECT) &&
		!narrow_by(self, outputs[SEARCH_TEXT].variable, QUAD_OBJECT))
		narrow_by(self, self->graph.variable, QUAD_GRAPH);
}

static TermId
score_id(SearchOperator *self, float4 score)
{
	Run *run = self->base.run;
	Variable variable = self->pattern->outputs[SEARCH_SCORE].variable;
	MemoryContext caller;
	XsdValue value;
	Term term;

	if (self->last_score_id != NO_TERM && self->last_score == score)
		return self->last_score_id;
	caller = MemoryContextSwitchTo(self->context);
	value = xsd_from_number(number_from_real(score, NUMBER_FLOAT));
	term = xsd_term(&value);
	self->last_score = score;
	self->last_score_id = variable != NO_VARIABLE
							  ? run_term_id(run, variable, &term)
							  : graph_term_id(run->reader, &term);
	MemoryContextSwitchTo(caller);
	return self->last_score_id;
}

static bool
bind_output(SearchOperator *self, TermId *row, const SearchHit *hit,
			SearchOutput output)
{
	Slot slot = self->pattern->outputs[output];
	TermId id;

	if (!slot_is_filled(slot))
		return true;
	id = output == SEARCH_SCORE ? score_id(self, hit->score)
								: hit->quad.id[positions[output]];
	return slot.term != NULL ? id == self->constants[output]
							 : row_bind(row, slot.variable, id);
}

static void
join_hit(SearchOperator *self, const SearchHit *hit)
{
	TermId *row = output_draft(&self->base, self->row);

	if (self->graph.variable != NO_VARIABLE &&
		!row_bind(row, self->graph.variable, hit->quad.id[QUAD_GRAPH]))
		return;
	for (SearchOutput output = 0; output < SEARCH_OUTPUTS; output++)
	{
		if (!bind_output(self, row, hit, output))
			return;
	}
	output_keep(&self->base);
}

static Batch
search_next(Operator *base)
{
	SearchOperator *self = (SearchOperator *) base;

	output_begin(base);
	while (!output_is_full(base))
	{
		CHECK_FOR_INTERRUPTS();
		if (self->next < self->end)
			join_hit(self, &self->hits.items[self->next++]);
		else if ((self->row = input_row(base)) != NULL)
			seek(self);
		else
			break;
	}
	return base->output;
}

static void
search_rescan(Operator *base)
{
	SearchOperator *self = (SearchOperator *) base;

	self->next = self->end = 0;
}

static void
search_explain(Operator *base, StringInfo line, VariableNames names)
{
	const SearchOperator *self = (SearchOperator *) base;

	appendStringInfoString(line, "Search ");
	search_append(line, self->pattern, names);
	explain_graph(line, self->graph, names);
}

static GraphSearch *
open_search(GraphReader *reader, ActiveGraph graph, const TextSearch *pattern)
{
	SearchRequest request = {pattern->predicates, pattern->language,
							 pattern->limit,
							 slot_is_filled(pattern->outputs[SEARCH_GRAPH])};

	return graph_search_open(reader, graph.scope, &request);
}

Operator *
search_operator(Operator *input, ActiveGraph graph, const TextSearch *pattern)
{
	static const OperatorMethods methods = {.next = search_next,
											.rescan = search_rescan,
											.explain = search_explain};
	SearchOperator *self =
		operator_create(sizeof(SearchOperator), &methods, input);
	GraphReader *reader = input->run->reader;

	self->pattern = pattern;
	self->graph = graph;
	self->search = open_search(reader, graph, pattern);
	self->context = run_scratch_context(input->run);
	for (int i = 0; i < SEARCH_OUTPUTS; i++)
	{
		if (pattern->outputs[i].term != NULL)
			self->constants[i] =
				graph_term_id(reader, pattern->outputs[i].term);
	}
	return &self->base;
}
