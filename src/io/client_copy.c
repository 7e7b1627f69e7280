/*
 * client_copy.c
 *	  Bytes from and to the client, by the messages that COPY uses.
 *
 * See "COPY Operations" in the manual's chapter on the protocol.  An error
 * ends either direction, and the server then drops what the client still sends.
 */
#include "postgres.h"

#include "access/parallel.h"
#include "commands/async.h"
#include "libpq/libpq.h"
#include "libpq/pqformat.h"
#include "miscadmin.h"
#include "tcop/tcopprot.h"
#include "utils/memutils.h"

#include "io/client_copy.h"

enum
{
	MESSAGE_COPY_IN = 'G',
	MESSAGE_COPY_OUT = 'H',
	MESSAGE_DATA = 'd',
	MESSAGE_DONE = 'c',
	MESSAGE_FAIL = 'f',
	MESSAGE_FLUSH = 'H',
	MESSAGE_SYNC = 'S'
};

static bool is_client_sending;

/* Binary, so that no client looks for lines or converts the encoding. */
static void
announce(char direction)
{
	StringInfoData message;

	if (whereToSendOutput != DestRemote || IsParallelWorker())
		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
						errmsg("this process has no client to copy with")));
	pq_beginmessage(&message, direction);
	pq_sendbyte(&message, true);
	pq_sendint16(&message, 0); /* columns */
	pq_endmessage(&message);
}

StringInfo
client_copy_begin_in(void)
{
	announce(MESSAGE_COPY_IN);
	pq_flush();
	is_client_sending = true;
	return makeStringInfo();
}

/* A cancel in the middle of a message would lose the way to the next. */
static int
receive(StringInfo message)
{
	int type;

	CHECK_FOR_INTERRUPTS();
	HOLD_CANCEL_INTERRUPTS();
	pq_startmsgread();
	type = pq_getbyte();
	if (type == EOF ||
		pq_getmessage(message, type == MESSAGE_DATA
								   ? PQ_LARGE_MESSAGE_LIMIT
								   : PQ_SMALL_MESSAGE_LIMIT) == EOF)
		ereport(ERROR,
				(errcode(ERRCODE_CONNECTION_FAILURE),
				 errmsg("connection to client lost while reading a document")));
	RESUME_CANCEL_INTERRUPTS();
	return type;
}

int
client_copy_read(StringInfo message, char *destination, int size)
{
	while (message->cursor == message->len)
	{
		int type = receive(message);

		is_client_sending = type != MESSAGE_DONE && type != MESSAGE_FAIL;
		if (type == MESSAGE_DONE)
			return 0;
		if (type == MESSAGE_FAIL)
			ereport(ERROR, (errcode(ERRCODE_QUERY_CANCELED),
							errmsg("client gave up the document: %s",
								   pq_getmsgstring(message))));
		if (type != MESSAGE_DATA && type != MESSAGE_FLUSH &&
			type != MESSAGE_SYNC)
			ereport(
				ERROR,
				(errcode(ERRCODE_PROTOCOL_VIOLATION),
				 errmsg("unexpected message type 0x%02X in a document", type)));
	}
	size = Min(size, message->len - message->cursor);
	pq_copymsgbytes(message, destination, size);
	return size;
}

void
client_copy_refuse(void)
{
	if (is_client_sending && whereToSendOutput == DestRemote)
		NotifyMyFrontEnd("ontocache", "the load has failed", MyProcPid);
	is_client_sending = false;
}

void
client_copy_begin_out(void)
{
	announce(MESSAGE_COPY_OUT);
}

void
client_copy_write(Slice bytes)
{
	if (bytes.length > 0)
		pq_putmessage(MESSAGE_DATA, bytes.data, bytes.length);
}

void
client_copy_end_out(void)
{
	pq_putemptymessage(MESSAGE_DONE);
}
