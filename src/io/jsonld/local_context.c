/*
 * local_context.c
 *	  Context Processing (JSON-LD 1.1 Processing Algorithms and API, 4.1).
 */
#include "postgres.h"

#include "miscadmin.h"

#include "io/jsonld/json_canonical.h"
#include "io/jsonld/local_context.h"
#include "io/jsonld/stored_context.h"
#include "rdf/iri.h"

#define MAX_CONTEXT_CHAIN 32

/* The keys of a context definition that are not terms. */
#define SETTING_KEYS                                                           \
	(AT_BIT(AT_BASE) | AT_BIT(AT_DIRECTION) | AT_BIT(AT_IMPORT) |              \
	 AT_BIT(AT_LANGUAGE) | AT_BIT(AT_PROPAGATE) | AT_BIT(AT_PROTECTED) |       \
	 AT_BIT(AT_VERSION) | AT_BIT(AT_VOCAB))

/* A context definition, with what it imports, as it becomes a layer. */
typedef struct Layer
{
	LdContext *context;
	const LdOrigin *origin;
	const JsonValue *settings[LD_KEYWORD_COUNT];
	List *terms; /* of JsonValue; of two with one name, the later counts */
} Layer;

static bool
reject(const Layer *layer, const JsonValue *value, const char *message)
{
	return ld_reject_context(layer->context->reader, layer->origin, value,
							 message);
}

static Slice
resolve_url(const LdOrigin *origin, Slice reference)
{
	return origin->base_url.length > 0
			   ? iri_resolve(origin->base_url, reference)
			   : reference;
}

/* The @context of the document with that URL; NULL if it is rejected. */
static const JsonValue *
dereference(LdReader *reader, const LdOrigin *origin,
			const JsonValue *reference, Slice url)
{
	const JsonValue *document;
	const JsonValue *local = NULL;

	json_point_at(&reader->guard, reference->offset);
	document = stored_context(reader, url);
	if (document->kind == JSON_IS_OBJECT)
		local = json_member(document, SLICE("@context"));
	if (local == NULL)
		ld_reject_context(reader, origin, reference,
						  psprintf("invalid remote context: the document of %s "
								   "in onto.contexts has no @context",
								   document_quote(url)));
	return local;
}

static void
gather(Layer *layer, const JsonValue *definition)
{
	json_foreach (member, definition)
	{
		LdKeyword keyword = ld_keyword(member->key);

		json_spend(&layer->context->reader->guard, member->key.length);
		if (AT_BIT(keyword) & SETTING_KEYS)
			layer->settings[keyword] = member;
		else
			layer->terms =
				lappend(layer->terms, unconstify(JsonValue *, member));
	}
}

static bool
gather_import(Layer *layer, const JsonValue *import)
{
	const JsonValue *imported;

	if (import == NULL)
		return true;
	if (import->kind != JSON_IS_STRING)
		return reject(layer, import, "invalid @import value: it must be a URL");
	imported = dereference(layer->context->reader, layer->origin, import,
						   resolve_url(layer->origin, import->text));
	if (imported == NULL)
		return false;
	if (imported->kind != JSON_IS_OBJECT)
		return reject(layer, import,
					  "invalid remote context: what is imported must be one "
					  "object");
	gather(layer, imported);
	return layer->settings[AT_IMPORT] == NULL ||
		   reject(layer, import,
				  "invalid context entry: what is imported has an @import too");
}

static bool
check_settings(const Layer *layer)
{
	const JsonValue *version = layer->settings[AT_VERSION];
	const JsonValue *propagate = layer->settings[AT_PROPAGATE];
	const JsonValue *protected = layer->settings[AT_PROTECTED];

	if (version != NULL &&
		(version->kind != JSON_IS_NUMBER || json_number(version).real != 1.1))
		return reject(layer, version,
					  "invalid @version value: it must be the number 1.1");
	if (propagate != NULL && propagate->kind != JSON_IS_BOOLEAN)
		return reject(layer, propagate,
					  "invalid @propagate value: it must be true or false");
	if (protected != NULL && protected->kind != JSON_IS_BOOLEAN)
		return reject(layer, protected,
					  "invalid @protected value: it must be true or false");
	return true;
}

