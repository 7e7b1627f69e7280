/*
 * pack_list.h
 *	  Which packs there are.
 */
#ifndef ONTO_PACK_LIST_H
#define ONTO_PACK_LIST_H

#include "store/pack/pack.h"

/* One allocation, in the current memory context. */
typedef struct PackList
{
	int64 erasure; /* the id of the PACK_ERASURE, which is not listed; or 0 */
	int64 erasure_count;
	TransactionId erased_by;
	int count;
	Pack packs[FLEXIBLE_ARRAY_MEMBER];
} PackList;

/* NOLINTBEGIN(bugprone-macro-parentheses): "pack" is declared here */
#define foreach_pack(pack, list)                                               \
	for (const Pack *pack = (list)->packs;                                     \
		 (pack) < (list)->packs + (list)->count; (pack)++)
/* NOLINTEND(bugprone-macro-parentheses) */

extern void pack_list_init(void);

/* Those that an MVCC snapshot sees. */
extern PackList *packs_visible(StoreRelation table, Snapshot snapshot);

/* Also those that running transactions have loaded, for a latest_snapshot(). */
extern PackList *packs_with_rivals(StoreRelation table, Snapshot latest);

/* Those that any snapshot may see. */
extern PackList *packs_of_any_snapshot(StoreRelation table);

/* The erasure that the snapshot sees. */
extern int64 packs_erasure(Snapshot snapshot);

extern PackList *pack_list_create(int room);
extern PackList *pack_list_copy(const PackList *list);
extern const Pack *pack_list_find(const PackList *list, int64 id);
extern bool pack_lists_equal(const PackList *a, const PackList *b);
extern int64 pack_list_total(const PackList *list);

/* To be called before this transaction inserts or deletes a header. */
extern void pack_list_note_write(void);

/*
 * Whether another running transaction has called that.  If not, a snapshot that
 * is taken afterwards has no rivals to look for, nor markers of a clearing.
 */
extern bool packs_may_be_changing(void);

#endif /* ONTO_PACK_LIST_H */
