/*
 * result_table.c
 *	  Rows of terms as the bytes of a cache entry.
 *
 * A table holds the terms themselves, each once, so that a hit needs no
 * dictionary:
 *
 *	  uint32	the number of cells
 *	  uint32[]	for each cell, 1 + the offset of its term; 0 if it is unbound
 *	  the terms, each as an unaligned int32 length and its packed bytes
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "utils/memutils.h"

#include "sparql/result_table.h"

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
			int32 size = term_packed_size(term);

			if (!has_room(builder, size))
				return false;
			entry->offset = builder->terms.len;
			appendBinaryStringInfo(&builder->terms, (char *) &size,
								   sizeof(size));
			enlargeStringInfo(&builder->terms, size);
			term_pack(term, builder->terms.data + builder->terms.len);
			builder->terms.len += size;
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

	Assert(buffer->len % sizeof(uint32) == 0);
	appendBinaryStringInfo(buffer, (char *) &cell_count, sizeof(cell_count));
	slice_append(buffer, slice_from_buffer(&builder->cells));
	slice_append(buffer, slice_from_buffer(&builder->terms));
}

bool
result_table_cell(const char *table, int64 cell, Term *term)
{
	const uint32 *cells = (const uint32 *) table + 1;
	const char *place;
	int32 size;

	if (cells[cell] == 0)
		return false;
	place = (const char *) (cells + cells[-1]) + cells[cell] - 1;
	memcpy(&size, place, sizeof(size));
	*term = term_unpack(slice_make(place + sizeof(size), size));
	return true;
}
