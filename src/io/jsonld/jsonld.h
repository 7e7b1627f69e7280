/*
 * jsonld.h
 *	  Reads JSON-LD 1.1.
 */
#ifndef ONTO_JSONLD_H
#define ONTO_JSONLD_H

#include "io/document.h"

extern void jsonld_read_document(Document *document);

#endif /* ONTO_JSONLD_H */
