/*
 * bitmap.h
 *	  Sets of ids, on CRoaring.
 *
 * A bitmap belongs to the memory context in which it was made, and goes with
 * it.  Only this module calls CRoaring, through what all its versions share.
 */
#ifndef ONTO_BITMAP_H
#define ONTO_BITMAP_H

#include "store/quad.h"

typedef struct Bitmap Bitmap;

extern Bitmap *bitmap_create(void);
extern Bitmap *bitmap_of(TermId id);
extern Bitmap *bitmap_copy(const Bitmap *set);
extern void bitmap_free(Bitmap *set);

extern Bitmap *bitmap_and(const Bitmap *a, const Bitmap *b);
extern Bitmap *bitmap_or(const Bitmap *a, const Bitmap *b);
extern Bitmap *bitmap_minus(const Bitmap *a, const Bitmap *b);

/* Returns whether the id is new. */
extern bool bitmap_add(Bitmap *set, TermId id);
extern void bitmap_add_all(Bitmap *set, const Bitmap *other);
extern void bitmap_keep_only(Bitmap *set, const Bitmap *other);
extern void bitmap_remove_all(Bitmap *set, const Bitmap *other);
extern void bitmap_keep_below(Bitmap *set, TermId limit);

extern bool bitmap_contains(const Bitmap *set, TermId id);
extern bool bitmap_is_empty(const Bitmap *set);
extern bool bitmap_intersects(const Bitmap *a, const Bitmap *b);
extern bool bitmap_equal(const Bitmap *a, const Bitmap *b);
extern int64 bitmap_count(const Bitmap *set);
extern int64 bitmap_count_iris(const Bitmap *set);
extern int64 bitmap_count_common(const Bitmap *a, const Bitmap *b);

/* The members in ascending order, palloc'd. */
extern TermId *bitmap_to_array(const Bitmap *set, int64 *count);

/* The frozen form is read in place, and must lie at ENTRY_ALIGNMENT. */
extern Size bitmap_frozen_size(const Bitmap *set);
extern void bitmap_freeze(const Bitmap *set, char *destination);
extern const Bitmap *bitmap_view(const char *frozen, Size size);

/* Gathers ids in any order, with repeats.  Starts zeroed. */
typedef struct IdBuffer
{
	TermId *ids;
	int64 count;
	int64 capacity;
} IdBuffer;

extern void id_buffer_grow(IdBuffer *buffer);

static inline void
id_buffer_add(IdBuffer *buffer, TermId id)
{
	if (unlikely(buffer->count == buffer->capacity))
		id_buffer_grow(buffer);
	buffer->ids[buffer->count++] = id;
}

/* Frees the buffer's memory, and leaves it empty. */
extern Bitmap *id_buffer_finish(IdBuffer *buffer);

#endif /* ONTO_BITMAP_H */
