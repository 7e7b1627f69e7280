/*
 * caller.h
 *	  The open HTTP connections, each with a deadline.
 *
 * The library's own timeout starts again with every byte, so a client that
 * drips could stay for ever.
 */
#ifndef ONTO_CALLER_H
#define ONTO_CALLER_H

#include <microhttpd.h>

/* To send the headers of its next request, or to take what is offered. */
#define CALLER_PATIENCE_MS 30000

typedef struct Caller
{
	int socket;
	bool is_surplus; /* it came when the limit was reached */

	/* Under caller.c's mutex */
	int64 deadline;
	bool is_busy;
	struct Caller *next;
	struct Caller **link; /* what points to it */
} Caller;

/* An MHD_NotifyConnectionCallback. */
extern void caller_notify(void *argument, struct MHD_Connection *http,
						  void **context,
						  enum MHD_ConnectionNotificationCode event);
extern Caller *caller_of(struct MHD_Connection *http);

/* A request is under way, and the connection is to be cut at the deadline. */
extern void caller_set_busy(Caller *caller, int64 deadline);
extern void caller_set_idle(Caller *caller);

/* Cuts those that are overdue.  Returns how many requests are under way. */
extern int callers_patrol(void);

#endif /* ONTO_CALLER_H */
