/*
 * json_text.h
 *	  A JSON text that can be read at any offset, and the limits on reading it.
 */
#ifndef ONTO_JSON_TEXT_H
#define ONTO_JSON_TEXT_H

#include "storage/buffile.h"

#include "io/document.h"

/* The offset of all that is in another text than the document. */
#define JSON_NOWHERE (-1)

/* Answers for the work on some texts: bounds it, and raises its errors. */
typedef struct JsonGuard
{
	void (*raise)(struct JsonGuard *guard, int sqlstate, const char *message,
				  const char *hint);
	MemoryContext memory; /* all that the work holds is in it, or below */
	int64 at;			  /* the offset in the document that has its turn */
	int64 bytes_given;
	int64 bytes_spent;
	int64 next_check; /* a value of bytes_spent */
} JsonGuard;

typedef struct JsonText
{
	JsonGuard *guard;
	bool is_document;
	int64 length;
	const char *bytes; /* all of it; or NULL, and it is in the file */
	BufFile *file;
	List *places; /* those that have been looked for */
} JsonText;

/* Borrows the bytes. */
extern JsonText json_text_of(JsonGuard *guard, Slice bytes);

/* Reads the input to its end; into a temporary file, if it is long. */
extern JsonText json_text_read(JsonGuard *guard, Input *input);
extern void json_text_close(JsonText *text);

/* At most "size" bytes.  They may be in the buffer, which is reset. */
extern Slice json_text_part(const JsonText *text, int64 offset, int size,
							StringInfo buffer);

extern Place json_text_place(JsonText *text, int64 offset);

extern void json_refuse(JsonGuard *guard, int sqlstate, const char *message,
						const char *hint) pg_attribute_noreturn();
extern void json_check_limits(JsonGuard *guard);

/* Accounts for bytes that are read or made, or for work that takes as long. */
static inline void
json_spend(JsonGuard *guard, int64 bytes)
{
	guard->bytes_spent += bytes;
	if (unlikely(guard->bytes_spent > guard->next_check))
		json_check_limits(guard);
}

static inline void
json_point_at(JsonGuard *guard, int64 offset)
{
	if (offset != JSON_NOWHERE)
		guard->at = offset;
}

#endif /* ONTO_JSON_TEXT_H */
