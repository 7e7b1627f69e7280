/*
 * main.c
 *	  The program "ontocache": picks a command.
 */
#include "postgres_fe.h"

#include "common/logging.h"

#include "cli/invocation.h"

#ifndef HAVE_MICROHTTPD
static int
refuse_to_serve(int count, char **operands)
{
	pg_fatal("this build cannot serve, since libmicrohttpd was missing");
}

const Command serve_command = {"serve", "", "Not in this build",
							   (const Option[]){{NULL}}, refuse_to_serve};
#endif

static const Command *const commands[] = {&load_command, &query_command,
										  &update_command, &export_command,
										  &serve_command};

static void
print_commands(void)
{
	printf("Usage: ontocache COMMAND [OPTION]...\n"
		   "Works with the RDF store of a PostgreSQL database.\n\n");
	for (int i = 0; i < lengthof(commands); i++)
		printf("  %-8s%s\n", commands[i]->name, commands[i]->summary);
	printf("\n\"ontocache COMMAND --help\" lists a command's options.\n");
}

int
main(int argc, char **argv)
{
	pg_logging_init(argv[0]);
	if (argc < 2)
		usage_error("no command given");
	for (int i = 0; i < lengthof(commands); i++)
	{
		if (strcmp(argv[1], commands[i]->name) == 0)
			return command_invoke(commands[i], argc - 1, argv + 1);
	}
	if (strcmp(argv[1], "--version") == 0 || strcmp(argv[1], "-V") == 0)
		puts("ontocache " ONTOCACHE_VERSION);
	else if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-?") == 0)
		print_commands();
	else
		usage_error("unknown command \"%s\"", argv[1]);
	return EXIT_SUCCESS;
}
