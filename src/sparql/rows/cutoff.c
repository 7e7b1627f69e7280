/*
 * cutoff.c
 *	  Tells from the start of its key that a row is not among the first few.
 *
 * A bounded sort discards such a row too, but only after the terms of all its
 * keys have been fetched.
 */
#include "postgres.h"

#include "sparql/rows/cutoff.h"

#define MAX_WANTED 4096
#define HEAD_BYTES 64

/* The start of a key, padded with zeros. */
typedef struct Head
{
	char bytes[HEAD_BYTES];
} Head;

/* The heads fill up to twice the wanted number; then the greater half goes. */
struct Cutoff
{
	int wanted;
	int count;
	bool is_known; /* the first "wanted" heads are in order */
	Head heads[FLEXIBLE_ARRAY_MEMBER];
};

Cutoff *
cutoff_create(int64 wanted)
{
	Cutoff *cutoff;

	if (wanted < 1 || wanted > MAX_WANTED)
		return NULL;
	cutoff = palloc(offsetof(Cutoff, heads) + 2 * wanted * sizeof(Head));
	*cutoff = (Cutoff){.wanted = (int) wanted};
	return cutoff;
}

static int
compare_heads(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(Head));
}

void
cutoff_add(Cutoff *cutoff, Slice key)
{
	Head *head = &cutoff->heads[cutoff->count++];

	*head = (Head){0};
	memcpy(head->bytes, key.data, Min(key.length, HEAD_BYTES));
	if (cutoff->count < 2 * cutoff->wanted)
		return;
	qsort(cutoff->heads, cutoff->count, sizeof(Head), compare_heads);
	cutoff->count = cutoff->wanted;
	cutoff->is_known = true;
}

bool
cutoff_excludes(const Cutoff *cutoff, Slice start)
{
	return cutoff->is_known &&
		   memcmp(start.data, cutoff->heads[cutoff->wanted - 1].bytes,
				  Min(start.length, HEAD_BYTES)) > 0;
}
