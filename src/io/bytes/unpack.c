/*
 * unpack.c
 *	  The members of a ZIP or tar archive, read in one pass by libarchive.
 *
 * A client's input cannot seek, so a ZIP archive is read by its local headers
 * and not by the directory at its end.
 */
#include "postgres.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>

#include "miscadmin.h"

#include "io/bytes/stage.h"
#include "io/bytes/unpack.h"

#define TAR_MAGIC_OFFSET 257
#define TAR_BLOCK_SIZE 512
#define ZIP_END_MAGIC SLICE("PK\x05\x06\0\0\0\0")
#define ZIP_END_SIZE 22
#define ZIP_END_COUNT_OFFSET 10

/* Enough for a ZIP archive's last record, with a usual comment or padding. */
#define TAIL_SIZE 16384

struct Unpacker
{
	Input *from;
	const char *kind;
	struct archive *archive;
	bool in_member;
	locale_t utf8;		/* or 0 if the system has no such locale */
	ErrorData *failure; /* of the stage before, held until libarchive returns */
	MemoryContextCallback cleanup;
	uint16 headers;		  /* read so far; wraps as ZIP's own count does */
	char tail[TAIL_SIZE]; /* the latest bytes of the input */
};

static const char *
kind_of_archive(Slice head)
{
	Slice magic = slice_make(head.data + TAR_MAGIC_OFFSET,
							 head.length - TAR_MAGIC_OFFSET);

	if (slice_starts_with(head, SLICE("PK\x03\x04")) ||
		slice_starts_with(head, SLICE("PK\x05\x06")))
		return "ZIP";

	/* Text may have these words anywhere, but hardly a NUL in its first line.
	 */
	if ((slice_starts_with(magic, SLICE("ustar\0")) ||
		 slice_starts_with(magic, SLICE("ustar  \0"))) &&
		memchr(head.data, '\0', TAR_MAGIC_OFFSET) != NULL)
		return "tar";
	return NULL;
}

static void
keep_tail(Unpacker *unpacker, Slice block)
{
	int added = Min(block.length, TAIL_SIZE);

	memmove(unpacker->tail, unpacker->tail + added, TAIL_SIZE - added);
	memcpy(unpacker->tail + TAIL_SIZE - added,
		   block.data + block.length - added, added);
}

/* An error must not jump over libarchive's frames. */
static la_ssize_t
on_read(struct archive *archive, void *argument, const void **block)
{
	Unpacker *unpacker = argument;
	Input *from = unpacker->from;
	MemoryContext caller = CurrentMemoryContext;
	int length;

	PG_TRY();
	{
		if (unpacker->failure == NULL && from->unread.length == 0)
			stage_refill(from);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(caller);
		unpacker->failure = CopyErrorData();
		FlushErrorState();
	}
	PG_END_TRY();
	if (unpacker->failure != NULL)
		return ARCHIVE_FATAL;
	keep_tail(unpacker, from->unread);
	*block = from->unread.data;
	length = from->unread.length;
	stage_consume(from, length);
	return length;
}

static char *
printable(const char *text)
{
	char *copy = pstrdup(text);
	Slice all = slice_from_cstring(copy);

	for (int at; (at = slice_find_invalid(all)) >= 0;
		 all = slice_make(all.data + at, all.length - at))
		copy[all.data - copy + at] = '?';
	return copy;
}

static void
check(Unpacker *unpacker, bool is_sound)
{
	const char *reason = archive_error_string(unpacker->archive);

	if (unpacker->failure != NULL)
		ReThrowError(unpacker->failure);
	if (!is_sound)
		ereport(ERROR, (errcode(archive_errno(unpacker->archive) == ENOMEM
									? ERRCODE_OUT_OF_MEMORY
									: ERRCODE_INVALID_BINARY_REPRESENTATION),
						errmsg("could not read %s archive: %s", unpacker->kind,
							   reason != NULL ? pchomp(printable(reason))
											  : "it is cut short")));
}

static void
close_archive(void *argument)
{
	Unpacker *unpacker = argument;

	archive_read_free(unpacker->archive);
	if (unpacker->utf8 != 0)
		freelocale(unpacker->utf8);
}

