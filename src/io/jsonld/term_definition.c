/*
 * term_definition.c
 *	  Create Term Definition (JSON-LD 1.1 Processing Algorithms and API, 4.2).
 *
 * A term that another one mentions is defined when it is looked up, so the
 * order of a context's keys does not matter.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "io/jsonld/json_canonical.h"
#include "io/jsonld/term_definition.h"
#include "rdf/iri.h"

#define DEFINITION_KEYS                                                        \
	(AT_BIT(AT_ID) | AT_BIT(AT_REVERSE) | AT_BIT(AT_CONTAINER) |               \
	 AT_BIT(AT_CONTEXT) | AT_BIT(AT_DIRECTION) | AT_BIT(AT_INDEX) |            \
	 AT_BIT(AT_LANGUAGE) | AT_BIT(AT_NEST) | AT_BIT(AT_PREFIX) |               \
	 AT_BIT(AT_PROTECTED) | AT_BIT(AT_TYPE))

#define TYPE_KEYWORDS                                                          \
	(AT_BIT(AT_ID) | AT_BIT(AT_JSON) | AT_BIT(AT_NONE) | AT_BIT(AT_VOCAB))

/* A term in the making. */
typedef struct Draft
{
	LdDefiner *definer;
	const LdContext *context;
	LdBinding *binding;
	LdTerm *term;
	const JsonValue *keys[LD_KEYWORD_COUNT];
	uint32 present; /* of AT_BIT */
} Draft;

bool
ld_reject_context(LdReader *reader, const LdOrigin *origin,
				  const JsonValue *value, const char *message)
{
	if (origin->is_trial)
		message = psprintf("invalid scoped context: %s", message);
	if (value->offset == JSON_NOWHERE && origin->urls != NIL)
		message =
			psprintf("%s, in the context %s", message,
					 document_quote(slice_from_cstring(llast(origin->urls))));
	return ld_reject(reader, value, message);
}

bool
ld_is_direction(const JsonValue *value)
{
	return value->kind == JSON_IS_STRING &&
		   (slice_equal(value->text, SLICE("ltr")) ||
			slice_equal(value->text, SLICE("rtl")));
}

/* Only the first fault of a context is reported; the others may follow it. */
static bool
reject(const Draft *draft, const char *error, const char *complaint)
{
	LdDefiner *definer = draft->definer;

	if (!definer->has_failed)
		ld_reject_context(
			draft->context->reader, definer->origin, draft->binding->definition,
			psprintf("%s: term %s %s", error,
					 document_quote(draft->binding->name), complaint));
	definer->has_failed = true;
	return false;
}

static bool
has_byte(Slice text, char byte)
{
	return text.length > 0 && memchr(text.data, byte, text.length) != NULL;
}

static bool
is_absent_or(const JsonValue *value, JsonKind kind)
{
	return value == NULL || value->kind == kind;
}

static Slice
expand_string(const Draft *draft, const JsonValue *value)
{
	return value->kind == JSON_IS_STRING
			   ? ld_expand(draft->context, value->text, TO_VOCABULARY)
			   : LD_NULL;
}

/* A string or null is short for an object with that @id. */
static void
gather_keys(Draft *draft)
{
	const JsonValue *definition = draft->binding->definition;

	if (definition->kind != JSON_IS_OBJECT)
	{
		draft->keys[AT_ID] = definition;
		draft->present = AT_BIT(AT_ID);
		return;
	}
	json_foreach (member, definition)
	{
		LdKeyword keyword = ld_keyword(member->key);

		json_spend(&draft->context->reader->guard, member->key.length + 1);
		if (!(AT_BIT(keyword) & DEFINITION_KEYS))
			keyword = AT_NOTHING;
		draft->keys[keyword] = member;
		draft->present |= AT_BIT(keyword);
	}
}

static bool
check_shape(const Draft *draft)
{
	JsonKind kind = draft->binding->definition->kind;
	const JsonValue *stray = draft->keys[AT_NOTHING];

	if (kind != JSON_IS_NULL && kind != JSON_IS_STRING &&
		kind != JSON_IS_OBJECT)
		return reject(draft, "invalid term definition",
					  "must be a string, an object or null");
	return stray == NULL ||
		   reject(draft, "invalid term definition",
				  psprintf("has the key %s", document_quote(stray->key)));
}

