/*
 * mapping_request.c
 *	  Checks the arguments of map_table and alter_mapping, and applies them.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "miscadmin.h"

#include "convert/convert.h"
#include "mapping/mapping.h"
#include "store/prefixes.h"
#include "mapping/column_values.h"

/* Schemes without "//", which would otherwise pass for misspelt prefixes. */
static const char *const opaque_schemes[] = {"did",	   "doi", "geo", "info",
											 "mailto", "tag", "tel", "urn"};

static bool
is_opaque_scheme(Slice name)
{
	for (size_t i = 0; i < lengthof(opaque_schemes); i++)
	{
		if (slice_equal(name, slice_from_cstring(opaque_schemes[i])))
			return true;
	}
	return false;
}

/* Takes <iri>, a bare IRI or prefix:name. */
static char *
expand_name(const char *name)
{
	int length = (int) strlen(name);
	Slice prefix = slice_make(name, (int) strcspn(name, ":{"));
	const char *colon = name + prefix.length;
	Slice iri;

	if (name[0] == '<' && name[length - 1] == '>')
		return pnstrdup(name + 1, length - 2);
	if (*colon != ':' || colon[1] == '/')
		return pstrdup(name);
	if (prefixes_find(prefix, &iri))
		return psprintf("%.*s%s", SLICE_ARGS(iri), colon + 1);
	if (!is_opaque_scheme(prefix))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("unknown prefix \"%.*s\" in \"%s\"",
							   SLICE_ARGS(prefix), name),
						errhint("Add it to onto.prefixes, or put a whole IRI "
								"in angle brackets.")));
	return pstrdup(name);
}

static char *
read_iri(const char *name)
{
	char *iri;

	iri = expand_name(name);
	convert_iri(slice_from_cstring(iri), true);
	return iri;
}

/* An encoded value can spoil an IRI only where this sample does. */
static Template *
read_template(const char *source)
{
	Template *template = template_parse(expand_name(source));
	const Term **values = palloc(sizeof(Term *) * list_length(template->names));
	Term sample = term_literal(SLICE("_"), DATATYPE_STRING);
	const char *start = linitial(template->texts);

	if (strchr(start, ':') == NULL)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("template \"%s\" does not give an absolute IRI",
							   source),
						errhint("Start it with a scheme or a prefix, as in "
								"http://example.org/customer/{id}.")));
	for (int i = 0; i < list_length(template->names); i++)
		values[i] = &sample;
	convert_iri(template_fill(template, values)->text, true);
	return template;
}

static void report_bad_property(const char *column, const char *detail)
	pg_attribute_noreturn();

static void
report_bad_property(const char *column, const char *detail)
{
	ereport(ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("invalid property for column \"%s\"", column),
			 errdetail_internal("%s", detail),
			 errhint("Give an IRI, or an object with \"property\" and at most "
					 "one of \"template\", \"language\" and \"datatype\". It "
					 "may also have \"expression\" and \"each\".")));
}

static char *
json_string(const JsonbValue *value)
{
	return pnstrdup(value->val.string.val, value->val.string.len);
}

/* Steps through an object, without descending into its values. */
static bool
next_member(JsonbIterator **iterator, char **key, JsonbValue *value)
{
	JsonbIteratorToken token;

	CHECK_FOR_INTERRUPTS();
	while ((token = JsonbIteratorNext(iterator, value, true)) != WJB_DONE)
	{
		if (token != WJB_KEY)
			continue;
		*key = json_string(value);
		JsonbIteratorNext(iterator, value, true);
		return true;
	}
	return false;
}

static void
read_option(Property *property, Oid table, const char *key, char *string)
{
	if (strcmp(key, "property") == 0)
		property->iri = read_iri(string);
	else if (strcmp(key, "expression") == 0)
		property->expression = expression_parse(table, string, false);
	else if (strcmp(key, "template") == 0)
		property->link = read_template(string);
	else if (strcmp(key, "language") == 0)
		property->language = string;
	else if (strcmp(key, "datatype") == 0)
		property->datatype = read_iri(string);
	else
		report_bad_property(property->key,
							psprintf("Key \"%s\" is unknown.", key));
}

