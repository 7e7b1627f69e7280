/*
 * client_copy.h
 *	  Bytes from and to the client, by the messages that COPY uses.
 *
 * They carry any amount, need no file on the server, and pass through poolers.
 */
#ifndef ONTO_CLIENT_COPY_H
#define ONTO_CLIENT_COPY_H

#include "base/slice.h"

/* Asks the client for data.  Returns the buffer for client_copy_read(). */
extern StringInfo client_copy_begin_in(void);

/* Returns 0 at the end, after which it must not be called again. */
extern int client_copy_read(StringInfo message, char *destination, int size);

/*
 * To be called when an error is on its way.  libpq shows a client no error
 * while it is sending, but it does show this notification, so that the client
 * need not send the rest.
 */
extern void client_copy_refuse(void);

extern void client_copy_begin_out(void);

/* The client gets the bytes as one message. */
extern void client_copy_write(Slice bytes);
extern void client_copy_end_out(void);

#endif /* ONTO_CLIENT_COPY_H */
