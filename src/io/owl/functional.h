/*
 * functional.h
 *	  The triples of a document in OWL 2 functional syntax.
 */
#ifndef ONTO_FUNCTIONAL_H
#define ONTO_FUNCTIONAL_H

#include "io/document.h"

extern void functional_read_document(Document *document);

/*
 * Reads a text that another document holds, as a part of that one's ontology.
 * It may be axioms alone, and has these prefixes besides those it declares.
 * The other document's reader gives the place of any fault.
 */
extern void functional_read_embedded(Document *document, Slice text,
									 ReadTerm ontology, NameTable *prefixes);

#endif /* ONTO_FUNCTIONAL_H */
