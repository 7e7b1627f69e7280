/*
 * json_bindings.c
 *	  Reads the "bindings" argument: a JSON object from variables to values.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "convert/convert.h"
#include "rdf/lexical.h"
#include "rdf/term_syntax.h"
#include "rdf/vocabulary.h"
#include "sparql/parse/parse.h"
#include "view/json_bindings.h"

static void invalid_binding(const char *name, const char *detail)
	pg_attribute_noreturn();

static void
invalid_binding(const char *name, const char *detail)
{
	ereport(ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("invalid binding for variable ?%s", name),
			 errdetail("%s", detail),
			 errhint("Give a string, a number, a boolean, an object such as "
					 "{\"type\": \"uri\", \"value\": \"http://example.org/\"}, "
					 "or a list of those.")));
}

static Slice
string_of(const JsonbValue *value)
{
	return slice_make(value->val.string.val, value->val.string.len);
}

/* The members of a term in the SPARQL JSON results format. */
typedef struct TermObject
{
	const char *variable;
	JsonbContainer *container;
	uint32 members_read;
} TermObject;

static bool
read_member(TermObject *object, const char *key, Slice *result)
{
	JsonbValue value;

	if (getKeyJsonValueFromContainer(object->container, key, (int) strlen(key),
									 &value) == NULL)
		return false;
	object->members_read++;
	if (value.type == jbvNull)
		return false;
	if (value.type != jbvString)
		invalid_binding(object->variable,
						psprintf("Its \"%s\" is not a string.", key));
	*result = string_of(&value);
	return true;
}

static Term
read_literal(TermObject *object, Slice lexical)
{
	Slice tag;
	Slice datatype;
	bool has_tag = read_member(object, "xml:lang", &tag);
	bool has_datatype = read_member(object, "datatype", &datatype);

	if (has_tag && has_datatype &&
		!slice_equal(datatype, SLICE(RDF_NS "langString")))
		invalid_binding(object->variable,
						"It has both a language tag and a datatype.");
	if (has_tag)
		return convert_lang_literal(lexical, tag);
	if (has_datatype)
		return convert_typed_literal(lexical, datatype);
	return term_literal(lexical, DATATYPE_STRING);
}

static Term
read_term(TermObject *object)
{
	Slice type;
	Slice value;

	if (!read_member(object, "type", &type) ||
		!read_member(object, "value", &value))
		invalid_binding(object->variable,
						"It needs a \"type\" and a \"value\".");

	/* Not strictly, so that an IRI kept by a lenient load can be asked for. */
	if (slice_equal(type, SLICE("uri")))
		return convert_iri(value, false);
	if (slice_equal(type, SLICE("literal")) ||
		slice_equal(type, SLICE("typed-literal")))
		return read_literal(object, value);
	if (!slice_equal(type, SLICE("bnode")))
		invalid_binding(object->variable,
						"Its \"type\" is not uri, literal or bnode.");
	if (slice_starts_with(value, SLICE("_:")))
		lexical_take(&value, 2);
	if (!blank_label_is_readable(value))
		invalid_binding(object->variable,
						"Its label is empty or holds white space.");
	return term_blank(value);
}

static Term
object_term(const char *variable, JsonbContainer *container)
{
	TermObject object = {variable, container, 0};
	Term term;

	if (!JsonContainerIsObject(container))
		invalid_binding(variable, "It is a list within a list.");
	term = read_term(&object);
	if (object.members_read != JsonContainerSize(container))
		invalid_binding(variable,
						"It has a member other than \"type\", \"value\", and "
						"a literal's \"xml:lang\" or \"datatype\".");
	return term;
}

static Term
json_term(const char *variable, const JsonbValue *value)
{
	/* Left unbound, it would match everything, in a DELETE too. */
	if (value->type == jbvNull)
		invalid_binding(
			variable,
			"It is null; leave out a variable that is to stay unbound.");
	return value->type == jbvBinary
			   ? object_term(variable, value->val.binary.data)
			   : convert_json_scalar(value);
}

static Binding *
single_binding(const char *name, const JsonbValue *value)
{
	Binding *binding = palloc(sizeof(Binding));

	*binding =
		(Binding){name, json_term(name, value), value->type == jbvNumeric};
	return binding;
}

/* Of equal terms, the one that matches more comes first. */
static int
compare_items(const ListCell *left, const ListCell *right)
{
	const Binding *a = lfirst(left);
	const Binding *b = lfirst(right);
	int order = term_compare(&a->term, &b->term);

	CHECK_FOR_INTERRUPTS();
	return order != 0 ? order : b->any_spelling - a->any_spelling;
}

/* A list is a set, so neither order nor repetition makes another query. */
static Binding *
list_binding(const char *name, JsonbContainer *array)
{
	Binding *binding = palloc(sizeof(Binding));
	List *items = NIL;
	ListCell *cell;

	*binding = (Binding){name, .is_list = true};
	for (uint32 i = 0; i < JsonContainerSize(array); i++)
	{
		CHECK_FOR_INTERRUPTS();
		items = lappend(
			items,
			single_binding(name, getIthJsonbValueFromContainer(array, i)));
	}
	list_sort(items, compare_items);
	foreach (cell, items)
	{
		if (binding->items == NIL ||
			!term_equal(&((Binding *) llast(binding->items))->term,
						&((Binding *) lfirst(cell))->term))
			binding->items = lappend(binding->items, lfirst(cell));
	}
	return binding;
}

static Binding *
make_binding(Slice key, const JsonbValue *value)
{
	if (lexical_is_one_of(lexical_peek(&key), "?$"))
		lexical_take(&key, 1);
	if (value->type == jbvBinary &&
		JsonContainerIsArray(value->val.binary.data))
		return list_binding(slice_copy(key).data, value->val.binary.data);
	return single_binding(slice_copy(key).data, value);
}

List *
json_bindings_read(Jsonb *bindings)
{
	List *result = NIL;
	JsonbIterator *iterator;
	JsonbValue key;
	JsonbValue value;

	if (bindings == NULL)
		return NIL;
	if (!JB_ROOT_IS_OBJECT(bindings))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("bindings must be a JSON object"),
						errhint("Write them as in {\"name\": \"Ann\"}.")));
	iterator = JsonbIteratorInit(&bindings->root);
	JsonbIteratorNext(&iterator, &key, true);
	while (JsonbIteratorNext(&iterator, &key, true) == WJB_KEY)
	{
		CHECK_FOR_INTERRUPTS();
		JsonbIteratorNext(&iterator, &value, true);
		result = lappend(result, make_binding(string_of(&key), &value));
	}
	return result;
}
