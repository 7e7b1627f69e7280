/*
 * names.c
 *	  The names that the syntaxes allow, and a table keyed by name.
 *
 * Turtle took its name characters from XML, so one pair of tests serves both.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "utils/hsearch.h"

#include "base/digest.h"
#include "io/names.h"

struct NameTable
{
	HTAB *entries;
	MemoryContext context;
};

typedef struct NameEntry
{
	Digest name;
	Slice value;
} NameEntry;

static bool
is_name_start(pg_wchar c)
{
	static const pg_wchar ranges[][2] = {
		{'a', 'z'},		  {'A', 'Z'},		{'_', '_'},		   {0xC0, 0xD6},
		{0xD8, 0xF6},	  {0xF8, 0x2FF},	{0x370, 0x37D},	   {0x37F, 0x1FFF},
		{0x200C, 0x200D}, {0x2070, 0x218F}, {0x2C00, 0x2FEF},  {0x3001, 0xD7FF},
		{0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};

	for (int i = 0; i < lengthof(ranges); i++)
	{
		if (c >= ranges[i][0] && c <= ranges[i][1])
			return true;
	}
	return false;
}

static bool
is_name_character(pg_wchar c)
{
	return (c >= '0' && c <= '9') || c == '-' || c == '.' || is_name_start(c) ||
		   c == 0xB7 || (c >= 0x300 && c <= 0x36F) || c == 0x203F ||
		   c == 0x2040;
}

static pg_wchar
character_at(Slice text, int offset)
{
	return utf8_to_unicode((const unsigned char *) text.data + offset);
}

static inline bool
is_continuation_byte(char c)
{
	return (c & 0xC0) == 0x80;
}

int
name_ncname_suffix(Slice text)
{
	int start = text.length;

	for (int i = text.length - 1; i >= 0; i--)
	{
		if (is_continuation_byte(text.data[i]))
			continue;
		if (is_name_start(character_at(text, i)))
			start = i;
		else if (!is_name_character(character_at(text, i)))
			break;
	}
	return start;
}

bool
name_is_ncname(Slice name)
{
	return name.length > 0 && name_ncname_suffix(name) == 0;
}

bool
name_is_turtle_prefix(Slice name)
{
	return name.length == 0 || (name_is_ncname(name) && name.data[0] != '_' &&
								name.data[name.length - 1] != '.');
}

bool
name_is_turtle_local(Slice name)
{
	if (name.length == 0)
		return true;
	if (!is_name_start(character_at(name, 0)) &&
		!(name.data[0] >= '0' && name.data[0] <= '9'))
		return false;
	for (int i = 1; i < name.length; i++)
	{
		if (!is_continuation_byte(name.data[i]) &&
			!is_name_character(character_at(name, i)))
			return false;
	}
	return name.data[name.length - 1] != '.';
}

Slice
name_join(Slice namespace, Slice local)
{
	char *joined = palloc((Size) namespace.length + local.length);

	memcpy(joined, namespace.data, namespace.length);
	memcpy(joined + namespace.length, local.data, local.length);
	return slice_make(joined, namespace.length + local.length);
}

NameTable *
name_table_create(void)
{
	NameTable *table = palloc(sizeof(NameTable));
	HASHCTL control = {.keysize = sizeof(Digest),
					   .entrysize = sizeof(NameEntry),
					   .hcxt = CurrentMemoryContext};

	table->entries = hash_create("ontocache names", 64, &control,
								 HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	table->context = CurrentMemoryContext;
	return table;
}

bool
name_table_put(NameTable *table, Slice name, Slice value)
{
	Digest key = digest_of(name, 0);
	bool found;
	NameEntry *entry = hash_search(table->entries, &key, HASH_ENTER, &found);
	MemoryContext caller = MemoryContextSwitchTo(table->context);

	if (found && entry->value.length > 0)
		pfree((char *) entry->value.data);
	entry->value = value.length > 0 ? slice_copy(value) : SLICE("");
	MemoryContextSwitchTo(caller);
	return !found;
}

bool
name_table_get(NameTable *table, Slice name, Slice *value)
{
	Digest key = digest_of(name, 0);
	NameEntry *entry = hash_search(table->entries, &key, HASH_FIND, NULL);

	if (entry != NULL)
		*value = entry->value;
	return entry != NULL;
}

void
name_table_remove(NameTable *table, Slice name)
{
	Digest key = digest_of(name, 0);

	name_table_put(table, name, SLICE("")); /* frees the value */
	hash_search(table->entries, &key, HASH_REMOVE, NULL);
}
