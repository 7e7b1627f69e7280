/*
 * jsonld_item.c
 *	  Tells what a JSON value is in JSON-LD, and what its keys mean.
 *
 * This is one level of the Expansion Algorithm (JSON-LD 1.1 Processing
 * Algorithms and API, 5.1).  An object is checked whole before any triple is
 * made of it, so that one with a fault can be skipped.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "io/jsonld/context_cache.h"
#include "io/jsonld/jsonld_item.h"
#include "io/jsonld/term_definition.h"

#define REPEATABLE_KEYS                                                        \
	(AT_BIT(AT_NOTHING) | AT_BIT(AT_TYPE) | AT_BIT(AT_INCLUDED))
#define STRING_KEYS (AT_BIT(AT_LANGUAGE) | AT_BIT(AT_DIRECTION))
#define VALUE_KEYS                                                             \
	(AT_BIT(AT_VALUE) | AT_BIT(AT_TYPE) | AT_BIT(AT_INDEX) | STRING_KEYS)

static bool gather_entries(LdItem *item, const LdContext *context,
						   const JsonValue *object);

static bool
reject(const LdItem *item, const JsonValue *value, const char *message)
{
	return ld_reject(item->context->reader, value, message);
}

const LdEntry *
ld_item_entry(const LdItem *item, LdKeyword keyword)
{
	ListCell *cell;

	if (!(item->present & AT_BIT(keyword)))
		return NULL;
	foreach (cell, item->entries)
	{
		const LdEntry *entry = lfirst(cell);

		if (entry->keyword == keyword)
			return entry;
	}
	return NULL;
}

Slice
ld_item_datatype(const LdItem *item)
{
	const LdEntry *type = ld_item_entry(item, AT_TYPE);

	return type != NULL && type->value->kind == JSON_IS_STRING
			   ? ld_expand(item->type_context, type->value->text, TO_EITHER)
			   : LD_NULL;
}

static const LdTerm *
term_in(const LdContext *context, const LdEntry *property)
{
	if (property == NULL)
		return NULL;
	return context == property->context
			   ? property->term
			   : ld_context_term(context, property->value->key);
}

static bool
has_keyword(const LdContext *context, const JsonValue *object,
			LdKeyword keyword)
{
	json_foreach (member, object)
	{
		if (ld_context_keyword(context, member->key) == keyword)
			return true;
	}
	return false;
}

/* A context that does not propagate still holds for values and bare names. */
static const LdContext *
context_within(const LdContext *context, const JsonValue *object)
{
	if (context->previous == NULL || has_keyword(context, object, AT_VALUE) ||
		(object->first != NULL && object->first->next == NULL &&
		 has_keyword(context, object, AT_ID)))
		return context;
	return context->previous;
}

static int
compare_keys(const ListCell *a, const ListCell *b)
{
	return slice_compare(((JsonValue *) lfirst(a))->key,
						 ((JsonValue *) lfirst(b))->key);
}

static int
compare_terms(const ListCell *a, const ListCell *b)
{
	return slice_compare(((LdTerm *) lfirst(a))->name,
						 ((LdTerm *) lfirst(b))->name);
}

/* Those that have a scoped context, by name. */
static List *
scoped_types(const LdContext *context, const JsonValue *types)
{
	MemoryContext caller = CurrentMemoryContext;
	JsonCursor cursor = json_items(types);
	const JsonValue *type;
	List *terms = NIL;

	while ((type = json_next_item(&cursor)) != NULL)
	{
		const LdTerm *term = type->kind == JSON_IS_STRING
								 ? ld_context_term(context, type->text)
								 : NULL;

		MemoryContextSwitchTo(caller);
		if (term != NULL && term->scoped_context != NULL)
			terms = lappend(terms, unconstify(LdTerm *, term));
	}
	list_sort(terms, compare_terms);
	return terms;
}

static const LdContext *
apply_types(const LdContext *context, const JsonValue *object)
{
	List *members = NIL;
	List *terms = NIL;
	ListCell *cell;

	if (!context->has_scoped_contexts)
		return context;
	json_foreach (member, object)
	{
		if (ld_context_keyword(context, member->key) == AT_TYPE)
			members = lappend(members, unconstify(JsonValue *, member));
	}
	list_sort(members, compare_keys);
	foreach (cell, members)
		terms = list_concat(terms, scoped_types(context, lfirst(cell)));
	for (int i = 0; i < list_length(terms) && context != NULL; i++)
		context = ld_apply_scope(context, list_nth(terms, i), SCOPE_TYPE);
	return context;
}

