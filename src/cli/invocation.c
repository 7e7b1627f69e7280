/*
 * invocation.c
 *	  What every command shares: its options, its connection and its end.
 */
#include "postgres_fe.h"

#include "common/logging.h"
#include "common/string.h"
#include "getopt_long.h"
#include "lib/stringinfo.h"

#include "cli/invocation.h"
#include "cli/progress.h"

#define MAX_OPTIONS 32
#define FIRST_LONG_CODE 256
#define HELP_COLUMN 29

static const Command *invoked;
static const char *dbname;
static const char *host;
static const char *port;
static const char *username;
static const char *never_prompts;
static const char *always_prompts;
static const char *wants_help;
static const char *password;

static const Option connection_options[] = {
	{"dbname", 'd', "NAME", "database, connection string or URI", &dbname},
	{"host", 'h', "HOST", "server's host or socket directory", &host},
	{"port", 'p', "PORT", "server's port", &port},
	{"username", 'U', "ROLE", "role to log in as", &username},
	{"no-password", 'w', NULL, "never ask for a password", &never_prompts},
	{"password", 'W', NULL, "ask for a password first", &always_prompts},
	{"help", 0, NULL, "show this help", &wants_help},
	{NULL}};

void
usage_error(const char *format, ...)
{
	va_list arguments;

	if (format != NULL)
	{
		va_start(arguments, format);
		pg_log_generic_v(PG_LOG_ERROR, PG_LOG_PRIMARY, format, arguments);
		va_end(arguments);
	}
	pg_log_error_hint("Try \"ontocache %s%s--help\".",
					  invoked ? invoked->name : "", invoked ? " " : "");
	exit(EXIT_USAGE);
}

static void
print_options(const Option *option)
{
	putchar('\n');
	for (; option->name != NULL; option++)
	{
		int width = option->letter ? printf("  -%c, ", option->letter)
								   : printf("      ");

		width += printf("--%s", option->name);
		if (option->argument != NULL)
			width += printf("=%s", option->argument);
		printf("%*s%s\n", Max(HELP_COLUMN - width, 1), "", option->help);
	}
}

static void
print_help(const Command *command)
{
	printf("Usage: ontocache %s [OPTION]...%s\n%s.\n", command->name,
		   command->operands, command->summary);
	print_options(command->options);
	print_options(connection_options);
	printf("\nThe variables PGHOST, PGDATABASE and their like apply, as in "
		   "psql.\n");
}

/* What getopt_long() wants, and the option behind each of its entries. */
typedef struct OptionTable
{
	struct option entries[MAX_OPTIONS + 1];
	const Option *options[MAX_OPTIONS];
	char letters[2 * MAX_OPTIONS + 1];
	int count;
} OptionTable;

static void
add_options(OptionTable *table, const Option *option)
{
	for (; option->name != NULL; option++, table->count++)
	{
		table->options[table->count] = option;
		table->entries[table->count] = (struct option){
			option->name, option->argument ? required_argument : no_argument,
			NULL,
			option->letter ? option->letter : FIRST_LONG_CODE + table->count};
		if (option->letter)
			sprintf(table->letters + strlen(table->letters), "%c%s",
					option->letter, option->argument ? ":" : "");
	}
}

static void
set_option(const OptionTable *table, int code)
{
	const Option *option = NULL;
	int place = 0;

	for (int i = 0; i < table->count; i++)
	{
		if (table->entries[i].val == code)
			option = table->options[i];
	}
	if (option == NULL)
		usage_error(NULL); /* getopt_long() has said what is wrong */
	while (option->repeats && option->value[place] != NULL)
		place++;
	if (place == MAX_REPEATS)
		usage_error("--%s may be given %d times at most", option->name,
					MAX_REPEATS);
	option->value[place] = option->argument != NULL ? optarg : "";
}

int
command_invoke(const Command *command, int argc, char **argv)
{
	OptionTable table = {0};
	int code;

	invoked = command;
	argv[0] = "ontocache";
	add_options(&table, command->options);
	add_options(&table, connection_options);
	while ((code = getopt_long(argc, argv, table.letters, table.entries,
							   NULL)) != -1)
		set_option(&table, code);
	if (wants_help != NULL)
	{
		print_help(command);
		return EXIT_SUCCESS;
	}
	if (*command->operands == '\0' && optind < argc)
		usage_error("unexpected argument \"%s\"", argv[optind]);
	signal(SIGPIPE, SIG_IGN);
	return command->run(argc - optind, argv + optind);
}

char *
command_read_file(const char *path)
{
	FILE *input = strcmp(path, "-") == 0 ? stdin : fopen(path, PG_BINARY_R);
	StringInfoData text;
	char piece[BUFSIZ];
	int length;

	if (input == NULL)
		pg_fatal("could not open \"%s\": %m", path);
	initStringInfo(&text);
	while (!feof(input) && !ferror(input) &&
		   (length = (int) fread(piece, 1, sizeof(piece), input)) > 0)
		appendBinaryStringInfo(&text, piece, length);
	if (ferror(input))
		pg_fatal("could not read \"%s\": %m", path);
	if (strlen(text.data) != text.len)
		pg_fatal("\"%s\" is not text in UTF-8", path);
	fclose(input);
	return text.data;
}

/* As in psql, a connection string overrides the other options. */
Target
command_target(void)
{
	Target target = {0};

	target_add(&target, "host", host);
	target_add(&target, "port", port);
	target_add(&target, "user", username);
	target_add(&target, "password", password);
	target_add(&target, "dbname", dbname);
	target_add(&target, "client_encoding", "UTF8");
	target_add(&target, "fallback_application_name", "ontocache");
	return target;
}

static void
note_signal(int number)
{
	stop_signal = number;
}

/* Without SA_RESTART, so that a read or write that waits is cut short. */
static void
catch_signals(void)
{
	struct sigaction action = {.sa_handler = note_signal};

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
}

static void
print_notice(void *argument, const char *notice)
{
	progress_clear();
	fputs(notice, stderr);
}

static bool
try_to_connect(Connection *connection, bool prompts)
{
	Target target;

	if (prompts)
		password = simple_prompt("Password: ", false);
	target = command_target();
	return connection_open(connection, &target);
}

void
command_connect(Connection *connection)
{
	if (!try_to_connect(connection, always_prompts != NULL) &&
		PQconnectionNeedsPassword(connection->pg) && never_prompts == NULL &&
		password == NULL)
	{
		connection_close(connection);
		try_to_connect(connection, true);
	}
	if (connection->failure != NULL)
		exit(command_failure(connection, NULL));
	PQsetNoticeProcessor(connection->pg, print_notice, NULL);
	catch_signals();
}

/* The server's hints speak of SQL's arguments. */
static char *
with_option_names(char *text)
{
	static const char argument[] = "on_error => ";
	static const char option[] = "--on-error=";
	char *place;

	while ((place = strstr(text, argument)) != NULL)
	{
		const char *rest = place + strlen(argument);

		memcpy(place, option, sizeof(option));
		memmove(place + strlen(option), rest, strlen(rest) + 1);
	}
	return text;
}

int
command_failure(const Connection *connection, const char *file)
{
	char *text;

	progress_clear();
	if (connection->interruption == INTERRUPTION_STOP)
	{
		pg_log_error("cancelled");
		return EXIT_SIGNAL + stop_signal;
	}
	text = with_option_names(failure_text(connection));
	pg_log_error("%s%s%s", file ? file : "", file ? ": " : "", text);
	pfree(text);
	return PQstatus(connection->pg) == CONNECTION_OK ? EXIT_FAILURE
													 : EXIT_NO_CONNECTION;
}