/* Of the keywords, only @type can be defined, and only as a protected set. */
static bool
check_name(const Draft *draft)
{
	const JsonValue *container = draft->keys[AT_CONTAINER];
	LdKeyword keyword = ld_keyword(draft->term->name);

	if (draft->term->name.length == 0)
		return reject(draft, "invalid term definition", "is empty");
	if (keyword == AT_NOTHING ||
		(keyword == AT_TYPE && draft->present != 0 &&
		 !(draft->present & ~(AT_BIT(AT_CONTAINER) | AT_BIT(AT_PROTECTED))) &&
		 (container == NULL || (container->kind == JSON_IS_STRING &&
								ld_keyword(container->text) == AT_SET))))
		return true;
	return reject(draft, "keyword redefinition", "is a keyword");
}

/* Such a definition is for a later version of JSON-LD, and is ignored. */
static bool
names_reserved_word(const Draft *draft)
{
	const JsonValue *name = draft->keys[AT_REVERSE] != NULL
								? draft->keys[AT_REVERSE]
								: draft->keys[AT_ID];

	return name != NULL && name->kind == JSON_IS_STRING &&
		   ld_keyword(name->text) == AT_RESERVED;
}

static bool
read_type(const Draft *draft)
{
	LdTerm *term = draft->term;

	if (draft->keys[AT_TYPE] == NULL)
		return true;
	term->type = expand_string(draft, draft->keys[AT_TYPE]);
	return iri_is_absolute(term->type) ||
		   (AT_BIT(ld_keyword(term->type)) & TYPE_KEYWORDS) ||
		   reject(draft, "invalid type mapping",
				  "needs as its @type an IRI, @id, @vocab, @json or @none");
}

static bool
require_iri(const Draft *draft)
{
	return iri_is_absolute(draft->term->iri) || ld_is_blank(draft->term->iri) ||
		   reject(draft, "invalid IRI mapping", "maps to no absolute IRI");
}

static bool
map_reverse(const Draft *draft)
{
	if (draft->present & (AT_BIT(AT_ID) | AT_BIT(AT_NEST)))
		return reject(draft, "invalid reverse property",
					  "has @id or @nest beside @reverse");
	draft->term->is_reverse = true;
	draft->term->iri = expand_string(draft, draft->keys[AT_REVERSE]);
	return require_iri(draft);
}

static bool
looks_like_iri(Slice name)
{
	return has_byte(name, '/') ||
		   has_byte(slice_make(name.data + 1, name.length - 2), ':');
}

static bool
can_be_prefix(Slice name)
{
	return !has_byte(name, ':') && !has_byte(name, '/');
}

static bool
map_to_id(const Draft *draft, const JsonValue *id)
{
	LdTerm *term = draft->term;

	if (id->kind == JSON_IS_NULL)
		return true;
	term->iri = expand_string(draft, id);
	term->keyword = ld_keyword(term->iri);
	if (term->keyword == AT_CONTEXT)
		return reject(draft, "invalid keyword alias", "stands for @context");
	if (term->keyword == AT_NOTHING && !require_iri(draft))
		return false;
	if (looks_like_iri(term->name) &&
		!slice_equal(term->iri, ld_expand_plain(draft->context, term->name,
												TO_VOCABULARY)))
		return reject(draft, "invalid IRI mapping",
					  "is itself an IRI, and maps to another");
	term->is_prefix =
		id == draft->binding->definition && can_be_prefix(term->name) &&
		(ld_is_blank(term->iri) ||
		 has_byte(SLICE(":/?#[]@"), term->iri.data[term->iri.length - 1]));
	return true;
}

