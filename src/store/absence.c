/*
 * absence.c
 *	  Lets SERIALIZABLE watch for the quads of a term that is not stored.
 *
 * With no id there is no range of an index of the quads to lock.  Locking the
 * term's place in the dictionary is not enough, for a third transaction may add
 * the term first.  So each text stands for a page of onto.quads that does not
 * exist: readers take a predicate lock on it, and writers check for one.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/xact.h"
#include "storage/predicate.h"
#include "utils/snapmgr.h"

#include "base/digest.h"
#include "store/absence.h"
#include "store/catalog.h"

/* At 16 TB.  To meet a real page would only be a needless conflict. */
#define FIRST_PAGE ((BlockNumber) 1 << 31)
#define PAGE_COUNT ((BlockNumber) 1 << 30)

static BlockNumber
page_of(Slice text)
{
	return FIRST_PAGE + (BlockNumber) (digest_of(text, 0).low % PAGE_COUNT);
}

void
absence_watch(Slice text)
{
	Relation quads = table_open(catalog_oid(STORE_QUADS), AccessShareLock);

	PredicateLockPage(quads, page_of(text), GetActiveSnapshot());
	table_close(quads, NoLock);
}

void
absence_end(Slice text)
{
	Relation quads;

	if (!IsolationIsSerializable())
		return;
	quads = table_open(catalog_oid(STORE_QUADS), AccessShareLock);
	CheckForSerializableConflictIn(quads, NULL, page_of(text));
	table_close(quads, NoLock);
}