static void
read_options(Property *property, Oid table, JsonbContainer *object)
{
	JsonbIterator *iterator = JsonbIteratorInit(object);
	JsonbValue value;
	char *key;

	while (next_member(&iterator, &key, &value))
	{
		if (strcmp(key, "each") == 0 && value.type == jbvBool)
			property->each = value.val.boolean;
		else if (strcmp(key, "each") == 0)
			report_bad_property(property->key,
								"\"each\" is not true or false.");
		else if (value.type == jbvString && value.val.string.len > 0)
			read_option(property, table, key, json_string(&value));
		else
			report_bad_property(
				property->key,
				psprintf("\"%s\" is empty, or is not a string.", key));
	}
	if (property->iri == NULL)
		report_bad_property(property->key, "Key \"property\" is missing.");
	if ((property->link != NULL) + (property->language != NULL) +
			(property->datatype != NULL) >
		1)
		report_bad_property(property->key, "Its keys exclude each other.");
}

static Property *
read_property(Oid table, char *key, const JsonbValue *value)
{
	Property *property = palloc0(sizeof(Property));

	property->key = key;
	if (value->type == jbvString)
		property->iri = read_iri(json_string(value));
	else if (value->type == jbvBinary &&
			 JsonContainerIsObject(value->val.binary.data))
		read_options(property, table, value->val.binary.data);
	else
		report_bad_property(key, "It is neither a string nor an object.");

	if (property->language != NULL)
		convert_lang_literal(SLICE(""), slice_from_cstring(property->language));
	if (property->datatype != NULL)
		convert_typed_literal(SLICE(""),
							  slice_from_cstring(property->datatype));
	return property;
}

/* Returns whether there was one. */
static bool
remove_property(Mapping *mapping, const char *key)
{
	int count = list_length(mapping->properties);
	ListCell *cell;

	foreach (cell, mapping->properties)
	{
		if (strcmp(((Property *) lfirst(cell))->key, key) == 0)
			mapping->properties =
				foreach_delete_current(mapping->properties, cell);
	}
	return list_length(mapping->properties) < count;
}

static void
apply_properties(Mapping *mapping, Jsonb *properties)
{
	JsonbIterator *iterator = JsonbIteratorInit(&properties->root);
	JsonbValue value;
	char *key;

	if (!JB_ROOT_IS_OBJECT(properties))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("properties must be a JSON object"),
						errhint("Map each column to a property, as in "
								"{\"name\": \"rdfs:label\"}.")));
	mapping->properties = list_copy(mapping->properties);
	while (next_member(&iterator, &key, &value))
	{
		bool was_mapped = remove_property(mapping, key);

		if (value.type != jbvNull)
			mapping->properties =
				lappend(mapping->properties,
						read_property(mapping->table, key, &value));
		else if (!was_mapped)
			report_bad_property(key, "It is null, and there is none to drop.");
	}
}

/* An empty argument is an error, unless there is something to remove. */
static bool
removes(const char *argument, const void *present)
{
	return argument[0] == '\0' && present != NULL;
}

Mapping *
mapping_apply(const Mapping *old, const MappingRequest *request)
{
	Mapping *mapping = palloc(sizeof(Mapping));

	*mapping = *old;
	if (request->subject != NULL)
		mapping->subject = read_template(request->subject);
	if (request->class != NULL)
		mapping->class = removes(request->class, old->class)
							 ? NULL
							 : read_iri(request->class);
	if (request->graph != NULL)
		mapping->graph = removes(request->graph, old->graph)
							 ? NULL
							 : read_template(request->graph);
	if (request->condition != NULL)
		mapping->condition =
			request->condition[0] == '\0'
				? NULL
				: expression_parse(old->table, request->condition, true);
	if (request->properties != NULL)
		apply_properties(mapping, request->properties);
	mapping_require_valid(mapping);
	return mapping;
}

static void
require_mappable_columns(Oid table, const List *names)
{
	ListCell *cell;

	foreach (cell, names)
		require_mappable_column(table, lfirst(cell));
}

static void
require_valid_property(Oid table, const Property *property)
{
	Oid type = property->expression != NULL
				   ? exprType(property->expression->tree)
				   : require_mappable_column(table, property->key);

	require_mappable_type(type, property->key);
	require_mappable_columns(table, property_term_columns(property));
	if (property->each && !type_has_elements(type))
		report_bad_property(property->key,
							"\"each\" needs an array or a jsonb value.");
}

void
mapping_require_valid(const Mapping *mapping)
{
	ListCell *cell;

	if (mapping->class == NULL && mapping->properties == NIL)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("mapping would give no triples"),
						errhint("Give a class, properties, or both.")));
	require_mappable_columns(mapping->table, mapping->subject->names);
	if (mapping->graph != NULL)
		require_mappable_columns(mapping->table, mapping->graph->names);
	foreach (cell, mapping->properties)
		require_valid_property(mapping->table, lfirst(cell));
}
