/*
 * column_map.c
 *	  From the rows of a SELECT query to SQL: typed columns, or JSON objects.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "view/column_map.h"
#include "convert/convert.h"

typedef struct MappedColumn
{
	int variable;
	Converter *converter;
} MappedColumn;

struct ColumnMap
{
	int count;
	MappedColumn columns[FLEXIBLE_ARRAY_MEMBER];
};

typedef struct ObjectKey
{
	int variable;
	Slice name;
} ObjectKey;

struct ObjectMap
{
	int count;
	JsonbPair *pairs;
	ObjectKey keys[FLEXIBLE_ARRAY_MEMBER]; /* in the order that jsonb keeps */
};

static const struct
{
	const char *keyword;
	const char *function;
} forms[] = {
	[QUERY_SELECT] = {"a SELECT", "onto.sparql or onto.sparql_table"},
	[QUERY_ASK] = {"an ASK", "onto.ask"},
	[QUERY_CONSTRUCT] = {"a CONSTRUCT", "onto.construct"},
	[QUERY_DESCRIBE] = {"a DESCRIBE", "onto.construct"},
};

void
shape_require_form(const AnswerShape *shape, QueryForm wanted)
{
	QueryForm form = shape->form;

	if ((form == QUERY_DESCRIBE ? QUERY_CONSTRUCT : form) != wanted)
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
						errmsg("this function takes %s query, not %s query",
							   forms[wanted].keyword, forms[form].keyword),
						errhint("Use %s. onto.sparql_text takes every form.",
								forms[form].function)));
}

static char *
list_variables(const AnswerShape *shape)
{
	StringInfoData list;

	initStringInfo(&list);
	for (int i = 0; i < shape->width; i++)
		appendStringInfo(&list, i == 0 ? "?%s" : ", ?%s", shape->names[i]);
	return shape->width > 0 ? list.data : "none";
}

/* SQL has cut the column's name to NAMEDATALEN, and perhaps folded it. */
static bool
matches_loosely(const char *variable, const char *column)
{
	int length =
		pg_mbcliplen(variable, (int) strlen(variable), NAMEDATALEN - 1);

	return length == (int) strlen(column) &&
		   pg_strncasecmp(variable, column, length) == 0;
}

int
column_find_variable(const AnswerShape *shape, const char *name)
{
	int found = -1;
	int matches = 0;

	for (int i = 0; i < shape->width; i++)
	{
		if (strcmp(shape->names[i], name) == 0)
			return i;
		if (matches_loosely(shape->names[i], name))
		{
			found = i;
			matches++;
		}
	}
	if (matches != 1)
		ereport(
			ERROR,
			(errcode(matches == 0 ? ERRCODE_UNDEFINED_COLUMN
								  : ERRCODE_AMBIGUOUS_COLUMN),
			 matches == 0
				 ? errmsg("column \"%s\" matches no variable of the query",
						  name)
				 : errmsg(
					   "column \"%s\" matches several variables of the query",
					   name),
			 errdetail("The query selects %s.", list_variables(shape))));
	return found;
}

ColumnMap *
column_map_create(const AnswerShape *shape, TupleDesc columns)
{
	ColumnMap *map = palloc(offsetof(ColumnMap, columns) +
							columns->natts * sizeof(MappedColumn));

	map->count = columns->natts;
	for (int i = 0; i < columns->natts; i++)
	{
		Form_pg_attribute column = TupleDescAttr(columns, i);
		int variable = column_find_variable(shape, NameStr(column->attname));

		map->columns[i].variable = variable;
		map->columns[i].converter = converter_create(
			column->atttypid, column->atttypmod, shape->names[variable]);
	}
	return map;
}

void
column_map_apply(ColumnMap *map, const Term *const *row, Datum *values,
				 bool *nulls)
{
	for (int i = 0; i < map->count; i++)
		values[i] = converter_apply(map->columns[i].converter,
									row[map->columns[i].variable], &nulls[i]);
}

static int
compare_keys(const void *left, const void *right)
{
	Slice a = ((const ObjectKey *) left)->name;
	Slice b = ((const ObjectKey *) right)->name;

	return a.length != b.length ? a.length - b.length : slice_compare(a, b);
}

ObjectMap *
object_map_create(const AnswerShape *shape)
{
	ObjectMap *map =
		palloc(offsetof(ObjectMap, keys) + shape->width * sizeof(ObjectKey));

	map->count = shape->width;
	map->pairs = palloc(shape->width * sizeof(JsonbPair));
	for (int i = 0; i < shape->width; i++)
		map->keys[i] = (ObjectKey){i, slice_from_cstring(shape->names[i])};
	qsort(map->keys, map->count, sizeof(ObjectKey), compare_keys);
	return map;
}

/* The keys are sorted once, rather than by pushJsonbValue() for every row. */
Datum
object_map_apply(ObjectMap *map, const Term *const *row)
{
	JsonbValue object = {.type = jbvObject, .val.object.pairs = map->pairs};

	for (int i = 0; i < map->count; i++)
	{
		const ObjectKey *key = &map->keys[i];
		JsonbPair *pair = &map->pairs[object.val.object.nPairs];

		if (row[key->variable] == NULL)
			continue;
		pair->key.type = jbvString;
		pair->key.val.string.val = unconstify(char *, key->name.data);
		pair->key.val.string.len = key->name.length;
		convert_to_json(row[key->variable], &pair->value);
		object.val.object.nPairs++;
	}
	return JsonbPGetDatum(JsonbValueToJsonb(&object));
}
