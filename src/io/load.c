/*
 * load.c
 *	  Reads an RDF document, or an archive of them, into the store.
 *
 * All that a load holds, the libraries' state included, goes with one memory
 * context: at its end, or with the caller's after an error.
 */
#include "postgres.h"

#include "catalog/pg_authid.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "io/archive_members.h"
#include "io/bytes/decompress.h"
#include "io/bytes/transcode.h"
#include "io/client_copy.h"
#include "io/jsonld/jsonld.h"
#include "io/obo/obo.h"
#include "io/owl/functional.h"
#include "io/turtle/turtle.h"
#include "io/xml/xml_parser.h"
#include "store/access.h"

/* Returns the caller's memory context. */
static MemoryContext
begin_load(void)
{
	(void) access_graphs(GetUserId(), ACL_INSERT);
	return MemoryContextSwitchTo(AllocSetContextCreate(
		CurrentMemoryContext, "ontocache load", ALLOCSET_DEFAULT_SIZES));
}

static int64
load_document(Input *input, const LoadOptions *options, Imports *imports)
{
	Document *document = document_begin(input, options, imports);

	imports_begin_document(imports);
	if (format_is_xml(document->format))
		xml_read_document(document);
	else if (format_is_jsonld(document->format))
		jsonld_read_document(document);
	else if (document->format == FORMAT_FUNCTIONAL)
		functional_read_document(document);
	else if (document->format == FORMAT_OBO)
		obo_read_document(document);
	else
		turtle_read_document(document);
	input_drain(input);
	imports_end_document(imports);
	return document_finish(document);
}

/* Escapes what an IRI may not hold, or would read as more than a path. */
static char *
url_with_path(const char *start, const char *path)
{
	StringInfoData url;

	initStringInfo(&url);
	appendStringInfoString(&url, start);
	for (const char *c = path; *c != '\0'; c++)
	{
		if ((unsigned char) *c <= ' ' || strchr("\"#%<>?[\\]^`{|}\x7F", *c))
			appendStringInfo(&url, "%%%02X", *c);
		else
			appendStringInfoChar(&url, *c);
	}
	return url.data;
}

/* The archive counts as a folder, so its members can refer to each other. */
static int64
load_members(ArchiveMembers *members, const LoadOptions *options,
			 Imports *imports)
{
	LoadOptions of_member = *options;
	int64 added = 0;
	const char *path;
	Input *input;

	while ((input = archive_members_next(members, &path)) != NULL)
	{
		if (options->file_url != NULL)
			of_member.file_url =
				url_with_path(psprintf("%s/", options->file_url), path);
		added += load_document(input, &of_member, imports);
	}
	return added;
}

static int64
complete_load(MemoryContext caller, Input *bytes, const LoadOptions *options)
{
	Imports *imports = imports_create();
	Input *input = input_decompressed(bytes);
	ArchiveMembers *members = archive_members_open(input);
	int64 added = members != NULL
					  ? load_members(members, options, imports)
					  : load_document(input_in_utf8(input), options, imports);

	input_close(input);
	if (options->lists_imports)
		imports_list(imports);
	else
		imports_report_missing(imports);
	MemoryContextDelete(MemoryContextSwitchTo(caller));
	return added;
}

int64
load_text(Slice text, const LoadOptions *options)
{
	MemoryContext caller = begin_load();

	return complete_load(caller, input_from_text(text), options);
}

int64
load_bytes(Slice bytes, const LoadOptions *options)
{
	MemoryContext caller = begin_load();

	return complete_load(caller, input_from_bytes(bytes), options);
}

int64
load_from_client(const LoadOptions *options)
{
	MemoryContext caller = begin_load();
	int64 added = 0;

	PG_TRY();
	{
		added = complete_load(caller, input_from_client(), options);
	}
	PG_CATCH();
	{
		client_copy_refuse();
		PG_RE_THROW();
	}
	PG_END_TRY();
	return added;
}

static char *
file_url(const char *path)
{
	char *absolute = is_absolute_path(path) ? pstrdup(path)
											: psprintf("%s/%s", DataDir, path);

	canonicalize_path(absolute);
	return url_with_path("file://", absolute);
}

int64
load_server_file(const char *path, const LoadOptions *options)
{
	LoadOptions with_url = *options;
	MemoryContext caller;

	if (!has_privs_of_role(GetUserId(), ROLE_PG_READ_SERVER_FILES))
		ereport(ERROR,
				(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				 errmsg("permission denied to load a server file"),
				 errdetail("Only roles with the privileges of "
						   "\"pg_read_server_files\" may load a server file."),
				 errhint("Pass the file's content to onto.load().")));
	caller = begin_load();
	with_url.file_url = file_url(path);
	return complete_load(caller, input_from_file(path), &with_url);
}