static const LdContext *
apply_embedded(const LdContext *context, const JsonValue *object)
{
	json_foreach (member, object)
	{
		if (context != NULL && slice_equal(member->key, SLICE("@context")))
			context = ld_apply_context(context, member);
	}
	return context;
}

static bool
has_only_strings(const JsonValue *value)
{
	JsonCursor cursor = json_items(value);
	bool result = true;

	while ((value = json_next_item(&cursor)) != NULL)
		result &= value->kind == JSON_IS_STRING;
	return result;
}

/* NULL if the value is one that the keyword takes. */
static const char *
keyword_fault(LdKeyword keyword, const JsonValue *value)
{
	bool is_string = value->kind == JSON_IS_STRING;

	if (keyword == AT_ID && !is_string)
		return "invalid @id value: it must be a string";
	if (keyword == AT_TYPE && !has_only_strings(value))
		return "invalid type value: @type must be a string, or an array of "
			   "strings";
	if (keyword == AT_LANGUAGE && !is_string)
		return "invalid language-tagged string: @language must be a string";
	if (keyword == AT_DIRECTION && !ld_is_direction(value))
		return "invalid base direction: @direction must be \"ltr\" or \"rtl\"";
	if (keyword == AT_INDEX && !is_string)
		return "invalid @index value: it must be a string";
	if (keyword == AT_REVERSE && value->kind != JSON_IS_OBJECT)
		return "invalid @reverse value: it must be an object";
	return NULL;
}

static bool
add_entry(LdItem *item, const LdEntry *entry)
{
	const char *fault = keyword_fault(entry->keyword, entry->value);

	if (item->present & AT_BIT(entry->keyword) & ~REPEATABLE_KEYS)
		fault = psprintf("colliding keywords: %s repeats an earlier key",
						 document_quote(entry->value->key));
	if (fault != NULL)
		return reject(item, entry->value, fault);
	item->present |= AT_BIT(entry->keyword);
	item->entries = lappend(
		item->entries, memcpy(palloc(sizeof(LdEntry)), entry, sizeof(LdEntry)));
	return true;
}

static bool
gather_nest(LdItem *item, const LdEntry *nest)
{
	const LdContext *context =
		ld_apply_scope(nest->context, nest->term, SCOPE_PROPERTY);
	const JsonValue *value = nest->value;
	JsonCursor cursor;

	if (context == NULL)
		return false;

	/* Its members must outlast the walk, as the object's own do. */
	if (json_has_rest(value))
		value = json_parse_again(&context->reader->text, value);
	for (cursor = json_items(value); (value = json_next_item(&cursor)) != NULL;)
	{
		if (value->kind != JSON_IS_OBJECT ||
			has_keyword(context, value, AT_VALUE))
			return reject(item, value,
						  "invalid @nest value: it must be an object without "
						  "@value");
		if (!gather_entries(item, context, value))
			return false;
	}
	return true;
}

/* Fills in what the key means; false if it means nothing in an object. */
static bool
interpret_key(LdEntry *entry)
{
	const LdContext *context = entry->context;
	Slice key = entry->value->key;

	entry->keyword = ld_keyword(key);
	if (entry->keyword != AT_NOTHING)
		return entry->keyword <= AT_CONTEXT;
	entry->term = ld_context_term(context, key);
	if (entry->term != NULL)
	{
		entry->keyword = entry->term->keyword;
		entry->iri = entry->term->iri;
		return entry->iri.data != NULL && entry->keyword <= AT_NEST;
	}
	entry->iri = ld_expand_plain(context, key, TO_VOCABULARY);
	return context->vocabulary.data != NULL ||
		   memchr(entry->iri.data, ':', entry->iri.length) != NULL;
}

/* For a keyword, null is a value or a fault. */
static bool
says_nothing(const LdEntry *entry)
{
	return entry->keyword == AT_CONTEXT ||
		   (entry->keyword == AT_NOTHING &&
			entry->value->kind == JSON_IS_NULL &&
			ld_type_keyword(entry->term) != AT_JSON);
}

static bool
gather_entries(LdItem *item, const LdContext *context, const JsonValue *object)
{
	LdReader *reader = context->reader;

	check_stack_depth();
	json_foreach (member, object)
	{
		LdEntry entry = {member, context};

		if (!interpret_key(&entry))
		{
			ld_note_loss(reader, LOSS_KEY, json_key_offset(member),
						 member->key);
			continue;
		}
		reader->has_meaning = true;
		if (!says_nothing(&entry) &&
			!(entry.keyword == AT_NEST ? gather_nest(item, &entry)
									   : add_entry(item, &entry)))
			return false;
	}
	return true;
}

