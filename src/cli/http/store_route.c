/*
 * store_route.c
 *	  /store, by the SPARQL 1.1 Graph Store HTTP Protocol.
 */
#include "postgres_fe.h"

#include <unistd.h>

#include "cli/client/upload.h"
#include "cli/http/parts.h"
#include "cli/http/relay.h"
#include "cli/http/reply.h"
#include "cli/http/routes.h"
#include "cli/http/url_form.h"

/* Without it, two PUTs at once could leave the triples of both. */
#define TAKE_TURN                                                              \
	"SELECT pg_catalog.pg_advisory_xact_lock(pg_catalog.hashtextextended("     \
	"pg_catalog.concat('ontocache graph ', $1::pg_catalog.text), 0))"

typedef struct Address
{
	bool is_whole_store;
	const char *graph; /* as <IRI>; NULL for the default graph, and the store */
} Address;

/* It is then safe between the brackets of a SPARQL IRI. */
static bool
is_absolute_iri(const char *iri)
{
	for (const char *c = iri; *c != '\0'; c++)
	{
		if ((unsigned char) *c <= ' ' || strchr("<>\"{}|^`\\", *c) != NULL)
			return false;
	}
	return isalpha((unsigned char) iri[0]) && iri[strcspn(iri, ":/?#")] == ':';
}

static bool
find_address(Exchange *exchange, Address *address)
{
	bool is_direct = strlen(exchange->path) > strlen(STORE_PATH "/");
	int names = form_count(exchange, "graph") +
				form_count(exchange, "default") + is_direct;
	const char *iri =
		is_direct
			? exchange_printf(exchange, "%s%s", exchange->root, exchange->path)
			: form_value(exchange, "graph");

	*address = (Address){names == 0};
	if (names > 1)
		return reply_error(exchange, MHD_HTTP_BAD_REQUEST,
						   "the request names more than one graph");
	if (iri == NULL)
		return true;
	address->graph = exchange_printf(exchange, "<%s>", iri);
	return is_absolute_iri(iri) ||
		   reply_error(exchange, MHD_HTTP_BAD_REQUEST,
					   "graph %s is not an absolute IRI", address->graph);
}

static bool
find_graph(Exchange *exchange, const Address *address, bool *exists)
{
	const char *query;
	char *answer;

	*exists = true;
	if (address->graph == NULL)
		return true;
	query = exchange_printf(exchange, "ASK { GRAPH %s {} }", address->graph);
	if (!reply_run(exchange, "SELECT onto.ask($1)", 1, &query, &answer))
		return false;
	*exists = strcmp(answer, "t") == 0;
	return true;
}

static bool
refuse_missing(Exchange *exchange, const Address *address)
{
	return reply_error(exchange, MHD_HTTP_NOT_FOUND, "graph %s does not exist",
					   address->graph);
}

/* As a query, so that it is cached, and has a version as any answer has. */
static void
get_graph(Exchange *exchange, const Address *address)
{
	const char *parameters[SPARQL_PARAMETER_COUNT] = {
		[SPARQL_TEXT] =
			exchange_printf(exchange, "CONSTRUCT %s%s WHERE { ?s ?p ?o }",
							address->graph ? "FROM " : "",
							address->graph ? address->graph : ""),
		[SPARQL_INFERENCE] = "off",
		[SPARQL_UNION_DEFAULT_GRAPH] = "off"};
	bool exists;

	if (reply_connect(exchange, false) == NULL ||
		!find_graph(exchange, address, &exists))
		return;
	if (exists)
		relay_answer(exchange, parameters);
	else
		refuse_missing(exchange, address);
}

/* Our tags are weak, so If-Match can hold only as "*". */
static bool
check_conditions(Exchange *exchange, bool exists)
{
	const char *match = exchange_header(exchange, MHD_HTTP_HEADER_IF_MATCH);
	const char *none = exchange_header(exchange, MHD_HTTP_HEADER_IF_NONE_MATCH);

	if ((match != NULL && !(exists && strcmp(match, "*") == 0)) ||
		(none != NULL && exists && strcmp(none, "*") == 0))
		return reply_error(exchange, MHD_HTTP_PRECONDITION_FAILED,
						   "the request's condition does not hold");
	return true;
}

