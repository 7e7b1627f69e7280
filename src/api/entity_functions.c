/*
 * entity_functions.c
 *	  onto.entity(): one resource as JSON.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "api/call/arguments.h"
#include "convert/convert.h"
#include "owl/schema/schema.h"
#include "tuning/prefetch/entity.h"

PG_FUNCTION_INFO_V1(onto_entity);

static void
push_term(JsonbParseState **state, JsonbIteratorToken token, const Term *term)
{
	JsonbValue value;

	convert_to_json(term, &value);
	pushJsonbValue(state, token, &value);
}

static void
push_word(JsonbParseState **state, JsonbIteratorToken token, const char *word)
{
	Term term = term_literal(slice_from_cstring(word), DATATYPE_STRING);

	push_term(state, token, &term);
}

static int
compare_terms(const void *a, const void *b)
{
	CHECK_FOR_INTERRUPTS();
	return term_compare(a, b);
}

/* Sorted, so that the answer does not depend on the order of loading. */
static void
push_array(JsonbParseState **state, World *world, const TermId *ids,
		   int64 count)
{
	Term *terms = palloc_extended(count * sizeof(Term), MCXT_ALLOC_HUGE);

	for (int64 i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		terms[i] = graph_term(world->reader, ids[i]);
	}
	qsort(terms, count, sizeof(Term), compare_terms);
	pushJsonbValue(state, WJB_BEGIN_ARRAY, NULL);
	for (int64 i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		push_term(state, WJB_ELEM, &terms[i]);
	}
	pushJsonbValue(state, WJB_END_ARRAY, NULL);
}

/* A class is not listed among its own ancestors. */
static void
push_classes(JsonbParseState **state, World *world, Resource *resource)
{
	int64 count;
	TermId *ids = bitmap_to_array(resource_classes(world, resource), &count);
	int64 kept = 0;

	for (int64 i = 0; i < count; i++)
	{
		if (ids[i] != resource->id)
			ids[kept++] = ids[i];
	}
	push_array(state, world, ids, kept);
}

static void
push_properties(JsonbParseState **state, World *world,
				const PairBuffer *statements)
{
	IdBuffer values = {0};

	pushJsonbValue(state, WJB_BEGIN_OBJECT, NULL);
	for (int64 i = 0; i < statements->count; i++)
	{
		const TermPair *pair = &statements->pairs[i];
		Term predicate;

		id_buffer_add(&values, pair->value);
		if (i + 1 < statements->count && pair[1].key == pair->key)
			continue;
		predicate = graph_term(world->reader, pair->key);
		push_term(state, WJB_KEY, &predicate);
		push_array(state, world, values.ids, values.count);
		values.count = 0;
	}
	pushJsonbValue(state, WJB_END_OBJECT, NULL);
}

static const char *
kind_of(World *world, const Resource *resource)
{
	const Symbol *symbol = schema_symbol(schema_get(world), resource->id);

	if (resource->is_class)
		return "class";
	return (symbol->flags & SYMBOL_PROPERTY) ? "property" : "individual";
}

static struct varlena *
describe(World *world, Resource *resource)
{
	JsonbParseState *state = NULL;
	Term term = graph_term(world->reader, resource->id);

	pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
	push_word(&state, WJB_KEY, "iri");
	push_term(&state, WJB_VALUE, &term);
	push_word(&state, WJB_KEY, "kind");
	push_word(&state, WJB_VALUE, kind_of(world, resource));
	push_word(&state, WJB_KEY, "classes");
	push_classes(&state, world, resource);
	push_word(&state, WJB_KEY, "properties");
	push_properties(&state, world, &resource->statements);
	return (struct varlena *) JsonbValueToJsonb(
		pushJsonbValue(&state, WJB_END_OBJECT, NULL));
}

Datum
onto_entity(PG_FUNCTION_ARGS)
{
	Slice name = GETARG_SLICE(0);
	MemoryContext caller = CurrentMemoryContext;
	World *world = world_begin();
	const struct varlena *description =
		entity_get(world, entity_parse(world, name), describe);
	void *copy = NULL;

	if (description != NULL)
		copy = memcpy(MemoryContextAlloc(caller, VARSIZE(description)),
					  description, VARSIZE(description));
	world_end(world);
	fcinfo->isnull = copy == NULL;
	PG_RETURN_POINTER(copy);
}
