/*
 * trigger_arguments.c
 *	  A mapping as the arguments of a trigger.
 *
 * The arguments are in users' dumps, so their order is fixed.  An empty one
 * stands for NULL.  The short layout has no SQL: it starts at the subject, its
 * properties end at the datatype, and its version comes last unless it is the
 * first.  The full layout starts with an empty argument.
 */
#include "postgres.h"

#include "mapping/trigger_arguments.h"

#define SHORT_HEAD 3
#define SHORT_PROPERTY 5

/* In a link's template, the value of the property's expression. */
#define OWN_VALUE "0"

typedef struct Reading
{
	Oid table;
	const List *strings;
	int next;
	const List *columns;
	List *trees;
	bool is_full;
} Reading;

static List *
append_string(List *strings, const char *string)
{
	return lappend(strings, pstrdup(string != NULL ? string : ""));
}

static char *
column_numeral(const List *columns, const char *name)
{
	return psprintf("%d", name_position(columns, name) + 1);
}

static List *
append_template(List *strings, const Template *template, const List *columns,
				const char *own_key)
{
	Template numbered;
	ListCell *cell;

	if (template == NULL)
		return append_string(strings, NULL);
	numbered = (Template){template->texts, NIL};
	foreach (cell, template->names)
		numbered.names =
			lappend(numbered.names,
					own_key != NULL && strcmp(own_key, lfirst(cell)) == 0
						? pstrdup(OWN_VALUE)
						: column_numeral(columns, lfirst(cell)));
	return lappend(strings, template_print(&numbered));
}

static List *
append_author(List *strings, const Expression *expression)
{
	return append_string(strings,
						 expression != NULL ? expression->author : NULL);
}

static List *
append_property(List *strings, const Property *property, const List *columns)
{
	const char *own_key = property->expression != NULL ? property->key : NULL;

	strings = append_string(
		strings,
		own_key != NULL ? own_key : column_numeral(columns, property->key));
	strings = append_string(strings, property->iri);
	strings = append_template(strings, property->link, columns, own_key);
	strings = append_string(strings, property->language);
	strings = append_string(strings, property->datatype);
	strings = append_string(strings, property->each ? "each" : NULL);
	return append_author(strings, property->expression);
}

List *
mapping_to_strings(const Mapping *mapping)
{
	List *columns = mapping_columns(mapping);
	List *strings = list_make2(pstrdup(""), psprintf("%d", mapping->version));
	ListCell *cell;

	strings = append_author(strings, mapping->condition);
	strings = append_template(strings, mapping->subject, columns, NULL);
	strings = append_string(strings, mapping->class);
	strings = append_template(strings, mapping->graph, columns, NULL);
	foreach (cell, mapping->properties)
		strings = append_property(strings, lfirst(cell), columns);
	return strings;
}

static void
require_well_formed(bool condition)
{
	if (!condition)
		ereport(ERROR, (errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
						errmsg("trigger was not created by onto.map_table()")));
}

static char *
next_string(Reading *reading)
{
	require_well_formed(reading->next < list_length(reading->strings));
	return list_nth(reading->strings, reading->next++);
}

static char *
next_optional(Reading *reading)
{
	char *string = next_string(reading);

	return string[0] != '\0' ? string : NULL;
}

static int
number_up_to(const char *numeral, int most)
{
	char *end;
	long number = strtol(numeral, &end, 10);

	require_well_formed(*end == '\0' && number >= 1 && number <= most);
	return (int) number;
}

static char *
column_named(const Reading *reading, const char *numeral)
{
	return list_nth(reading->columns,
					number_up_to(numeral, list_length(reading->columns)) - 1);
}

static Template *
next_template(Reading *reading)
{
	const char *source = next_optional(reading);

	return source != NULL ? template_parse(source) : NULL;
}

static Template *
name_columns(const Reading *reading, Template *template, char *own_key)
{
	ListCell *cell;

	if (template == NULL)
		return NULL;
	foreach (cell, template->names)
		lfirst(cell) = own_key != NULL && strcmp(lfirst(cell), OWN_VALUE) == 0
						   ? own_key
						   : column_named(reading, lfirst(cell));
	return template;
}

static Expression *
next_expression(Reading *reading)
{
	char *author = next_optional(reading);
	Expression *expression;

	if (author == NULL)
		return NULL;
	require_well_formed(reading->trees != NIL);
	expression = palloc(sizeof(Expression));
	*expression =
		(Expression){reading->table, author, linitial(reading->trees)};
	reading->trees = list_delete_first(reading->trees);
	return expression;
}

static Property *
next_property(Reading *reading)
{
	Property *property = palloc0(sizeof(Property));

	property->key = next_string(reading);
	property->iri = next_string(reading);
	property->link = next_template(reading);
	property->language = next_optional(reading);
	property->datatype = next_optional(reading);
	if (reading->is_full)
	{
		property->each = next_optional(reading) != NULL;
		property->expression = next_expression(reading);
	}
	if (property->expression == NULL)
		property->key = column_named(reading, property->key);
	name_columns(reading, property->link,
				 property->expression != NULL ? property->key : NULL);
	return property;
}

/* In the link, the property's own value has the very string of the key. */
static bool
key_is_ambiguous(const Mapping *mapping, const Property *property)
{
	List *names =
		property->link != NULL ? list_copy(property->link->names) : NIL;
	ListCell *cell;

	foreach (cell, mapping->properties)
		names = lappend(names, ((Property *) lfirst(cell))->key);
	return name_position(list_difference_ptr(names, list_make1(property->key)),
						 property->key) >= 0;
}

static void
lengthen_key(Property *property)
{
	char *longer = psprintf("%s_", property->key);
	ListCell *cell;

	foreach (cell, property->link != NULL ? property->link->names : NIL)
	{
		if (lfirst(cell) == property->key)
			lfirst(cell) = longer;
	}
	property->key = longer;
}

/* A column may have been renamed to the key of an expression. */
static void
set_keys_apart(Mapping *mapping)
{
	ListCell *cell;

	foreach (cell, mapping->properties)
	{
		Property *property = lfirst(cell);

		while (property->expression != NULL &&
			   key_is_ambiguous(mapping, property))
			lengthen_key(property);
	}
}

Mapping *
mapping_from_strings(Oid table, const List *strings, const List *columns,
					 List *trees)
{
	Reading reading = {table, strings, 0, columns, trees};
	Mapping *mapping = palloc0(sizeof(Mapping));
	int end = list_length(strings);

	mapping->table = table;
	mapping->version = MAPPING_CANONICAL_TIMES;
	reading.is_full = next_optional(&reading) == NULL;
	reading.next = reading.is_full;
	if (reading.is_full)
	{
		mapping->version = number_up_to(next_string(&reading), MAPPING_LATEST);
		mapping->condition = next_expression(&reading);
	}
	else if (end % SHORT_PROPERTY == SHORT_HEAD + 1)
		mapping->version =
			number_up_to(list_nth(strings, --end), MAPPING_LATEST);
	mapping->subject = name_columns(&reading, next_template(&reading), NULL);
	mapping->class = next_optional(&reading);
	mapping->graph = name_columns(&reading, next_template(&reading), NULL);
	while (reading.next < end)
		mapping->properties =
			lappend(mapping->properties, next_property(&reading));
	require_well_formed(mapping->subject != NULL);
	set_keys_apart(mapping);
	return mapping;
}
