/*
 * update_load.c
 *	  LOAD, which reads a file on the server and never the network.
 */
#include "postgres.h"

#include <ctype.h>

#include "mb/pg_wchar.h"
#include "utils/builtins.h"

#include "base/attempt.h"
#include "io/load.h"
#include "rdf/iri.h"
#include "sparql/update/update_operations.h"

static bool
skip_prefix(Slice *text, Slice prefix)
{
	if (text->length < prefix.length ||
		pg_strncasecmp(text->data, prefix.data, prefix.length) != 0)
		return false;
	*text =
		slice_make(text->data + prefix.length, text->length - prefix.length);
	return true;
}

/* Up to any query or fragment. */
static char *
decode_path(Slice path)
{
	StringInfoData decoded;

	initStringInfo(&decoded);
	for (int i = 0; i < path.length && !strchr("?#", path.data[i]); i++)
	{
		char byte = path.data[i];

		if (byte == '%' && i + 2 < path.length &&
			isxdigit((unsigned char) path.data[i + 1]) &&
			isxdigit((unsigned char) path.data[i + 2]))
		{
			hex_decode(path.data + i + 1, 2, &byte);
			i += 2;
		}
		appendStringInfoChar(&decoded, byte);
	}

	/* This refuses a zero byte too, which would cut the path short. */
	pg_verifymbstr(decoded.data, decoded.len, false);
	return decoded.data;
}

/* For file:///path, file://localhost/path, file:/path and a plain path. */
static char *
server_path(const Term *document)
{
	Slice path = document->text;

	if (!iri_is_absolute(path))
		return pnstrdup(path.data, path.length);
	if (skip_prefix(&path, SLICE("file:")))
	{
		if (!skip_prefix(&path, SLICE("//")))
			return decode_path(path);
		skip_prefix(&path, SLICE("localhost"));
		if (slice_starts_with(path, SLICE("/")))
			return decode_path(path);
	}
	ereport(ERROR,
			(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			 errmsg("cannot load remote document %s", term_describe(document)),
			 errdetail("The extension opens no network connections."),
			 errhint("Copy the document to the server and use a file: IRI, or "
					 "pass its content to onto.load().")));
}

static int64
load_document(const UpdateOperation *operation)
{
	LoadOptions options = {.graph = operation->graph,
						   .on_error = ON_ERROR_STOP,
						   .is_sparql = true};

	return load_server_file(server_path(operation->source), &options);
}

/* SILENT is about the document, not about the session or the transaction. */
static bool
silent_covers(int error_code)
{
	switch (ERRCODE_TO_CATEGORY(error_code))
	{
		case ERRCODE_OPERATOR_INTERVENTION:
		case ERRCODE_TRANSACTION_ROLLBACK:
		case ERRCODE_INVALID_TRANSACTION_STATE:
		case ERRCODE_INSUFFICIENT_RESOURCES:
		case ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE:
		case ERRCODE_INTERNAL_ERROR:
			return false;
		default:
			return error_code != ERRCODE_INSUFFICIENT_PRIVILEGE;
	}
}

typedef struct SilentLoad
{
	const UpdateOperation *operation;
	int64 added;
} SilentLoad;

static void
run_silent_load(void *argument)
{
	SilentLoad *load = argument;

	load->added = load_document(load->operation);
}

/* A subtransaction takes back what was loaded before a fault. */
static int64
load_silently(const UpdateOperation *operation)
{
	SilentLoad load = {operation};

	attempt(run_silent_load, &load, silent_covers);
	return load.added;
}

int64
update_load(const UpdateOperation *operation)
{
	return operation->silent ? load_silently(operation)
							 : load_document(operation);
}
