/*
 * report.c
 *	  The cache as a reader's snapshot sees it, whatever onto.cache says.
 */
#include "postgres.h"

#include "cache/tally.h"
#include "graph/report.h"
#include "graph/state.h"

bool
graph_cache_view(GraphReader *reader, CacheView *view)
{
	Relation quads = quad_table_relation(reader->quads);

	*view = reader->view;
	return reader->mode != CACHE_MODE_OFF ||
		   cache_view_open(view, reader->snapshot, quads,
						   reader_audience(reader)) ||
		   cache_view_observe(view, reader->snapshot, quads,
							  reader_audience(reader));
}

void
graph_discard(GraphReader *reader, EntryKind kind, Slice key)
{
	CacheView view;

	if (!graph_cache_view(reader, &view))
		return;
	for (int settings = 0; settings < KEY_SETTINGS_END; settings++)
		cache_discard(&view, &(CacheKey){kind, InvalidOid, settings, key});
}

void
graph_tally_query(GraphReader *reader, Slice key)
{
	if (reader->mode != CACHE_MODE_OFF && !reader->options.uncounted)
		tally_add_query(&reader->view, key);
}

void
graph_pattern_terms(GraphReader *reader, const PatternReport *report,
					const Term **terms)
{
	const Pattern *pattern = &report->pattern;
	const char *label = report->label.data;

	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		Term *term = palloc(sizeof(Term));

		terms[i] = term;
		if (pattern->hashed & QUAD_BIT(i))
		{
			int32 size;

			memcpy(&size, label, sizeof(size));
			*term = term_unpack(slice_make(label + sizeof(size), size));
			label += sizeof(size) + size;
		}
		else if (pattern->value[i] != NO_TERM)
			*term = graph_term(reader, pattern->value[i]);
		else
			terms[i] = NULL;
	}
}