Unpacker *
unpacker_open(Input *input)
{
	const char *kind = kind_of_archive(input_head(input));
	Unpacker *unpacker;

	if (kind == NULL || input->source->is_text)
		return NULL;
	unpacker = palloc0(sizeof(Unpacker));
	unpacker->from = input;
	unpacker->kind = kind;
	unpacker->archive = archive_read_new();
	if (unpacker->archive == NULL)
		ereport(ERROR,
				(errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory")));
	unpacker->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", 0);
	unpacker->cleanup.func = close_archive;
	unpacker->cleanup.arg = unpacker;
	MemoryContextRegisterResetCallback(CurrentMemoryContext,
									   &unpacker->cleanup);
	check(unpacker,
		  archive_read_support_format_zip_streamable(unpacker->archive) ==
				  ARCHIVE_OK &&
			  archive_read_support_format_tar(unpacker->archive) ==
				  ARCHIVE_OK &&
			  archive_read_set_options(unpacker->archive,
									   "tar:read_concatenated_archives") ==
				  ARCHIVE_OK &&
			  archive_read_open(unpacker->archive, unpacker, NULL, on_read,
								NULL) == ARCHIVE_OK);
	return unpacker;
}

static int
produce_from_member(void *state, char *to, int size)
{
	Unpacker *unpacker = state;
	la_ssize_t length = 0;

	if (unpacker->in_member)
		length = archive_read_data(unpacker->archive, to, size);
	check(unpacker, length >= 0);
	unpacker->in_member = length > 0;
	stage_count_expansion(unpacker->from, (int) length);
	return (int) length;
}

/* libarchive would do it in one call, deaf to a cancel and to the limit. */
static void
finish_member(Unpacker *unpacker)
{
	char unread[BLCKSZ];

	do
		CHECK_FOR_INTERRUPTS();
	while (produce_from_member(unpacker, unread, sizeof(unread)) > 0);
}

/* libarchive drops a name that the database's locale cannot spell. */
static struct archive_entry *
read_header(Unpacker *unpacker, const char **path)
{
	locale_t previous = uselocale(unpacker->utf8);
	struct archive_entry *entry;
	int status = archive_read_next_header(unpacker->archive, &entry);

	unpacker->in_member = status == ARCHIVE_OK || status == ARCHIVE_WARN;
	*path = unpacker->in_member ? archive_entry_pathname(entry) : NULL;
	uselocale(previous);
	check(unpacker, unpacker->in_member || status == ARCHIVE_EOF);
	return unpacker->in_member ? entry : NULL;
}

/* Whether the directory, if it is there, counts the headers that were read. */
static bool
zip_is_whole(const Unpacker *unpacker)
{
	for (int at = TAIL_SIZE - ZIP_END_SIZE; at >= 0; at--)
	{
		const char *record = unpacker->tail + at;
		const uint8 *field = (const uint8 *) record + ZIP_END_COUNT_OFFSET;
		int count = field[0] | field[1] << 8;

		/* The greatest count leaves the true one to ZIP64. */
		if (slice_starts_with(slice_make(record, ZIP_END_SIZE), ZIP_END_MAGIC))
			return count == unpacker->headers || count == PG_UINT16_MAX;
	}
	return true;
}

static bool
tar_is_whole(const Unpacker *unpacker)
{
	static const char zeros[TAR_BLOCK_SIZE];

	return memcmp(unpacker->tail + TAIL_SIZE - TAR_BLOCK_SIZE, zeros,
				  TAR_BLOCK_SIZE) == 0;
}

/*
 * libarchive says nothing when it passes over a ZIP member whose header is
 * damaged, or when a tar archive stops between two members.
 */
static void
check_end(Unpacker *unpacker)
{
	bool is_zip = (archive_format(unpacker->archive) &
				   ARCHIVE_FORMAT_BASE_MASK) == ARCHIVE_FORMAT_ZIP;
	const void *block;

	while (on_read(unpacker->archive, unpacker, &block) > 0)
		;
	if (is_zip)
		archive_set_error(unpacker->archive, EINVAL,
						  "its members do not match its directory");
	check(unpacker, is_zip ? zip_is_whole(unpacker) : tar_is_whole(unpacker));
}

char *
unpacker_next(Unpacker *unpacker)
{
	for (;;)
	{
		struct archive_entry *entry;
		const char *path;

		finish_member(unpacker);
		entry = read_header(unpacker, &path);
		if (entry == NULL)
		{
			check_end(unpacker);
			return NULL;
		}
		unpacker->headers++;

		/* libarchive 3.6 fails on reading an empty LZMA member. */
		if (archive_entry_size_is_set(entry) && archive_entry_size(entry) == 0)
			unpacker->in_member = false;
		if (archive_entry_filetype(entry) == AE_IFREG)
			return printable(path != NULL ? path : "?");
	}
}

Input *
unpacker_content(Unpacker *unpacker)
{
	return stage_create(unpacker->from->source, produce_from_member, unpacker);
}
