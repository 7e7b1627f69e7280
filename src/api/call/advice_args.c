/*
 * advice_args.c
 *	  The arguments with which advice is asked for a stated case.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"

#include "api/call/advice_args.h"
#include "owl/syntax/concept_parse.h"

#define LARGEST_NUMBER 1e15

/* A number that a JSON object may set. */
typedef struct Field
{
	const char *name;
	double *value;
} Field;

CostModel
advice_model(const char *name)
{
	if (pg_strcasecmp(name, "engine") == 0)
		return MODEL_ENGINE;
	if (pg_strcasecmp(name, "paper") != 0)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("unknown cost model \"%s\"", name),
						errhint("The models are \"engine\" and \"paper\".")));
	return MODEL_PAPER;
}

/* The container is NULL for a scalar. */
static JsonbIterator *
open_object(JsonbContainer *container, const char *what)
{
	JsonbIterator *members;
	JsonbValue start;

	if (container == NULL || !JsonContainerIsObject(container))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("%s must be a JSON object", what)));
	members = JsonbIteratorInit(container);
	(void) JsonbIteratorNext(&members, &start, true);
	return members;
}

/* The member's name, or NULL at the end. */
static char *
next_member(JsonbIterator **members, JsonbValue *value)
{
	JsonbValue key;

	CHECK_FOR_INTERRUPTS();
	if (JsonbIteratorNext(members, &key, true) != WJB_KEY)
		return NULL;
	(void) JsonbIteratorNext(members, value, true);
	return pnstrdup(key.val.string.val, key.val.string.len);
}

static double
number_of(const JsonbValue *value, const char *name, const char *what)
{
	double number = -1;

	if (value->type == jbvNumeric)
		number = DatumGetFloat8(DirectFunctionCall1(
			numeric_float8_no_overflow, NumericGetDatum(value->val.numeric)));
	if (number < 0 || number > LARGEST_NUMBER)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("\"%s\" in %s must be a number from 0 to %g",
							   name, what, LARGEST_NUMBER)));
	return number;
}

/* The fields end with one that has no name. */
static double *
find_field(const Field *fields, const char *name, const char *what)
{
	StringInfoData names;

	for (const Field *field = fields; field->name != NULL; field++)
	{
		if (strcmp(field->name, name) == 0)
			return field->value;
	}
	initStringInfo(&names);
	for (const Field *field = fields; field->name != NULL; field++)
		appendStringInfo(&names, "%s\"%s\"", field > fields ? ", " : "",
						 field->name);
	ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("unknown key \"%s\" in %s", name, what),
					errhint("The keys are %s.", names.data)));
}

static void
set_fields(const Field *fields, JsonbContainer *object, const char *what)
{
	JsonbIterator *members = open_object(object, what);
	JsonbValue value;
	const char *name;

	while ((name = next_member(&members, &value)) != NULL)
	{
		double *field = find_field(fields, name, what);

		*field = number_of(&value, name, what);
	}
}

void
advice_state_costs(Jsonb *costs, UnitCosts *units)
{
	const Field fields[] = {{"lookup", &units->of[COST_LOOKUP]},
							{"reduction", &units->of[COST_REDUCTION]},
							{"storage", &units->of[COST_STORAGE]},
							{"merge", &units->of[COST_MERGE]},
							{"hit", &units->of[COST_HIT]},
							{"entry", &units->of[COST_ENTRY]},
							{"watch", &units->of[COST_WATCH]},
							{NULL}};

	set_fields(fields, &costs->root, "the costs");
}

static InferenceNode *
node_of_term(World *world, const InferenceGraph *graph, Term term)
{
	return idmap_get(graph->by_class, graph_term_id(world->reader, &term));
}

/* By a plain IRI, or by any name that a class expression could use. */
static InferenceNode *
find_node(World *world, const InferenceGraph *graph, const char *name)
{
	Slice text = slice_make(name, (int) strlen(name));
	InferenceNode *node = node_of_term(world, graph, term_iri(text));

	if (node == NULL && strstr(name, "://") == NULL)
	{
		const Concept *concept = concept_parse(world, text);

		if (concept->kind == CONCEPT_CLASS)
			node = node_of_term(world, graph, concept->term);
	}
	if (node == NULL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_OBJECT),
						errmsg("\"%s\" is not a named class", name),
						errhint("The view onto.concepts lists the classes.")));
	return node;
}

void
advice_state_workload(Jsonb *workload, World *world, InferenceGraph *graph)
{
	JsonbIterator *members = open_object(&workload->root, "the workload");
	JsonbValue value;
	const char *name;

	while ((name = next_member(&members, &value)) != NULL)
	{
		InferenceNode *node = find_node(world, graph, name);
		const Field fields[] = {{"queries", &node->queries},
								{"updates", &node->updates},
								{"size", &node->size},
								{NULL}};

		set_fields(fields,
				   value.type == jbvBinary ? value.val.binary.data : NULL,
				   psprintf("the workload of \"%s\"", name));
	}
}
