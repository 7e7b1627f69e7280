/*
 * mapping.h
 *	  What triples a table's rows give, and the forms in which that is written.
 */
#ifndef ONTO_MAPPING_H
#define ONTO_MAPPING_H

#include "utils/jsonb.h"

#include "mapping/iri_template.h"

/* At most one of the last three is set.  Every IRI is absolute. */
typedef struct Property
{
	int column; /* a position in the mapping's columns */
	char *iri;
	Template *link;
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

typedef struct Mapping
{
	MappingVersion version;
	List *columns; /* the names of those that it uses */
	Template *subject;
	char *class; /* or NULL */
	char *graph; /* or NULL */
	List *properties;
} Mapping;

/* Checks what map_table was given, and expands its prefixes.  See
 * mapping_request.c. */
extern Mapping *mapping_from_request(const char *subject, const char *class,
									 Jsonb *properties, const char *graph);

/* The "properties" argument that would give these again; NULL for none. */
extern Jsonb *mapping_properties_json(const Mapping *mapping);

/* As a trigger's arguments, which refer to columns by position. */
extern List *mapping_to_strings(const Mapping *mapping);
extern Mapping *mapping_from_strings(const List *strings, List *columns);

#endif /* ONTO_MAPPING_H */