/* Drops what the method drops, and leaves a graph to load into. */
static bool
prepare_graph(Exchange *exchange, const Address *address)
{
	const char *graph = address->graph;
	const char *request = "";

	if (!exchange_is(exchange, "POST"))
		request =
			graph != NULL
				? exchange_printf(exchange, "DROP SILENT GRAPH %s;", graph)
			: address->is_whole_store ? "DROP ALL"
									  : "DROP DEFAULT";
	if (graph != NULL && !exchange_is(exchange, "DELETE"))
		request = exchange_printf(exchange, "%s CREATE SILENT GRAPH %s",
								  request, graph);
	return reply_run(exchange, "SELECT onto.update($1)", 1, &request, NULL);
}

static bool
load_parts(Exchange *exchange, const Address *address, const Parts *parts)
{
	for (const Part *part = parts->items; part < parts->items + parts->count;
		 part++)
	{
		Upload upload = {.file = fileno(exchange->spool),
						 .limit = part->length,
						 .format = part->media->format,
						 .graph = address->graph,
						 .base = address->graph};

		if (!address->is_whole_store && part->media->graph_format != NULL)
			upload.format = part->media->graph_format;
		if (upload.base == NULL)
			upload.base =
				exchange_printf(exchange, "<%s" STORE_PATH ">", exchange->root);
		lseek(upload.file, part->start, SEEK_SET);
		if (!upload_run(&upload, &exchange->lease->connection))
			return reply_failure(exchange);
	}
	return true;
}

/* Its IRI is the URL at which it can be fetched. */
static const char *
invent_graph(Exchange *exchange, Address *address)
{
	char *name;

	if (!reply_run(exchange, "SELECT pg_catalog.gen_random_uuid()", 0, NULL,
				   &name))
		return NULL;
	name =
		exchange_printf(exchange, "%s" STORE_PATH "/%s", exchange->root, name);
	*address = (Address){false, exchange_printf(exchange, "<%s>", name)};
	return name;
}

static bool
change_graph(Exchange *exchange, const Address *address, const Parts *parts)
{
	bool existed;

	if (!reply_run(exchange, "BEGIN", 0, NULL, NULL) ||
		!reply_run(exchange, TAKE_TURN, 1, &address->graph, NULL) ||
		!find_graph(exchange, address, &existed))
		return false;
	if (!existed && exchange_is(exchange, "DELETE"))
		return refuse_missing(exchange, address);
	if (!check_conditions(exchange, existed) ||
		!prepare_graph(exchange, address) ||
		!load_parts(exchange, address, parts) ||
		!reply_run(exchange, "COMMIT", 0, NULL, NULL))
		return false;
	pool_note_write(exchange->lease);
	reply_empty(exchange, existed ? MHD_HTTP_NO_CONTENT : MHD_HTTP_CREATED);
	return true;
}

/* A parameter that is forgotten or misspelt must not cost the whole store. */
static bool
check_fit(Exchange *exchange, const Address *address, const Parts *parts)
{
	if (!address->is_whole_store && parts->needs_graphs)
		return reply_error(exchange, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE,
						   "one graph cannot take a format that has graphs\n"
						   "HINT:  Send it to " STORE_PATH " itself.");
	if (address->is_whole_store && !parts->has_quads &&
		!exchange_is(exchange, "POST"))
		return reply_error(exchange, MHD_HTTP_BAD_REQUEST,
						   "the request names no graph\n"
						   "HINT:  Add ?default or ?graph=IRI.");
	return true;
}

static void
write_store(Exchange *exchange, Address *address)
{
	Parts parts = {0};
	const char *location = NULL;

	if ((!exchange_is(exchange, "DELETE") && !parts_find(exchange, &parts)) ||
		!check_fit(exchange, address, &parts) ||
		reply_connect(exchange, true) == NULL)
		return;
	if (address->is_whole_store && !parts.has_quads &&
		(location = invent_graph(exchange, address)) == NULL)
		return;
	if (change_graph(exchange, address, &parts) && location != NULL)
		reply_header(exchange, MHD_HTTP_HEADER_LOCATION, location);
}

void
store_route(Exchange *exchange)
{
	Address address;

	if (!find_address(exchange, &address))
		return;
	if (!exchange_is_read(exchange))
		write_store(exchange, &address);
	else if (address.is_whole_store)
		relay_in_one_format(exchange, CONTENT_QUADS, SEND_EXPORT, NULL);
	else
		get_graph(exchange, &address);
}
