/*
 * archive_members.c
 *	  The RDF documents among the files of an archive.
 *
 * Archives come with a README, a licence and pictures, so here a file's name
 * does count.  Where it says nothing, the file must plainly start as RDF does.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "io/archive_members.h"
#include "io/bytes/decompress.h"
#include "io/bytes/transcode.h"
#include "io/bytes/unpack.h"
#include "io/format.h"

#define OTHERS_SHOWN 10

struct ArchiveMembers
{
	Unpacker *unpacker;
	MemoryContext caller;
	MemoryContext member_context;
	const char *path; /* of the current member; or NULL */
	ErrorContextCallback naming;
	int64 documents;
	int64 others;
	StringInfoData other_paths;
};

static void
name_member(void *argument)
{
	ArchiveMembers *members = argument;

	if (members->path != NULL)
		errcontext("member \"%s\" of the archive", members->path);
}

ArchiveMembers *
archive_members_open(Input *input)
{
	Unpacker *unpacker = unpacker_open(input);
	ArchiveMembers *members;

	if (unpacker == NULL)
		return NULL;
	members = palloc0(sizeof(ArchiveMembers));
	members->unpacker = unpacker;
	initStringInfo(&members->other_paths);
	members->member_context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache member", ALLOCSET_DEFAULT_SIZES);
	members->caller = MemoryContextSwitchTo(members->member_context);
	members->naming =
		(ErrorContextCallback){error_context_stack, name_member, members};
	error_context_stack = &members->naming;
	return members;
}

/* A name or a folder that starts with a dot; macOS adds one for each file. */
static bool
is_hidden(const char *path)
{
	for (const char *c = path; *c != '\0'; c++)
	{
		if (*c == '.' && (c == path || c[-1] == '/') &&
			c[strspn(c, ".")] != '/')
			return true;
	}
	return false;
}

static bool
has_extension(const char *path, const char *const *extensions)
{
	const char *extension = format_extension(path);

	while (*extensions != NULL && pg_strcasecmp(extension, *extensions) != 0)
		extensions++;
	return *extensions != NULL;
}

/*
 * Judges before any conversion, which a binary file would fail.  Without its
 * byte-order mark and its zeros, ASCII is the same in each encoding.
 */
static bool
starts_as_rdf(Slice head)
{
	StringInfoData ascii;

	initStringInfo(&ascii);
	for (int i = 0; i < head.length; i++)
	{
		if (head.data[i] != '\0' && !IS_HIGHBIT_SET(head.data[i]))
			appendStringInfoCharMacro(&ascii, head.data[i]);
	}
	return format_is_evident(slice_from_buffer(&ascii));
}

/* NULL if the current member is no RDF document. */
static Input *
open_document(ArchiveMembers *members)
{
	static const char *const any_format[] = {"owl", "rdfs", NULL};
	static const char *const noncommittal[] = {"", "xml", "json", "txt", NULL};
	const char *path = members->path;
	bool is_named_so = format_by_file_name(path) != FORMAT_UNKNOWN ||
					   has_extension(path, any_format);
	Input *input;

	if (!is_named_so && !has_extension(path, noncommittal))
		return NULL;
	input = input_decompressed(unpacker_content(members->unpacker));
	return is_named_so || starts_as_rdf(input_head(input))
			   ? input_in_utf8(input)
			   : NULL;
}

static void
pass_over(ArchiveMembers *members)
{
	if (members->others <= OTHERS_SHOWN)
		appendStringInfo(
			&members->other_paths, "%s%s", members->others > 0 ? ", " : "",
			members->others < OTHERS_SHOWN ? members->path : "...");
	members->others++;
}

static void
finish(ArchiveMembers *members)
{
	error_context_stack = members->naming.previous;
	MemoryContextSwitchTo(members->caller);
	if (members->documents == 0)
		ereport(ERROR,
				(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				 errmsg("archive holds no RDF document"),
				 members->others > 0
					 ? errdetail("It holds %s.", members->other_paths.data)
					 : 0,
				 errhint(ACCEPTED_FORMATS_HINT)));
	if (members->others > 0)
		ereport(NOTICE, (errmsg("members of the archive not loaded, as they do "
								"not seem to be RDF: %s",
								members->other_paths.data)));
}

Input *
archive_members_next(ArchiveMembers *members, const char **path)
{
	for (;;)
	{
		Input *input;

		members->path = NULL;
		MemoryContextReset(members->member_context);
		*path = members->path = unpacker_next(members->unpacker);
		if (*path == NULL)
			break;
		if (is_hidden(*path))
			continue;
		input = open_document(members);
		if (input != NULL)
		{
			members->documents++;
			return input;
		}
		pass_over(members);
	}
	finish(members);
	return NULL;
}
