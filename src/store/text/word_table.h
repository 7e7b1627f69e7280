/*
 * word_table.h
 *	  Keeps onto.text_words: a row for each literal of each indexed predicate.
 *
 * Whoever sees a quad of such a predicate sees a row for its object.  There may
 * be more: rows outlast their quads, and writers who cannot see each other's
 * row each add their own, so that none waits.
 */
#ifndef ONTO_TEXT_WORD_TABLE_H
#define ONTO_TEXT_WORD_TABLE_H

#include "executor/tuptable.h"

#include "store/batch.h"
#include "store/id_bitmap.h"
#include "store/text/text_index.h"

enum
{
	WORDS_INDEX,
	WORDS_LANGUAGE,
	WORDS_LITERAL,
	WORDS_NONCE,
	WORDS_WORDS
};

/* These come before the quads are written.  The batch's terms have ids. */
extern void text_words_add_batch(const QuadBatch *batch);
extern void text_words_add_row(TupleTableSlot *quad);

/* Those of the active snapshot.  "is_first": the index has no rows yet. */
extern void text_words_add_stored(const TextIndex *index, bool is_first);

/* These need the writers to be locked out. */
extern void text_words_remove(const TextIndex *index);
extern void text_words_erase(const IdBitmap *unused, const IdBitmap *put_back);

#endif /* ONTO_TEXT_WORD_TABLE_H */
