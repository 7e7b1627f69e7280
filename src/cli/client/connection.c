/*
 * connection.c
 *	  A connection to the database whose every wait can be cut short.
 */
#include "postgres_fe.h"

#include <poll.h>
#include <time.h>

#include "common/string.h"
#include "lib/stringinfo.h"

#include "cli/client/connection.h"

#define POLL_INTERVAL_MS 100

/* The server ignores a cancel that overtakes its statement, so we repeat it. */
#define CANCEL_INTERVAL_MS 250
#define MAX_CANCELS 20

#ifndef POLLRDHUP
#define POLLRDHUP 0
#endif

atomic_int stop_signal;

int64
clock_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64) now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

void
target_add(Target *target, const char *keyword, const char *value)
{
	if (value == NULL || target->count == MAX_TARGET_OPTIONS)
		return;
	target->keywords[target->count] = keyword;
	target->values[target->count++] = value;
}

bool
connection_open(Connection *connection, const Target *target)
{
	*connection =
		(Connection){PQconnectdbParams(target->keywords, target->values, true),
					 NO_DEADLINE, -1};
	if (PQstatus(connection->pg) != CONNECTION_OK ||
		PQsetnonblocking(connection->pg, true) != 0)
		return connection_fail(connection);
	return true;
}

void
connection_close(Connection *connection)
{
	PQclear(connection->failure);
	PQfinish(connection->pg);
	*connection = (Connection){0};
}

void
connection_watch(Connection *connection, int64 deadline, int client_socket)
{
	PQclear(connection->failure);
	*connection = (Connection){connection->pg, deadline, client_socket};
}

bool
connection_is_interrupted(Connection *connection)
{
	if (connection->interruption != INTERRUPTION_NONE)
		return true;
	if (stop_signal != 0)
		connection->interruption = INTERRUPTION_STOP;
	else if (clock_ms() >= connection->deadline)
		connection->interruption = INTERRUPTION_DEADLINE;
	return connection->interruption != INTERRUPTION_NONE;
}

/* All that a server says unasked is goodbye. */
bool
connection_is_idle(Connection *connection)
{
	struct pollfd server = {PQsocket(connection->pg), POLLIN};

	return PQtransactionStatus(connection->pg) == PQTRANS_IDLE &&
		   poll(&server, 1, 0) == 0;
}

bool
connection_fail(Connection *connection)
{
	if (connection->failure == NULL)
		connection->failure =
			PQmakeEmptyPGresult(connection->pg, PGRES_FATAL_ERROR);
	return false;
}

/* False once the server has had time enough to obey. */
static bool
keep_cancelling(Connection *connection)
{
	char ignored[256];
	PGcancel *cancel;

	if (clock_ms() < connection->next_cancel)
		return true;
	if (connection->cancels_sent == MAX_CANCELS)
		return false;
	connection->cancels_sent++;
	cancel = PQgetCancel(connection->pg);
	PQcancel(cancel, ignored, sizeof(ignored));
	PQfreeCancel(cancel);
	connection->next_cancel = clock_ms() + CANCEL_INTERVAL_MS;
	return true;
}

bool
connection_wait(Connection *connection, short events)
{
	bool is_interrupted = connection_is_interrupted(connection);
	struct pollfd sockets[] = {
		{PQsocket(connection->pg), (short) (events | POLLIN)},
		{is_interrupted ? -1 : connection->client_socket, POLLRDHUP}};

	if (is_interrupted && !keep_cancelling(connection))
		return connection_fail(connection);
	if (poll(sockets, lengthof(sockets), POLL_INTERVAL_MS) > 0 &&
		sockets[1].revents != 0)
		connection->interruption = INTERRUPTION_HANG_UP;
	return PQconsumeInput(connection->pg) || connection_fail(connection);
}

bool
connection_flush(Connection *connection)
{
	int status;

	while ((status = PQflush(connection->pg)) > 0)
	{
		if (!connection_wait(connection, POLLOUT))
			return false;
	}
	return status == 0 || connection_fail(connection);
}

bool
connection_send(Connection *connection, const char *sql, int count,
				const char *const *parameters)
{
	if (connection_is_interrupted(connection))
		return connection_fail(connection);
	if (count == 0 ? !PQsendQuery(connection->pg, sql)
				   : !PQsendQueryParams(connection->pg, sql, count, NULL,
										parameters, NULL, NULL, 0))
		return connection_fail(connection);
	return connection_flush(connection);
}

static PGresult *
next_result(Connection *connection)
{
	PGresult *result;

	while (PQisBusy(connection->pg))
	{
		if (!connection_wait(connection, 0))
			return NULL;
	}
	result = PQgetResult(connection->pg);
	if (result == NULL || PQresultStatus(result) != PGRES_FATAL_ERROR ||
		connection->failure != NULL)
		return result;
	connection->failure = result;
	return next_result(connection);
}

PGresult *
connection_result(Connection *connection)
{
	PGresult *last = NULL;
	PGresult *result;

	while ((result = next_result(connection)) != NULL)
	{
		PQclear(last);
		last = result;
		if (PQresultStatus(result) == PGRES_COPY_IN ||
			PQresultStatus(result) == PGRES_COPY_OUT)
			break;
	}
	if (last != NULL && connection->failure == NULL)
		return last;
	PQclear(last);
	connection_fail(connection);
	return NULL;
}

bool
connection_run(Connection *connection, const char *sql, int count,
			   const char *const *parameters, char **value)
{
	PGresult *result;

	if (!connection_send(connection, sql, count, parameters) ||
		(result = connection_result(connection)) == NULL)
		return false;
	if (value != NULL)
		*value = PQntuples(result) > 0 && !PQgetisnull(result, 0, 0)
					 ? pstrdup(PQgetvalue(result, 0, 0))
					 : NULL;
	PQclear(result);
	return true;
}

const char *
failure_code(const Connection *connection)
{
	const char *code =
		PQresultErrorField(connection->failure, PG_DIAG_SQLSTATE);

	return code != NULL ? code : "08006";
}

/* An unknown schema or routine, at a place in our own SQL. */
bool
failure_is_missing_extension(const Connection *connection)
{
	const char *code = failure_code(connection);

	return (strcmp(code, "3F000") == 0 || strcmp(code, "42883") == 0) &&
		   PQresultErrorField(connection->failure,
							  PG_DIAG_STATEMENT_POSITION) != NULL;
}

static void
append_field(StringInfo text, const char *label, const char *field)
{
	if (field != NULL)
		appendStringInfo(text, "\n%s:  %s", label, field);
}

char *
failure_text(const Connection *connection)
{
	const PGresult *failure = connection->failure;
	const char *message = PQresultErrorField(failure, PG_DIAG_MESSAGE_PRIMARY);
	StringInfoData text;

	if (failure_is_missing_extension(connection))
		return pstrdup("the database lacks the extension, or has an older one\n"
					   "HINT:  Run CREATE EXTENSION ontocache, or ALTER "
					   "EXTENSION ontocache UPDATE.");
	initStringInfo(&text);
	appendStringInfoString(
		&text, message != NULL ? message : PQresultErrorMessage(failure));
	text.len = pg_strip_crlf(text.data);
	append_field(&text, "DETAIL",
				 PQresultErrorField(failure, PG_DIAG_MESSAGE_DETAIL));
	append_field(&text, "HINT",
				 PQresultErrorField(failure, PG_DIAG_MESSAGE_HINT));
	return text.data;
}