static bool
map_by_name(const Draft *draft)
{
	const LdContext *context = draft->context;
	LdTerm *term = draft->term;
	Slice prefix;
	Slice suffix;

	if (ld_split_name(term->name, &prefix, &suffix))
	{
		const LdTerm *start =
			ld_is_blank(term->name) || slice_starts_with(suffix, SLICE("//"))
				? NULL
				: ld_context_term(context, prefix);

		term->iri = start != NULL && start->iri.data != NULL
						? ld_join(context, start->iri, suffix)
						: term->name;
	}
	else if (ld_keyword(term->name) == AT_TYPE)
	{
		term->iri = term->name;
		term->keyword = AT_TYPE;
	}
	else if (context->vocabulary.data != NULL)
		term->iri = ld_join(context, context->vocabulary, term->name);
	else
		return reject(draft, "invalid IRI mapping",
					  "has no @id, and the context has no @vocab");
	return true;
}

static bool
read_iri(const Draft *draft)
{
	const JsonValue *id = draft->keys[AT_ID];

	if (draft->keys[AT_REVERSE] != NULL)
		return map_reverse(draft);
	if (id == NULL || (id->kind == JSON_IS_STRING &&
					   slice_equal(id->text, draft->term->name)))
		return map_by_name(draft);
	return map_to_id(draft, id);
}

static bool
is_container(uint32 containers)
{
	switch (containers & ~AT_BIT(AT_SET))
	{
		case 0:
			return containers != 0;
		case AT_BIT(AT_LIST):
			return containers == AT_BIT(AT_LIST);
		case AT_BIT(AT_GRAPH):
		case AT_BIT(AT_GRAPH) | AT_BIT(AT_ID):
		case AT_BIT(AT_GRAPH) | AT_BIT(AT_INDEX):
		case AT_BIT(AT_ID):
		case AT_BIT(AT_INDEX):
		case AT_BIT(AT_LANGUAGE):
		case AT_BIT(AT_TYPE):
			return true;
		default:
			return false;
	}
}

static bool
read_container(const Draft *draft)
{
	const JsonValue *item = draft->keys[AT_CONTAINER];
	LdTerm *term = draft->term;
	JsonCursor cursor;

	if (is_absent_or(item, JSON_IS_NULL))
		return true;
	for (cursor = json_items(item); (item = json_next_item(&cursor)) != NULL;)
	{
		json_spend(&draft->context->reader->guard, 1);
		term->containers |= AT_BIT(
			item->kind == JSON_IS_STRING ? ld_keyword(item->text) : AT_NOTHING);
	}
	if (term->is_reverse &&
		(term->containers & ~(AT_BIT(AT_SET) | AT_BIT(AT_INDEX))))
		return reject(draft, "invalid reverse property",
					  "may have only @set or @index as its @container");
	if (!is_container(term->containers))
		return reject(draft, "invalid container mapping",
					  "has an unknown kind of @container");
	if (!ld_has_container(term, AT_TYPE))
		return true;
	if (term->type.data == NULL)
		term->type = SLICE("@id");
	return ld_keyword(term->type) == AT_ID ||
		   ld_keyword(term->type) == AT_VOCAB ||
		   reject(draft, "invalid type mapping",
				  "is a map by type, so its @type must be @id or @vocab");
}

static bool
read_index(const Draft *draft)
{
	LdTerm *term = draft->term;

	term->index = draft->keys[AT_INDEX];
	return term->index == NULL ||
		   (ld_has_container(term, AT_INDEX) &&
			iri_is_absolute(expand_string(draft, term->index))) ||
		   reject(draft, "invalid term definition",
				  "needs a property as its @index, and the @container @index");
}

static bool
read_language(const Draft *draft)
{
	LdTerm *term = draft->term;

	if (draft->keys[AT_TYPE] != NULL)
		return true;
	term->language = draft->keys[AT_LANGUAGE];
	term->direction = draft->keys[AT_DIRECTION];
	if (!is_absent_or(term->language, JSON_IS_NULL) &&
		term->language->kind != JSON_IS_STRING)
		return reject(draft, "invalid language mapping",
					  "needs a string or null as its @language");
	return is_absent_or(term->direction, JSON_IS_NULL) ||
		   ld_is_direction(term->direction) ||
		   reject(draft, "invalid base direction",
				  "needs \"ltr\", \"rtl\" or null as its @direction");
}

