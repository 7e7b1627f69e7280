/*
 * obo.h
 *	  The triples of an OBO flat file, of version 1.2 or 1.4.
 */
#ifndef ONTO_OBO_H
#define ONTO_OBO_H

#include "io/document.h"

extern void obo_read_document(Document *document);

#endif /* ONTO_OBO_H */