static bool
set_base(const Layer *layer)
{
	const JsonValue *base = layer->settings[AT_BASE];
	LdContext *context = layer->context;

	if (base == NULL || layer->origin->urls != NIL)
		return true;
	if (base->kind == JSON_IS_NULL)
		context->base = LD_NULL;
	else if (base->kind != JSON_IS_STRING)
		return reject(layer, base,
					  "invalid base IRI: @base must be a string or null");
	else if (iri_is_absolute(base->text) || context->base.data != NULL)
		context->base = iri_resolve(context->base, base->text);
	else
		return reject(layer, base,
					  "invalid base IRI: @base is relative, and the document "
					  "has no base");
	json_spend(&context->reader->guard, context->base.length);
	return true;
}

static bool
set_vocabulary(const Layer *layer)
{
	const JsonValue *vocabulary = layer->settings[AT_VOCAB];
	LdContext *context = layer->context;

	if (vocabulary == NULL)
		return true;
	context->vocabulary = vocabulary->kind == JSON_IS_STRING
							  ? ld_expand(context, vocabulary->text, TO_EITHER)
							  : LD_NULL;
	return vocabulary->kind == JSON_IS_NULL ||
		   (context->vocabulary.data != NULL &&
			!slice_starts_with(context->vocabulary, SLICE("@"))) ||
		   reject(layer, vocabulary,
				  "invalid vocab mapping: @vocab must be an IRI or null");
}

static bool
set_language(const Layer *layer)
{
	const JsonValue *language = layer->settings[AT_LANGUAGE];

	if (language == NULL)
		return true;
	layer->context->language =
		language->kind == JSON_IS_STRING ? language->text : LD_NULL;
	return language->kind == JSON_IS_STRING || language->kind == JSON_IS_NULL ||
		   reject(layer, language,
				  "invalid default language: @language must be a string or "
				  "null");
}

static bool
set_direction(const Layer *layer)
{
	const JsonValue *direction = layer->settings[AT_DIRECTION];

	if (direction == NULL)
		return true;
	layer->context->has_direction = ld_is_direction(direction);
	return layer->context->has_direction || direction->kind == JSON_IS_NULL ||
		   reject(layer, direction,
				  "invalid base direction: @direction must be \"ltr\", \"rtl\" "
				  "or null");
}

static bool
define_terms(const Layer *layer)
{
	const JsonValue *protected = layer->settings[AT_PROTECTED];
	LdContext *context = layer->context;
	LdDefiner definer = {context, layer->origin,
						 protected != NULL && json_is_true(protected)};
	ListCell *cell;

	foreach (cell, layer->terms)
		ld_context_bind(context, lfirst(cell));
	context->definer = &definer;
	foreach (cell, layer->terms)
		(void) ld_context_term(context, ((JsonValue *) lfirst(cell))->key);
	context->definer = NULL;
	return !definer.has_failed;
}

/* Tries the scoped contexts, and passes on the prefixes of the document. */
static bool
review_terms(const Layer *layer)
{
	const LdContext *context = layer->context;
	LdOrigin trial = *layer->origin;
	ListCell *cell;

	trial.is_trial = trial.overrides_protected = trial.propagates = true;
	foreach (cell, layer->terms)
	{
		const JsonValue *definition = lfirst(cell);
		const LdTerm *term = ld_context_term(context, definition->key);

		if (term == NULL)
			continue;
		if (term->scoped_context != NULL &&
			ld_process_context(context, term->scoped_context, trial) == NULL)
			return false;
		if (term->is_prefix && definition->offset != JSON_NOWHERE &&
			!layer->origin->is_trial)
			document_add_prefix(context->reader->document, term->name,
								term->iri);
	}
	return true;
}

