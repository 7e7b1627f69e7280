/*
 * term_pack.h
 *	  Writes and merges packs of terms.
 */
#ifndef ONTO_TERM_PACK_H
#define ONTO_TERM_PACK_H

#include "store/id_bitmap.h"
#include "store/pack/pack_list.h"

#define RUN_OF_PLACES 0
#define RUN_OF_HASHES 1

/* Where the terms with some consecutive ids are. */
enum
{
	PLACE_LAST_ID,
	PLACE_FIRST_ID,
	PLACE_PACK_HIGH, /* of the pack that wrote the text, which may be gone */
	PLACE_PACK_LOW,
	PLACE_BLOCK,
	PLACE_SLOT, /* of the first id */
	PLACE_WIDTH
};

enum
{
	HASH_VALUE,
	HASH_ID,
	HASH_WIDTH
};

static inline BlockAddress
place_address(const int32 *place)
{
	uint64 pack = (uint64) (uint32) place[PLACE_PACK_HIGH] << 32 |
				  (uint32) place[PLACE_PACK_LOW];

	return (BlockAddress){(int64) pack, place[PLACE_BLOCK], PART_TEXT,
						  STORE_TERM_BLOCKS};
}

/* Of the text alone, so that all the terms with a text can be found. */
static inline int32
text_hash(Slice text)
{
	return (int32) digest_short(text.data, text.length, 0);
}

typedef struct TermPackWriter TermPackWriter;

/* Terms should come in the order of their ids.  An empty pack is not written.
 */
extern TermPackWriter *term_pack_begin(PackKind kind);
extern void term_pack_add(TermPackWriter *writer, TermId id, const Term *term);
extern int64 term_pack_finish(TermPackWriter *writer); /* the pack's id */

/*
 * Deletes the packs, and adds their terms to the writer, but for the "erased",
 * which may be NULL.  The caller has the packing lock.
 */
extern void term_pack_absorb(TermPackWriter *writer, const PackList *packs,
							 const IdBitmap *erased);

/* Adds the ids of its terms that are not "used"; false if there is none. */
extern bool term_pack_list_unused(const Pack *pack, const IdBitmap *used,
								  IdBitmap *unused);

#endif /* ONTO_TERM_PACK_H */
