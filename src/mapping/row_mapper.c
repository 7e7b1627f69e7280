/*
 * row_mapper.c
 *	  Turns the rows of one table into quads.
 *
 * A plan depends on the triggers and columns of all its table's ancestors, so a
 * backend keeps its plans only until any relation changes.  A mapper adds what
 * cannot be kept so long: the compiled SQL.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "utils/datum.h"
#include "utils/hsearch.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "mapping/column_values.h"
#include "mapping/member_tables.h"
#include "mapping/row_mapper.h"
#include "rdf/vocabulary.h"
#include "store/pending.h"

/* A column, or else an expression. */
typedef struct Source
{
	AttrNumber column; /* as this member numbers it */
	const Expression *expression;
	ValueType type;
} Source;

/* The sources of a template's names, or -1 for the value of its property. */
typedef struct Link
{
	const Template *template; /* or NULL */
	List *sources;
} Link;

#define OWN_VALUE (-1)

typedef struct PropertyPlan
{
	const Property *property;
	const Term *predicate;
	int source;
	Link link;
} PropertyPlan;

typedef struct MappingPlan
{
	const Mapping *mapping;
	const Term *class;
	Link subject;
	Link graph;
	int condition; /* a source, if the mapping has one */
	List *properties;
} MappingPlan;

typedef struct Plan
{
	Oid table; /* the hash key */
	List *mappings;
	List *sources;
	List *columns; /* the numbers of all that it reads */
} Plan;

struct RowMapper
{
	Plan plan;
	CompiledSql **compiled; /* by source */
};

/* One row, as one mapping sees it. */
typedef struct Derivation
{
	const RowMapper *mapper;
	TupleTableSlot *row;
	const Mapping *mapping;
	MappedQuad next; /* with the subject and the graph */
	List *quads;
} Derivation;

static MemoryContext plan_context = NULL;
static HTAB *plans = NULL;
static bool plans_are_current = false;

static int
add_source(Plan *plan, AttrNumber column, const Expression *expression,
		   Oid type)
{
	Source *source = palloc(sizeof(Source));

	*source = (Source){column, expression, value_type_of(type)};
	plan->sources = lappend(plan->sources, source);
	return list_length(plan->sources) - 1;
}

static int
add_column(Plan *plan, const char *name)
{
	Oid type = require_mappable_column(plan->table, name);

	return add_source(plan, get_attnum(plan->table, name), NULL, type);
}

static int
add_expression(Plan *plan, const Expression *expression)
{
	return add_source(plan, InvalidAttrNumber, expression,
					  exprType(expression->tree));
}

static Link
plan_link(Plan *plan, const Template *template, const char *own_key)
{
	Link link = {template, NIL};
	ListCell *cell;

	foreach (cell, template != NULL ? template->names : NIL)
		link.sources = lappend_int(
			link.sources, own_key != NULL && strcmp(lfirst(cell), own_key) == 0
							  ? OWN_VALUE
							  : add_column(plan, lfirst(cell)));
	return link;
}

static const Term *
optional_iri(const char *iri)
{
	return iri != NULL ? term_boxed(term_iri(slice_from_cstring(iri))) : NULL;
}

static PropertyPlan *
plan_property(Plan *plan, const Property *property)
{
	PropertyPlan *planned = palloc(sizeof(PropertyPlan));

	planned->property = property;
	planned->predicate = optional_iri(property->iri);
	planned->source = property->expression != NULL
						  ? add_expression(plan, property->expression)
						  : add_column(plan, property->key);
	planned->link = plan_link(plan, property->link, property->key);
	return planned;
}

static MappingPlan *
plan_mapping(Plan *plan, const Mapping *mapping)
{
	MappingPlan *planned = palloc0(sizeof(MappingPlan));
	ListCell *cell;

	planned->mapping = mapping;
	planned->class = optional_iri(mapping->class);
	planned->subject = plan_link(plan, mapping->subject, NULL);
	planned->graph = plan_link(plan, mapping->graph, NULL);
	if (mapping->condition != NULL)
		planned->condition = add_expression(plan, mapping->condition);
	foreach (cell, mapping->properties)
		planned->properties =
			lappend(planned->properties, plan_property(plan, lfirst(cell)));
	foreach (cell, mapping_columns(mapping))
		plan->columns = list_append_unique_int(
			plan->columns, get_attnum(plan->table, lfirst(cell)));
	return planned;
}

