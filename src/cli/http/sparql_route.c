/*
 * sparql_route.c
 *	  /sparql, by the SPARQL 1.1 Protocol; and /instances, in its manner.
 */
#include "postgres_fe.h"

#include "cli/http/gate.h"
#include "cli/http/relay.h"
#include "cli/http/reply.h"
#include "cli/http/routes.h"
#include "cli/http/service.h"
#include "cli/http/url_form.h"

#define FORM_TYPE "application/x-www-form-urlencoded"
#define RUN_UPDATE "CALL onto.run_update($1,$2,$3,$4,$5,$6)"

/* As a query, so that it has every format, and lists the graphs. */
#define DESCRIPTION                                                            \
	"PREFIX sd: <http://www.w3.org/ns/sparql-service-description#> "           \
	"PREFIX formats: <http://www.w3.org/ns/formats/> "                         \
	"CONSTRUCT { <> a sd:Service; sd:endpoint <>; "                            \
	"sd:supportedLanguage sd:SPARQL11Query%s; "                                \
	"sd:feature sd:EmptyGraphs, sd:BasicFederatedQuery; "                      \
	"sd:resultFormat formats:SPARQL_Results_JSON, formats:SPARQL_Results_XML," \
	"formats:SPARQL_Results_CSV, formats:SPARQL_Results_TSV, "                 \
	"formats:Turtle, formats:N-Triples, formats:RDF_XML, formats:JSON-LD; "    \
	"sd:defaultDataset <#dataset>. "                                           \
	"<#dataset> a sd:Dataset; sd:defaultGraph <#default>; sd:namedGraph ?n. "  \
	"<#default> a sd:Graph. ?n a sd:NamedGraph; sd:name ?g } "                 \
	"WHERE { {} UNION { GRAPH ?g {} FILTER isIRI(?g) "                         \
	"BIND(IRI(CONCAT('store?graph=', ENCODE_FOR_URI(STR(?g)))) AS ?n) } }"

/* The body as a string. */
static char *
body_text(Exchange *exchange, const char *type)
{
	const char *coding =
		exchange_header(exchange, MHD_HTTP_HEADER_CONTENT_ENCODING);

	if (exchange->body.data == NULL)
		initStringInfo(&exchange->body);
	if (!media_is_utf8(type) ||
		(coding != NULL && pg_strcasecmp(coding, "identity") != 0))
		reply_error(exchange, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE,
					"the request must be in UTF-8, and not compressed");
	else if (strlen(exchange->body.data) != exchange->body.len)
		reply_error(exchange, MHD_HTTP_BAD_REQUEST,
					"the request holds a zero byte");
	else
		return exchange->body.data;
	return NULL;
}

/* A POST's body gives further parameters, or is itself one. */
static bool
read_body(Exchange *exchange)
{
	const char *type = exchange_header(exchange, MHD_HTTP_HEADER_CONTENT_TYPE);
	bool is_query = media_is(type, "application/sparql-query");
	bool is_update = media_is(type, "application/sparql-update");
	char *text;

	if (!exchange_is(exchange, "POST"))
		return true;
	if (!is_query && !is_update && !media_is(type, FORM_TYPE))
		return reply_error(exchange, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE,
						   "the type of a POST must be " FORM_TYPE
						   ", application/sparql-query or "
						   "application/sparql-update");
	if ((text = body_text(exchange, type)) == NULL)
		return false;
	if (is_query || is_update)
		return form_add(exchange, is_query ? "query" : "update", text);
	return form_parse(exchange, text);
}

static void
run_update(Exchange *exchange, const char **parameters)
{
	if (!exchange_is(exchange, "POST"))
	{
		reply_error(exchange, MHD_HTTP_METHOD_NOT_ALLOWED,
					"an update must be sent by POST");
		reply_header(exchange, MHD_HTTP_HEADER_ALLOW, "POST");
		return;
	}
	parameters[SPARQL_DEFAULT_GRAPHS] =
		form_iri_array(exchange, "using-graph-uri");
	parameters[SPARQL_NAMED_GRAPHS] =
		form_iri_array(exchange, "using-named-graph-uri");
	if (!gate_admit_write(exchange) || reply_connect(exchange, true) == NULL ||
		!reply_run(exchange, RUN_UPDATE, SPARQL_SELECT_FORMAT, parameters,
				   NULL))
		return;
	pool_note_write(exchange->lease);
	reply_empty(exchange, MHD_HTTP_NO_CONTENT);
}

static void
run_query(Exchange *exchange, const char **parameters)
{
	parameters[SPARQL_DEFAULT_GRAPHS] =
		form_iri_array(exchange, "default-graph-uri");
	parameters[SPARQL_NAMED_GRAPHS] =
		form_iri_array(exchange, "named-graph-uri");
	relay_answer(exchange, parameters);
}

void
sparql_route(Exchange *exchange)
{
	const char *parameters[SPARQL_PARAMETER_COUNT] = {NULL};
	int requests;

	if (!read_body(exchange))
		return;
	requests = form_count(exchange, "query") + form_count(exchange, "update");
	parameters[SPARQL_BASE] =
		exchange_printf(exchange, "<%s/sparql>", exchange->root);
	parameters[SPARQL_INFERENCE] = form_value(exchange, "inference");
	parameters[SPARQL_UNION_DEFAULT_GRAPH] =
		form_value(exchange, "union-default-graph");
	if (requests == 0 && exchange_is_read(exchange))
	{
		parameters[SPARQL_TEXT] = exchange_printf(
			exchange, DESCRIPTION,
			service.allows_updates ? ", sd:SPARQL11Update" : "");
		relay_answer(exchange, parameters);
	}
	else if (requests != 1)
		reply_error(exchange, MHD_HTTP_BAD_REQUEST,
					"the request must have one query or one update");
	else if ((parameters[SPARQL_TEXT] = form_value(exchange, "query")) != NULL)
		run_query(exchange, parameters);
	else
	{
		parameters[SPARQL_TEXT] = form_value(exchange, "update");
		run_update(exchange, parameters);
	}
}

void
instances_route(Exchange *exchange)
{
	const char *expression;

	if (read_body(exchange) &&
		(expression = form_require(exchange, "expression")) != NULL)
		relay_in_one_format(exchange, CONTENT_SOLUTIONS,
							"CALL onto.send_instances($1,$2,$3)", expression);
}
