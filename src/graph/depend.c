/*
 * depend.c
 *	  Turns what a reader asks for into the patterns that it depends on.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "graph/confine.h"
#include "graph/state.h"

/* A scope of more graphs than this depends on all graphs. */
#define MAX_LISTED_GRAPHS 8

/* How much of an unknown term's text the cache's views show, in bytes. */
#define LABEL_LENGTH 512

static void
append_label(StringInfo label, Term term)
{
	int32 size;

	term.text.length =
		pg_mbcliplen(term.text.data, term.text.length, LABEL_LENGTH);
	term.qualifier.length =
		pg_mbcliplen(term.qualifier.data, term.qualifier.length, LABEL_LENGTH);
	size = term_packed_size(&term);
	appendBinaryStringInfo(label, (char *) &size, sizeof(size));
	enlargeStringInfo(label, size);
	term_pack(&term, label->data + label->len);
	label->len += size;
}

/* A term that is not in the dictionary yet goes by its hash. */
static void
add_with_hashes(GraphReader *reader, Dependencies *set, Dependency dependency)
{
	Pattern *pattern = &dependency.pattern;
	StringInfoData label;

	initStringInfo(&label);
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		Term term;

		if (!term_id_is_local(pattern->value[i]))
			continue;
		term = graph_term(reader, pattern->value[i]);
		pattern->hashed |= QUAD_BIT(i);
		pattern->value[i] = term_hash_of(term_digest(&term));
		append_label(&label, term);
	}
	dependency.label = slice_from_buffer(&label);
	dependencies_add(set, &dependency);
	pfree(label.data);
}

/* The pattern's values are ids, stored or local. */
static void
add_pattern(GraphReader *reader, Dependencies *set, Pattern pattern)
{
	Dependency dependency = {pattern, reader->view.tick, SLICE("")};
	bool has_local = false;

	for (int i = 0; i < QUAD_WIDTH; i++)
		has_local |= term_id_is_local(pattern.value[i]);
	if (has_local)
		add_with_hashes(reader, set, dependency);
	else
		dependencies_add(set, &dependency);
}

void
depend_on_quads(GraphReader *reader, Dependencies *set, const GraphScope *scope,
				const Quad *probe)
{
	Pattern pattern = {.topic = TOPIC_QUAD};
	int limit = reader->graphs != NULL ? MAX_LISTED_GRANTS : MAX_LISTED_GRAPHS;
	GraphScope confined;

	if (set == NULL || (probe->id[QUAD_GRAPH] != NO_TERM &&
						!confine_allows(reader, probe->id[QUAD_GRAPH])))
		return;
	confined = confine_scope(reader, *scope);
	scope = &confined;
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		pattern.value[i] = probe->id[i];
		pattern.bound |= probe->id[i] != NO_TERM ? QUAD_BIT(i) : 0;
	}
	if (probe->id[QUAD_GRAPH] != NO_TERM)
		add_pattern(reader, set, pattern);
	else if (scope->every || scope->count > limit)
	{
		pattern.named_only = scope->every && !scope->merged;
		add_pattern(reader, set, pattern);
	}
	else
	{
		pattern.bound |= QUAD_BIT(QUAD_GRAPH);
		for (int i = 0; i < scope->count; i++)
		{
			pattern.value[QUAD_GRAPH] = scope->graphs[i];
			add_pattern(reader, set, pattern);
		}
	}
}

void
depend_on_graph(GraphReader *reader, Dependencies *set, TermId graph)
{
	if (set != NULL)
		add_pattern(
			reader, set,
			(Pattern){.topic = TOPIC_GRAPH,
					  .bound = graph != NO_TERM ? QUAD_BIT(QUAD_GRAPH) : 0,
					  .value[QUAD_GRAPH] = graph});
}

void
depend_on_prefix(GraphReader *reader, Dependencies *set, const Slice *name)
{
	Dependency dependency = {
		{.topic = TOPIC_PREFIX}, reader->view.tick, SLICE("")};

	if (set == NULL)
		return;
	if (name != NULL)
	{
		dependency.pattern.bound = QUAD_BIT(QUAD_PREDICATE);
		dependency.pattern.hashed = QUAD_BIT(QUAD_PREDICATE);
		dependency.pattern.value[QUAD_PREDICATE] = prefix_hash(*name);
	}
	dependencies_add(set, &dependency);
}

void
depend_on_text_indexes(GraphReader *reader, Dependencies *set)
{
	if (set != NULL)
		add_pattern(reader, set, (Pattern){.topic = TOPIC_TEXT_INDEX});
}