static bool
read_nest(const Draft *draft)
{
	const JsonValue *nest = draft->term->nest = draft->keys[AT_NEST];

	return nest == NULL ||
		   (nest->kind == JSON_IS_STRING &&
			(ld_keyword(nest->text) == AT_NEST ||
			 !ld_is_keyword(ld_keyword(nest->text)))) ||
		   reject(draft, "invalid @nest value",
				  "needs a term or @nest as its @nest");
}

static bool
read_flags(const Draft *draft)
{
	const JsonValue *protected = draft->keys[AT_PROTECTED];
	const JsonValue *prefix = draft->keys[AT_PREFIX];
	LdTerm *term = draft->term;

	if (!is_absent_or(protected, JSON_IS_BOOLEAN))
		return reject(draft, "invalid @protected value",
					  "needs true or false as its @protected");
	if (!is_absent_or(prefix, JSON_IS_BOOLEAN))
		return reject(draft, "invalid @prefix value",
					  "needs true or false as its @prefix");
	term->is_protected =
		protected != NULL ? json_is_true(protected) : draft->definer->protects;
	if (prefix == NULL)
		return true;
	term->is_prefix = json_is_true(prefix);
	return (can_be_prefix(term->name) &&
			!(term->is_prefix && term->keyword != AT_NOTHING)) ||
		   reject(draft, "invalid term definition", "cannot be a prefix");
}

static bool
is_same_json(const Draft *draft, const JsonValue *a, const JsonValue *b)
{
	Slice texts[2];

	if (a == NULL || b == NULL || a == b)
		return a == b;
	json_canonical(a, &texts[0]);
	json_canonical(b, &texts[1]);
	json_spend(&draft->context->reader->guard,
			   (int64) texts[0].length + texts[1].length);
	return slice_equal(texts[0], texts[1]);
}

static bool
is_same_as(const Draft *draft, const LdTerm *old)
{
	const LdTerm *term = draft->term;

	return slice_equal(term->iri, old->iri) &&
		   slice_equal(term->type, old->type) &&
		   term->containers == old->containers &&
		   term->is_prefix == old->is_prefix &&
		   term->is_reverse == old->is_reverse &&
		   is_same_json(draft, term->language, old->language) &&
		   is_same_json(draft, term->direction, old->direction) &&
		   is_same_json(draft, term->index, old->index) &&
		   is_same_json(draft, term->nest, old->nest) &&
		   is_same_json(draft, term->scoped_context, old->scoped_context);
}

/* The term that the name then has: the new one, or still the old. */
static const LdTerm *
make_term(Draft *draft, const LdTerm *old)
{
	const LdOrigin *origin = draft->definer->origin;
	LdTerm *term = draft->term = palloc0(sizeof(LdTerm));

	term->name = draft->binding->name;
	gather_keys(draft);
	if (ld_keyword(term->name) == AT_RESERVED || !check_name(draft) ||
		!check_shape(draft) || names_reserved_word(draft) ||
		!read_type(draft) || !read_iri(draft) || !read_container(draft) ||
		!read_index(draft) || !read_language(draft) || !read_nest(draft) ||
		!read_flags(draft))
		return old;
	term->scoped_context = draft->keys[AT_CONTEXT];
	term->base_url = origin->base_url;
	if (old == NULL || !old->is_protected || origin->overrides_protected)
		return term;
	if (!is_same_as(draft, old))
		reject(draft, "protected term redefinition",
			   "is protected by an earlier context");
	return old;
}

void
ld_define_term(LdDefiner *definer, LdBinding *binding)
{
	LdContext *context = definer->context;
	Draft draft = {definer, context, binding};
	const LdTerm *old;
	const LdTerm *term;

	check_stack_depth();
	if (binding->state == BINDING_STARTED)
	{
		reject(&draft, "cyclic IRI mapping", "is defined by way of itself");
		return;
	}
	binding->state = BINDING_STARTED;
	old = ld_context_term(context->below, binding->name);
	term = binding->term = make_term(&draft, old);
	binding->state = BINDING_DONE;
	if (term == old)
		return;
	context->protected_terms +=
		term->is_protected - (old != NULL && old->is_protected);
	context->has_scoped_contexts |= term->scoped_context != NULL;
}
