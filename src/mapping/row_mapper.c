/*
 * row_mapper.c
 *	  Turns the changes of one table's rows into changes of quads.
 *
 * A mapper depends on the triggers and columns of all its table's ancestors, so
 * a backend keeps its mappers only until any relation changes.
 */
#include "postgres.h"

#include "utils/hsearch.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "mapping/column_values.h"
#include "mapping/inheritance.h"
#include "mapping/mapping_triggers.h"
#include "mapping/pending.h"
#include "mapping/row_mapper.h"
#include "rdf/vocabulary.h"

typedef struct Column
{
	AttrNumber
		number; /* in this table, which a partition numbers its own way */
	Oid base_type;
	bool heeds_settings;
} Column;

struct RowMapper
{
	Oid table;		  /* the hash key */
	Mapping *mapping; /* NULL if there is none */
	Column *columns;
	bool sees_statements;
};

/* What one row gives; nothing if the subject is NULL. */
typedef struct MappedRow
{
	const Term *subject;
	const Term **objects; /* for each property, or NULL */
} MappedRow;

static MemoryContext mapper_context = NULL;
static HTAB *mappers = NULL;
static bool mappers_are_current = false;

static void
outdate_mappers(Datum argument, Oid relid)
{
	mappers_are_current = false;
}

void
row_mapper_init(void)
{
	CacheRegisterRelcacheCallback(outdate_mappers, (Datum) 0);
}

static void
reset_mappers(void)
{
	HASHCTL options = {.keysize = sizeof(Oid), .entrysize = sizeof(RowMapper)};

	if (mapper_context == NULL)
		mapper_context = AllocSetContextCreate(
			TopMemoryContext, "ontocache mappers", ALLOCSET_DEFAULT_SIZES);
	MemoryContextReset(mapper_context);
	options.hcxt = mapper_context;
	mappers = hash_create("ontocache mappers", 16, &options,
						  HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	mappers_are_current = true;
}

static Column *
find_columns(Oid table, const List *names)
{
	Column *columns = palloc(sizeof(Column) * list_length(names));

	for (int i = 0; i < list_length(names); i++)
	{
		require_mappable_column(table, list_nth(names, i));
		columns[i].number = get_attnum(table, list_nth(names, i));
		columns[i].base_type =
			getBaseType(get_atttype(table, columns[i].number));
		columns[i].heeds_settings = type_heeds_settings(columns[i].base_type);
	}
	return columns;
}

static RowMapper
build_mapper(Oid table)
{
	RowMapper mapper = {.table = table, .sees_statements = true};
	List *ancestors = table_and_ancestors(table);
	ListCell *cell;

	/* A table that has lost one of its triggers has left its mapping. */
	if (mapping_trigger_exists(table, MAPPING_STATEMENTS))
		mapper.mapping = mapping_of_table(mapped_ancestor(table));
	if (mapper.mapping != NULL)
		mapper.columns = find_columns(table, mapper.mapping->columns);
	foreach (cell, ancestors)
		mapper.sees_statements &=
			mapping_trigger_exists(lfirst_oid(cell), MAPPING_STATEMENTS);
	return mapper;
}

const RowMapper *
row_mapper_for(Relation table)
{
	Oid key = RelationGetRelid(table);
	RowMapper *mapper;

	if (!mappers_are_current)
		reset_mappers();
	mapper = hash_search(mappers, &key, HASH_FIND, NULL);
	if (mapper == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(mapper_context);
		RowMapper built = build_mapper(key);

		MemoryContextSwitchTo(caller);
		mapper = hash_search(mappers, &key, HASH_ENTER, NULL);
		*mapper = built;
	}
	return mapper->mapping != NULL ? mapper : NULL;
}

bool
row_mapper_sees_statements(const RowMapper *mapper)
{
	return mapper->sees_statements;
}

static const Term *
optional_iri(const char *iri)
{
	return iri != NULL ? term_boxed(term_iri(slice_from_cstring(iri))) : NULL;
}

static const Term *
term_of(const RowMapper *mapper, const Column *column, Datum value)
{
	Term term = value_term(value, column->base_type, column->heeds_settings);

	if (mapper->mapping->version == MAPPING_CANONICAL_TIMES)
		term = value_with_canonical_times(term, column->base_type);
	return term_boxed(term);
}

static const Term **
read_values(const RowMapper *mapper, TupleTableSlot *row)
{
	int count = list_length(mapper->mapping->columns);
	const Term **values = palloc(sizeof(Term *) * count);

	for (int i = 0; i < count; i++)
	{
		const Column *column = &mapper->columns[i];
		bool isnull;
		Datum value = slot_getattr(row, column->number, &isnull);

		values[i] = isnull ? NULL : term_of(mapper, column, value);
	}
	return values;
}

static const Term *
object_of(const Property *property, const Term *const *values)
{
	const Term *value = values[property->column];

	if (value == NULL)
		return NULL;
	if (property->link != NULL)
		return template_fill(property->link, values);
	if (property->language != NULL)
		return term_boxed(term_lang_literal(
			value->text, slice_from_cstring(property->language)));
	if (property->datatype != NULL)
		return term_boxed(term_typed_literal(
			value->text, slice_from_cstring(property->datatype)));
	return value;
}

static MappedRow
map_row(const RowMapper *mapper, TupleTableSlot *row)
{
	const List *properties = mapper->mapping->properties;
	MappedRow mapped = {NULL,
						palloc0(sizeof(Term *) * list_length(properties))};
	const Term **values;

	if (row == NULL)
		return mapped;
	values = read_values(mapper, row);
	mapped.subject = template_fill(mapper->mapping->subject, values);
	for (int i = 0; i < list_length(properties); i++)
		mapped.objects[i] = object_of(list_nth(properties, i), values);
	return mapped;
}

static bool
are_same(const Term *a, const Term *b)
{
	return a != NULL && b != NULL && term_equal(a, b);
}

static void
count_quad(const RowMapper *mapper, const Term *subject, const char *property,
		   const Term *object, int rows)
{
	const Term *terms[QUAD_WIDTH] = {subject, optional_iri(property), object,
									 optional_iri(mapper->mapping->graph)};

	if (subject != NULL && object != NULL)
		pending_add(terms, (Support){mapper->table, rows});
}

void
row_mapper_change(const RowMapper *mapper, TupleTableSlot *old,
				  TupleTableSlot *new)
{
	const Mapping *mapping = mapper->mapping;
	MappedRow before = map_row(mapper, old);
	MappedRow after = map_row(mapper, new);
	bool same_subject = are_same(before.subject, after.subject);

	if (!same_subject)
	{
		const Term *class = optional_iri(mapping->class);

		count_quad(mapper, before.subject, RDF_NS "type", class, -1);
		count_quad(mapper, after.subject, RDF_NS "type", class, 1);
	}
	for (int i = 0; i < list_length(mapping->properties); i++)
	{
		const Property *property = list_nth(mapping->properties, i);

		if (same_subject && are_same(before.objects[i], after.objects[i]))
			continue;
		count_quad(mapper, before.subject, property->iri, before.objects[i],
				   -1);
		count_quad(mapper, after.subject, property->iri, after.objects[i], 1);
	}
}
