/*
 * column_values.h
 *	  The values of mapped columns as terms, the same in every session.
 */
#ifndef ONTO_COLUMN_VALUES_H
#define ONTO_COLUMN_VALUES_H

#include "rdf/term.h"

/* Refuses a column that is missing, or whose text could change unnoticed. */
extern void require_mappable_column(Oid table, const char *name);

/* What is left of a type without its domains, arrays and ranges. */
extern Oid innermost_type(Oid type);

extern bool type_heeds_settings(Oid base_type);
extern Term value_term(Datum value, Oid base_type, bool heeds_settings);

/* Such a term as a mapping of the version MAPPING_CANONICAL_TIMES has it. */
extern Term value_with_canonical_times(Term term, Oid base_type);

#endif /* ONTO_COLUMN_VALUES_H */