static Plan
make_plan(Oid table, const List *mappings)
{
	Plan plan = {table};
	ListCell *cell;

	foreach (cell, mappings)
		plan.mappings =
			lappend(plan.mappings, plan_mapping(&plan, lfirst(cell)));
	return plan;
}

static RowMapper *
start_mapper(Plan plan)
{
	RowMapper *mapper = palloc(sizeof(RowMapper));
	ListCell *cell;

	mapper->plan = plan;
	mapper->compiled =
		palloc0(sizeof(CompiledSql *) * list_length(plan.sources));
	foreach (cell, plan.sources)
	{
		const Source *source = lfirst(cell);

		if (source->expression != NULL)
			mapper->compiled[foreach_current_index(cell)] =
				expression_compile(source->expression, plan.table);
	}
	return mapper;
}

RowMapper *
row_mapper_create(Oid table, const List *mappings)
{
	return start_mapper(make_plan(table, mappings));
}

static void
outdate_plans(Datum argument, Oid relid)
{
	plans_are_current = false;
}

void
row_mapper_init(void)
{
	CacheRegisterRelcacheCallback(outdate_plans, (Datum) 0);
}

/* A statement that is under way may still be using the old ones. */
static void
reset_plans(void)
{
	HASHCTL options = {.keysize = sizeof(Oid), .entrysize = sizeof(Plan)};

	if (plan_context != NULL)
		MemoryContextSetParent(plan_context, TopTransactionContext);
	plan_context = NULL;
	options.hcxt = plan_context = AllocSetContextCreate(
		TopMemoryContext, "ontocache mappers", ALLOCSET_SMALL_SIZES);
	plans = hash_create("ontocache mappers", 16, &options,
						HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	plans_are_current = true;
}

RowMapper *
row_mapper_for(Oid table)
{
	Plan *plan;

	if (!plans_are_current)
		reset_plans();
	plan = hash_search(plans, &table, HASH_FIND, NULL);
	if (plan == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(plan_context);
		Plan made = make_plan(table, member_mappings(table));

		MemoryContextSwitchTo(caller);
		plan = hash_search(plans, &table, HASH_ENTER, NULL);
		*plan = made;
	}
	return start_mapper(*plan);
}

/* Returns NULL for a NULL, and otherwise the type of the value. */
static const ValueType *
read_source(const Derivation *derivation, int index, Datum *value)
{
	const RowMapper *mapper = derivation->mapper;
	const Source *source = list_nth(mapper->plan.sources, index);
	bool isnull;

	*value = source->expression != NULL
				 ? expression_evaluate(mapper->compiled[index], derivation->row,
									   &isnull)
				 : slot_getattr(derivation->row, source->column, &isnull);
	return isnull ? NULL : &source->type;
}

static const Term *
source_term(const Derivation *derivation, int index)
{
	Datum value;
	const ValueType *type = read_source(derivation, index, &value);

	return type != NULL ? value_term(value, type, derivation->mapping->version)
						: NULL;
}

static const Term *
fill_link(const Derivation *derivation, const Link *link, const Term *own_value)
{
	const Term **values = palloc(sizeof(Term *) * list_length(link->sources));

	for (int i = 0; i < list_length(link->sources); i++)
	{
		int source = list_nth_int(link->sources, i);

		values[i] =
			source == OWN_VALUE ? own_value : source_term(derivation, source);
	}
	return template_fill(link->template, values);
}

static const Term *
object_of(const Derivation *derivation, const PropertyPlan *planned,
		  const Term *value)
{
	const Property *property = planned->property;

	if (value == NULL)
		return NULL;
	if (property->link != NULL)
		return fill_link(derivation, &planned->link, value);
	if (property->language != NULL)
		return term_boxed(term_lang_literal(
			value->text, slice_from_cstring(property->language)));
	if (property->datatype != NULL)
		return term_boxed(term_typed_literal(
			value->text, slice_from_cstring(property->datatype)));
	return value;
}

static void
give(Derivation *derivation, const Term *predicate, const Term *object)
{
	MappedQuad *quad;

	if (object == NULL)
		return;
	quad = palloc(sizeof(MappedQuad));
	*quad = derivation->next;
	quad->terms[QUAD_PREDICATE] = predicate;
	quad->terms[QUAD_OBJECT] = object;
	derivation->quads = lappend(derivation->quads, quad);
}

static List *
property_values(const Derivation *derivation, const PropertyPlan *planned)
{
	Datum value;
	const ValueType *type;

	if (!planned->property->each)
		return list_make1(
			unconstify(Term *, source_term(derivation, planned->source)));
	type = read_source(derivation, planned->source, &value);
	return type != NULL
			   ? element_terms(value, type, derivation->mapping->version)
			   : NIL;
}

static void
derive_property(Derivation *derivation, const PropertyPlan *planned)
{
	ListCell *cell;

	derivation->next.part++;
	foreach (cell, property_values(derivation, planned))
		give(derivation, planned->predicate,
			 object_of(derivation, planned, lfirst(cell)));
}

/* Returns whether the row has a subject and a graph. */
static bool
place_row(Derivation *derivation, const MappingPlan *planned)
{
	const Term **terms = derivation->next.terms;

	terms[QUAD_SUBJECT] = fill_link(derivation, &planned->subject, NULL);
	terms[QUAD_GRAPH] = NULL;
	if (planned->graph.template != NULL &&
		(terms[QUAD_GRAPH] = fill_link(derivation, &planned->graph, NULL)) ==
			NULL)
		return false;
	return terms[QUAD_SUBJECT] != NULL;
}

static bool
meets_condition(const Derivation *derivation, const MappingPlan *planned)
{
	Datum value;

	return planned->mapping->condition == NULL ||
		   (read_source(derivation, planned->condition, &value) != NULL &&
			DatumGetBool(value));
}

static void
derive_mapping(Derivation *derivation, const MappingPlan *planned)
{
	ListCell *cell;

	derivation->mapping = planned->mapping;
	derivation->next.part++;
	if (!meets_condition(derivation, planned) ||
		!place_row(derivation, planned))
	{
		derivation->next.part += list_length(planned->properties);
		return;
	}
	give(derivation, optional_iri(RDF_NS "type"), planned->class);
	foreach (cell, planned->properties)
		derive_property(derivation, lfirst(cell));
}

List *
row_mapper_quads(RowMapper *mapper, TupleTableSlot *row)
{
	Derivation derivation = {mapper, row};
	ListCell *cell;

	foreach (cell, row != NULL ? mapper->plan.mappings : NIL)
		derive_mapping(&derivation, lfirst(cell));
	return derivation.quads;
}

static bool
are_same(const MappedQuad *a, const MappedQuad *b)
{
	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (a->terms[i] != b->terms[i] &&
			(a->terms[i] == NULL || b->terms[i] == NULL ||
			 !term_equal(a->terms[i], b->terms[i])))
			return false;
	}
	return true;
}

