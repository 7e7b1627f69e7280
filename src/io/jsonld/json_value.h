/*
 * json_value.h
 *	  JSON as a tree, of which long arrays are read an item at a time.
 */
#ifndef ONTO_JSON_VALUE_H
#define ONTO_JSON_VALUE_H

#include "io/jsonld/json_text.h"

typedef enum JsonKind
{
	JSON_IS_NULL,
	JSON_IS_BOOLEAN,
	JSON_IS_NUMBER,
	JSON_IS_STRING,
	JSON_IS_ARRAY,
	JSON_IS_OBJECT
} JsonKind;

typedef struct JsonRest JsonRest;
typedef struct JsonParser JsonParser;

typedef struct JsonValue
{
	JsonKind kind;
	int key_distance; /* from the start of the key to "offset", in bytes */
	int64 offset;
	Slice key; /* if it is a member of an object */
	struct JsonValue *next;
	union
	{
		Slice text; /* of a scalar: unescaped, and valid UTF-8 */
		struct
		{
			struct JsonValue *first;
			JsonRest *rest; /* of an array: items that are not in the tree */
		};
	};
} JsonValue;

/* Over all the members of an object, or the items that are in the tree. */
#define json_foreach(each, parent)                                             \
	for (const JsonValue *(each) = (parent)->first; (each) != NULL;            \
		 (each) = (each)->next)

typedef struct JsonCursor
{
	const JsonValue *next;
	bool is_array;
	const JsonRest *rest;
	JsonParser *parser; /* once it has come to the rest */
} JsonCursor;

/* Checks all of the text.  Only one that is in a file has arrays with a rest.
 */
extern const JsonValue *json_parse(const JsonText *text);

/* A copy of a value of the document, in which no array has a rest. */
extern const JsonValue *json_parse_again(const JsonText *text,
										 const JsonValue *value);

/* Over all the items of an array.  Any other value is its own one item. */
extern JsonCursor json_items(const JsonValue *value);

/*
 * NULL at the end, which the caller must reach: an item of the rest comes with
 * a current memory context of its own, which lasts until the next call.
 */
extern const JsonValue *json_next_item(JsonCursor *cursor);

/* The last member of that name, or NULL. */
extern const JsonValue *json_member(const JsonValue *object, Slice key);

static inline bool
json_has_rest(const JsonValue *value)
{
	return value->kind == JSON_IS_ARRAY && value->rest != NULL;
}

static inline bool
json_is_true(const JsonValue *value)
{
	return value->kind == JSON_IS_BOOLEAN && value->text.data[0] == 't';
}

static inline int64
json_key_offset(const JsonValue *member)
{
	return member->offset - member->key_distance;
}

#endif /* ONTO_JSON_VALUE_H */
