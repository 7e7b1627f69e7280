/*
 * croaring.h
 *	  CRoaring's functions, in the library that we were built against.
 *
 * For bitmap.c, which calls only through this table.  Even an inline function
 * of CRoaring's header may call others by name, and reach another module's.
 */
#ifndef ONTO_CROARING_H
#define ONTO_CROARING_H

#include <roaring/roaring.h>

/* Each must be exported by every version, not just defined in its header. */
#define CROARING_FUNCTIONS(X)                                                  \
	X(bitmap_add_checked)                                                      \
	X(bitmap_add_many)                                                         \
	X(bitmap_and)                                                              \
	X(bitmap_and_cardinality)                                                  \
	X(bitmap_and_inplace)                                                      \
	X(bitmap_andnot)                                                           \
	X(bitmap_andnot_inplace)                                                   \
	X(bitmap_contains)                                                         \
	X(bitmap_copy)                                                             \
	X(bitmap_create_with_capacity)                                             \
	X(bitmap_equals)                                                           \
	X(bitmap_free)                                                             \
	X(bitmap_frozen_serialize)                                                 \
	X(bitmap_frozen_size_in_bytes)                                             \
	X(bitmap_frozen_view)                                                      \
	X(bitmap_get_cardinality)                                                  \
	X(bitmap_intersect)                                                        \
	X(bitmap_is_empty)                                                         \
	X(bitmap_maximum)                                                          \
	X(bitmap_or)                                                               \
	X(bitmap_or_inplace)                                                       \
	X(bitmap_rank)                                                             \
	X(bitmap_remove_range_closed)                                              \
	X(bitmap_to_uint32_array)

/* NOLINTNEXTLINE(bugprone-macro-parentheses): "name" is declared here */
#define CROARING_FIELD(name) __typeof__(roaring_##name) *name;

typedef struct CRoaring
{
	CROARING_FUNCTIONS(CROARING_FIELD)
} CRoaring;

extern CRoaring croaring;

extern void croaring_init(void);

#endif /* ONTO_CROARING_H */