/* False if it is rejected, or its value is null. */
static bool
check_value_object(const LdItem *item)
{
	const JsonValue *value = ld_item_entry(item, AT_VALUE)->value;
	bool is_typed = item->present & AT_BIT(AT_TYPE);
	Slice datatype = ld_item_datatype(item);

	if (!ld_item_has_only(item, VALUE_KEYS) ||
		(is_typed && (item->present & STRING_KEYS)))
		return reject(item, item->json,
					  "invalid value object: beside @value it may have only "
					  "@index, and either @type or @language and @direction");
	if (ld_keyword(datatype) == AT_JSON)
		return true;
	if (value->kind == JSON_IS_ARRAY || value->kind == JSON_IS_OBJECT)
		return reject(item, value,
					  "invalid value object value: an array or an object needs "
					  "the @type @json");
	if (value->kind == JSON_IS_NULL)
		return false;
	if (value->kind != JSON_IS_STRING && (item->present & AT_BIT(AT_LANGUAGE)))
		return reject(item, value,
					  "invalid language-tagged value: it must be a string");
	if (is_typed && (datatype.data == NULL || ld_is_blank(datatype) ||
					 ld_keyword(datatype) != AT_NOTHING))
		return reject(item, ld_item_entry(item, AT_TYPE)->value,
					  "invalid typed value: its @type must be one IRI");
	return true;
}

/* The specification lets a list have a type, of which nothing comes. */
static bool
check_collection(const LdItem *item)
{
	const LdEntry *type = ld_item_entry(item, AT_TYPE);

	if (!ld_item_has_only(item, AT_BIT(AT_SET) | AT_BIT(AT_INDEX)) &&
		!ld_item_has_only(item,
						  AT_BIT(AT_LIST) | AT_BIT(AT_INDEX) | AT_BIT(AT_TYPE)))
		return reject(item, item->json,
					  "invalid set or list object: beside @set or @list it may "
					  "have only @index");
	if (type != NULL)
		ld_note_loss(item->context->reader, LOSS_VALUE, type->value->offset,
					 SLICE(""));
	return true;
}

static LdItemKind
classify(const LdItem *item)
{
	if (item->present & AT_BIT(AT_VALUE))
		return check_value_object(item) ? ITEM_VALUE : ITEM_NOTHING;
	if (item->present & AT_BIT(AT_LIST))
		return check_collection(item) ? ITEM_LIST : ITEM_NOTHING;
	if (item->present & AT_BIT(AT_SET))
		return check_collection(item) ? ITEM_SET : ITEM_NOTHING;
	return item->present == AT_BIT(AT_LANGUAGE) ? ITEM_NOTHING : ITEM_NODE;
}

static LdItemKind
examine_object(LdItem *item)
{
	item->type_context = apply_embedded(item->context, item->json);
	if (item->type_context == NULL)
		return ITEM_NOTHING;
	item->context = apply_types(item->type_context, item->json);
	if (item->context == NULL ||
		!gather_entries(item, item->context, item->json))
		return ITEM_NOTHING;
	return classify(item);
}

static LdItemKind
examine_scalar(LdItem *item, const LdEntry *property)
{
	LdKeyword type;

	item->term = term_in(item->context, property);
	type = ld_type_keyword(item->term);
	return item->json->kind == JSON_IS_STRING &&
				   (type == AT_ID || type == AT_VOCAB)
			   ? ITEM_REFERENCE
			   : ITEM_SCALAR;
}

LdItem
ld_item(const LdContext *context, const LdEntry *property,
		const JsonValue *json, bool is_in_map)
{
	const LdTerm *term = term_in(context, property);
	LdItem item = {ITEM_NOTHING, json};

	if (json->kind == JSON_IS_NULL)
		return item;
	json_point_at(&context->reader->guard, json->offset);
	if (json->kind == JSON_IS_OBJECT && !is_in_map)
		context = context_within(context, json);
	item.context = ld_apply_scope(context, term, SCOPE_PROPERTY);
	if (item.context != NULL)
		item.kind = json->kind == JSON_IS_OBJECT
						? examine_object(&item)
						: examine_scalar(&item, property);
	return item;
}
