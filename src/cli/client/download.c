/*
 * download.c
 *	  Receives a document that src/api/call/delivery.c sends.
 */
#include "postgres_fe.h"

#include "cli/client/download.h"

/* Whether there is a further piece. */
static bool
receive_piece(Download *download)
{
	Connection *connection = download->connection;
	int length;

	PQfreemem(download->piece);
	download->piece = NULL;
	download->length = 0;
	if (!download->is_open)
		return false;
	do
		length = PQgetCopyData(connection->pg, &download->piece, true);
	while (length == 0 && connection_wait(connection, 0));
	download->length = Max(length, 0);
	download->is_open = length > 0;
	if (length < 0)
		PQclear(connection_result(connection));
	return download->is_open;
}

static bool
read_heading(Download *download)
{
	char origin[8];
	char state[16];

	if (!receive_piece(download) ||
		sscanf(download->piece, "%31s %32s %7s %15s", download->format,
			   download->version, origin, state) != 4)
		return connection_fail(download->connection);
	download->is_hit = strcmp(origin, "hit") == 0;
	download->is_streamed = strcmp(state, "streamed") == 0;
	download->is_unchanged = strcmp(state, "unchanged") == 0;
	return true;
}

bool
download_begin(Download *download, Connection *connection, const char *sql,
			   int count, const char *const *parameters)
{
	PGresult *result;

	*download = (Download){connection};
	if (!connection_send(connection, sql, count, parameters) ||
		(result = connection_result(connection)) == NULL)
		return false;
	download->is_open = PQresultStatus(result) == PGRES_COPY_OUT;
	PQclear(result);
	return read_heading(download);
}

bool
download_next(Download *download)
{
	return !connection_is_interrupted(download->connection) &&
		   receive_piece(download);
}

bool
download_end(Download *download)
{
	Connection *connection = download->connection;
	bool is_whole = !download->is_open;

	if (!is_whole && !connection_is_interrupted(connection))
		connection->interruption = INTERRUPTION_HANG_UP;
	while (receive_piece(download))
		continue;
	return is_whole && connection->failure == NULL;
}
