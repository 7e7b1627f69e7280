/*
 * parts.c
 *	  The RDF documents in a request's body: one, or those of a multipart form.
 *
 * A form's files are written back to the spool as they are decoded.  They are
 * shorter than what has been read by then, so nothing unread is overwritten.
 */
#include "postgres_fe.h"

#include <unistd.h>

#include "cli/http/parts.h"
#include "cli/http/reply.h"

#define BUFFER_SIZE 32768

typedef struct Splitter
{
	Exchange *exchange;
	Parts *parts;
	int64 written;
} Splitter;

static bool
add_part(Exchange *exchange, Parts *parts, const Media *media, int64 start)
{
	if (media == NULL)
		return reply_error(
			exchange, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE,
			"the document's Content-Type is no format of RDF\n"
			"HINT:  The types are text/turtle, application/"
			"n-triples, application/rdf+xml, application/"
			"owl+xml, text/owl-functional, text/obo, "
			"application/ld+json, application/trig and application/n-quads.");
	if (parts->count == MAX_PARTS)
		return reply_error(exchange, HTTP_TOO_LARGE,
						   "the form has more than %d files", MAX_PARTS);
	parts->items[parts->count++] = (Part){media, start};
	parts->has_quads |= (media->contents & CONTENT_QUADS) != 0;
	parts->needs_graphs |= media->contents == CONTENT_QUADS;
	return true;
}

/* A field with neither a type nor a file's name is no document. */
static enum MHD_Result
take_field(void *argument, enum MHD_ValueKind kind, const char *key,
		   const char *file_name, const char *type, const char *encoding,
		   const char *data, uint64_t offset, size_t size)
{
	Splitter *splitter = argument;
	Parts *parts = splitter->parts;

	if (size == 0 || (file_name == NULL && type == NULL))
		return MHD_YES;
	if (offset == 0 &&
		!add_part(splitter->exchange, parts, media_of_document(type, file_name),
				  splitter->written))
		return MHD_NO;
	if (pwrite(fileno(splitter->exchange->spool), data, size,
			   splitter->written) != size)
		return MHD_NO;
	parts->items[parts->count - 1].length += (int64) size;
	splitter->written += (int64) size;
	return MHD_YES;
}

static bool
split_form(Exchange *exchange, Parts *parts)
{
	Splitter splitter = {exchange, parts};
	struct MHD_PostProcessor *processor = MHD_create_post_processor(
		exchange->http, BUFFER_SIZE, take_field, &splitter);
	bool is_sound = processor != NULL;
	char buffer[BUFFER_SIZE];

	for (int64 done = 0; is_sound && done < exchange->body_bytes;)
	{
		ssize_t size =
			pread(fileno(exchange->spool), buffer, sizeof(buffer), done);

		is_sound = size > 0 && MHD_post_process(processor, buffer, size);
		done += size;
	}
	if (processor != NULL && !MHD_destroy_post_processor(processor))
		is_sound = false;
	if (is_sound && parts->count > 0)
		return true;
	return exchange->response == NULL &&
		   reply_error(exchange, MHD_HTTP_BAD_REQUEST,
					   "the multipart form is malformed, or holds no file");
}

bool
parts_find(Exchange *exchange, Parts *parts)
{
	const char *type = exchange_header(exchange, MHD_HTTP_HEADER_CONTENT_TYPE);

	parts->count = 0;
	parts->has_quads = parts->needs_graphs = false;
	if (media_is(type, "multipart/form-data"))
		return split_form(exchange, parts);
	if (!add_part(exchange, parts, media_of_document(type, NULL), 0))
		return false;
	parts->items[0].length = exchange->body_bytes;
	return true;
}