static const LdContext *
apply_definition(const LdContext *active, const JsonValue *definition,
				 const LdOrigin *origin)
{
	Layer layer = {ld_context_layer(active), origin};

	if (!gather_import(&layer, json_member(definition, SLICE("@import"))))
		return NULL;
	gather(&layer, definition);
	return check_settings(&layer) && set_base(&layer) &&
				   set_vocabulary(&layer) && set_language(&layer) &&
				   set_direction(&layer) && define_terms(&layer) &&
				   review_terms(&layer)
			   ? layer.context
			   : NULL;
}

static bool
has_url(List *urls, Slice url)
{
	ListCell *cell;

	foreach (cell, urls)
	{
		if (slice_equal(slice_from_cstring(lfirst(cell)), url))
			return true;
	}
	return false;
}

static const LdContext *
apply_url(const LdContext *active, const JsonValue *reference, LdOrigin origin)
{
	LdReader *reader = active->reader;
	Slice url = slice_copy(resolve_url(&origin, reference->text));
	const JsonValue *local;

	json_spend(&reader->guard, url.length);
	if (has_url(origin.urls, url))
	{
		/* A context may be the scoped context of its own terms. */
		if (origin.is_trial)
			return active;
		ld_reject_context(reader, &origin, reference,
						  psprintf("recursive context inclusion: %s leads back "
								   "to itself",
								   document_quote(url)));
		return NULL;
	}
	if (list_length(origin.urls) == MAX_CONTEXT_CHAIN)
		json_refuse(&reader->guard, ERRCODE_PROGRAM_LIMIT_EXCEEDED,
					psprintf("context overflow: more than %d contexts lead to "
							 "one another",
							 MAX_CONTEXT_CHAIN),
					NULL);
	local = dereference(reader, &origin, reference, url);
	origin.base_url = url;
	origin.urls = lappend(list_copy(origin.urls), unconstify(char *, url.data));
	return local != NULL ? ld_process_context(active, local, origin) : NULL;
}

static const LdContext *
apply_null(const LdContext *active, const JsonValue *null,
		   const LdOrigin *origin)
{
	LdContext *initial;

	if (active->protected_terms > 0 && !origin->overrides_protected)
	{
		ld_reject_context(active->reader, origin, null,
						  "invalid context nullification: it would remove "
						  "protected terms");
		return NULL;
	}
	json_spend(&active->reader->guard, sizeof(LdContext));
	initial = ld_context_initial(active->reader);
	initial->previous = origin->propagates ? NULL : active->previous;
	return initial;
}

static const LdContext *
apply_item(const LdContext *active, const JsonValue *item,
		   const LdOrigin *origin)
{
	if (item->kind == JSON_IS_OBJECT)
		return apply_definition(active, item, origin);
	if (item->kind == JSON_IS_STRING)
		return apply_url(active, item, *origin);
	if (item->kind == JSON_IS_NULL)
		return apply_null(active, item, origin);
	ld_reject_context(active->reader, origin, item,
					  "invalid local context: it must be an object, a URL or "
					  "null");
	return NULL;
}

const LdContext *
ld_process_context(const LdContext *active, const JsonValue *local,
				   LdOrigin origin)
{
	const JsonValue *propagate = local->kind == JSON_IS_OBJECT
									 ? json_member(local, SLICE("@propagate"))
									 : NULL;
	JsonCursor cursor = json_items(local);
	const JsonValue *item;

	check_stack_depth();
	if (propagate != NULL)
		origin.propagates = json_is_true(propagate);
	if (!origin.propagates && active->previous == NULL)
	{
		LdContext *fence = ld_context_layer(active);

		fence->previous = active;
		active = fence;
	}
	while (active != NULL && (item = json_next_item(&cursor)) != NULL)
		active = apply_item(active, item, &origin);
	return active;
}
