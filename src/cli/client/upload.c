/*
 * upload.c
 *	  Sends a document to onto.load_stdin.
 */
#include "postgres_fe.h"

#include <unistd.h>

#include "cli/client/upload.h"

#define PIECE_SIZE 65536
#define LOAD_STDIN "CALL onto.load_stdin($1,$2,$3,$4,$5,$6)"

typedef struct Listener
{
	Upload *upload;
	PQnoticeReceiver others; /* libpq's own, which takes no argument */
} Listener;

static const char *
after_word(const char *text, const char *word)
{
	return strncmp(text, word, strlen(word)) == 0 ? text + strlen(word) : NULL;
}

/* See imports_list() in src/io/imports.h.  The last one starts with the quads
 * added. */
static void
receive_info(Upload *upload, const char *text)
{
	const char *imported = after_word(text, "imports ");
	const char *iri =
		imported != NULL ? imported : after_word(text, "declares ");

	if (iri == NULL)
		upload->added = strtoi64(text, NULL, 10);
	else if (upload->hear_ontology != NULL)
		upload->hear_ontology(iri, imported != NULL);
}

static void
receive_notice(void *argument, const PGresult *notice)
{
	Listener *listener = argument;
	const char *severity =
		PQresultErrorField(notice, PG_DIAG_SEVERITY_NONLOCALIZED);

	if (severity != NULL && strcmp(severity, "INFO") == 0)
		receive_info(listener->upload,
					 PQresultErrorField(notice, PG_DIAG_MESSAGE_PRIMARY));
	else
		listener->others(NULL, notice);
}

/* See client_copy_refuse() in src/io/client_copy.h. */
static bool
take_refusal(Connection *connection)
{
	PGnotify *notification;

	PQconsumeInput(connection->pg);
	notification = PQnotifies(connection->pg);
	PQfreemem(notification);
	return notification != NULL;
}

/* Returns whether all was sent. */
static bool
send_pieces(Upload *upload, Connection *connection)
{
	char piece[PIECE_SIZE];
	int64 left = upload->limit;

	while (!connection_is_interrupted(connection) && !take_refusal(connection))
	{
		int length = (int) read(upload->file, piece, Min(PIECE_SIZE, left));

		if (length < 0 && errno == EINTR)
			continue;
		if (length < 0)
			upload->read_error = errno;
		else if (upload->report != NULL)
			upload->report(length);
		if (length <= 0)
			return length == 0;
		if (PQputCopyData(connection->pg, piece, length) != 1 ||
			!connection_flush(connection))
			break;
		left -= length;
	}
	return false;
}

static bool
await_step(Connection *connection)
{
	PGresult *result = connection_result(connection);

	PQclear(result);
	return result != NULL;
}

static bool
call_procedure(Upload *upload, Connection *connection)
{
	const char *parameters[] = {
		upload->url,	  upload->format,
		upload->graph,	  upload->base,
		upload->on_error, upload->hear_ontology != NULL ? "on" : "off"};

	/* A refusal of the document before may have come too late to be seen. */
	while (take_refusal(connection))
		continue;
	if (!connection_send(connection, LOAD_STDIN, lengthof(parameters),
						 parameters) ||
		!await_step(connection))
		return false;
	if (PQputCopyEnd(connection->pg,
					 send_pieces(upload, connection) ? NULL : "stopped") != 1)
		return connection_fail(connection);
	return connection_flush(connection) && await_step(connection);
}

bool
upload_run(Upload *upload, Connection *connection)
{
	Listener listener = {upload};
	bool is_loaded;

	listener.others =
		PQsetNoticeReceiver(connection->pg, receive_notice, &listener);
	is_loaded = call_procedure(upload, connection);
	PQsetNoticeReceiver(connection->pg, listener.others, NULL);
	return is_loaded;
}
