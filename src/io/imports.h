/*
 * imports.h
 *	  The ontologies that a load's documents import, and those that they are.
 */
#ifndef ONTO_IMPORTS_H
#define ONTO_IMPORTS_H

#include "rdf/term.h"

/* Lives in the memory context in which it was created. */
typedef struct Imports Imports;

extern Imports *imports_create(void);

/* The memory context of the first call must last until the second. */
extern void imports_begin_document(Imports *imports);
extern void imports_end_document(Imports *imports);
extern void imports_observe(Imports *imports, const Term *subject,
							const Term *predicate, const Term *object);

/* A notice of the imports that none of the documents is. */
extern void imports_report_missing(Imports *imports);

/* An INFO for each, "imports IRI" or "declares IRI", for a client to follow. */
extern void imports_list(Imports *imports);

#endif /* ONTO_IMPORTS_H */
