/*
 * delivery.c
 *	  Sends a document to the program "ontocache", under a version.
 *
 * A small document's version is a hash of its bytes, and so outlives evictions
 * and restarts, and is the same on a standby.  A large one must start on its
 * way before its bytes are known.  It gets a random version, which is kept in
 * a note that depends on all that the document read.  So that version is
 * invalidated as an answer is, even if the answer is too large to cache.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "api/call/delivery.h"
#include "base/digest.h"
#include "graph/memo.h"
#include "io/client_copy.h"

#define WHOLE_LIMIT (1024 * 1024)
#define PIECE_SIZE (64 * 1024)

static Slice
version_key(Slice subject, const char *format)
{
	StringInfoData key;

	initStringInfo(&key);
	appendStringInfo(&key, "version for %u in %s of ", GetUserId(), format);
	slice_append(&key, subject);
	return slice_from_buffer(&key);
}

void
delivery_begin(Delivery *delivery, GraphReader *reader, Slice subject,
			   const char *format, const char *known_versions)
{
	Memo note;

	*delivery = (Delivery){
		.reader = reader, .format = format, .known_versions = known_versions};
	initStringInfo(&delivery->document);
	if (reader == NULL)
		return;
	delivery->key = version_key(subject, format);
	if (memo_recall(reader, ENTRY_NOTE, delivery->key, &note))
		memcpy(delivery->version, note.data, VERSION_LENGTH);
	delivery->is_hit = delivery_is_needless(delivery);
	memo_begin(reader);
}

bool
delivery_is_needless(const Delivery *delivery)
{
	return delivery->version[0] != '\0' && delivery->known_versions != NULL &&
		   strstr(delivery->known_versions, delivery->version) != NULL;
}

static void
set_version(Delivery *delivery, Digest digest)
{
	snprintf(delivery->version, sizeof(delivery->version), "%016llx%016llx",
			 (unsigned long long) digest.high, (unsigned long long) digest.low);
}

static void
send_heading(const Delivery *delivery, const char *state)
{
	client_copy_begin_out();
	client_copy_write(slice_from_cstring(
		psprintf("%s %s %s %s", delivery->format, delivery->version,
				 delivery->is_hit ? "hit" : "miss", state)));
}

static void
send_document(Delivery *delivery)
{
	client_copy_write(slice_from_buffer(&delivery->document));
	resetStringInfo(&delivery->document);
}

static void
begin_streaming(Delivery *delivery)
{
	delivery->is_version_new = delivery->version[0] == '\0';
	if (delivery->is_version_new)
		set_version(delivery, digest_of(term_fresh_blank_prefix(), 0));
	delivery->is_streaming = true;
	send_heading(delivery, "streamed");
}

void
delivery_drain(Delivery *delivery)
{
	if (!delivery->is_streaming && delivery->document.len > WHOLE_LIMIT)
		begin_streaming(delivery);
	if (delivery->is_streaming && delivery->document.len >= PIECE_SIZE)
		send_document(delivery);
}

/* An empty graph is the same bytes in several formats, so those count too. */
static Digest
hash_document(const Delivery *delivery)
{
	uint64 seed =
		digest_short(delivery->format, strlen(delivery->format), GetUserId());

	return digest_of(slice_from_buffer(&delivery->document), seed);
}

void
delivery_end(Delivery *delivery)
{
	bool is_unchanged = delivery_is_needless(delivery);

	if (!delivery->is_streaming && !is_unchanged)
	{
		set_version(delivery, hash_document(delivery));
		is_unchanged = delivery_is_needless(delivery);
	}
	if (!delivery->is_streaming)
		send_heading(delivery, is_unchanged ? "unchanged" : "whole");
	if (!is_unchanged)
		send_document(delivery);
	if (delivery->reader != NULL && delivery->is_version_new)
		memo_store(delivery->reader, ENTRY_NOTE, delivery->key,
				   delivery->version, VERSION_LENGTH, 0);
	else if (delivery->reader != NULL)
		memo_abandon(delivery->reader);
	client_copy_end_out();
}

void
delivery_decline(void)
{
	client_copy_begin_out();
	client_copy_write(SLICE("- - miss whole"));
	client_copy_end_out();
}
