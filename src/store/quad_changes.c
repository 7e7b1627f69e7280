/*
 * quad_changes.c
 *	  Describes changes to quads of which only the ids are at hand.
 */
#include "postgres.h"

#include "store/own_writes.h"
#include "store/quad_changes.h"

static TermHash
hash_of(Dictionary *dictionary, TermId id)
{
	Slice packed = dictionary_packed(dictionary, id);
	Term term = term_unpack(packed);
	TermHash hash = term_hash_of(term_digest(&term));

	pfree(unconstify(char *, packed.data));
	return hash;
}

Change
quad_change(const Quad *quad, QuadMask known, Dictionary *dictionary)
{
	Change change = {.topic = TOPIC_QUAD, .known = known};

	for (int i = 0; i < QUAD_WIDTH; i++)
	{
		if (!(known & QUAD_BIT(i)))
			continue;
		change.id[i] = quad->id[i];
		if (dictionary != NULL && quad->id[i] != DEFAULT_GRAPH)
			change.hash[i] = hash_of(dictionary, quad->id[i]);
	}
	return change;
}

void
quad_change_note(const Quad *quad, Dictionary *dictionary, Change *last)
{
	QuadMask known = own_writes_grain();
	bool is_same = last->known == known;

	for (int i = 0; i < QUAD_WIDTH; i++)
		is_same &= !(known & QUAD_BIT(i)) || last->id[i] == quad->id[i];
	if (is_same && known != 0)
		return;
	*last = quad_change(quad, known, dictionary);
	own_writes_add(last);
}
