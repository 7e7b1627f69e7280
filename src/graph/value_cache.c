/*
 * value_cache.c
 *	  This backend's memory of the values of stored literals.
 *
 * Filters meet the same few numbers and dates again and again, in one query
 * and in the next.  A value holds for as long as the term cache does.
 */
#include "postgres.h"

#include "graph/value_cache.h"
#include "store/term_cache.h"

#define SLOT_COUNT 16384

/* One line of the processor's cache. */
typedef struct pg_attribute_aligned(64) KnownValue
{
	TermId id;
	uint64 epoch;
	XsdValue value;
}
KnownValue;

static KnownValue known_values[SLOT_COUNT];

void
graph_value(GraphReader *reader, TermId id, XsdValue *value)
{
	KnownValue *slot = &known_values[id % SLOT_COUNT];
	Term term;

	if (slot->id == id && slot->epoch == term_cache_epoch())
	{
		*value = slot->value;
		return;
	}
	term = graph_term(reader, id);
	xsd_parse(&term, value);
	if (!term_id_is_local(id) && value_is_self_contained(value))
		*slot = (KnownValue){id, term_cache_epoch(), *value};
}

void
graph_values_expect(IdSeries ids)
{
	for (int i = 0; i < ids.count; i++)
		__builtin_prefetch(&known_values[id_series_nth(ids, i) % SLOT_COUNT]);
}

void
graph_terms_expect(IdSeries ids)
{
	term_cache_expect(ids);
}
