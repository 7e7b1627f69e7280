/*
 * relay.c
 *	  Passes a document from the database on to the client.
 *
 * A whole document frees its connection before the client reads a byte.  A
 * streamed one is pulled a piece at a time, as fast as the client reads.
 */
#include "postgres_fe.h"

#include <zlib.h>

#include "common/logging.h"

#include "cli/http/relay.h"
#include "cli/http/reply.h"

#define BLOCK_SIZE 65536
#define LEAST_FOR_GZIP 1024 /* bytes */
#define GZIP_WINDOW_BITS (MAX_WBITS + 16)
#define GZIP_MEMORY_LEVEL 6

typedef struct Relay
{
	Download download;
	z_stream stream; /* its input is what is left of the piece, gzip or not */
	bool is_gzip;
	bool is_drained; /* the database has sent all */
	bool is_finished;
} Relay;

static void
start_gzip(Relay *relay)
{
	relay->is_gzip =
		deflateInit2(&relay->stream, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW_BITS,
					 GZIP_MEMORY_LEVEL, Z_DEFAULT_STRATEGY) == Z_OK;
}

/* Returns the bytes written, which may be none while input is left. */
static size_t
encode(Relay *relay, char *buffer, size_t size)
{
	z_stream *stream = &relay->stream;

	if (relay->is_gzip)
	{
		stream->next_out = (Bytef *) buffer;
		stream->avail_out = size;
		relay->is_finished =
			deflate(stream, relay->is_drained ? Z_FINISH : Z_NO_FLUSH) ==
			Z_STREAM_END;
		return size - stream->avail_out;
	}
	size = Min(size, stream->avail_in);
	memcpy(buffer, stream->next_in, size);
	stream->next_in += size;
	stream->avail_in -= size;
	relay->is_finished = relay->is_drained;
	return size;
}

static bool
take_piece(Relay *relay)
{
	if (!download_next(&relay->download))
		return false;
	relay->stream.next_in = (Bytef *) relay->download.piece;
	relay->stream.avail_in = relay->download.length;
	return true;
}

static bool
end_download(Exchange *exchange)
{
	Relay *relay = exchange->relay;

	relay->is_drained = true;
	return download_end(&relay->download);
}

/* The status has been sent, so a failure can only cut the reply short. */
static bool
refill(Exchange *exchange)
{
	Connection *connection = &exchange->lease->connection;

	if (take_piece(exchange->relay))
		return true;
	if (end_download(exchange))
	{
		reply_disconnect(exchange);
		return true;
	}
	if (connection->interruption == INTERRUPTION_NONE)
		pg_log_warning(
			"an answer was cut short: %s",
			(char *) exchange_keep(exchange, failure_text(connection)));
	return false;
}

static ssize_t
read_block(void *argument, uint64_t position, char *buffer, size_t size)
{
	Exchange *exchange = argument;
	Relay *relay = exchange->relay;
	size_t written = 0;

	exchange_await_database(exchange);
	while (written == 0 && !relay->is_finished)
	{
		if (relay->stream.avail_in == 0 && !relay->is_drained &&
			!refill(exchange))
			return MHD_CONTENT_READER_END_WITH_ERROR;
		written = encode(relay, buffer, size);
	}
	exchange_await_client(exchange);
	return written > 0 ? (ssize_t) written : MHD_CONTENT_READER_END_OF_STREAM;
}

static bool
reply_streamed(Exchange *exchange, const char *type)
{
	if (!pool_allow_transfer(exchange->lease))
		return reply_error(exchange, MHD_HTTP_SERVICE_UNAVAILABLE,
						   "too many large answers are being sent");
	if (media_accepts_gzip(exchange))
		start_gzip(exchange->relay);
	reply_with(exchange, MHD_HTTP_OK, type,
			   MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_SIZE,
												 read_block, exchange, NULL));
	return true;
}

static bool
reply_whole(Exchange *exchange, const char *type)
{
	Relay *relay = exchange->relay;
	char *bytes = "";
	size_t size = 0;

	if (take_piece(relay))
	{
		bytes = exchange_keep(exchange, relay->download.piece);
		size = relay->download.length;
		relay->download.piece = NULL;
		download_next(&relay->download);
	}
	if (!end_download(exchange))
		return reply_failure(exchange);
	reply_disconnect(exchange);
	if (size >= LEAST_FOR_GZIP && media_accepts_gzip(exchange))
		start_gzip(relay);
	if (relay->is_gzip)
	{
		size = deflateBound(&relay->stream, size);
		bytes = exchange_keep(exchange, palloc(size));
		size = encode(relay, bytes, size);
	}
	if (relay->download.is_unchanged)
		reply_empty(exchange, MHD_HTTP_NOT_MODIFIED);
	else
		reply_bytes(exchange, MHD_HTTP_OK, type, bytes, size);
	return true;
}

