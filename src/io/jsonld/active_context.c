/*
 * active_context.c
 *	  The terms and defaults that are in effect at a place in a document, and
 *	  IRI Expansion (JSON-LD 1.1 Processing Algorithms and API, 5.2).
 */
#include "postgres.h"

#include "io/jsonld/term_definition.h"
#include "rdf/iri.h"
#include "rdf/term_length.h"

static inline uint32
hash_name(Slice name)
{
	return (uint32) digest_short(name.data, name.length, 0);
}

#define SH_PREFIX bindings
#define SH_ELEMENT_TYPE LdBinding
#define SH_KEY_TYPE Slice
#define SH_KEY name
#define SH_HASH_KEY(table, key) hash_name(key)
#define SH_EQUAL(table, a, b) slice_equal(a, b)
#define SH_STORE_HASH
#define SH_GET_HASH(table, binding) ((binding)->hash)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

LdContext *
ld_context_initial(LdReader *reader)
{
	LdContext *context = palloc0(sizeof(LdContext));

	context->reader = reader;
	if (reader->document->base.length > 0)
		context->base = reader->document->base;
	return context;
}

LdContext *
ld_context_layer(const LdContext *below)
{
	LdContext *context = palloc(sizeof(LdContext));

	json_spend(&below->reader->guard, sizeof(LdContext));
	*context = *below;
	context->below = below->bindings != NULL ? below : below->below;
	context->bindings = NULL;
	return context;
}

void
ld_context_bind(LdContext *context, const JsonValue *definition)
{
	LdBinding *binding;
	bool found;

	if (context->bindings == NULL)
		context->bindings = bindings_create(CurrentMemoryContext, 4, NULL);
	json_spend(&context->reader->guard,
			   (int64) sizeof(LdBinding) + definition->key.length);
	binding = bindings_insert(context->bindings, definition->key, &found);
	binding->definition = definition;
	binding->term = NULL;
	binding->state = BINDING_WAITING;
}

const LdTerm *
ld_context_term(const LdContext *context, Slice name)
{
	uint32 hash = hash_name(name);

	for (; context != NULL; context = context->below)
	{
		LdBinding *binding;

		json_spend(&context->reader->guard, 1);
		if (context->bindings == NULL)
			continue;
		binding = bindings_lookup_hash(context->bindings, name, hash);
		if (binding == NULL)
			continue;
		if (binding->state != BINDING_DONE)
			ld_define_term(context->definer, binding);
		return binding->term;
	}
	return NULL;
}

LdKeyword
ld_context_keyword(const LdContext *context, Slice key)
{
	LdKeyword keyword = ld_keyword(key);
	const LdTerm *term =
		keyword == AT_NOTHING ? ld_context_term(context, key) : NULL;

	return term != NULL ? term->keyword : keyword;
}

bool
ld_split_name(Slice name, Slice *prefix, Slice *suffix)
{
	const char *colon =
		name.length > 1 ? memchr(name.data + 1, ':', name.length - 1) : NULL;

	if (colon == NULL)
		return false;
	*prefix = slice_make(name.data, (int) (colon - name.data));
	*suffix = slice_make(colon + 1, name.length - prefix->length - 1);
	return true;
}

static void
account_for_iri(const LdContext *context, Slice start, Slice end)
{
	term_check_length((Size) start.length + end.length);
	json_spend(&context->reader->guard, (int64) start.length + end.length);
}

Slice
ld_join(const LdContext *context, Slice start, Slice end)
{
	account_for_iri(context, start, end);
	return name_join(start, end);
}

Slice
ld_expand_plain(const LdContext *context, Slice name, LdRelativeTo relative_to)
{
	Slice prefix;
	Slice suffix;

	if (ld_split_name(name, &prefix, &suffix))
	{
		const LdTerm *term;

		if (ld_is_blank(name) || slice_starts_with(suffix, SLICE("//")))
			return name;
		term = ld_context_term(context, prefix);
		if (term != NULL && term->is_prefix && term->iri.data != NULL)
			return ld_join(context, term->iri, suffix);
		if (iri_is_absolute(name))
			return name;
	}
	if ((relative_to & TO_VOCABULARY) && context->vocabulary.data != NULL)
		return ld_join(context, context->vocabulary, name);
	if (!(relative_to & TO_BASE) || context->base.data == NULL)
		return name;
	account_for_iri(context, context->base, name);
	return iri_resolve(context->base, name);
}

Slice
ld_expand(const LdContext *context, Slice name, LdRelativeTo relative_to)
{
	LdKeyword keyword = ld_keyword(name);
	const LdTerm *term;

	if (keyword != AT_NOTHING)
		return keyword == AT_RESERVED ? LD_NULL : name;
	term =
		(relative_to & TO_VOCABULARY) ? ld_context_term(context, name) : NULL;
	return term != NULL ? term->iri
						: ld_expand_plain(context, name, relative_to);
}
