/*
 * visibility.c
 *	  Tells, without fetching it, that a snapshot sees a row.
 *
 * The visibility map answers for vacuumed pages, as in an index-only scan.  A
 * freshly loaded table has none, and fetching each row would make a long scan
 * twenty times slower.  So a page that keeps being asked about is examined
 * once: if the snapshot sees all its rows, then nothing can remove them or
 * reuse their line pointers while the snapshot lives.
 */
#include "postgres.h"

#include "access/heapam.h"
#include "access/visibilitymap.h"
#include "access/xact.h"
#include "storage/bufmgr.h"
#include "utils/memutils.h"

#include "store/visibility.h"

/* Examining a page costs about as much as this many fetches. */
#define FETCHES_BEFORE_EXAMINING 6

/* Short reads do not pay for the array of pages. */
#define FETCHES_BEFORE_TRACKING 128

typedef struct PageState
{
	uint16 fetches;
	OffsetNumber seen_up_to; /* the snapshot sees every row up to this one */
} PageState;

struct Visibility
{
	Relation table;
	Snapshot snapshot;
	bool enabled;
	Buffer map_buffer;
	int fetches;
	BlockNumber page_count;
	PageState *pages;
};

Visibility *
visibility_open(Relation table, Snapshot snapshot)
{
	Visibility *visibility = palloc0(sizeof(Visibility));

	visibility->table = table;
	visibility->snapshot = snapshot;
	visibility->map_buffer = InvalidBuffer;

	/* SERIALIZABLE finds its conflicts in the fetches. */
	visibility->enabled = !IsolationIsSerializable();
	return visibility;
}

void
visibility_close(Visibility *visibility)
{
	if (BufferIsValid(visibility->map_buffer))
		ReleaseBuffer(visibility->map_buffer);
	if (visibility->pages != NULL)
		pfree(visibility->pages);
	pfree(visibility);
}

static OffsetNumber
examine_page(Visibility *visibility, BlockNumber block)
{
	Buffer buffer = ReadBuffer(visibility->table, block);
	Page page = BufferGetPage(buffer);
	OffsetNumber offset = FirstOffsetNumber;
	OffsetNumber last;
	HeapTupleData tuple = {.t_tableOid = RelationGetRelid(visibility->table)};

	LockBuffer(buffer, BUFFER_LOCK_SHARE);
	last = PageGetMaxOffsetNumber(page);
	for (; offset <= last; offset++)
	{
		ItemId item = PageGetItemId(page, offset);

		if (!ItemIdIsNormal(item))
			break;
		tuple.t_data = (HeapTupleHeader) PageGetItem(page, item);
		tuple.t_len = ItemIdGetLength(item);
		ItemPointerSet(&tuple.t_self, block, offset);
		if (!HeapTupleSatisfiesVisibility(&tuple, visibility->snapshot, buffer))
			break;
	}
	UnlockReleaseBuffer(buffer);
	return OffsetNumberPrev(offset);
}

static void
start_tracking(Visibility *visibility)
{
	visibility->page_count = RelationGetNumberOfBlocks(visibility->table);
	visibility->pages = MemoryContextAllocExtended(
		GetMemoryChunkContext(visibility),
		(Size) visibility->page_count * sizeof(PageState),
		MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);
}

bool
visibility_is_certain(Visibility *visibility, ItemPointer row)
{
	BlockNumber block = ItemPointerGetBlockNumber(row);
	PageState *page =
		block < visibility->page_count ? &visibility->pages[block] : NULL;

	if (!visibility->enabled)
		return false;
	if (page != NULL && ItemPointerGetOffsetNumber(row) <= page->seen_up_to)
		return true;
	if (VM_ALL_VISIBLE(visibility->table, block, &visibility->map_buffer))
		return true;

	if (page == NULL)
	{
		if (visibility->pages == NULL &&
			++visibility->fetches == FETCHES_BEFORE_TRACKING)
			start_tracking(visibility);
	}
	else if (page->fetches < FETCHES_BEFORE_EXAMINING &&
			 ++page->fetches == FETCHES_BEFORE_EXAMINING)
		page->seen_up_to = examine_page(visibility, block);
	return false;
}
