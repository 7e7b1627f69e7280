/*
 * row_keys.c
 *	  Finds the rows of a cached result that have some keys, to patch them.
 *
 * A large table is followed by a 16-bit hash of each row's keys, and then by a
 * bit for each place that is a key.  Going through the hashes takes about a
 * thousandth of the time that the rows took to compute.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "sparql/answer/row_keys.h"
#include "sparql/patch/reach.h"

#define MAX_UNHASHED_ROWS 128

typedef uint16 KeyHash;
typedef uint32 PlaceMask;

#define MASKED_PLACES ((int) (BITS_PER_BYTE * sizeof(PlaceMask)))

struct KeyFilter
{
	List *places;
	bool is_wanted[PG_UINT16_MAX + 1]; /* by KeyHash */
};

List *
placed_columns(const SparqlQuery *query, const int32 *places)
{
	List *columns = list_copy(query->columns);
	ListCell *cell;

	foreach (cell, query->columns)
		lfirst_int(list_nth_cell(
			columns, places[foreach_current_index(cell)])) = lfirst_int(cell);
	return columns;
}

/* Returns those of the wanted places that are keys. */
static PlaceMask
find_keys(const SparqlQuery *query, const int32 *places, PlaceMask wanted,
		  RowKeys *keys)
{
	List *columns = placed_columns(query, places);
	PlaceMask found = 0;

	*keys = (RowKeys){NIL};
	for (int place = 0; place < Min(list_length(columns), MASKED_PLACES);
		 place++)
	{
		Variable key =
			spine_key(query_without_slice(query), list_nth_int(columns, place));

		if (!(wanted >> place & 1) || key == NO_VARIABLE ||
			list_member_int(keys->variables, key))
			continue;
		keys->places = lappend_int(keys->places, place);
		keys->variables = lappend_int(keys->variables, key);
		found |= (PlaceMask) 1 << place;
	}
	return found;
}

static uint64
hash_more(uint64 hash, const Term *term)
{
	return digest_short(term->text.data, term->text.length, 0) + hash * 31;
}

static KeyHash
hash_row(const char *table, int64 first_cell, List *places)
{
	uint64 hash = 0;
	ListCell *cell;

	foreach (cell, places)
	{
		Term term;

		if (result_table_cell(table, first_cell + lfirst_int(cell), &term))
			hash = hash_more(hash, &term);
	}
	return (KeyHash) hash;
}

static KeyHash
hash_probe(TermRow probe, List *places)
{
	uint64 hash = 0;
	ListCell *cell;

	foreach (cell, places)
		hash = hash_more(hash, probe[lfirst_int(cell)]);
	return (KeyHash) hash;
}

void
row_keys_write(StringInfo buffer, int64 rows, const SparqlQuery *query,
			   const int32 *places)
{
	RowKeys keys;
	PlaceMask mask;

	if (rows <= MAX_UNHASHED_ROWS)
		return;
	mask = find_keys(query, places, ~(PlaceMask) 0, &keys);
	appendStringInfoSpaces(buffer, buffer->len % (int) sizeof(KeyHash));
	for (int64 row = 0; mask != 0 && row < rows; row++)
	{
		KeyHash hash = hash_row(buffer->data, row * list_length(query->columns),
								keys.places);

		CHECK_FOR_INTERRUPTS();
		appendBinaryStringInfoNT(buffer, (char *) &hash, sizeof(hash));
	}
	appendBinaryStringInfo(buffer, (char *) &mask, sizeof(mask));
}

static const char *
mask_of(const AnswerTable *table)
{
	return table->memo.data + table->memo.size - sizeof(PlaceMask);
}

bool
row_keys_read(const AnswerTable *table, const SparqlQuery *query, RowKeys *keys)
{
	PlaceMask mask = ~(PlaceMask) 0;

	if (table->rows > MAX_UNHASHED_ROWS)
		memcpy(&mask, mask_of(table), sizeof(mask));
	return find_keys(query, table->places, mask, keys) == mask ||
		   table->rows <= MAX_UNHASHED_ROWS;
}

KeyFilter *
key_filter_create(const RowKeys *keys, List *probes)
{
	KeyFilter *filter = palloc0(sizeof(KeyFilter));
	ListCell *cell;

	filter->places = keys->places;
	foreach (cell, probes)
		filter->is_wanted[hash_probe(lfirst(cell), keys->places)] = true;
	return filter;
}

bool
key_filter_passes(const KeyFilter *filter, TermRow row)
{
	return filter->is_wanted[hash_probe(row, filter->places)];
}

List *
key_filter_base(const KeyFilter *filter, const AnswerTable *table)
{
	const KeyHash *hashes;
	List *rows = NIL;

	if (table->rows <= MAX_UNHASHED_ROWS || filter->places == NIL)
		return all_places((int) table->rows);
	hashes = (const KeyHash *) mask_of(table) - table->rows;
	for (int row = 0, count = (int) table->rows; row < count; row++)
	{
		if (unlikely(filter->is_wanted[hashes[row]]))
			rows = lappend_int(rows, row);
	}
	return rows;
}
