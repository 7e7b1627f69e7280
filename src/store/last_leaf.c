/*
 * last_leaf.c
 *	  Appends entries to a B-tree on onto.quads, many at a time.
 *
 * This is nbtree's fast path for ascending keys (see _bt_search_insert), under
 * the same lock and conditions, but with one lock and one WAL record for a page
 * rather than for an entry.  It never changes the tree's structure: the caller
 * has index_insert() split a leaf that is full.
 */
#include "postgres.h"

#include "access/generic_xlog.h"
#include "access/nbtree.h"
#include "storage/predicate.h"
#include "utils/rel.h"

#include "base/compat.h"
#include "store/last_leaf.h"

/* NULL unless the page is still the last leaf, and not empty. */
static const QuadEntry *
last_entry(Page page)
{
	BTPageOpaque opaque = BTPageGetOpaque(page);
	OffsetNumber last = PageGetMaxOffsetNumber(page);

	if (!P_ISLEAF(opaque) || !P_RIGHTMOST(opaque) || P_IGNORE(opaque) ||
		last < P_FIRSTDATAKEY(opaque))
		return NULL;

	/* A posting list begins with its keys too. */
	return (const QuadEntry *) PageGetItem(page, PageGetItemId(page, last));
}

static void
add_entries(Relation index, Buffer leaf, QuadEntry *entries, int count)
{
	GenericXLogState *change;
	Page page;

	CheckForSerializableConflictIn(index, NULL, BufferGetBlockNumber(leaf));
	change = GenericXLogStart(index);
	page = GenericXLogRegisterBuffer(change, leaf, 0);
	for (int i = 0; i < count; i++)
	{
		if (PageAddItem(page, (void *) &entries[i], sizeof(QuadEntry),
						InvalidOffsetNumber, false,
						false) == InvalidOffsetNumber)
			elog(ERROR, "could not append to index \"%s\"",
				 RelationGetRelationName(index));
	}
	GenericXLogFinish(change);
}

int
last_leaf_append(Relation index, QuadEntry *entries, int count,
				 QuadEntry *greatest)
{
	Buffer leaf = BTreeLastLeaf(index);
	const QuadEntry *last;
	int room = 0;

	if (!BufferIsValid(leaf))
		return 0;
	_bt_unlockbuf(index, leaf);
	_bt_lockbuf(index, leaf, BT_WRITE);

	last = last_entry(BufferGetPage(leaf));
	if (last != NULL)
	{
		*greatest = *last;
		if (quad_entry_compare(&entries[0], last) > 0)
			room = (int) (PageGetExactFreeSpace(BufferGetPage(leaf)) /
						  (sizeof(QuadEntry) + sizeof(ItemIdData)));
	}
	count = Min(count, room);
	if (count > 0)
		add_entries(index, leaf, entries, count);
	_bt_relbuf(index, leaf);
	return count;
}
