/*
 * mapping.c
 *	  A mapping as the arguments of a trigger, and as JSON.
 *
 * The arguments are in users' dumps, so their order is fixed.  An empty one
 * stands for NULL.  The version comes last, and is absent if it is the first.
 */
#include "postgres.h"

#include "mapping/mapping.h"

enum
{
	ARGUMENT_SUBJECT,
	ARGUMENT_CLASS,
	ARGUMENT_GRAPH,
	ARGUMENT_PROPERTIES
};

/* The arguments of each property. */
enum
{
	FIELD_COLUMN,
	FIELD_IRI,
	FIELD_LINK,
	FIELD_LANGUAGE,
	FIELD_DATATYPE,
	FIELD_COUNT
};

static List *
numerals(int count)
{
	List *names = NIL;

	for (int i = 1; i <= count; i++)
		names = lappend(names, psprintf("%d", i));
	return names;
}

static List *
append_string(List *strings, const char *string)
{
	return lappend(strings, pstrdup(string != NULL ? string : ""));
}

static char *
print_link(const Property *property, const List *names)
{
	return property->link != NULL ? template_print(property->link, names)
								  : NULL;
}

List *
mapping_to_strings(const Mapping *mapping)
{
	List *names = numerals(list_length(mapping->columns));
	List *strings = list_make1(template_print(mapping->subject, names));
	ListCell *cell;

	strings = append_string(strings, mapping->class);
	strings = append_string(strings, mapping->graph);
	foreach (cell, mapping->properties)
	{
		const Property *property = lfirst(cell);

		strings = append_string(strings, list_nth(names, property->column));
		strings = append_string(strings, property->iri);
		strings = append_string(strings, print_link(property, names));
		strings = append_string(strings, property->language);
		strings = append_string(strings, property->datatype);
	}
	return lappend(strings, psprintf("%d", mapping->version));
}

static void
require_well_formed(bool condition)
{
	if (!condition)
		ereport(ERROR, (errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
						errmsg("trigger was not created by onto.map_table()")));
}

static char *
optional_string(const List *strings, int index)
{
	char *string = list_nth(strings, index);

	return string[0] != '\0' ? string : NULL;
}

static Property *
property_from_strings(const List *strings, int first, List **names)
{
	Property *property = palloc0(sizeof(Property));
	const char *link = optional_string(strings, first + FIELD_LINK);

	property->column =
		column_position(names, list_nth(strings, first + FIELD_COLUMN));
	property->iri = list_nth(strings, first + FIELD_IRI);
	property->link = link != NULL ? template_parse(link, names) : NULL;
	property->language = optional_string(strings, first + FIELD_LANGUAGE);
	property->datatype = optional_string(strings, first + FIELD_DATATYPE);
	return property;
}

static MappingVersion
version_from_string(const char *string)
{
	MappingVersion version = MAPPING_CANONICAL_TIMES;

	while (version <= MAPPING_LATEST &&
		   strcmp(string, psprintf("%d", version)) != 0)
		version++;
	require_well_formed(version <= MAPPING_LATEST);
	return version;
}

Mapping *
mapping_from_strings(const List *strings, List *columns)
{
	Mapping *mapping = palloc0(sizeof(Mapping));
	List *names = numerals(list_length(columns));
	int count = list_length(strings);

	mapping->version = MAPPING_CANONICAL_TIMES;
	if (count % FIELD_COUNT == ARGUMENT_PROPERTIES + 1)
		mapping->version = version_from_string(list_nth(strings, --count));
	require_well_formed(count % FIELD_COUNT == ARGUMENT_PROPERTIES);
	mapping->columns = columns;
	mapping->subject =
		template_parse(list_nth(strings, ARGUMENT_SUBJECT), &names);
	mapping->class = optional_string(strings, ARGUMENT_CLASS);
	mapping->graph = optional_string(strings, ARGUMENT_GRAPH);
	for (int i = ARGUMENT_PROPERTIES; i < count; i += FIELD_COUNT)
		mapping->properties = lappend(
			mapping->properties, property_from_strings(strings, i, &names));
	require_well_formed(list_length(names) == list_length(columns));
	return mapping;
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
push_property(JsonbParseState **state, const Property *property,
			  const List *names)
{
	push_string(state, WJB_KEY, list_nth(names, property->column));
	if (property->link == NULL && property->language == NULL &&
		property->datatype == NULL)
	{
		push_string(state, WJB_VALUE, property->iri);
		return;
	}
	pushJsonbValue(state, WJB_BEGIN_OBJECT, NULL);
	push_member(state, "property", property->iri);
	push_member(state, "template", print_link(property, names));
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
		push_property(&state, lfirst(cell), mapping->columns);
	return JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_OBJECT, NULL));
}
