/*
 * mapping_request.c
 *	  Checks the arguments of map_table, and makes a mapping of them.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "convert/convert.h"
#include "mapping/mapping.h"
#include "store/prefixes.h"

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

	if (name == NULL)
		return NULL;
	iri = expand_name(name);
	convert_iri(slice_from_cstring(iri), true);
	return iri;
}

/* An encoded value can spoil an IRI only where this sample does. */
static Template *
read_template(const char *source, List **columns)
{
	Template *template = template_parse(expand_name(source), columns);
	const Term **values = palloc(sizeof(Term *) * list_length(*columns));
	Term sample = term_literal(SLICE("_"), DATATYPE_STRING);
	const char *start = linitial(template->texts);

	if (strchr(start, ':') == NULL)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("template \"%s\" does not give an absolute IRI",
							   source),
						errhint("Start it with a scheme or a prefix, as in "
								"http://example.org/customer/{id}.")));
	for (int i = 0; i < list_length(*columns); i++)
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
					 "one of \"template\", \"language\" and \"datatype\".")));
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
read_options(Property *property, const char *column, JsonbContainer *object,
			 List **columns)
{
	JsonbIterator *iterator = JsonbIteratorInit(object);
	JsonbValue value;
	char *key;

	while (next_member(&iterator, &key, &value))
	{
		if (value.type != jbvString || value.val.string.len == 0)
			report_bad_property(
				column, psprintf("\"%s\" is empty, or is not a string.", key));
		if (strcmp(key, "property") == 0)
			property->iri = read_iri(json_string(&value));
		else if (strcmp(key, "template") == 0)
			property->link = read_template(json_string(&value), columns);
		else if (strcmp(key, "language") == 0)
			property->language = json_string(&value);
		else if (strcmp(key, "datatype") == 0)
			property->datatype = read_iri(json_string(&value));
		else
			report_bad_property(column,
								psprintf("Key \"%s\" is unknown.", key));
	}
	if (property->iri == NULL)
		report_bad_property(column, "Key \"property\" is missing.");
	if (JsonContainerSize(object) > 2)
		report_bad_property(column, "Its keys exclude each other.");
}

static Property *
read_property(const char *column, const JsonbValue *value, List **columns)
{
	Property *property = palloc0(sizeof(Property));

	property->column = column_position(columns, column);
	if (value->type == jbvString)
		property->iri = read_iri(json_string(value));
	else if (value->type == jbvBinary &&
			 JsonContainerIsObject(value->val.binary.data))
		read_options(property, column, value->val.binary.data, columns);
	else
		report_bad_property(column, "It is neither a string nor an object.");

	if (property->language != NULL)
		convert_lang_literal(SLICE(""), slice_from_cstring(property->language));
	if (property->datatype != NULL)
		convert_typed_literal(SLICE(""),
							  slice_from_cstring(property->datatype));
	return property;
}

static void
read_properties(Mapping *mapping, Jsonb *properties)
{
	JsonbIterator *iterator = JsonbIteratorInit(&properties->root);
	JsonbValue value;
	char *column;

	if (!JB_ROOT_IS_OBJECT(properties))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("properties must be a JSON object"),
						errhint("Map each column to a property, as in "
								"{\"name\": \"rdfs:label\"}.")));
	while (next_member(&iterator, &column, &value))
		mapping->properties =
			lappend(mapping->properties,
					read_property(column, &value, &mapping->columns));
}

Mapping *
mapping_from_request(const char *subject, const char *class, Jsonb *properties,
					 const char *graph)
{
	Mapping *mapping = palloc0(sizeof(Mapping));

	mapping->version = MAPPING_LATEST;
	mapping->subject = read_template(subject, &mapping->columns);
	mapping->class = read_iri(class);
	mapping->graph = read_iri(graph);
	if (properties != NULL)
		read_properties(mapping, properties);
	if (mapping->class == NULL && mapping->properties == NIL)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("mapping would give no triples"),
						errhint("Give a class, properties, or both.")));
	return mapping;
}
