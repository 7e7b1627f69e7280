/*
 * routes.c
 *	  Takes a request from the library, to its route, and back.
 *
 * A route starts only when the whole body is here, in memory or in a temporary
 * file, so a client that sends slowly holds no connection to the database.
 */
#include "postgres_fe.h"

#include <unistd.h>

#include "cli/http/gate.h"
#include "cli/http/relay.h"
#include "cli/http/reply.h"
#include "cli/http/routes.h"
#include "cli/http/service.h"
#include "cli/http/url_form.h"

typedef struct Route
{
	const char *path;
	bool has_subpaths;
	const char *methods;
	void (*run)(Exchange *exchange);
} Route;

static const Route routes[] = {
	{"/sparql", false, "GET, HEAD, POST", sparql_route},
	{"/instances", false, "GET, HEAD, POST", instances_route},
	{STORE_PATH, true, "GET, HEAD, POST, PUT, DELETE", store_route},
	{"", true, "GET, HEAD", page_route}};

static const Route *
find_route(const char *path)
{
	const Route *route = routes;

	for (; route->path[0] != '\0'; route++)
	{
		const char *rest = path + strlen(route->path);

		if (strncmp(path, route->path, strlen(route->path)) == 0 &&
			(rest[0] == '\0' ||
			 (rest[0] == '/' && (rest[1] == '\0' || route->has_subpaths))))
			break;
	}
	return route;
}

static bool
check_method(Exchange *exchange, const Route *route)
{
	for (const char *each = route->methods; *each != '\0';)
	{
		size_t length = strcspn(each, ",");

		if (length == strlen(exchange->method) &&
			strncmp(each, exchange->method, length) == 0)
			return true;
		each += length + strspn(each + length, ", ");
	}
	reply_error(exchange, MHD_HTTP_METHOD_NOT_ALLOWED,
				"the methods here are %s", route->methods);
	reply_header(exchange, MHD_HTTP_HEADER_ALLOW, route->methods);
	return false;
}

static bool
refuse_spooling(Exchange *exchange)
{
	return reply_error(exchange, MHD_HTTP_INSUFFICIENT_STORAGE,
					   "could not write a temporary file: %m");
}

/* tmpfile() would not heed TMPDIR. */
static bool
open_spool(Exchange *exchange)
{
	const char *folder = getenv("TMPDIR");
	char *path = exchange_printf(exchange, "%s/ontocache.XXXXXX",
								 folder != NULL ? folder : "/tmp");
	int file = mkstemp(path);

	if (file < 0)
		return refuse_spooling(exchange);
	unlink(path);
	exchange->spool = fdopen(file, "w+");
	if (exchange->spool != NULL)
		return setvbuf(exchange->spool, NULL, _IONBF, 0) == 0;
	close(file);
	return refuse_spooling(exchange);
}

static bool
admit(Exchange *exchange)
{
	const Route *route = find_route(exchange->path);

	if (exchange->caller->is_surplus || stop_signal != 0)
	{
		reply_error(exchange, MHD_HTTP_SERVICE_UNAVAILABLE,
					stop_signal != 0 ? "the endpoint is stopping"
									 : "there are too many connections");
		reply_header(exchange, MHD_HTTP_HEADER_CONNECTION, "close");
		return false;
	}
	if (!gate_admit(exchange) || !check_method(exchange, route) ||
		(exchange->query_string != NULL &&
		 !form_parse(exchange, exchange->query_string)))
		return false;
	if (route->run != store_route || exchange_is_read(exchange))
		return true;

	/* A false login must not get as far as filling the disk. */
	if (!gate_admit_write(exchange) || reply_connect(exchange, true) == NULL)
		return false;
	reply_disconnect(exchange);
	return open_spool(exchange);
}

/* Keeps an earlier refusal, which says more. */
static bool
check_size(Exchange *exchange, int64 bytes)
{
	bool is_upload = exchange->spool != NULL;
	int64 limit =
		is_upload ? service.max_upload_bytes : service.max_request_bytes;

	if (bytes > limit && exchange->response == NULL)
		reply_error(exchange, HTTP_TOO_LARGE,
					"the request is larger than %lld bytes\n"
					"HINT:  The option %s sets that limit.",
					(long long) limit,
					is_upload ? "--max-upload" : "--max-request");
	return bytes <= limit;
}

static void
take_body(Exchange *exchange, const char *data, size_t size)
{
	exchange->body_bytes += (int64) size;
	if (!check_size(exchange, exchange->body_bytes) ||
		exchange->response != NULL)
		return;
	if (exchange->spool == NULL)
	{
		if (exchange->body.data == NULL)
			initStringInfo(&exchange->body);
		appendBinaryStringInfo(&exchange->body, data, (int) size);
	}
	else if (fwrite(data, 1, size, exchange->spool) != size)
		refuse_spooling(exchange);
}

static enum MHD_Result
send_reply(Exchange *exchange)
{
	if (exchange->status != MHD_HTTP_OK || exchange->relay == NULL)
	{
		relay_close(exchange);
		reply_disconnect(exchange);
	}
	if (exchange->lease == NULL)
		caller_set_busy(exchange->caller, clock_ms() + CALLER_PATIENCE_MS);
	else
		exchange_await_client(exchange);
	for (int i = 0; i < exchange->notice_count; i++)
		reply_header(exchange, "X-Notice", exchange->notices[i]);
	gate_stamp(exchange);
	return MHD_queue_response(exchange->http, exchange->status,
							  exchange->response);
}

/*
 * A refusal waits for a body of ordinary size, since a client that is cut off
 * while it sends may never read why.
 */
static enum MHD_Result
take_headers(Exchange *exchange)
{
	const char *length =
		exchange_header(exchange, MHD_HTTP_HEADER_CONTENT_LENGTH);
	bool is_admitted = admit(exchange);
	bool waits_for_us = exchange_header(exchange, MHD_HTTP_HEADER_EXPECT);

	exchange_await_client(exchange);
	if ((length != NULL && !check_size(exchange, strtoi64(length, NULL, 10))) ||
		(!is_admitted && waits_for_us))
		return send_reply(exchange);
	return MHD_YES;
}

void *
routes_begin(void *argument, const char *uri, struct MHD_Connection *http)
{
	return exchange_create(http, uri);
}

enum MHD_Result
routes_handle(void *argument, struct MHD_Connection *http, const char *path,
			  const char *method, const char *version, const char *data,
			  size_t *size, void **context)
{
	Exchange *exchange = *context;

	if (exchange->method == NULL)
	{
		exchange->method = method;
		return take_headers(exchange);
	}
	if (*size > 0)
	{
		take_body(exchange, data, *size);
		*size = 0;
		exchange_await_client(exchange);
		return MHD_YES;
	}
	exchange_await_database(exchange);
	if (exchange->response == NULL)
		find_route(exchange->path)->run(exchange);
	return send_reply(exchange);
}

void
routes_end(void *argument, struct MHD_Connection *http, void **context,
		   enum MHD_RequestTerminationCode reason)
{
	if (*context == NULL)
		return;
	relay_close(*context);
	exchange_free(*context);
	*context = NULL;
}
