/*
 * source.c
 *	  What the two kinds of source have in common.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "graph/patch.h"
#include "view/source.h"

Source *
source_create(const Request *request, const SourceLayout *layout,
			  SourceTally *tally)
{
	Source *source = request->kind == REQUEST_INSTANCES
						 ? concept_source_create()
						 : sparql_source_create();

	source->request = request;
	source->layout = layout;
	source->tally = tally;
	source->context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache source", ALLOCSET_DEFAULT_SIZES);
	source->pass_context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache pass", ALLOCSET_DEFAULT_SIZES);
	return source;
}

void
source_begin(Source *source, List *keys, bool repeats)
{
	MemoryContext caller = MemoryContextSwitchTo(source->pass_context);

	MemoryContextReset(source->pass_context);
	source->repeats = repeats || source->passes > 0;
	source->passes++;
	source->begin(source, keys);
	MemoryContextSwitchTo(caller);
}

void
source_count(Source *source, GraphReader *reader, bool is_hit)
{
	if (source->tally == NULL)
		return;
	if (is_hit)
		source->tally->hits++;
	else if (memo_mode(reader) != CACHE_MODE_OFF)
		source->tally->misses++;
	else
		source->tally->uncached++;
	source->tally->patches += !is_hit && graph_has_patched(reader);
}
