/*
 * active_context.h
 *	  The terms and defaults that are in effect at a place in a document.
 *
 * A context is a layer on the one from which it was made, and never changes
 * once it is complete.  A Slice that stands for null has no data.
 */
#ifndef ONTO_ACTIVE_CONTEXT_H
#define ONTO_ACTIVE_CONTEXT_H

#include "io/jsonld/jsonld_keyword.h"
#include "io/jsonld/jsonld_reader.h"

#define LD_NULL ((Slice){NULL, 0})

typedef struct LdTerm
{
	Slice name;
	Slice iri;		   /* or a blank node's label, a keyword, or null */
	LdKeyword keyword; /* of which it is an alias */
	Slice type;		   /* an IRI, a keyword or null */
	uint32 containers; /* of AT_BIT */
	bool is_prefix;
	bool is_protected;
	bool is_reverse;

	/* As the definition has them; NULL if it does not. */
	const JsonValue *language;
	const JsonValue *direction;
	const JsonValue *index;
	const JsonValue *nest;
	const JsonValue *scoped_context;
	Slice base_url; /* for the URLs in that */
} LdTerm;

typedef enum LdBindingState
{
	BINDING_WAITING,
	BINDING_STARTED,
	BINDING_DONE
} LdBindingState;

/* A name in one layer. */
typedef struct LdBinding
{
	Slice name;
	const JsonValue *definition;
	const LdTerm *term; /* NULL hides the layers below */
	LdBindingState state;
	uint32 hash;
	char status;
} LdBinding;

typedef struct LdContext
{
	LdReader *reader;
	const struct LdContext *below;
	const struct LdContext *previous; /* for nested nodes, if not this one */
	struct bindings_hash *bindings;	  /* or NULL */
	struct LdDefiner *definer;		  /* while its terms are being defined */
	Slice base;
	Slice vocabulary;
	Slice language;
	bool has_direction;
	bool has_scoped_contexts;
	int protected_terms;
} LdContext;

/* How a name that is no absolute or compact IRI is expanded. */
typedef enum LdRelativeTo
{
	TO_VOCABULARY = 1, /* a term counts too */
	TO_BASE = 2,
	TO_EITHER = TO_VOCABULARY | TO_BASE
} LdRelativeTo;

/* The context with which a document starts. */
extern LdContext *ld_context_initial(LdReader *reader);

/* A new layer that changes nothing yet. */
extern LdContext *ld_context_layer(const LdContext *below);

/* Enters a member of a context definition, to be defined when it is needed. */
extern void ld_context_bind(LdContext *context, const JsonValue *definition);

/* NULL if there is none. */
extern const LdTerm *ld_context_term(const LdContext *context, Slice name);

/* The keyword that a key is, or is an alias of. */
extern LdKeyword ld_context_keyword(const LdContext *context, Slice key);

/* IRI Expansion.  The result may be null, a keyword, or still relative. */
extern Slice ld_expand(const LdContext *context, Slice name,
					   LdRelativeTo relative_to);

/* The same, for a caller that knows the name to be no term. */
extern Slice ld_expand_plain(const LdContext *context, Slice name,
							 LdRelativeTo relative_to);

/* If it has a colon after its first character, splits it at the first one. */
extern bool ld_split_name(Slice name, Slice *prefix, Slice *suffix);

/* Two parts of an IRI as one. */
extern Slice ld_join(const LdContext *context, Slice start, Slice end);

static inline bool
ld_is_blank(Slice name)
{
	return slice_starts_with(name, SLICE("_:"));
}

static inline bool
ld_has_container(const LdTerm *term, LdKeyword container)
{
	return term != NULL && (term->containers & AT_BIT(container)) != 0;
}

#endif /* ONTO_ACTIVE_CONTEXT_H */
