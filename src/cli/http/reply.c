/*
 * reply.c
 *	  Makes an exchange's reply, and turns failures into statuses.
 */
#include "postgres_fe.h"

#include "common/logging.h"
#include "common/string.h"

#include "cli/http/reply.h"
#include "cli/http/service.h"

#define MAX_NOTICE_BYTES 500

/* By the start of an SQLSTATE; the first that fits. */
static const struct
{
	const char *code;
	unsigned int status;
} statuses[] = {
	{"42501", MHD_HTTP_FORBIDDEN}, /* insufficient_privilege */
	{"2F003", MHD_HTTP_FORBIDDEN}, /* LOAD */
	{"25006", MHD_HTTP_FORBIDDEN}, /* read_only_sql_transaction */
	{"42710", MHD_HTTP_CONFLICT},  /* a graph exists already */
	{"23", MHD_HTTP_CONFLICT},
	{"0A", MHD_HTTP_BAD_REQUEST},
	{"22", MHD_HTTP_BAD_REQUEST},
	{"42", MHD_HTTP_BAD_REQUEST},
	{"54", MHD_HTTP_BAD_REQUEST},
	{"57014", MHD_HTTP_GATEWAY_TIMEOUT}, /* the role's statement_timeout */
	{"HV", MHD_HTTP_BAD_GATEWAY},		 /* a SERVICE has failed */
	{"08", MHD_HTTP_SERVICE_UNAVAILABLE},
	{"40", MHD_HTTP_SERVICE_UNAVAILABLE},
	{"53", MHD_HTTP_SERVICE_UNAVAILABLE},
	{"55P03", MHD_HTTP_SERVICE_UNAVAILABLE}, /* lock_not_available */
	{"57", MHD_HTTP_SERVICE_UNAVAILABLE}};

void
reply_header(Exchange *exchange, const char *name, const char *value)
{
	MHD_add_response_header(exchange->response, name, value);
}

void
reply_with(Exchange *exchange, unsigned int status, const char *type,
		   struct MHD_Response *response)
{
	if (response == NULL)
		pg_fatal("out of memory");
	if (exchange->response != NULL)
		MHD_destroy_response(exchange->response);
	exchange->response = response;
	exchange->status = status;
	if (type == NULL)
		return;
	if (strncmp(type, "text/", strlen("text/")) == 0)
		type = exchange_printf(exchange, "%s; charset=utf-8", type);
	reply_header(exchange, MHD_HTTP_HEADER_CONTENT_TYPE, type);
	reply_header(exchange, "X-Content-Type-Options", "nosniff");
}

void
reply_bytes(Exchange *exchange, unsigned int status, const char *type,
			const void *bytes, size_t size)
{
	reply_with(exchange, status, type,
			   MHD_create_response_from_buffer(size, unconstify(void *, bytes),
											   MHD_RESPMEM_PERSISTENT));
}

void
reply_empty(Exchange *exchange, unsigned int status)
{
	reply_bytes(exchange, status, NULL, "", 0);
}

bool
reply_error(Exchange *exchange, unsigned int status, const char *format, ...)
{
	StringInfoData text;
	int needed = 0;

	initStringInfo(&text);
	do
	{
		va_list arguments;

		enlargeStringInfo(&text, needed);
		va_start(arguments, format);
		needed = appendStringInfoVA(&text, format, arguments);
		va_end(arguments);
	} while (needed > 0);
	appendStringInfoChar(&text, '\n');
	reply_bytes(exchange, status, "text/plain",
				exchange_keep(exchange, text.data), text.len);
	reply_header(exchange, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
	if (status == MHD_HTTP_SERVICE_UNAVAILABLE)
		reply_header(exchange, MHD_HTTP_HEADER_RETRY_AFTER, "1");
	if (status == MHD_HTTP_UNAUTHORIZED)
		reply_header(exchange, MHD_HTTP_HEADER_WWW_AUTHENTICATE,
					 "Basic realm=\"ontocache\", charset=\"UTF-8\"");
	return false;
}

static unsigned int
status_of_failure(const Exchange *exchange, const Connection *connection)
{
	const char *code = failure_code(connection);

	if (failure_is_missing_extension(connection))
		return MHD_HTTP_SERVICE_UNAVAILABLE;

	/* Somebody who has not logged in may yet have the right. */
	if (exchange->login.user == NULL && strcmp(code, "42501") == 0)
		return MHD_HTTP_UNAUTHORIZED;
	for (int i = 0; i < lengthof(statuses); i++)
	{
		if (strncmp(code, statuses[i].code, strlen(statuses[i].code)) == 0)
			return statuses[i].status;
	}
	return MHD_HTTP_INTERNAL_SERVER_ERROR;
}

bool
reply_failure(Exchange *exchange)
{
	const Connection *connection = &exchange->lease->connection;
	unsigned int status = status_of_failure(exchange, connection);
	const char *text = exchange_keep(exchange, failure_text(connection));

	if (connection->interruption == INTERRUPTION_DEADLINE)
		return reply_error(exchange, MHD_HTTP_GATEWAY_TIMEOUT,
						   "the request took longer than %g s",
						   service.timeout_ms / 1000.0);
	if (connection->interruption != INTERRUPTION_NONE)
		return reply_error(exchange, MHD_HTTP_SERVICE_UNAVAILABLE,
						   "the request was cancelled");
	if (status >= MHD_HTTP_INTERNAL_SERVER_ERROR)
		pg_log_warning("%s", text);
	reply_error(exchange, status, "%s", text);
	reply_header(exchange, "X-SQLState", failure_code(connection));
	return false;
}

void
reply_disconnect(Exchange *exchange)
{
	if (exchange->lease != NULL)
		pool_release(exchange->lease);
	exchange->lease = NULL;
}

/* A header can hold only a line of ASCII. */
static void
keep_notice(void *argument, const char *notice)
{
	Exchange *exchange = argument;
	char *line;

	if (exchange->notice_count == MAX_NOTICES)
		return;
	line = exchange_keep(exchange, pnstrdup(notice, MAX_NOTICE_BYTES));
	pg_strip_crlf(line);
	for (char *c = line; *c != '\0'; c++)
	{
		if (*c < ' ' || *c > '~')
			*c = *c == '\n' ? ' ' : '?';
	}
	exchange->notices[exchange->notice_count++] = line;
}

Connection *
reply_connect(Exchange *exchange, bool writes)
{
	Shortage shortage;

	reply_disconnect(exchange);
	exchange->lease = pool_acquire(&exchange->login, writes, &shortage);
	if (exchange->lease != NULL)
	{
		connection_watch(&exchange->lease->connection, exchange->deadline,
						 exchange->caller->socket);
		PQsetNoticeProcessor(exchange->lease->connection.pg, keep_notice,
							 exchange);
		return &exchange->lease->connection;
	}
	if (shortage == SHORTAGE_LOGIN)
		reply_error(exchange, MHD_HTTP_UNAUTHORIZED,
					"the database did not confirm this role and password");
	else
		reply_error(exchange, MHD_HTTP_SERVICE_UNAVAILABLE, "%s",
					shortage == SHORTAGE_BUSY
						? "all connections to the database are busy"
						: "the database cannot be reached");
	return NULL;
}

bool
reply_run(Exchange *exchange, const char *sql, int count,
		  const char *const *parameters, char **value)
{
	if (!connection_run(&exchange->lease->connection, sql, count, parameters,
						value))
		return reply_failure(exchange);
	if (value != NULL)
		exchange_keep(exchange, *value);
	return true;
}
