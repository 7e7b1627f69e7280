/*
 * mapping.c
 *	  What a mapping uses, and its properties as JSON.
 */
#include "postgres.h"

#include "mapping/mapping.h"

static List *
add_names(List *names, const List *more)
{
	ListCell *cell;

	foreach (cell, more)
	{
		if (name_position(names, lfirst(cell)) < 0)
			names = lappend(names, lfirst(cell));
	}
	return names;
}

List *
property_term_columns(const Property *property)
{
	List *names = list_make1(property->key);

	if (property->link != NULL)
		names = add_names(names, property->link->names);
	return property->expression != NULL ? list_delete_first(names) : names;
}

List *
mapping_columns(const Mapping *mapping)
{
	List *names = add_names(NIL, mapping->subject->names);
	ListCell *cell;

	if (mapping->graph != NULL)
		names = add_names(names, mapping->graph->names);
	foreach (cell, mapping->properties)
		names = add_names(names, property_term_columns(lfirst(cell)));
	foreach (cell, mapping_expressions(mapping))
		names = add_names(names, expression_columns(lfirst(cell)));
	return names;
}

List *
mapping_expressions(const Mapping *mapping)
{
	List *expressions =
		mapping->condition != NULL ? list_make1(mapping->condition) : NIL;
	ListCell *cell;

	foreach (cell, mapping->properties)
	{
		const Property *property = lfirst(cell);

		if (property->expression != NULL)
			expressions = lappend(expressions, property->expression);
	}
	return expressions;
}

bool
mapping_is_named(const Mapping *mapping, const char *name)
{
	return mapping->name == NULL || name == NULL
			   ? mapping->name == name
			   : strcmp(mapping->name, name) == 0;
}

static void
push_string(JsonbParseState **state, JsonbIteratorToken token,
			const char *string)
{
	JsonbValue value = {.type = jbvString};

	value.val.string.val = unconstify(char *, string);
	value.val.string.len = (int) strlen(string);
	pushJsonbValue(state, token, &value);
}

static void
push_member(JsonbParseState **state, const char *key, const char *string)
{
	if (string == NULL)
		return;
	push_string(state, WJB_KEY, key);
	push_string(state, WJB_VALUE, string);
}

static void
push_property(JsonbParseState **state, const Property *property)
{
	push_string(state, WJB_KEY, property->key);
	if (property->link == NULL && property->language == NULL &&
		property->datatype == NULL && property->expression == NULL &&
		!property->each)
	{
		push_string(state, WJB_VALUE, property->iri);
		return;
	}
	pushJsonbValue(state, WJB_BEGIN_OBJECT, NULL);
	push_member(state, "property", property->iri);
	if (property->expression != NULL)
		push_member(state, "expression",
					expression_print(property->expression));
	if (property->each)
	{
		push_string(state, WJB_KEY, "each");
		pushJsonbValue(state, WJB_VALUE,
					   &(JsonbValue){.type = jbvBool, .val.boolean = true});
	}
	if (property->link != NULL)
		push_member(state, "template", template_print(property->link));
	push_member(state, "language", property->language);
	push_member(state, "datatype", property->datatype);
	pushJsonbValue(state, WJB_END_OBJECT, NULL);
}

Jsonb *
mapping_properties_json(const Mapping *mapping)
{
	JsonbParseState *state = NULL;
	ListCell *cell;

	if (mapping->properties == NIL)
		return NULL;
	pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
	foreach (cell, mapping->properties)
		push_property(&state, lfirst(cell));
	return JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_OBJECT, NULL));
}
