/*
 * connection.h
 *	  A connection to the database whose every wait can be cut short.
 *
 * A signal, a deadline or an HTTP client that hangs up cancels the statement
 * in the server.  Its outcome is still awaited, since the cancel may have come
 * too late.  Functions that return false or NULL leave a failure to ask about.
 */
#ifndef ONTO_CONNECTION_H
#define ONTO_CONNECTION_H

#include <signal.h>
#include <stdatomic.h>

#include "libpq-fe.h"

#define NO_DEADLINE PG_INT64_MAX
#define MAX_TARGET_OPTIONS 80

/* libpq's options.  A later one overrides an earlier one. */
typedef struct Target
{
	const char *keywords[MAX_TARGET_OPTIONS + 1];
	const char *values[MAX_TARGET_OPTIONS + 1];
	int count;
} Target;

typedef enum Interruption
{
	INTERRUPTION_NONE,
	INTERRUPTION_STOP,
	INTERRUPTION_DEADLINE,
	INTERRUPTION_HANG_UP
} Interruption;

typedef struct Connection
{
	PGconn *pg;
	int64 deadline;	   /* by clock_ms() */
	int client_socket; /* watched for a hang-up; or -1 */
	Interruption interruption;
	int cancels_sent;
	int64 next_cancel; /* by clock_ms() */
	PGresult *failure; /* the first; or NULL */
} Connection;

/* Once it is not zero, every statement is cancelled. */
extern atomic_int stop_signal;

extern int64 clock_ms(void);

/* A NULL value adds nothing.  The strings must outlive the target. */
extern void target_add(Target *target, const char *keyword, const char *value);

/* The connection must be closed even if this fails. */
extern bool connection_open(Connection *connection, const Target *target);
extern void connection_close(Connection *connection);

/* Starts afresh, with no failure and no interruption. */
extern void connection_watch(Connection *connection, int64 deadline,
							 int client_socket);
extern bool connection_is_interrupted(Connection *connection);

/* Whether it is outside any transaction, and the server has not left. */
extern bool connection_is_idle(Connection *connection);

/* With no parameters it is a simple query. */
extern bool connection_send(Connection *connection, const char *sql, int count,
							const char *const *parameters);

/* Waits a while for these poll() events or for input, and takes input in. */
extern bool connection_wait(Connection *connection, short events);
extern bool connection_flush(Connection *connection);

/* The statement's result, for PQclear(); or that it has begun to copy. */
extern PGresult *connection_result(Connection *connection);

/* Sends and waits.  The value, if wanted, is the first one, or NULL. */
extern bool connection_run(Connection *connection, const char *sql, int count,
						   const char *const *parameters, char **value);

/* Takes libpq's own error as the failure, and returns false. */
extern bool connection_fail(Connection *connection);

/* An SQLSTATE; 08006 if the failure is not the server's. */
extern const char *failure_code(const Connection *connection);
extern bool failure_is_missing_extension(const Connection *connection);

/* The message, with a line for its detail and its hint; palloc'd. */
extern char *failure_text(const Connection *connection);

#endif /* ONTO_CONNECTION_H */
