/*
 * protocol_functions.c
 *	  The procedures through which the program "ontocache" asks and updates.
 *
 * Each is one statement that leaves nothing behind in the session, so that a
 * connection can serve any request next, also through a pooler.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/memutils.h"

#include "api/call/answer_document.h"
#include "api/call/arguments.h"
#include "concept/retrieve/evaluate.h"
#include "io/results.h"
#include "owl/schema/individuals.h"
#include "sparql/answer/answer_steps.h"
#include "sparql/update/update.h"

/* Queries and updates take the same arguments, up to the formats. */
enum
{
	ARGUMENT_TEXT,
	ARGUMENT_BASE,
	ARGUMENT_DEFAULT_GRAPHS,
	ARGUMENT_NAMED_GRAPHS,
	ARGUMENT_INFERENCE,
	ARGUMENT_UNION_DEFAULT_GRAPH,
	ARGUMENT_SELECT_FORMAT,
	ARGUMENT_ASK_FORMAT,
	ARGUMENT_GRAPH_FORMAT,
	ARGUMENT_KNOWN_VERSIONS
};

PG_FUNCTION_INFO_V1(onto_send_answer);
PG_FUNCTION_INFO_V1(onto_send_instances);
PG_FUNCTION_INFO_V1(onto_run_update);

static Slice
required_text(FunctionCallInfo fcinfo)
{
	if (PG_ARGISNULL(ARGUMENT_TEXT))
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("the request must not be null")));
	return GETARG_SLICE(ARGUMENT_TEXT);
}

static List *
graphs_argument(FunctionCallInfo fcinfo, int index)
{
	List *graphs = NIL;
	Datum *iris;
	int count;

	if (PG_ARGISNULL(index))
		return NIL;
	deconstruct_array(PG_GETARG_ARRAYTYPE_P(index), TEXTOID, -1, false,
					  TYPALIGN_INT, &iris, NULL, &count);
	for (int i = 0; i < count; i++)
	{
		const Term *graph =
			iri_from_argument(TextDatumGetCString(iris[i]), "graph");

		graphs = lappend(graphs, unconstify(Term *, graph));
	}
	return graphs;
}

/* As SET LOCAL does.  NULL leaves the role's own setting. */
static void
apply_setting(FunctionCallInfo fcinfo, int index, const char *name)
{
	if (!PG_ARGISNULL(index))
		set_config_option(name, PG_GETARG_BOOL(index) ? "on" : "off",
						  PGC_USERSET, PGC_S_SESSION, GUC_ACTION_LOCAL, true,
						  ERROR, false);
}

static Protocol
apply_protocol(FunctionCallInfo fcinfo)
{
	List *defaults = graphs_argument(fcinfo, ARGUMENT_DEFAULT_GRAPHS);
	List *named = graphs_argument(fcinfo, ARGUMENT_NAMED_GRAPHS);

	apply_setting(fcinfo, ARGUMENT_INFERENCE, "onto.inference");
	apply_setting(fcinfo, ARGUMENT_UNION_DEFAULT_GRAPH,
				  "onto.union_default_graph");
	return (Protocol){iri_argument(fcinfo, ARGUMENT_BASE, "base"),
					  {defaults != NIL || named != NIL, defaults, named}};
}

static const char *
format_for(FunctionCallInfo fcinfo, QueryForm form)
{
	return string_argument(fcinfo, form == QUERY_SELECT ? ARGUMENT_SELECT_FORMAT
								   : form == QUERY_ASK	? ARGUMENT_ASK_FORMAT
													   : ARGUMENT_GRAPH_FORMAT);
}

static void
deliver_answer(Answer *answer, const char *format, const char *known_versions)
{
	Delivery delivery;

	delivery_begin(&delivery, answer_reader(answer), answer_identity(answer),
				   format, known_versions);
	if (!delivery_is_needless(&delivery))
	{
		delivery.is_hit = answer_start(answer);
		answer_report_pitfalls(answer);
		answer_deliver(answer, &delivery);
	}
	delivery_end(&delivery);
}

Datum
onto_send_answer(PG_FUNCTION_ARGS)
{
	Protocol protocol = apply_protocol(fcinfo);
	Answer *answer = answer_prepare_under(&protocol, required_text(fcinfo));
	const char *format = format_for(fcinfo, answer_shape(answer)->form);

	/* A GET must change nothing, and even an immutable function can write. */
	XactReadOnly = true;
	if (format != NULL)
		deliver_answer(answer, format,
					   string_argument(fcinfo, ARGUMENT_KNOWN_VERSIONS));
	else
		delivery_decline();
	answer_close(answer);
	PG_RETURN_VOID();
}

Datum
onto_run_update(PG_FUNCTION_ARGS)
{
	Protocol protocol = apply_protocol(fcinfo);

	sparql_update_under(&protocol, required_text(fcinfo));
	PG_RETURN_VOID();
}

typedef struct Members
{
	Delivery delivery;
	const TermId *ids;
	int64 count;
	int64 next;
	Term term;
	const Term *row; /* points to the term */
	MemoryContext term_context;
} Members;

/* IRIs have the lowest ids, and only they are instances. */
static const Term *const *
next_member(void *argument)
{
	Members *members = argument;
	MemoryContext caller;

	delivery_drain(&members->delivery);
	if (members->next == members->count ||
		term_id_kind(members->ids[members->next]) != TERM_IRI)
		return NULL;
	MemoryContextReset(members->term_context);
	caller = MemoryContextSwitchTo(members->term_context);
	members->term =
		graph_term(members->delivery.reader, members->ids[members->next++]);
	MemoryContextSwitchTo(caller);
	members->row = &members->term;
	return &members->row;
}

static void
write_members(Members *members, World *world, Slice expression)
{
	static const char *const names[] = {"instance"};
	Delivery *delivery = &members->delivery;

	delivery->is_hit = concept_is_cached(world, expression);
	members->ids = bitmap_to_array(
		extent_members(world, concept_retrieve(world, expression)),
		&members->count);
	members->term_context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache instance", ALLOCSET_DEFAULT_SIZES);
	results_write_solutions(&delivery->document, delivery->format,
							lengthof(names), names, next_member, members);
}

Datum
onto_send_instances(PG_FUNCTION_ARGS)
{
	World *world = world_begin();
	Slice expression = required_text(fcinfo);
	const char *format = string_argument(fcinfo, 1);
	Members members = {0};

	delivery_begin(
		&members.delivery, world->reader,
		slice_from_cstring(psprintf("instances %.*s", SLICE_ARGS(expression))),
		format != NULL ? format : "json", string_argument(fcinfo, 2));
	if (!delivery_is_needless(&members.delivery))
		write_members(&members, world, expression);
	delivery_end(&members.delivery);
	world_end(world);
	PG_RETURN_VOID();
}
