/*
 * caller.c
 *	  The open HTTP connections, each with a deadline.
 */
#include "postgres_fe.h"

#include <pthread.h>
#include <sys/socket.h>

#include "cli/http/caller.h"
#include "cli/http/service.h"

#define SURPLUS_PATIENCE_MS 1000

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static Caller *callers;
static int admitted;

static Caller *
add_caller(int socket)
{
	Caller *caller = palloc0(sizeof(Caller));

	caller->socket = socket;
	caller->is_surplus = admitted == service.max_clients;
	caller->deadline = clock_ms() + (caller->is_surplus ? SURPLUS_PATIENCE_MS
														: CALLER_PATIENCE_MS);
	admitted += !caller->is_surplus;
	caller->next = callers;
	caller->link = &callers;
	if (callers != NULL)
		callers->link = &caller->next;
	callers = caller;
	return caller;
}

static void
remove_caller(Caller *caller)
{
	admitted -= !caller->is_surplus;
	*caller->link = caller->next;
	if (caller->next != NULL)
		caller->next->link = caller->link;
	pfree(caller);
}

/* The library closes the socket only after it has told us. */
void
caller_notify(void *argument, struct MHD_Connection *http, void **context,
			  enum MHD_ConnectionNotificationCode event)
{
	pthread_mutex_lock(&mutex);
	if (event == MHD_CONNECTION_NOTIFY_STARTED)
		*context = add_caller(
			MHD_get_connection_info(http, MHD_CONNECTION_INFO_CONNECTION_FD)
				->connect_fd);
	else
		remove_caller(*context);
	pthread_mutex_unlock(&mutex);
}

Caller *
caller_of(struct MHD_Connection *http)
{
	return MHD_get_connection_info(http, MHD_CONNECTION_INFO_SOCKET_CONTEXT)
		->socket_context;
}

static void
set_state(Caller *caller, bool is_busy, int64 deadline)
{
	pthread_mutex_lock(&mutex);
	caller->is_busy = is_busy;
	if (!caller->is_surplus)
		caller->deadline = deadline;
	pthread_mutex_unlock(&mutex);
}

void
caller_set_busy(Caller *caller, int64 deadline)
{
	set_state(caller, true, deadline);
}

void
caller_set_idle(Caller *caller)
{
	set_state(caller, false, clock_ms() + CALLER_PATIENCE_MS);
}

int
callers_patrol(void)
{
	int64 now = clock_ms();
	int busy = 0;

	pthread_mutex_lock(&mutex);
	for (Caller *caller = callers; caller != NULL; caller = caller->next)
	{
		if (caller->deadline <= now)
			shutdown(caller->socket, SHUT_RDWR);
		busy += caller->is_busy;
	}
	pthread_mutex_unlock(&mutex);
	return busy;
}
