/*
 * values.c
 *	  This backend's memory of the values of stored literals.
 *
 * Filters meet the same few numbers and dates again and again, in one query
 * and in the next.  Like a term, a value holds until the tables are replaced.
 */
#include "postgres.h"

#include "graph/values.h"
#include "store/catalog.h"

#define SLOT_COUNT 16384

typedef struct KnownValue
{
	TermId id;
	uint64 generation;
	XsdValue value;
} KnownValue;

static KnownValue known_values[SLOT_COUNT];

/* Whether it points to nothing, and so outlives its term. */
static bool
is_self_contained(const XsdValue *value)
{
	if (value->kind == XSD_NUMBER)
		return value->number.big == NULL;
	return value->kind != XSD_STRING;
}

const XsdValue *
graph_recall_value(TermId id)
{
	const KnownValue *slot = &known_values[id % SLOT_COUNT];

	return slot->id == id && slot->generation == catalog_generation()
			   ? &slot->value
			   : NULL;
}

void
graph_remember_value(TermId id, const XsdValue *value)
{
	if (id != NO_TERM && !term_id_is_local(id) && is_self_contained(value))
		known_values[id % SLOT_COUNT] =
			(KnownValue){id, catalog_generation(), *value};
}
