/*
 * text_block.h
 *	  A block of packed terms, and its compression.
 */
#ifndef ONTO_TEXT_BLOCK_H
#define ONTO_TEXT_BLOCK_H

#include "rdf/term.h"

typedef struct TextBlockBuilder
{
	int count;
	StringInfoData ends;
	StringInfoData terms;
} TextBlockBuilder;

extern void text_block_begin(TextBlockBuilder *builder);
extern bool text_block_has_room(const TextBlockBuilder *builder,
								const Term *term);
extern void text_block_add(TextBlockBuilder *builder, const Term *term);

/* Appends the compressed block, and empties the builder. */
extern void text_block_compress(TextBlockBuilder *builder, StringInfo buffer);

/* False if it is damaged.  Otherwise "block" is palloc'd, and all sound. */
extern bool text_block_decompress(Slice compressed, Slice *block);

/*
 * Finds a packed term in a decompressed block.  It stays within the bytes, even
 * if they change meanwhile.
 */
extern bool text_block_term(Slice block, int slot, Slice *packed);

#endif /* ONTO_TEXT_BLOCK_H */
