/*
 * jsonld_item.h
 *	  Tells what a JSON value is in JSON-LD, and what its keys mean.
 */
#ifndef ONTO_JSONLD_ITEM_H
#define ONTO_JSONLD_ITEM_H

#include "io/jsonld/active_context.h"

/* A member of an object, or of one that is nested in it by @nest. */
typedef struct LdEntry
{
	const JsonValue *value; /* it has the key too */
	const LdContext *context;
	const LdTerm *term; /* of the key, or NULL */
	LdKeyword keyword;
	Slice iri; /* if it is no keyword */
} LdEntry;

typedef enum LdItemKind
{
	ITEM_NOTHING, /* null, or rejected */
	ITEM_NODE,
	ITEM_REFERENCE, /* a string that its property takes for a node's name */
	ITEM_SCALAR,
	ITEM_JSON, /* any value of a property whose type is @json */
	ITEM_VALUE,
	ITEM_LIST,
	ITEM_SET
} LdItemKind;

typedef struct LdItem
{
	LdItemKind kind;
	const JsonValue *json;
	const LdContext *context;
	const LdTerm *term; /* of the property, for a reference or a scalar */

	/* For an object. */
	const LdContext *type_context; /* without the types' scoped contexts */
	List *entries;				   /* of LdEntry */
	uint32 present;				   /* of AT_BIT; AT_NOTHING for properties */
} LdItem;

/*
 * For any value but an array.  The property is NULL where there is none.
 * "is_in_map" tells that the value is under a key of an index, id or type map.
 */
extern LdItem ld_item(const LdContext *context, const LdEntry *property,
					  const JsonValue *json, bool is_in_map);

/* The first entry for the keyword, or NULL. */
extern const LdEntry *ld_item_entry(const LdItem *item, LdKeyword keyword);

/* Whether it has no other entries than those of a mask of AT_BIT. */
static inline bool
ld_item_has_only(const LdItem *item, uint32 keywords)
{
	return (item->present & ~keywords) == 0;
}

/* The datatype of a value object; null if it has none. */
extern Slice ld_item_datatype(const LdItem *item);

static inline LdKeyword
ld_type_keyword(const LdTerm *term)
{
	return term != NULL ? ld_keyword(term->type) : AT_NOTHING;
}

#endif /* ONTO_JSONLD_ITEM_H */
