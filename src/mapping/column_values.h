/*
 * column_values.h
 *	  The values of mapped columns as terms, the same in every session.
 */
#ifndef ONTO_COLUMN_VALUES_H
#define ONTO_COLUMN_VALUES_H

#include "mapping/mapping.h"

/*
 * These refuse a value whose text could change unnoticed.  The second also
 * refuses a column that is missing, and returns its type.
 */
extern void require_mappable_type(Oid type, const char *column);
extern Oid require_mappable_column(Oid table, const char *name);

/* What is left of a type without its domains, arrays and ranges. */
extern Oid innermost_type(Oid type);

typedef struct ValueType
{
	Oid base;
	bool heeds_settings;
} ValueType;

extern ValueType value_type_of(Oid type);
extern const Term *value_term(Datum value, const ValueType *type,
							  MappingVersion version);

/* A List of Term, without the nulls.  Any other JSON is its own element. */
extern bool type_has_elements(Oid type);
extern List *element_terms(Datum value, const ValueType *type,
						   MappingVersion version);

#endif /* ONTO_COLUMN_VALUES_H */
