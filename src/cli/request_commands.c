/*
 * request_commands.c
 *	  ontocache query, update and export.
 */
#include "postgres_fe.h"

#include <unistd.h>

#include "common/logging.h"

#include "cli/client/download.h"
#include "cli/invocation.h"
#include "cli/text_table.h"

static const char *file;
static const char *format;
static const char *graph;
static const char *infers;
static const char *merges;
static const char *is_quiet;

static const Option query_options[] = {
	{"file", 'f', "FILE", "read the query from this file", &file},
	{"format", 'F', "FORMAT",
	 "table, json, xml, csv, tsv; ntriples, turtle, rdfxml, jsonld", &format},
	{"inference", 0, NULL, "see entailed triples too", &infers},
	{"union-default-graph", 0, NULL, "read all graphs as the default graph",
	 &merges},
	{NULL}};

static const Option update_options[] = {
	{"file", 'f', "FILE", "read the request from this file", &file},
	{"quiet", 'q', NULL, "show no count", &is_quiet},
	{NULL}};

static const Option export_options[] = {
	{"format", 'F', "FORMAT",
	 "nquads (the default), trig, jsonld, ntriples, turtle, rdfxml", &format},
	{"graph", 'g', "IRI", "this graph alone", &graph},
	{NULL}};

static const char *
request_text(int count, char **operands)
{
	if (count + (file != NULL) > 1)
		usage_error("give one request, in quotes or with --file");
	if (count == 1 && strcmp(operands[0], "-") != 0)
		return operands[0];
	if (count == 0 && file == NULL && isatty(STDIN_FILENO))
		usage_error("no request given");
	return command_read_file(file != NULL ? file : "-");
}

/* A reader that has seen enough, such as head, ends us as SIGPIPE would. */
static int
finish_output(Download *download)
{
	bool is_written = !ferror(stdout) && fflush(stdout) == 0;
	int error = errno;
	bool is_whole = download_end(download);

	if (is_whole && is_written)
		return EXIT_SUCCESS;
	if (is_written || download->connection->interruption == INTERRUPTION_STOP)
		return command_failure(download->connection, NULL);
	if (error == EPIPE)
		return EXIT_SIGNAL + SIGPIPE;
	pg_log_error("could not write the output: %s", strerror(error));
	return EXIT_FAILURE;
}

static void
copy_out(Download *download)
{
	while (!ferror(stdout) && download_next(download))
		fwrite(download->piece, 1, download->length, stdout);
}

static void
print_boolean(Download *download)
{
	while (download_next(download))
		puts(strstr(download->piece, "true") != NULL ? "true" : "false");
}

static void
print_table(Download *download, const PGresult *prefixes)
{
	TextTable *table = text_table_begin(prefixes);

	while (!ferror(stdout) && download_next(download))
		text_table_add(table, download->piece);
	text_table_end(table,
				   !download->is_open && download->connection->failure == NULL);
}

/* Without them, the table merely shows IRIs in full. */
static PGresult *
fetch_prefixes(Connection *connection)
{
	PGresult *prefixes = NULL;

	if (connection_send(connection,
						"SELECT prefix, iri FROM onto.prefixes "
						"ORDER BY pg_catalog.length(iri) DESC, prefix",
						0, NULL))
		prefixes = connection_result(connection);
	connection_watch(connection, NO_DEADLINE, -1);
	return prefixes;
}

static int
run_query(int count, char **operands)
{
	bool is_table =
		format != NULL ? strcmp(format, "table") == 0 : isatty(STDOUT_FILENO);
	const char *named = is_table ? NULL : format;
	const char *parameters[SPARQL_PARAMETER_COUNT] = {
		[SPARQL_TEXT] = request_text(count, operands),
		[SPARQL_INFERENCE] = infers ? "on" : NULL,
		[SPARQL_UNION_DEFAULT_GRAPH] = merges ? "on" : NULL,
		[SPARQL_SELECT_FORMAT] = named ? named : "tsv",
		[SPARQL_ASK_FORMAT] = named ? named : "json",
		[SPARQL_GRAPH_FORMAT] = named	   ? named
								: is_table ? "turtle"
										   : "ntriples"};
	PGresult *prefixes = NULL;
	Connection connection;
	Download download;
	int status;

	command_connect(&connection);
	if (is_table)
		prefixes = fetch_prefixes(&connection);
	if (!download_begin(&download, &connection, SEND_ANSWER,
						lengthof(parameters), parameters))
		exit(command_failure(&connection, file));
	if (is_table && strcmp(download.format, "tsv") == 0)
		print_table(&download, prefixes);
	else if (named == NULL && strcmp(download.format, "json") == 0)
		print_boolean(&download);
	else
		copy_out(&download);
	status = finish_output(&download);
	PQclear(prefixes);
	connection_close(&connection);
	return status;
}

static int
run_update(int count, char **operands)
{
	const char *request = request_text(count, operands);
	Connection connection;
	char *changes;

	command_connect(&connection);
	if (!connection_run(&connection, "SELECT onto.update($1)", 1, &request,
						&changes))
		exit(command_failure(&connection, file));
	if (is_quiet == NULL)
		printf("%s %s added or removed\n", changes,
			   strcmp(changes, "1") == 0 ? "quad" : "quads");
	connection_close(&connection);
	return EXIT_SUCCESS;
}

static int
run_export(int count, char **operands)
{
	const char *parameters[] = {graph, format, NULL};
	Connection connection;
	Download download;
	int status;

	command_connect(&connection);
	if (!download_begin(&download, &connection, SEND_EXPORT,
						lengthof(parameters), parameters))
		exit(command_failure(&connection, NULL));
	copy_out(&download);
	status = finish_output(&download);
	connection_close(&connection);
	return status;
}

const Command query_command = {"query", " [QUERY]", "Answer a SPARQL query",
							   query_options, run_query};
const Command update_command = {"update", " [REQUEST]",
								"Run a SPARQL Update request", update_options,
								run_update};
const Command export_command = {
	"export", "", "Write the store, or one graph, to standard output",
	export_options, run_export};
