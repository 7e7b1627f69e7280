/*
 * iri.h
 *	  IRI references (RFC 3986 and 3987) and language tags.
 */
#ifndef ONTO_IRI_H
#define ONTO_IRI_H

#include "base/slice.h"

extern bool iri_is_absolute(Slice reference);

/* An absolute reference comes back as it is; any other is palloc'd. */
extern Slice iri_resolve(Slice base, Slice reference);

/* What is ill-formed, as in "it contains a space"; NULL if nothing is. */
extern const char *iri_fault(Slice reference);

extern bool language_tag_is_valid(Slice tag);

#endif /* ONTO_IRI_H */
