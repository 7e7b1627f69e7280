/*
 * held_triples.c
 *	  Triples of RDF/XML that wait until their elements prove to be sound.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "io/xml/held_triples.h"

/* Documents are streamed, so an element with more than this is believed. */
#define MAX_HELD_BYTES ((Size) 16 * 1024 * 1024)

typedef struct HeldTriple
{
	ReadTerm subject;
	ReadTerm predicate;
	ReadTerm object;
} HeldTriple;

struct HeldTriples
{
	Document *document;
	MemoryContext context;
	List *triples; /* of HeldTriple */
	int64 released;
};

HeldTriples *
held_triples_create(Document *document)
{
	HeldTriples *held = palloc0(sizeof(HeldTriples));

	held->document = document;
	held->context = AllocSetContextCreate(
		CurrentMemoryContext, "ontocache held triples", ALLOCSET_DEFAULT_SIZES);
	return held;
}

static ReadTerm
copy_of(ReadTerm term)
{
	return (ReadTerm){term_copy(&term.term), term.fate};
}

void
held_triples_add(HeldTriples *held, ReadTerm subject, ReadTerm predicate,
				 ReadTerm object)
{
	MemoryContext caller = MemoryContextSwitchTo(held->context);
	HeldTriple *triple = palloc(sizeof(HeldTriple));

	*triple =
		(HeldTriple){copy_of(subject), copy_of(predicate), copy_of(object)};
	held->triples = lappend(held->triples, triple);
	MemoryContextSwitchTo(caller);
	if (MemoryContextMemAllocated(held->context, false) > MAX_HELD_BYTES)
		held_triples_release(held);
}

int64
held_triples_count(const HeldTriples *held)
{
	return held->released + list_length(held->triples);
}

void
held_triples_spoil(HeldTriples *held, int64 spared)
{
	ListCell *cell;

	for_each_from (cell, held->triples, (int) Max(spared - held->released, 0))
		((HeldTriple *) lfirst(cell))->subject.fate = FATE_SKIPPED;
}

void
held_triples_release(HeldTriples *held)
{
	ListCell *cell;

	foreach (cell, held->triples)
	{
		const HeldTriple *triple = lfirst(cell);

		document_add(held->document, triple->subject, triple->predicate,
					 triple->object, NULL);
	}
	held->released = held_triples_count(held);
	held->triples = NIL;
	MemoryContextReset(held->context);
}
