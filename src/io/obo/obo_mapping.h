/*
 * obo_mapping.h
 *	  The mapping of OBO to OWL, a stanza at a time.
 */
#ifndef ONTO_OBO_MAPPING_H
#define ONTO_OBO_MAPPING_H

#include "io/obo/obo_builder.h"

/* Whether the stanza's meaning depends on the Typedefs, which may follow it. */
extern bool obo_needs_typedefs(const OboStanza *stanza);

/* Maps the clauses without faults, of the header or of a stanza with an id. */
extern void obo_map_stanza(OboBuilder *builder, const OboStanza *stanza);

#endif /* ONTO_OBO_MAPPING_H */
