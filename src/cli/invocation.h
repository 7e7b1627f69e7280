/*
 * invocation.h
 *	  What every command shares: its options, its connection and its end.
 */
#ifndef ONTO_INVOCATION_H
#define ONTO_INVOCATION_H

#include "cli/client/connection.h"

enum
{
	EXIT_USAGE = 2,
	EXIT_NO_CONNECTION = 3,
	EXIT_SIGNAL = 128 /* plus its number */
};

#define MAX_REPEATS 16

/* One with no "argument" is a switch, whose value becomes "". */
typedef struct Option
{
	const char *name;
	char letter; /* or 0 */
	const char *argument;
	const char *help;
	const char **value;
	bool repeats; /* "value" is then an array of MAX_REPEATS + 1 */
} Option;

typedef struct Command
{
	const char *name;
	const char *operands;
	const char *summary;
	const Option *options; /* ends with one that has no name */
	int (*run)(int count, char **operands);
} Command;

extern const Command load_command;
extern const Command query_command;
extern const Command update_command;
extern const Command export_command;
extern const Command serve_command;

/* Parses the arguments, of which the first is the command's name, and runs. */
extern int command_invoke(const Command *command, int argc, char **argv);

extern void usage_error(const char *format, ...) pg_attribute_printf(1, 2)
	__attribute__((noreturn));

/* The text of a file, or with "-" of standard input; or else it exits. */
extern char *command_read_file(const char *path);

/* The database that the options name. */
extern Target command_target(void);

/* Asks for a password as psql does, and exits if it cannot connect. */
extern void command_connect(Connection *connection);

/* Reports the connection's failure, and returns the exit status for it. */
extern int command_failure(const Connection *connection, const char *file);

#endif /* ONTO_INVOCATION_H */
