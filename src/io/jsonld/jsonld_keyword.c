/*
 * jsonld_keyword.c
 *	  The keywords of JSON-LD.
 */
#include "postgres.h"

#include "io/jsonld/jsonld_keyword.h"

#define NAME(literal)                                                          \
	{                                                                          \
		literal, sizeof(literal) - 1                                           \
	}

static const Slice names[] = {
	[AT_ID] = NAME("@id"),
	[AT_TYPE] = NAME("@type"),
	[AT_VALUE] = NAME("@value"),
	[AT_LANGUAGE] = NAME("@language"),
	[AT_GRAPH] = NAME("@graph"),
	[AT_LIST] = NAME("@list"),
	[AT_SET] = NAME("@set"),
	[AT_INDEX] = NAME("@index"),
	[AT_DIRECTION] = NAME("@direction"),
	[AT_REVERSE] = NAME("@reverse"),
	[AT_INCLUDED] = NAME("@included"),
	[AT_NEST] = NAME("@nest"),
	[AT_CONTEXT] = NAME("@context"),
	[AT_BASE] = NAME("@base"),
	[AT_CONTAINER] = NAME("@container"),
	[AT_IMPORT] = NAME("@import"),
	[AT_JSON] = NAME("@json"),
	[AT_NONE] = NAME("@none"),
	[AT_PREFIX] = NAME("@prefix"),
	[AT_PROPAGATE] = NAME("@propagate"),
	[AT_PROTECTED] = NAME("@protected"),
	[AT_VERSION] = NAME("@version"),
	[AT_VOCAB] = NAME("@vocab"),
};

LdKeyword
ld_keyword(Slice text)
{
	if (text.length < 2 || text.data[0] != '@')
		return AT_NOTHING;
	for (LdKeyword keyword = AT_ID; keyword < lengthof(names); keyword++)
	{
		if (slice_equal(text, names[keyword]))
			return keyword;
	}
	for (int i = 1; i < text.length; i++)
	{
		unsigned char c = pg_ascii_tolower(text.data[i]);

		if (c < 'a' || c > 'z')
			return AT_NOTHING;
	}
	return AT_RESERVED;
}
