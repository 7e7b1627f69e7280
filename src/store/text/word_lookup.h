/*
 * word_lookup.h
 *	  Finds the literals of a text index that match some clauses.
 */
#ifndef ONTO_TEXT_WORD_LOOKUP_H
#define ONTO_TEXT_WORD_LOOKUP_H

#include "store/dictionary.h"
#include "store/text/matcher.h"

typedef struct WordLookup
{
	const TextIndex *index;
	Matcher *matcher;
	Snapshot snapshot;
	Dictionary *dictionary;

	/* Called under a short-lived memory context. */
	void (*found)(void *argument, TermId literal, float4 score);
	void *argument;
} WordLookup;

/*
 * A literal may come twice, and may be in no quad, or in none that the caller
 * may read.  So nothing must be told of it before the quads have been asked.
 */
extern void text_words_find(const WordLookup *lookup);

#endif /* ONTO_TEXT_WORD_LOOKUP_H */