/* The tag is weak, since it stands for the answer however it is encoded. */
static void
add_cache_headers(Exchange *exchange)
{
	const Download *download = &exchange->relay->download;

	reply_header(exchange, MHD_HTTP_HEADER_ETAG,
				 exchange_printf(exchange, "W/\"%s\"", download->version));
	reply_header(exchange, MHD_HTTP_HEADER_CACHE_CONTROL,
				 exchange->login.user ? "private, no-cache" : "no-cache");
	reply_header(exchange, MHD_HTTP_HEADER_VARY,
				 "Accept, Accept-Encoding, Authorization");
	reply_header(exchange, "X-Cache", download->is_hit ? "hit" : "miss");
	if (exchange->relay->is_gzip)
		reply_header(exchange, MHD_HTTP_HEADER_CONTENT_ENCODING, "gzip");
}

/* A read may be tried again if its connection turns out to have been lost. */
static bool
begin_download(Exchange *exchange, const char *sql, int count,
			   const char *const *parameters)
{
	Relay *relay = exchange_keep(exchange, palloc0(sizeof(Relay)));

	for (int attempt = 1;; attempt++)
	{
		Connection *connection = reply_connect(exchange, false);

		if (connection == NULL)
			return false;
		if (download_begin(&relay->download, connection, sql, count,
						   parameters))
			break;
		download_end(&relay->download);
		if (attempt > 1 || PQstatus(connection->pg) == CONNECTION_OK)
			return reply_failure(exchange);
	}
	exchange->relay = relay;
	return true;
}

/* "type" is NULL if the database took none of the formats. */
static void
reply_with_download(Exchange *exchange, const char *type, int contents)
{
	if (type == NULL)
	{
		if (reply_whole(exchange, NULL))
			media_refuse(exchange, contents);
	}
	else if (exchange->relay->download.is_streamed
				 ? reply_streamed(exchange, type)
				 : reply_whole(exchange, type))
		add_cache_headers(exchange);
}

void
relay_in_one_format(Exchange *exchange, Content content, const char *sql,
					const char *text)
{
	const Media *media = media_negotiate(exchange, content);
	const char *parameters[] = {
		text, media != NULL ? media->format : NULL,
		exchange_header(exchange, MHD_HTTP_HEADER_IF_NONE_MATCH)};

	if (media == NULL)
		media_refuse(exchange, content);
	else if (begin_download(exchange, sql, lengthof(parameters), parameters))
		reply_with_download(exchange, media->type, content);
}

void
relay_answer(Exchange *exchange, const char **parameters)
{
	static const Content forms[] = {CONTENT_SOLUTIONS, CONTENT_BOOLEAN,
									CONTENT_TRIPLES};
	const Media *offers[lengthof(forms)];
	const char *type = NULL;

	for (int i = 0; i < lengthof(forms); i++)
	{
		offers[i] = media_negotiate(exchange, forms[i]);
		parameters[SPARQL_SELECT_FORMAT + i] =
			offers[i] != NULL ? offers[i]->format : NULL;
	}
	parameters[SPARQL_KNOWN_VERSIONS] =
		exchange_header(exchange, MHD_HTTP_HEADER_IF_NONE_MATCH);
	if (!begin_download(exchange, SEND_ANSWER, SPARQL_PARAMETER_COUNT,
						parameters))
		return;
	for (int i = 0; i < lengthof(forms); i++)
	{
		if (offers[i] != NULL &&
			strcmp(offers[i]->format, exchange->relay->download.format) == 0)
			type = offers[i]->type;
	}
	reply_with_download(exchange, type, CONTENT_SOLUTIONS | CONTENT_TRIPLES);
}

void
relay_close(Exchange *exchange)
{
	Relay *relay = exchange->relay;

	if (relay == NULL)
		return;
	if (!relay->is_drained)
		end_download(exchange);
	if (relay->is_gzip)
		deflateEnd(&relay->stream);
	exchange->relay = NULL;
}
