/*
 * held_triples.h
 *	  Triples of RDF/XML that wait until their elements prove to be sound.
 */
#ifndef ONTO_HELD_TRIPLES_H
#define ONTO_HELD_TRIPLES_H

#include "io/document.h"

typedef struct HeldTriples HeldTriples;

/* Lives in the current memory context. */
extern HeldTriples *held_triples_create(Document *document);

/* Copies the terms. */
extern void held_triples_add(HeldTriples *held, ReadTerm subject,
							 ReadTerm predicate, ReadTerm object);

/* How many have been added so far. */
extern int64 held_triples_count(const HeldTriples *held);

/* Has all but the first so many skipped, as far as they still wait. */
extern void held_triples_spoil(HeldTriples *held, int64 spared);

/* Hands them all to the document. */
extern void held_triples_release(HeldTriples *held);

#endif /* ONTO_HELD_TRIPLES_H */
