/*
 * jsonld_keyword.h
 *	  The keywords of JSON-LD.
 */
#ifndef ONTO_JSONLD_KEYWORD_H
#define ONTO_JSONLD_KEYWORD_H

#include "base/slice.h"

typedef enum LdKeyword
{
	AT_NOTHING, /* the text is no keyword */
	AT_ID,
	AT_TYPE,
	AT_VALUE,
	AT_LANGUAGE,
	AT_GRAPH,
	AT_LIST,
	AT_SET,
	AT_INDEX,
	AT_DIRECTION,
	AT_REVERSE,
	AT_INCLUDED,
	AT_NEST, /* up to here, the keys of objects that hold data */
	AT_CONTEXT,
	AT_BASE,
	AT_CONTAINER,
	AT_IMPORT,
	AT_JSON,
	AT_NONE,
	AT_PREFIX,
	AT_PROPAGATE,
	AT_PROTECTED,
	AT_VERSION,
	AT_VOCAB,
	AT_RESERVED /* "@" and letters, which a later version may give a meaning */
} LdKeyword;

#define LD_KEYWORD_COUNT (AT_RESERVED + 1)

/* Sets of keywords are masks of these. */
#define AT_BIT(keyword) (1U << (keyword))

extern LdKeyword ld_keyword(Slice text);

static inline bool
ld_is_keyword(LdKeyword keyword)
{
	return keyword != AT_NOTHING && keyword != AT_RESERVED;
}

#endif /* ONTO_JSONLD_KEYWORD_H */
