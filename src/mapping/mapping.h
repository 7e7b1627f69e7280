/*
 * mapping.h
 *	  What triples a table's rows give, and the forms in which that is written.
 */
#ifndef ONTO_MAPPING_H
#define ONTO_MAPPING_H

#include "utils/jsonb.h"

#include "mapping/row_expression.h"
#include "mapping/iri_template.h"

/* At most one of the last three is set.  Every IRI is absolute. */
typedef struct Property
{
	char *key; /* a column's name, unless there is an expression */
	Expression *expression;
	bool each;
	char *iri;
	Template *link; /* in which the key stands for the property's value */
	char *language;
	char *datatype;
} Property;

/*
 * A row's triples are withdrawn by deriving them again, so a mapping keeps to
 * the spellings that it was made with until all of them are derived anew.
 */
typedef enum MappingVersion
{
	MAPPING_CANONICAL_TIMES = 1, /* 24:00 is 00:00, and 36 hours are P1DT12H */
	MAPPING_EXACT_TIMES,
	MAPPING_LATEST = MAPPING_EXACT_TIMES
} MappingVersion;

/* All but the subject may be NULL. */
typedef struct Mapping
{
	Oid table;
	const char *name;
	MappingVersion version;
	Template *subject;
	char *class;
	Template *graph;
	Expression *condition;
	List *properties;
} Mapping;

/* The names of the columns that are turned into terms; and of all it reads. */
extern List *property_term_columns(const Property *property);
extern List *mapping_columns(const Mapping *mapping);

/* Its condition, and then those of its properties. */
extern List *mapping_expressions(const Mapping *mapping);

/* A NULL name is that of the mapping that has none. */
extern bool mapping_is_named(const Mapping *mapping, const char *name);

/* The "properties" argument that would give these again; NULL for none. */
extern Jsonb *mapping_properties_json(const Mapping *mapping);

/* The arguments of map_table or alter_mapping.  NULL changes nothing. */
typedef struct MappingRequest
{
	const char *subject;
	const char *class; /* an empty one of these three is removed */
	const char *graph;
	const char *condition;
	Jsonb *properties;
} MappingRequest;

/* These two are in mapping_request.c.  The first shares what is unchanged. */
extern Mapping *mapping_apply(const Mapping *old,
							  const MappingRequest *request);
extern void mapping_require_valid(const Mapping *mapping);

#endif /* ONTO_MAPPING_H */
