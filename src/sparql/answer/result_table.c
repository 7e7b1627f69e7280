/*
 * result_table.c
 *	  Rows of terms as the bytes of a cache entry.
 *
 * A table holds the terms themselves, each once, so that a hit needs no
 * dictionary:
 *
 *	  Digest	of all that follows, unaligned
 *	  uint32	the number of cells
 *	  uint32[]	for each cell, 1 + the offset of its term; 0 if it is unbound
 *	  the terms
 *
 * Most terms have a short form: a SQL text value, which a scan returns where it
 * lies, then a ShortTail and the qualifier.  The others are LONG_FORM, an
 * unaligned int32 length and the packed bytes.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "utils/memutils.h"

#include "base/compat.h"
#include "sparql/answer/result_table.h"

/* No short varlena starts with this. */
#define LONG_FORM '\0'

typedef struct ShortTail
{
	uint8 kind;
	uint8 datatype;
	uint8 qualifier_length;
} ShortTail;

typedef struct TermOffset
{
	TermId id;
	uint32 offset;
	char status;
} TermOffset;

#define SH_PREFIX offsets
#define SH_ELEMENT_TYPE TermOffset
#define SH_KEY_TYPE TermId
#define SH_KEY id
#define SH_HASH_KEY(table, key) murmurhash32(key)
#define SH_EQUAL(table, a, b) ((a) == (b))
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

struct TableBuilder
{
	Size limit;
	offsets_hash *offsets;
	StringInfoData cells;
	StringInfoData terms;
};

TableBuilder *
table_builder_create(Size limit)
{
	TableBuilder *builder = palloc(sizeof(TableBuilder));

	builder->limit = Min(limit, MaxAllocSize / 2);
	builder->offsets = offsets_create(CurrentMemoryContext, 32, NULL);
	initStringInfo(&builder->cells);
	initStringInfo(&builder->terms);
	return builder;
}

void
table_builder_free(TableBuilder *builder)
{
	offsets_destroy(builder->offsets);
	pfree(builder->cells.data);
	pfree(builder->terms.data);
	pfree(builder);
}

static bool
has_room(const TableBuilder *builder, Size size)
{
	return (Size) builder->cells.len + builder->terms.len + size <=
		   builder->limit;
}

/* SQL shows a blank node, and U+0000, otherwise than as they are. */
static bool
is_short(const Term *term)
{
	return term->kind != TERM_BLANK &&
		   term->text.length <= (int) (VARATT_SHORT_MAX - VARHDRSZ_SHORT) &&
		   term->qualifier.length <= PG_UINT8_MAX &&
		   memchr(term->text.data, '\0', term->text.length) == NULL;
}

static void
append_short(StringInfo terms, const Term *term)
{
	ShortTail tail = {term->kind, term->datatype, term->qualifier.length};
	int start = terms->len;

	appendStringInfoCharMacro(terms, '\0');
	SET_VARSIZE_SHORT(terms->data + start, VARHDRSZ_SHORT + term->text.length);
	slice_append(terms, term->text);
	appendBinaryStringInfo(terms, (char *) &tail, sizeof(tail));
	slice_append(terms, term->qualifier);
}

static void
append_long(StringInfo terms, const Term *term)
{
	int32 size = term_packed_size(term);

	appendStringInfoCharMacro(terms, LONG_FORM);
	appendBinaryStringInfo(terms, (char *) &size, sizeof(size));
	enlargeStringInfo(terms, size);
	term_pack(term, terms->data + terms->len);
	terms->len += size;
}

bool
table_builder_add(TableBuilder *builder, TermId id, const Term *term)
{
	uint32 cell = 0;

	if (id != NO_TERM)
	{
		bool found;
		TermOffset *entry = offsets_insert(builder->offsets, id, &found);

		if (!found)
		{
			if (!has_room(builder, term_packed_size(term)))
				return false;
			entry->offset = builder->terms.len;
			(is_short(term) ? append_short : append_long)(&builder->terms,
														  term);
		}
		cell = 1 + entry->offset;
	}
	appendBinaryStringInfo(&builder->cells, (char *) &cell, sizeof(cell));
	return has_room(builder, 0);
}

void
table_builder_write(TableBuilder *builder, StringInfo buffer)
{
	uint32 cell_count = builder->cells.len / sizeof(uint32);
	Digest digest =
		digest_of(slice_from_buffer(&builder->terms),
				  digest_of(slice_from_buffer(&builder->cells), 0).low);

	Assert(buffer->len % sizeof(uint32) == 0);
	appendBinaryStringInfo(buffer, (char *) &digest, sizeof(digest));
	appendBinaryStringInfo(buffer, (char *) &cell_count, sizeof(cell_count));
	slice_append(buffer, slice_from_buffer(&builder->cells));
	slice_append(buffer, slice_from_buffer(&builder->terms));
}

Digest
result_table_digest(const char *table)
{
	Digest digest;

	memcpy(&digest, table, sizeof(digest));
	return digest;
}

/* NULL if the cell is unbound. */
static inline const char *
find_term(const char *table, int64 cell)
{
	const uint32 *cells = (const uint32 *) (table + sizeof(Digest)) + 1;

	return cells[cell] != 0
			   ? (const char *) (cells + cells[-1]) + cells[cell] - 1
			   : NULL;
}

bool
result_table_cell(const char *table, int64 cell, Term *term)
{
	const char *place = find_term(table, cell);
	int32 size;

	if (place == NULL)
		return false;
	if (*place != LONG_FORM)
	{
		const ShortTail *tail =
			(const ShortTail *) (place + VARSIZE_SHORT(place));

		term->kind = (TermKind) tail->kind;
		term->datatype = (Datatype) tail->datatype;
		term->text = slice_make(VARDATA_SHORT(place),
								(int) (VARSIZE_SHORT(place) - VARHDRSZ_SHORT));
		term->qualifier =
			slice_make((const char *) (tail + 1), tail->qualifier_length);
		return true;
	}
	memcpy(&size, place + 1, sizeof(size));
	*term = term_unpack(slice_make(place + 1 + sizeof(size), size));
	return true;
}

const text *
result_table_text(const char *table, int64 cell)
{
	const char *place = find_term(table, cell);

	return place != NULL && *place != LONG_FORM ? (const text *) place : NULL;
}