/* A quad that has moved to another place cancels out when it is written. */
void
row_quads_replace(Oid table, const List *old, const List *new)
{
	int lost = 0;
	int gained = 0;

	while (lost < list_length(old) || gained < list_length(new))
	{
		const MappedQuad *before =
			lost < list_length(old) ? list_nth(old, lost) : NULL;
		const MappedQuad *after =
			gained < list_length(new) ? list_nth(new, gained) : NULL;

		if (before != NULL && after != NULL && are_same(before, after))
		{
			lost++;
			gained++;
			continue;
		}
		if (before != NULL && (after == NULL || before->part <= after->part))
		{
			pending_add(before->terms, table, -1);
			lost++;
		}
		if (after != NULL && (before == NULL || after->part <= before->part))
		{
			pending_add(after->terms, table, 1);
			gained++;
		}
	}
}

static bool
rows_look_alike(const Plan *plan, TupleTableSlot *old, TupleTableSlot *new)
{
	ListCell *cell;

	slot_getallattrs(old);
	slot_getallattrs(new);
	foreach (cell, plan->columns)
	{
		int i = lfirst_int(cell) - 1;
		Form_pg_attribute column = TupleDescAttr(old->tts_tupleDescriptor, i);

		if (old->tts_isnull[i] != new->tts_isnull[i] ||
			(!old->tts_isnull[i] &&
			 !datumIsEqual(old->tts_values[i], new->tts_values[i],
						   column->attbyval, column->attlen)))
			return false;
	}
	return true;
}

void
row_mapper_change(RowMapper *mapper, TupleTableSlot *old, TupleTableSlot *new)
{
	List *before;

	if (old != NULL && new != NULL && rows_look_alike(&mapper->plan, old, new))
		return;
	before = row_mapper_quads(mapper, old);
	row_quads_replace(mapper->plan.table, before,
					  row_mapper_quads(mapper, new));
}
