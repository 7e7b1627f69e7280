/*
 * graph_set.c
 *	  The graphs to which a role is confined, by name.
 */
#include "postgres.h"

#include "lib/qunique.h"

#include "store/graph_set.h"

static const char *
names_of(const GraphSet *set)
{
	return (const char *) (set->starts + set->count);
}

/* Each once, in order, and without the default graph. */
static char **
sort_names(List *iris, int *count)
{
	char **names = palloc(list_length(iris) * sizeof(char *));
	ListCell *cell;

	*count = 0;
	foreach (cell, iris)
	{
		if (lfirst(cell) != NULL)
			names[(*count)++] = lfirst(cell);
	}
	qsort(names, *count, sizeof(char *), pg_qsort_strcmp);
	*count = (int) qunique(names, *count, sizeof(char *), pg_qsort_strcmp);
	return names;
}

GraphSet *
graph_set_create(List *iris)
{
	int count;
	char **names = sort_names(iris, &count);
	int header = (int) (offsetof(GraphSet, starts) + count * sizeof(int));
	StringInfoData bytes;
	GraphSet *set;

	initStringInfo(&bytes);
	appendStringInfoSpaces(&bytes, header);
	for (int i = 0; i < count; i++)
	{
		((GraphSet *) bytes.data)->starts[i] = bytes.len - header;
		appendBinaryStringInfo(&bytes, names[i], (int) strlen(names[i]) + 1);
	}
	set = (GraphSet *) bytes.data;
	set->size = bytes.len;
	set->has_default = list_member_ptr(iris, NULL);
	set->count = count;
	set->fingerprint =
		digest_short(names_of(set), bytes.len - header, set->has_default) | 1;
	return set;
}

GraphSet *
graph_set_copy(const GraphSet *set)
{
	return set != NULL ? memcpy(palloc(set->size), set, set->size) : NULL;
}

Term
graph_set_name(const GraphSet *set, int number)
{
	return term_iri(slice_from_cstring(names_of(set) + set->starts[number]));
}

bool
graph_set_contains(const GraphSet *set, const Term *graph)
{
	int low = 0;
	int high;

	if (set == NULL)
		return true;
	if (graph == NULL || graph->kind != TERM_IRI)
		return graph == NULL && set->has_default;
	for (high = set->count; low < high;)
	{
		int middle = low + (high - low) / 2;
		int order =
			slice_compare(graph->text, graph_set_name(set, middle).text);

		if (order == 0)
			return true;
		if (order < 0)
			high = middle;
		else
			low = middle + 1;
	}
	return false;
}
